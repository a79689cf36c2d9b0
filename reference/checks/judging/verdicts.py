"""From a claim and its subject to a verdict. The audit and the property suites both come here."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import chain, product

import numpy as np

from reference import checks
from reference.arithmetic import progress
from reference.arithmetic.conditioning import Condition
from reference.arithmetic.enclosed.intervals import Doubt
from reference.arithmetic.float_types import DOUBLE
from reference.arithmetic.precision import Undecided, confirmed, working
from reference.checks import enclosed as enclosers
from reference.checks.judging import enclosed_latitude, latitude
from reference.checks.judging.settling import settled
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused
from reference.trials.trial import Trial
from spec import Claim, Contract
from spec.tolerances import FLOAT64_EPS, THRESHOLD, WIDEST_DECISIVE_BOUND

DIGITS = 40
"""Some errors are roots of differences, which halves the digits. Float64 needs 16."""
UNLIKE = 0.3
"""A result this far from a construction is not that construction's, whatever its condition."""
NEAR = "measured against"
ROUNDING_LEVEL = "singular values or class separations at rounding level"


class Verdict(StrEnum):
    """What became of a claim on one data set."""

    FAIL = "fail"
    PASS = "pass"
    UNDECIDED = "undecided"
    REFUSED = "refused"
    NOT_APPLICABLE = "not applicable"


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    ratio: float | None = None
    """``error / (size * eps * condition)``. None if nothing was measured."""
    error: float | None = None
    condition: float | None = None
    note: str = ""
    convention: str = ""
    cost: str = ""
    """What a design choice loses, where the contract leaves that choice open."""
    allowed: float | None = None
    """The largest error that does not fail. None for a claim that is exact."""
    precision: str = DOUBLE.name
    """The type whose eps the bound has."""


OPEN = (Verdict.FAIL, Verdict.UNDECIDED)


def badness(finding: Judgement) -> float:
    if finding.ratio is None:
        return 0.0
    return math.inf if math.isnan(finding.ratio) else finding.ratio


def judge(claim: Claim, trial: Trial, contract: Contract) -> Judgement:
    """Judge a claim about an implementation."""

    def decide() -> Judgement:
        try:
            return _judge(claim, trial, contract)
        except (NotApplicable, NoAnswer) as reason:
            return Judgement(Verdict.NOT_APPLICABLE, note=str(reason))
        except Refused as reason:
            return Judgement(Verdict.REFUSED, note=str(reason))
        except Undecided as reason:
            return Judgement(Verdict.UNDECIDED, note=str(reason))

    return trial.once((claim.id, contract.name), decide)


def _judge(claim: Claim, trial: Trial, contract: Contract) -> Judgement:
    problem = trial.problem
    if not problem.ranks.between:
        raise NotApplicable("all classes have the same mean")
    if not trial.precision.holds(problem.stored):
        raise NotApplicable(f"the data is beyond the range of {trial.precision.name}")
    if trial.precision is not DOUBLE and _is_lost_in_rounding(trial):
        raise Undecided(ROUNDING_LEVEL)

    progress.announce(claim.id)
    if problem.enclosed and claim.id in enclosers.covered():
        try:
            return _by_enclosures(claim, trial, contract)
        except Doubt as reason:
            progress.announce(f"{claim.id} needs exact arithmetic: {reason}")
    if dependent := checks.for_contract(claim, contract):
        with working(DIGITS, problem.lost_digits):
            found = dependent(trial)
        return found if isinstance(found, Judgement) else weigh_trial(claim, found, trial)
    check = checks.of_implementation(claim)
    measurement = confirmed(lambda: check(trial), _agree, DIGITS, problem.lost_digits)
    judgement = weigh_trial(claim, measurement, trial)
    if judgement.verdict in OPEN and claim in contract.open_on_singular_data:
        with working(DIGITS, problem.lost_digits), suppress(NoAnswer, Refused):
            others = latitude.alternatives(claim, trial, measurement)
            return _kindest(claim, trial, judgement, others)
    return judgement


# An overflow ends in a bound that is not finite, and so in a doubt.
@np.errstate(all="ignore")
def _by_enclosures(claim: Claim, trial: Trial, contract: Contract) -> Judgement:
    def rule(measurement: Measurement) -> Verdict:
        return weigh_trial(claim, measurement, trial).verdict

    found = enclosers.covered()[claim.id](trial)
    judgement = weigh_trial(claim, settled(found, rule), trial)
    if judgement.verdict in OPEN and claim in contract.open_on_singular_data:
        with suppress(NoAnswer, Refused):
            others = enclosed_latitude.alternatives(claim, trial, found)
            return _kindest(claim, trial, judgement, ((settled(x, rule), c) for x, c in others))
    return judgement


