"""Enclosures of the Gaussian classifiers' posteriors."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from reference.arithmetic.enclosed import factors
from reference.arithmetic.enclosed.intervals import (
    EPS,
    Doubt,
    Floats,
    Interval,
    hull,
    joined,
    rational,
)
from reference.arithmetic.enclosed.matrices import Ball
from reference.checks.enclosed import Enclosure, data_of, encloses, singular
from reference.checks.gaussian import accepts_if_tame, convincing
from reference.problems.enclosed import densities
from reference.problems.enclosed.covariances import Classes, Covariance, pooled
from reference.problems.enclosed.data import Conditions
from reference.problems.enclosed.densities import Gaussians, Offsets
from reference.trials import border_points, classifiers, enclosed_readings
from reference.trials import gaussian_readings as exact_readings
from reference.trials.enclosed_readings import Reading, Readings
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.trials.posteriors import NEGLIGIBLE
from reference.trials.trial import Trial
from spec.chapters import gaussian as claims
from spec.tolerances import THRESHOLD

EXACT: dict[Readings, exact_readings.Readings] = {
    enclosed_readings.linear: exact_readings.linear,
    enclosed_readings.quadratic: exact_readings.quadratic,
}


@encloses(claims.ACCEPTS)
def accepts(trial: Trial) -> Measurement:
    classes = _classes(trial)
    shares = list(map(rational, enclosed_readings.frequencies(classes.data)))
    return accepts_if_tame(trial, _is_tame(classes, pooled(classes.covariances, shares)))


@encloses(claims.QUADRATIC_ACCEPTS)
def quadratic_accepts(trial: Trial) -> Measurement:
    classes = _classes(trial)
    return accepts_if_tame(trial, all(_is_tame(classes, S) for S in classes.covariances))


@encloses(claims.POSTERIOR)
def posterior(trial: Trial) -> Enclosure | Measurement:
    return _posterior(trial, enclosed_readings.linear, "covariance")


@encloses(claims.QUADRATIC_POSTERIOR)
def quadratic_posterior(trial: Trial) -> Enclosure | Measurement:
    return _posterior(trial, enclosed_readings.quadratic, "covariance")


@encloses(claims.GIVEN_PRIORS)
def given_priors(trial: Trial) -> Enclosure | Measurement:
    return _posterior(classifiers.with_priors(trial), enclosed_readings.linear, "pooling")


@encloses(claims.QUADRATIC_GIVEN_PRIORS)
def quadratic_given_priors(trial: Trial) -> Enclosure | Measurement:
    return _posterior(classifiers.with_priors(trial), enclosed_readings.quadratic, "pooling")


@encloses(claims.EXPLAINED_VARIANCE)
def explained_variance(trial: Trial) -> Enclosure | Measurement:
    reported = classifiers.numbers(trial, "explained_variance_ratio_", None)
    if isinstance(reported, Measurement):
        return reported
    if singular.is_singular(trial):
        raise NotApplicable("the covariance is singular in a direction in which the samples differ")
    # An empty list misses the first ratio.
    found = reported if len(reported) else np.zeros(1)
    priors, note = classifiers.settings(trial).priors, f"the ratios sum to {sum(reported):.6g}"

    def enclose(reading: Reading) -> Iterator[Enclosure]:
        (sphering,), means = reading.model.spherings, reading.classes.means
        for shares in dict.fromkeys([priors, enclosed_readings.frequencies(reading.classes.data)]):
            p = joined(map(rational, shares))[:, None]
            centre = Ball(np.ones((1, len(p)))) @ (means * p)
            sphered = sphering.apply(means - centre) * p.sqrt()
            values = factors.decomposition(sphered).values.squared() / sphering.stretch
            true = joined([values / values.sum(), np.zeros(len(found))])[: len(found)]
            condition = reading.model.condition.times(1 + 1 / values.sum().sqrt())
            yield Enclosure(abs(true - found).largest(), condition, note)

    every = enclosed_readings.linear(_classes(trial), classifiers.settings(trial))
    return _best(trial, chain.from_iterable(map(enclose, every)))


def _classes(trial: Trial) -> Classes:
    return trial.problem.once("enclosed classes", lambda: Classes(data_of(trial)))


def _is_tame(classes: Classes, S: Covariance) -> bool:
    """This is a float64 test on both routes, far from anything that rounding decides."""
    n, m = S.factor.shape
    if n <= m or not S.variances.low.min() > 0:
        return False
    spreads = S.variances.sqrt().mid
    Z = S.factor.mid / spreads
    return exact_readings.are_tame(Z.T @ Z, np.ldexp(classes.sizes, -classes.units) / spreads)


def _posterior(trial: Trial, family: Readings, topic: str) -> Enclosure | Measurement:
    classifiers.probe_probabilities(trial)
    if family is enclosed_readings.linear and singular.is_singular(trial):
        return _best(trial, singular.posteriors(trial))
    problem, settings = trial.problem, classifiers.settings(trial)

    def log_densities(model: Gaussians, offsets: Offsets) -> Interval:
        return -(offsets.squared_distances + model.log_determinants) / 2

    def near_borders(model: Gaussians) -> Floats:
        _, starts, ends = border_points.lines(problem)
        along = model.offsets(np.vstack([starts, starts / 2 + ends / 2, ends]))
        return border_points.on_lines(
            problem, np.log(problem.counts) + log_densities(model, along).mid
        )

    def enclose(reading: Reading) -> Enclosure:
        # Both routes ask about the same points, whichever of them comes first.
        model, rule = reading.model, (EXACT[family], replace(settings, priors=()), "")
        points = problem.once(rule, lambda: near_borders(model))
        found = trial.once(points.tobytes(), lambda: classifiers.probabilities(trial, points))
        offsets = model.offsets(points)
        true = densities.with_priors(log_densities(model, offsets), settings.priors)
        # The exact check rounds the true probabilities, and their differences from these.
        error = abs(true.widened(EPS) - found).largest()
        choice = reading.estimate if topic == "covariance" else reading.pooling
        return Enclosure(
            error,
            _at_the_points(model, offsets, true, is_linear=family is enclosed_readings.linear),
            f"a probability is off by {error.mid:.3g}",
            f"{topic}: {choice}" if choice else "",
        )

    try:
        return _best(trial, map(enclose, family(_classes(trial), settings)))
    except NoAnswer as reason:
        return holds(False, str(reason))


def _at_the_points(model: Gaussians, offsets: Offsets, p: Interval, is_linear: bool) -> Conditions:
    """Follow ``trials.posteriors``: the first-order change of these very probabilities."""
    classes, squares, floor = model.classes, offsets.squared_distances, Interval(NEGLIGIBLE).exp()
    near = Interval(squares.low * (p.low > floor.high), squares.high * (p.high > floor.low))
    reach = 1 + (squares if is_linear else near).largest()
    variances = (p * (1 - p)).widened(EPS * p.high).at_least(0)

    def bound(sizes: Interval, kappa: Interval) -> Interval:
        moves = offsets.gradients(sizes) * (1 + squares.sqrt()) + kappa
        found = (variances * (moves + model.share_condition * squares)).sum(axis=1).largest()
        size = max(classes.data.n, classes.data.m)
        return (found + 1 + kappa * reach / size).at_most(kappa * reach)

    normwise = bound(classes.common_size, model.condition.normwise)
    equilibrated = bound(classes.own_sizes, model.condition.equilibrated)
    return Conditions(normwise, equilibrated.at_most(normwise))


def _best(trial: Trial, enclosures: Iterable[Enclosure]) -> Enclosure:
    """Return the hull of all the readings that the exact check's search might end at."""
    allowed = THRESHOLD * trial.unit
    found: list[Enclosure] = []
    possible: list[Enclosure] = []
    for each in enclosures:
        enough = (each.condition.equilibrated * allowed).at_most(convincing(trial))
        possible += [each] if each.error.low <= enough.high else []
        if each.error.high <= enough.low:
            return _hull(possible)
        found.append(each)
    if not found:
        raise Doubt("no reading has a point at which to judge")
    # The least error wins, of those within their bounds if there are any.
    excesses = [(each, each.error - each.condition.normwise * allowed) for each in found]
    within = [each for each, excess in excesses if excess.high <= 0]
    least = min(float(each.error.high) for each in within or found)
    for each, excess in excesses:
        may_be_within, may_be_least = excess.low <= 0, each.error.low <= least
        if (may_be_within and may_be_least) if within else (may_be_within or may_be_least):
            possible.append(each)
    return _hull(possible)


def _hull(possible: list[Enclosure]) -> Enclosure:
    conditions = Conditions(
        hull(each.condition.normwise for each in possible),
        hull(each.condition.equilibrated for each in possible),
    )
    first = possible[0]
    return Enclosure(
        hull(each.error for each in possible), conditions, first.note, first.convention
    )
