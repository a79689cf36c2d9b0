"""From a claim and its subject to a verdict. The audit and the property suites both come here."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from reference import checks, null_space
from reference.measurement import Measurement, NoAnswer, NotApplicable, Refused
from reference.precision import Undecided, confirmed, working
from reference.study import Study
from reference.trial import Trial
from spec import Claim, Contract
from spec.tolerances import FLOAT64_EPS, THRESHOLD, WIDEST_DECISIVE_BOUND

DIGITS = 40
"""Some errors are roots of differences, which halves the digits. Float64 needs 16."""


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


def judge(claim: Claim, trial: Trial, contract: Contract) -> Judgement:
    """Judge a claim about an implementation."""
    problem, check = trial.problem, checks.of_implementation(claim)
    if not problem.ranks.between:
        return Judgement(Verdict.NOT_APPLICABLE, note="all classes have the same mean")
    try:
        measurement = confirmed(lambda: check(trial), _agree, DIGITS, problem.lost_digits)
    except (NotApplicable, NoAnswer) as reason:
        return Judgement(Verdict.NOT_APPLICABLE, note=str(reason))
    except Refused as reason:
        return Judgement(Verdict.REFUSED, note=str(reason))
    except Undecided as reason:
        return Judgement(Verdict.UNDECIDED, note=str(reason))

    judgement = weigh(claim, measurement, problem.size * FLOAT64_EPS)
    if judgement.verdict is Verdict.FAIL and claim in contract.open_on_singular_data:
        with working(DIGITS):
            cost = trial.once("null space", lambda: null_space.cost_of_dropping(trial))
        if cost:
            return Judgement(Verdict.NOT_APPLICABLE, note=null_space.DESIGN, cost=cost)
    return judgement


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


def weigh(claim: Claim, measurement: Measurement, unit: float) -> Judgement:
    """Apply the tolerance rule. ``unit`` is size * eps."""
    error, condition = float(measurement.error), measurement.condition
    ratio = error / (unit * condition.normwise)
    judgement = Judgement(Verdict.FAIL, ratio, error, condition.normwise, measurement.note)
    if claim.tolerance.condition is not None:
        judgement = replace(judgement, allowed=THRESHOLD * unit * condition.normwise)
    # Written so that NaN fails.
    if not ratio <= (0 if claim.tolerance.condition is None else THRESHOLD):
        return judgement
    for entitled in (condition.normwise, condition.equilibrated):
        if error <= THRESHOLD * unit * entitled <= WIDEST_DECISIVE_BOUND:
            return replace(
                judgement,
                verdict=Verdict.PASS,
                ratio=error / (unit * entitled),
                condition=entitled,
                convention=measurement.convention,
            )
    return replace(judgement, verdict=Verdict.UNDECIDED, note=_why_undecided(condition.normwise))


def _why_undecided(condition: float) -> str:
    if condition * FLOAT64_EPS > WIDEST_DECISIVE_BOUND:
        return "singular values or class separations at rounding level"
    return "too ill-conditioned for float64 to decide"


def _agree(first: Measurement, second: Measurement) -> bool:
    a, b = float(first.error), float(second.error)
    both_nan = math.isnan(a) and math.isnan(b)
    return both_nan or math.isclose(a, b, rel_tol=1e-6, abs_tol=FLOAT64_EPS * 1e-4)
