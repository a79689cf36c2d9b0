"""Checks of implementations of the Gaussian classifiers."""

from collections.abc import Callable, Iterator

import numpy as np
from mpmath import mp

from reference.arithmetic import linalg
from reference.arithmetic.conditioning import worst
from reference.checks import checks
from reference.checks.measures import normwise
from reference.checks.reported import must_answer
from reference.constructions import covariances, gaussian
from reference.constructions.densities import Gaussians, NoDensity
from reference.problems.problem import Problem
from reference.trials import classifiers, gaussian_readings, outputs, posteriors
from reference.trials.gaussian_readings import Reading, Readings
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused, holds
from reference.trials.trial import Trial
from spec.chapters import gaussian as claims
from spec.tolerances import FLOAT64_EPS, THRESHOLD

OWN_RANGE = 2.0**16
"""Large enough that no absolute threshold takes a tame covariance for a singular one."""
CONVINCING = 1e-9
"""An error below this, and within the tolerance, ends the search for the library's reading."""


@checks(claims.ANSWERS)
@must_answer
def answers(trial: Trial) -> Measurement:
    predicted, p = classifiers.probe_predictions(trial), classifiers.probe_probabilities(trial)
    return holds(len(predicted) == len(p))


@checks(claims.KEEPS_SAMPLES)
def keeps_samples(trial: Trial) -> Measurement:
    classifiers.probe_predictions(trial), classifiers.probe_probabilities(trial)
    return holds(trial.input_is_unchanged, "the caller's X or y was changed")


@checks(claims.MOST_PROBABLE)
def most_probable(trial: Trial) -> Measurement:
    predicted, p = classifiers.probe_predictions(trial), classifiers.probe_probabilities(trial)
    shortfall = p.max(axis=1) - p[np.arange(len(p)), predicted]
    # Both come from the same scores, whose rounding does not depend on the features' units.
    return Measurement(worst(*shortfall), normwise(trial.problem.condition.equilibrated))


@checks(claims.PRIORS)
def priors(trial: Trial) -> Measurement:
    reported = classifiers.numbers(trial, "priors_", trial.problem.k)
    if isinstance(reported, Measurement):
        return reported
    found = linalg.rounded([reported[outputs.columns(trial)]])
    error = worst(*abs(found - linalg.rounded([classifiers.settings(trial).priors]))[0])
    convention = classifiers.EQUAL_PRIORS if classifiers.declares_equal_priors(trial) else ""
    return Measurement(error, note=f"a prior is off by {error:.3g}", convention=convention)


@checks(claims.ACCEPTS)
def accepts(trial: Trial) -> Measurement:
    problem = trial.problem
    shared = covariances.pooled(gaussian.estimates(problem, None), gaussian.frequencies(problem))
    return _accepts(trial, [shared], "pooled")


@checks(claims.QUADRATIC_ACCEPTS)
def quadratic_accepts(trial: Trial) -> Measurement:
    return _accepts(trial, gaussian.estimates(trial.problem, None), "own")


@checks(claims.POSTERIOR)
def posterior(trial: Trial) -> Measurement:
    return _posterior(trial, gaussian_readings.linear, "covariance")


@checks(claims.QUADRATIC_POSTERIOR)
def quadratic_posterior(trial: Trial) -> Measurement:
    return _posterior(trial, gaussian_readings.quadratic, "covariance")


@checks(claims.GIVEN_PRIORS)
def given_priors(trial: Trial) -> Measurement:
    return _posterior(classifiers.with_priors(trial), gaussian_readings.linear, "pooling")


@checks(claims.QUADRATIC_GIVEN_PRIORS)
def quadratic_given_priors(trial: Trial) -> Measurement:
    return _posterior(classifiers.with_priors(trial), gaussian_readings.quadratic, "pooling")


@checks(claims.EXPLAINED_VARIANCE)
def explained_variance(trial: Trial) -> Measurement:
    reported = classifiers.numbers(trial, "explained_variance_ratio_", None)
    if isinstance(reported, Measurement):
        return reported
    problem, settings = trial.problem, classifiers.settings(trial)

    def measure(reading: Reading) -> Iterator[Measurement]:
        if not isinstance(reading.model, Gaussians):
            raise NoDensity("the covariance is singular in a direction in which the samples differ")
        for shares in dict.fromkeys([settings.priors, tuple(gaussian.frequencies(problem))]):
            with mp.workprec(gaussian_readings.BITS + 4 * problem.lost_digits):
                values = reading.model.ratios(shares)
            if len(values):
                true = np.append(values / sum(values), [0] * len(reported))
                # An empty list misses the first ratio.
                found = linalg.rounded([reported])[0] if len(reported) else np.zeros(1)
                error = worst(*abs(found - true[: len(found)]))
                condition = reading.condition.times(1 + 1 / mp.sqrt(sum(values)))
                yield Measurement(error, condition, f"the ratios sum to {sum(reported):.6g}")

    return trial.once(
        "explained variance", lambda: kindest(trial, gaussian_readings.linear, measure)
    )