def _is_lost_in_rounding(trial: Trial) -> bool:
    """Whether rounding to the trial's type leaves other data. Not even a crash is a fault then."""
    problem = trial.problem
    return (
        min(problem.condition_in_own_units, problem.condition.normwise) * trial.precision.eps > 0.1
    )


def _kindest(
    claim: Claim, trial: Trial, first: Judgement, others: Iterable[latitude.Alternative]
) -> Judgement:
    """Return the best verdict under what Fisher's problem leaves open."""
    found: list[Judgement] = [first]
    near: list[Judgement] = []
    for measurement, cost in others:
        found.append(weigh_trial(claim, measurement, trial))
        if found[-1].verdict is Verdict.UNDECIDED and cost and measurement.error > UNLIKE:
            found[-1] = first
        if found[-1].verdict is Verdict.PASS:
            return replace(found[-1], cost=cost)
        if found[-1].verdict is Verdict.FAIL and measurement.error < WIDEST_DECISIVE_BOUND:
            choice = measurement.convention.partition(": ")[2]
            near += [replace(found[-1], note=f"{NEAR} {choice}")] if cost else []
    undecided = (each for each in found if each.verdict is Verdict.UNDECIDED)
    return next(chain(undecided, near), first)


def judge_theorem(claim: Claim, study: Study) -> Judgement:
    """Judge a theorem on the reference constructions."""
    if not study.problem.ranks.between:
        return Judgement(Verdict.NOT_APPLICABLE, note="all classes have the same mean")
    try:
        with working(study.digits, study.problem.lost_digits):
            measurement = checks.of_theorem(claim)(study)
    except NotApplicable as reason:
        return Judgement(Verdict.NOT_APPLICABLE, note=str(reason))
    except Undecided as reason:
        return Judgement(Verdict.UNDECIDED, note=str(reason))
    return weigh(claim, measurement, study.problem.size * 10.0**-study.digits)


def weigh_trial(claim: Claim, measurement: Measurement, trial: Trial) -> Judgement:
    """Apply the tolerance rule, in the precision of a trial."""
    precision, longest_side = trial.precision, trial.problem.size
    if trial.equilibrates:
        own = measurement.condition.equilibrated
        measurement = replace(measurement, condition=Condition(own, own))
    finer = (
        ()
        if precision is DOUBLE
        else (precision.eps, precision.eps / THRESHOLD, longest_side * DOUBLE.eps)
    )
    judgement = weigh(claim, measurement, trial.unit, precision.size(longest_side), finer)
    if judgement.verdict is Verdict.UNDECIDED:
        is_lost = measurement.condition.normwise * precision.eps > WIDEST_DECISIVE_BOUND
        note = ROUNDING_LEVEL if is_lost else f"too ill-conditioned for {precision.name} to decide"
        judgement = replace(judgement, note=note)
    return replace(judgement, precision=precision.name)


def weigh(
    claim: Claim,
    measurement: Measurement,
    unit: float,
    size: float = 1.0,
    finer: Sequence[float] = (),
) -> Judgement:
    """Apply the tolerance rule. ``unit`` is size * eps.

    Where its bound is too wide to decide, a result still passes that meets the bound for the
    equilibrated data, or for one of the ``finer`` units.
    """
    error, condition = float(measurement.error), _entitled(measurement.condition, unit, size)
    ratio = error / (unit * condition)
    judgement = Judgement(Verdict.FAIL, ratio, error, condition, measurement.note)
    if claim.tolerance.condition is not None:
        judgement = replace(judgement, allowed=THRESHOLD * unit * condition)
    # Written so that NaN fails.
    if not ratio <= (0 if claim.tolerance.condition is None else THRESHOLD):
        return judgement
    for step, entitled in product((unit, *finer), (condition, measurement.condition.equilibrated)):
        if error <= THRESHOLD * step * entitled <= WIDEST_DECISIVE_BOUND:
            return replace(
                judgement,
                verdict=Verdict.PASS,
                ratio=error / (step * entitled),
                condition=entitled,
                convention=measurement.convention,
            )
    return replace(judgement, verdict=Verdict.UNDECIDED)


def _entitled(condition: Condition, unit: float, size: float) -> float:
    """Return the condition number that a method which does not equilibrate is allowed.

    Errors that pile up over the samples are relative to each feature's own size, so the part of
    kappa that is due to the units is not multiplied by the size. It is again as the bound nears 1,
    where the usual rank threshold starts to drop features.
    """
    share = min(max(THRESHOLD * unit * condition.normwise, 1 / size), 1)
    return max(condition.equilibrated, share * condition.normwise)


def _agree(first: Measurement, second: Measurement) -> bool:
    a, b = float(first.error), float(second.error)
    both_nan = math.isnan(a) and math.isnan(b)
    return both_nan or math.isclose(a, b, rel_tol=1e-6, abs_tol=FLOAT64_EPS * 1e-4)
