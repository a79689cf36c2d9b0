"""Checks of an implementation of ROLDA."""

import math
from typing import Any

from flint import fmpq
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import Condition, worst
from reference.arithmetic.linalg import Real
from reference.arithmetic.precision import working
from reference.checks import checks
from reference.checks.measures import normwise
from reference.constructions import rolda, ulda
from reference.constructions.ridge_rule import Sensitivity
from reference.problems.problem import Problem
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.trials.trial import Trial, call
from spec.chapters import rolda as claims
from spec.tolerances import THRESHOLD

DEFAULT_EPSILON = 1e-2
DIGITS = 20
LARGEST_SCALE = 1e130
"""lambda goes with the square of the data, and must fit float64 with room for the condition."""


@checks(claims.SOLVES)
def solves(trial: Trial) -> Measurement:
    if (fault := fault_in_lambda(trial)) is not None:
        return fault
    error, divided = _reading(trial)
    convention = f"lambda: for S_t {'divided by n' if divided else 'not divided by n'}"
    condition = _span_condition(trial.problem)
    # Where lambda makes no difference, neither does the divisor.
    telling = max(_errors(trial, number(trial, "regularization_"))) > 1e6 * error
    return Measurement(error, condition, convention=convention if telling else "")


@checks(claims.LAMBDA)
def chosen_lambda(trial: Trial) -> Measurement:
    if (fault := fault_in_lambda(trial)) is not None:
        return fault
    if number(trial, "regularization") is not None:
        raise NotApplicable("a regularization was given")
    expected = _sensitivity(trial).rule(epsilon_of(trial))
    found = min(_candidates(trial), key=lambda ridge: abs(ridge - expected))
    note = f"lambda {mp.nstr(found, 6)}, and the rule gives {mp.nstr(expected, 6)}"
    return Measurement(abs(found - expected) / max(found, expected), _rule_condition(trial), note)


@checks(claims.BOUND)
def bound(trial: Trial) -> Measurement:
    reported = number(trial, "distance_bound_")
    if reported is None or fault_in_lambda(trial) is not None:
        raise NotApplicable("the estimator has no distance_bound_, or no regularization_")
    if not reported >= 0:
        return holds(False, f"distance_bound_ is {reported}")
    errors = []
    for ridge in _candidates(trial):
        pair = [1 - 1 / (1 + mp.mpf(b)) for b in (reported, _sensitivity(trial).bound(ridge))]
        errors.append(abs(pair[0] - pair[1]) / (max(pair) or 1))
    return Measurement(min(errors), _rule_condition(trial))


@checks(claims.DISTANCE)
def distance(trial: Trial) -> Measurement:
    problem, G = trial.problem, trial.G
    if G.shape[1] > problem.ranks.between:
        raise NotApplicable("columns beyond rank(S_b) are free")

    def measure() -> float:
        if G.shape[1] < problem.ranks.between:
            return 1.0 + epsilon_of(trial)
        with working(DIGITS, problem.lost_digits):
            return float(rolda.distance_to_span(linalg.rounded(G), ulda.canonical(problem)))

    chain = [trial.once("distance", measure), number(trial, "distance_bound_")]
    chain.append(epsilon_of(trial) if number(trial, "regularization") is None else None)
    links = [link for link in chain if link is not None]
    excess = worst(0, *(a - b for i, a in enumerate(links) for b in links[i + 1 :] if a != b))
    return Measurement(excess, _entries_condition(problem), " <= ".join(f"{x:.3g}" for x in links))


@checks(claims.GIVEN_LAMBDA)
def given_lambda(trial: Trial) -> Measurement:
    require_range(trial.problem)
    ridge = float(trial.problem.floats.var(axis=0).sum())
    try:
        error = min(_errors(refit(trial, ridge), ridge))
    except NoAnswer as reason:
        return holds(False, str(reason))
    return Measurement(error, _span_condition(trial.problem))