@checks(claims.SEPARATING_FEATURE)
def separating_feature(trial: Trial) -> Measurement:
    problem = trial.problem
    settings = classifiers.settings(trial)
    if settings.shrinkage or not all(settings.priors):
        raise NotApplicable("shrinkage, or a prior of zero, may overrule any feature")
    X = problem.floats
    firsts = X[np.unique(problem.codes, return_index=True)[1]]
    values = firsts[:, (firsts[problem.codes] == X).all(axis=0) & (firsts != X[0]).any(axis=0)]
    if not values.size:
        raise NotApplicable("no feature separates classes without within-class scatter")
    steps = np.diff(np.sort(linalg.rounded(values), axis=0), axis=0)
    g = max(sum(column) / min(step for step in column if step) for column in steps.T)
    predicted = trial.once("training predictions", lambda: classifiers.predictions(trial, X))
    wrong = (values[predicted] != values[problem.codes]).any(axis=1)
    note = f"{wrong.sum()} of {problem.n} training samples are assigned against such a feature"
    return Measurement(int(wrong.any()), problem.condition.times(g**2), note)


def _accepts(trial: Trial, estimated: list[covariances.Covariance], kind: str) -> Measurement:
    problem = trial.problem
    is_tame = problem.once(
        kind, lambda: all(gaussian_readings.is_tame(problem, S) for S in estimated)
    )
    return accepts_if_tame(trial, is_tame)


def accepts_if_tame(trial: Trial, is_tame: bool) -> Measurement:
    if not is_tame:
        raise NotApplicable("a covariance is singular, or nearly so")
    try:
        return holds(trial.model is not None)
    except Refused as reason:
        # If this is refused too, the units were not the cause, and the verdict is "refused".
        other = trial.once("other units", lambda: trial.on(_in_own_units(trial.problem)))
        return holds(other.model is None, str(reason))


def _in_own_units(problem: Problem) -> Problem:
    """Scale each feature exactly, so that its range is about OWN_RANGE."""
    exponents = np.frexp(np.ptp(problem.floats / 2, axis=0))[1]
    return Problem(np.ldexp(problem.floats, -exponents) * OWN_RANGE, problem.y)


def _posterior(trial: Trial, family: Readings, topic: str) -> Measurement:
    classifiers.probe_probabilities(trial)
    settings = classifiers.settings(trial)

    def measure(reading: Reading) -> Iterator[Measurement]:
        truth = posteriors.truth(family, settings, reading)
        if not len(truth.points):
            return
        try:
            found = trial.once(
                truth.points.tobytes(), lambda: classifiers.probabilities(trial, truth.points)
            )
        except NoAnswer as reason:
            yield holds(False, str(reason))
            return
        choice = reading.estimate if topic == "covariance" else reading.pooling
        convention = f"{topic}: {choice}" if choice else ""
        yield Measurement(
            truth.error(found),
            truth.condition,
            f"a probability is off by {truth.distance(found):.3g}"
            + (f" from {reading.rule}" if reading.rule else ""),
            f"singular covariance: {reading.rule}" if reading.rule else convention,
        )

    # Ball arithmetic has certified the numbers, so a run at a higher precision adds nothing.
    return trial.once((family, topic), lambda: kindest(trial, family, measure))


def convincing(trial: Trial) -> float:
    return CONVINCING * (trial.precision.eps / FLOAT64_EPS) ** 0.5


def kindest(
    trial: Trial, family: Readings, measure: Callable[[Reading], Iterator[Measurement]]
) -> Measurement:
    """Return the measurement that is kindest to the implementation."""
    allowed = THRESHOLD * trial.unit
    found: list[Measurement] = []
    try:
        for reading in family(trial.problem, classifiers.settings(trial)):
            for each in measure(reading):
                if each.error <= min(allowed * each.condition.equilibrated, convincing(trial)):
                    return each
                found.append(each)
    except NoDensity as reason:
        if not found:
            raise NotApplicable(str(reason)) from reason
    if not found:
        raise NotApplicable("the classes that have a prior all have the same mean")
    within = [each for each in found if each.error <= allowed * each.condition.normwise]
    return min(within or found, key=lambda each: each.error)
