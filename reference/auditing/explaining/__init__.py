"""From failures to findings that a maintainer can act on.

``causes`` says why, ``effects`` what a user would see, and ``remedies`` which option helps.
``shrinking`` finds a small case, and ``scripts`` writes its reproduction: a few ``plain_calls``,
one of the ``measures`` or, for other claims, a ``transcript`` of the check's calls.
"""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from reference.auditing.concerns import is_everyday
from reference.auditing.explaining import effects, remedies, scripts
from reference.auditing.explaining.causes import THRESHOLDED, Cause, was_stopped
from reference.auditing.explaining.shrinking import shrink
from reference.auditing.report import Explanation, Finding, Kind
from reference.auditing.targets import Target
from reference.checks.judging.verdicts import Verdict, badness
from reference.problems.problem import Problem
from reference.trials.trial import Trial
from spec import CLAIMS, Contract

SHRINKING_SECONDS = 6.0
"""For all of an audit's failures together. What one does not use goes to the next."""


@dataclass(frozen=True)
class Failure:
    finding: Finding
    problem: Problem
    cause: Cause


def described(finding: Finding, trial: Trial, contract: Contract) -> Finding:
    """Add its effect to a failure or a design choice, and to a failure its remedy."""
    is_failure, claim = finding.verdict is Verdict.FAIL, CLAIMS[finding.claim]
    if not (is_failure or finding.cost) or was_stopped(finding):
        return finding
    effect = effects.of(claim, trial, contract, finding)
    remedy = remedies.remedy(claim, trial, contract) if is_failure else ""
    return replace(finding, effect=effect.words, changed=effect.changed, remedy=remedy)


def explain(
    failures: Sequence[Failure], target: Target, contract: Contract
) -> tuple[Explanation, ...]:
    """Return one explanation for each claim and cause, in the order of the contract."""
    groups: dict[tuple[str, Cause], list[Failure]] = defaultdict(list)
    for failure in sorted(failures, key=lambda f: contract.claims.index(CLAIMS[f.finding.claim])):
        groups[failure.finding.claim, failure.cause].append(failure)
    deadline = time.monotonic() + (SHRINKING_SECONDS if target.can_refit else 0)
    # What shows a cause under one claim usually shows it under the next.
    found: dict[Cause, list[Problem]] = defaultdict(list)
    explanations: list[Explanation] = []
    # A threshold is a choice only while it leaves everyday data alone.
    bites = any(each.cause == THRESHOLDED and is_everyday(each.finding) for each in failures)
    for (_, cause), group in groups.items():
        seconds = (deadline - time.monotonic()) / (len(groups) - len(explanations))
        # The first of a cause does the work for the others.
        seconds *= 1 if cause in found else min(len(groups) / len({c for _, c in groups}), 3)
        one = _explain(group, target, contract, seconds, found[cause])
        is_fault = bites and cause == THRESHOLDED
        explanations.append(replace(one, kind=Kind.FAULT) if is_fault else one)
    return tuple(explanations)


def _explain(
    group: list[Failure],
    target: Target,
    contract: Contract,
    seconds: float,
    found: list[Problem],
) -> Explanation:
    # One that needs no waiting, if there is one, and then one of everyday data.
    start = min(
        group,
        key=lambda f: (was_stopped(f.finding), not is_everyday(f.finding), f.problem.floats.size),
    )
    claim, cause = CLAIMS[start.finding.claim], start.cause
    problem, judgement = shrink(
        claim, target, contract, start.problem, start.finding, cause, seconds, found[::-1]
    )
    found.append(problem)
    worst_first = sorted(group, key=lambda failure: -badness(failure.finding))
    origin = f" ({start.finding.case})" if problem is start.problem else ""
    return Explanation(
        claim.id,
        claim.statement,
        cause.kind,
        cause.words,
        tuple(failure.finding.case for failure in worst_first),
        f"{problem.n} x {problem.m} in {problem.k} classes{origin}",
        scripts.reproduction(claim, target, contract, problem, judgement, cause.headline),
        cause.headline,
    )
