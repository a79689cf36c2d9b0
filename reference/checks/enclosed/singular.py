"""Enclosures of the posteriors for a singular pooled covariance, in the exact route's order."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from flint import fmpq

from reference.arithmetic.enclosed.intervals import EPS, Doubt, Floats, Interval, choose
from reference.checks.enclosed import Enclosure, data_of
from reference.constructions import subspaces
from reference.problems.enclosed import densities
from reference.problems.enclosed.data import Conditions
from reference.problems.enclosed.singular import InSubspace, Limit, Weights
from reference.trials import border_points, classifiers, enclosed_readings
from reference.trials import gaussian_readings as exact_readings
from reference.trials.gaussian_readings import APPROACH_BITS, LIMIT, LIMIT_BITS
from reference.trials.measurement import NoAnswer
from reference.trials.posteriors import LARGEST_DRIFT, LEADS, NEGLIGIBLE
from reference.trials.trial import Trial
from spec.tolerances import THRESHOLD


def is_singular(trial: Trial) -> bool:
    """Whether the pooled covariance is unshrunk, and has no spread where the samples differ."""
    data = data_of(trial)
    return not classifiers.settings(trial).shrinkage and data.within_rank < data.span.rank


def posteriors(trial: Trial) -> Iterator[Enclosure]:
    data, priors = data_of(trial), classifiers.settings(trial).priors
    estimates = [
        tuple(share / count for share, count in zip(shares, data.counts.tolist(), strict=True))
        for shares, _, _ in enclosed_readings.poolings(data, priors)
    ]
    yield from _of_the_limit(trial, estimates)
    for named in subspaces.named(trial.problem):
        yield from _of_a_construction(trial, named, estimates)


def _of_the_limit(trial: Trial, estimates: list[Weights]) -> Iterator[Enclosure]:
    """Follow ``posteriors._of_a_limit``."""
    problem, data, priors = trial.problem, data_of(trial), classifiers.settings(trial).priors
    limit = problem.once("enclosed limit", lambda: Limit(data))
    kappa = problem.once("enclosed deviations", lambda: _deviations_condition(trial))
    is_possible = np.array([bool(prior) for prior in priors])

    def guide(points: Floats) -> Interval:
        sharp, rest = limit.distances(limit.place(points), estimates[0], APPROACH_BITS)
        return sharp + rest

    points = _near_borders(trial, LIMIT, guide, LEADS)
    placed = limit.place(points)

    def at(weights: Weights, bits: int) -> tuple[Interval, Interval]:
        sharp, rest = limit.distances(placed, weights, bits)
        return sharp + rest, -(limit.beyond_the_nearest(sharp, is_possible) + rest) / 2

    for weights in estimates:
        try:
            true = densities.with_priors(at(weights, LIMIT_BITS)[1], priors)
        except Doubt as reason:
            raise Doubt("a point may be equally near two class means") from reason
        distances, logs = at(weights, APPROACH_BITS)
        # The exact check rounds both probabilities, and their difference.
        drift = abs((densities.with_priors(logs, priors) - true).widened(2 * EPS)).largest(axis=1)
        kept = drift.high <= LARGEST_DRIFT
        if (drift.low[~kept] <= LARGEST_DRIFT).any():
            raise Doubt("the limit may be reached at a point, or not")
        if not kept.any():
            continue
        lead = _lead(logs[kept], priors)
        is_graded = lead.high < -NEGLIGIBLE
        if (lead.low[~is_graded] < -NEGLIGIBLE).any():
            raise Doubt("a border may be graded or sharp")
        condition = kappa
        if is_graded.any():
            graded = distances[kept][is_graded]
            nearest = Interval(graded.low.min(axis=1), graded.high.min(axis=1))
            condition = kappa * (1 + nearest.largest()) + graded.largest() / problem.size
        counts = choose(is_graded, 1, lead.ldexp(-APPROACH_BITS).at_most(1))
        slack = THRESHOLD * drift[kept]
        yield _compared(trial, LIMIT, points[kept], true[kept], condition, slack, counts)


def _of_a_construction(
    trial: Trial, named: subspaces.Named, estimates: list[Weights]
) -> Iterator[Enclosure]:
    """Follow ``posteriors._of_densities``."""
    priors = classifiers.settings(trial).priors
    build = partial(InSubspace, data_of(trial), named.rows, named.weights)
    model = trial.problem.once(("enclosed densities", named.name), build)
    points = _near_borders(
        trial, named.name, lambda x: model.distances(model.place(x), estimates[0]), LEADS[:1]
    )
    placed = model.place(points)
    for weights in estimates:
        distances = model.distances(placed, weights)
        true = densities.with_priors(-distances / 2, priors)
        condition = named.condition * (1 + distances.largest())
        yield _compared(trial, named.name, points, true, condition, Interval(0), Interval(1))


def _near_borders(
    trial: Trial, rule: str, distances: Callable[[Floats], Interval], leads: tuple[float, ...]
) -> Floats:
    """Both routes ask about the same points, whichever of them comes first."""
    problem, settings = trial.problem, classifiers.settings(trial)

    def find() -> Floats:
        _, starts, ends = border_points.lines(problem)
        along = distances(np.vstack([starts, starts / 2 + ends / 2, ends]))
        return border_points.on_lines(problem, np.log(problem.counts) - along.mid / 2, leads)

    return problem.once((exact_readings.linear, replace(settings, priors=()), rule), find)


def _compared(
    trial: Trial,
    rule: str,
    points: Floats,
    true: Interval,
    condition: Interval,
    slack: Interval,
    counts: Interval,
) -> Enclosure:
    """Follow ``posteriors.Truth.error``."""
    try:
        found = trial.once(points.tobytes(), lambda: classifiers.probabilities(trial, points))
    except NoAnswer as reason:
        # Another rule asks about other points, and may still fit.
        return Enclosure(Interval(math.inf), note=str(reason))
    distances = abs(true.widened(EPS) - found).largest(axis=1)
    return Enclosure(
        ((distances - slack).at_least(0) * counts).largest(),
        Conditions.both(condition),
        f"a probability is off by {distances.largest().mid:.3g} from {rule}",
        f"singular covariance: {rule}",
    )


def _lead(log_densities: Interval, priors: tuple[fmpq, ...]) -> Interval:
    """Return minus the log posterior of each point's second most probable class."""
    scores = densities.scores(log_densities, priors)
    if scores.low.shape[1] < 2:
        return Interval(np.full(len(scores), 1e300))
    scores = scores - scores.high.max(axis=1, keepdims=True)
    second = Interval(*(np.sort(ends, axis=1)[:, -2] for ends in (scores.low, scores.high)))
    return scores.exp().sum(axis=1).log() - second


def _deviations_condition(trial: Trial) -> Interval:
    """Both routes take the least singular value of the deviations from the same float64 SVD."""
    data = data_of(trial)
    if not data.within_rank:
        return data.condition.normwise
    smallest, exponent = exact_readings.least_singular_value(
        trial.problem.float_deviations, data.within_rank
    )
    ratio = (data.span.largest / smallest).ldexp(data.span.exponent - exponent)
    return data.condition.normwise.at_least(ratio)