@checks(claims.LIMIT)
def limit(trial: Trial) -> Measurement:
    problem = trial.problem
    require_range(problem)
    ridge = trial.precision.eps * float(problem.extremes.smallest) ** 2 / problem.n
    try:
        error = mp.sqrt(linalg.real(refit(trial, ridge).scores.squared_sines))
    except NoAnswer as reason:
        return holds(False, str(reason))
    return Measurement(error, problem.span_condition)


def number(trial: Trial, name: str) -> float | None:
    """Return a numeric attribute: None if there is none, and NaN if it is no number."""
    value = trial.attribute(name)
    try:
        return None if value is None else float(value)
    except (TypeError, ValueError):
        return math.nan


def epsilon_of(trial: Trial) -> float:
    known = trial.asked.get("epsilon"), number(trial, "epsilon"), trial.options.get("epsilon")
    return next((each for each in known if isinstance(each, float) and each), DEFAULT_EPSILON)


def require_range(problem: Problem) -> None:
    extremes = problem.extremes
    if extremes.largest > LARGEST_SCALE or extremes.smallest < 1 / LARGEST_SCALE:
        raise NotApplicable("lambda is beyond the range of float64")


def fault_in_lambda(trial: Trial) -> Measurement | None:
    ridge = number(trial, "regularization_")
    require_range(trial.problem)
    if ridge is None or not 0 <= ridge < math.inf:
        return holds(False, f"regularization_ is {ridge}")
    return None


def _errors(trial: Trial, ridge: Any) -> tuple[Real, Real]:
    """Return the angle to the optimal span, with S_t divided by n and without."""

    def squared_sines(value: fmpq) -> fmpq:
        if not value:
            return trial.scores.squared_sines
        return rolda.RidgeSystem(trial.problem, value).squared_sines(trial.scores.G)

    ours = exact.number(ridge)
    both = trial.once("ridge", lambda: (squared_sines(ours), squared_sines(ours / trial.problem.n)))
    return mp.sqrt(linalg.real(both[0])), mp.sqrt(linalg.real(both[1]))


def _reading(trial: Trial) -> tuple[Real, bool]:
    """Return the smaller of the two errors, and whether it is that for S_t divided by n."""
    divided, undivided = _errors(trial, number(trial, "regularization_"))
    return min(divided, undivided), bool(divided <= undivided)


def _candidates(trial: Trial) -> list[Real]:
    """Return regularization_ as our lambda, under each convention that G bears out."""
    reported, problem = mp.mpf(number(trial, "regularization_")), trial.problem
    errors = _errors(trial, reported)
    allowed = max(min(errors), THRESHOLD * trial.unit * problem.span_condition.normwise)
    ridges = (reported, reported / problem.n)
    return [ridge for ridge, error in zip(ridges, errors, strict=True) if error <= allowed]


def _sensitivity(trial: Trial) -> Sensitivity:
    norms = trial.problem.once("sensitivity", lambda: rolda.sensitivity(trial.problem, DIGITS))
    if not norms.eta_2:
        raise NotApplicable("every lambda gives the same span")
    return norms


def refit(trial: Trial, ridge: float) -> Trial:
    model = trial.model
    is_attribute = call("regularization", lambda: hasattr(model, "regularization"))
    if not is_attribute and "regularization" not in trial.options:
        raise NotApplicable("the estimator has no parameter regularization")

    def make() -> Any:
        estimator = trial.make()
        if hasattr(estimator, "set_params"):
            estimator.set_params(regularization=ridge)
        else:
            estimator.regularization = ridge
        return estimator

    return trial.once(("regularization", ridge), lambda: trial.using(make))


def _span_condition(problem: Problem) -> Condition:
    """A ridge makes the answer depend on the features' units."""
    return normwise(problem.span_condition.normwise)


def _entries_condition(problem: Problem) -> Condition:
    residual = mp.sqrt(abs(1 - problem.pencil.solved().eigenvalues[-1]))
    return _span_condition(problem).times(1 + problem.condition.normwise * residual)


def _rule_condition(trial: Trial) -> Condition:
    eta = _sensitivity(trial).eta_2
    return _entries_condition(trial.problem).times((1 + eta**2) / eta)
