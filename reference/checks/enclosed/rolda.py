"""Enclosures of ROLDA's chain: the span for its lambda, the rule, the bound and the distance."""

import math

import numpy as np

from reference.arithmetic.conditioning import worst
from reference.arithmetic.enclosed.intervals import Doubt, Interval, joined
from reference.checks import rolda as exact
from reference.checks.enclosed import Enclosure, data_of, encloses, least, scores_of
from reference.problems.enclosed.data import Conditions, Data
from reference.problems.enclosed.ridge import Ridges
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.trials.trial import Trial
from spec.chapters import rolda as claims
from spec.tolerances import THRESHOLD


@encloses(claims.SOLVES)
def solves(trial: Trial) -> Enclosure | Measurement:
    if (fault := exact.fault_in_lambda(trial)) is not None:
        return fault
    errors = _errors(trial, _reported(trial))
    error, name = least(errors)
    # Where lambda makes no difference, neither does the divisor.
    is_telling = joined(errors.values()).low.max() > 1e6 * error.high
    convention = f"lambda: for S_t {name}" if is_telling else ""
    return Enclosure(error, _span_condition(data_of(trial)), convention=convention)


@encloses(claims.LAMBDA)
def chosen_lambda(trial: Trial) -> Enclosure | Measurement:
    if (fault := exact.fault_in_lambda(trial)) is not None:
        return fault
    if exact.number(trial, "regularization") is not None:
        raise NotApplicable("a regularization was given")
    condition = _rule_condition(trial)
    expected, ridges = _ridges(trial).rule(exact.epsilon_of(trial)), joined(_candidates(trial))
    gaps = abs(ridges - expected)
    # Any of these may be the nearest.
    errors = (gaps / ridges.at_least(expected))[gaps.low <= gaps.high.min()]
    note = f"lambda {ridges.mid[np.argmin(gaps.mid)]:.6g}, and the rule gives {expected.mid:.6g}"
    return Enclosure(Interval(errors.low.min(), errors.high.max()), condition, note)


@encloses(claims.BOUND)
def bound(trial: Trial) -> Enclosure | Measurement:
    reported = exact.number(trial, "distance_bound_")
    if reported is None or exact.fault_in_lambda(trial) is not None:
        raise NotApplicable("the estimator has no distance_bound_, or no regularization_")
    if not reported >= 0:
        return holds(False, f"distance_bound_ is {reported}")
    condition = _rule_condition(trial)
    if not _reported(trial):
        return Enclosure(Interval(int(reported > 0)), condition)
    found = Interval(1) if math.isinf(reported) else reported / (1 + Interval(reported))
    true = joined(map(_ridges(trial).bound_share, _candidates(trial)))
    errors = abs(true - found) / true.at_least(found)
    return Enclosure(Interval(errors.low.min(), errors.high.min()), condition)


@encloses(claims.DISTANCE)
def distance(trial: Trial) -> Enclosure | Measurement:
    data, G, epsilon = data_of(trial), trial.G, exact.epsilon_of(trial)
    if G.shape[1] > data.between_rank:
        raise NotApplicable("columns beyond rank(S_b) are free")
    chain = [exact.number(trial, "distance_bound_")]
    chain.append(epsilon if exact.number(trial, "regularization") is None else None)
    links = [link for link in chain if link is not None]
    if math.isnan(worst(*links)):
        return holds(False, "distance_bound_ or epsilon is not a number")
    is_short = G.shape[1] < data.between_rank
    found = 1 + Interval(epsilon) if is_short else _ridges(trial).distance(G)
    excess = [0, *(found - link for link in links)]
    if len(set(links)) == 2:
        excess.append(Interval(links[0]) - links[1])
    note = " <= ".join(f"{x:.3g}" for x in (found.mid, *links))
    return Enclosure(joined(excess).largest(), _entries_condition(data), note)


@encloses(claims.GIVEN_LAMBDA)
def given_lambda(trial: Trial) -> Enclosure | Measurement:
    exact.require_range(trial.problem)
    ridge = float(trial.problem.floats.var(axis=0).sum())
    try:
        error, _ = least(_errors(exact.refit(trial, ridge), ridge))
    except NoAnswer as reason:
        return holds(False, str(reason))
    return Enclosure(error, _span_condition(data_of(trial)))


@encloses(claims.LIMIT)
def limit(trial: Trial) -> Enclosure | Measurement:
    problem = trial.problem
    exact.require_range(problem)
    ridge = trial.precision.eps * float(problem.extremes.smallest) ** 2 / problem.n
    try:
        error = scores_of(exact.refit(trial, ridge)).sines
    except NoAnswer as reason:
        return holds(False, str(reason))
    return Enclosure(error, data_of(trial).span_condition)


def _ridges(trial: Trial) -> Ridges:
    return trial.once("enclosed ridges", lambda: Ridges(data_of(trial)))


def _reported(trial: Trial) -> float:
    return exact.number(trial, "regularization_") or 0.0


def _readings(trial: Trial, ridge: float) -> dict[str, Interval]:
    undivided = Interval(ridge) / trial.problem.n if ridge else Interval(0)
    return {"divided by n": Interval(ridge), "not divided by n": undivided}


def _errors(trial: Trial, ridge: float) -> dict[str, Interval]:
    def measure() -> dict[str, Interval]:
        readings = _readings(trial, ridge).items()
        return {name: _ridges(trial).sines(scores_of(trial), each) for name, each in readings}

    return trial.once(("enclosed ridge", ridge), measure)


def _candidates(trial: Trial) -> list[Interval]:
    """Return regularization_ as our lambda, under each convention that G bears out."""
    ridge = _reported(trial)
    if not ridge:
        return [Interval(0)]
    errors = joined(_errors(trial, ridge).values())
    allowed = data_of(trial).span_condition.normwise * (THRESHOLD * trial.unit)
    excess = errors - errors[::-1].at_least(allowed)
    if ((excess.low <= 0) & (excess.high > 0)).any():
        raise Doubt("G may or may not bear a convention out")
    readings = _readings(trial, ridge).values()
    return [each for each, over in zip(readings, excess.high, strict=True) if over <= 0]


def _span_condition(data: Data) -> Conditions:
    return Conditions.both(data.span_condition.normwise)


def _entries_condition(data: Data) -> Conditions:
    residual = (1 - data.correlations[-1].squared()).sqrt()
    return _span_condition(data).times(1 + data.condition.normwise * residual)


def _rule_condition(trial: Trial) -> Conditions:
    data = data_of(trial)
    if data.span.rank == data.between_rank:
        raise NotApplicable("every lambda gives the same span")
    eta = _ridges(trial).eta_2
    return _entries_condition(data).times((1 + eta.squared()) / eta)
