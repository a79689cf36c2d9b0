"""The answer to "should I care?", in words for someone who only calls fit."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from reference.auditing.concerns import Concern, Group, concerns, is_everyday
from reference.auditing.formats.wording import counted, some
from reference.auditing.report import FORMALITIES, Kind, Report
from reference.checks.judging.verdicts import Verdict
from spec import CONTRACTS

METHOD = "Results are compared with exact arithmetic, on the data sets named in quotes."
IN_FLOAT64 = "Under this contract, a solution in float64 stands in on large data."
JUDGED_IN_FLOAT64 = ("kernel", "nonparametric")
EVERYDAY_MEANS = "Everyday data is like what people measure."
EXTREME_MEANS = "Extreme data is built to strain the arithmetic."


def introduction(reports: Sequence[Report]) -> str:
    kinds = {each.everyday for report in reports for each in report.findings}
    meanings = [EVERYDAY_MEANS] * (True in kinds) + [EXTREME_MEANS] * (False in kinds)
    is_rounded = any(report.contract in JUDGED_IN_FLOAT64 for report in reports)
    return " ".join([METHOD, *[IN_FLOAT64] * is_rounded, *meanings])


def answer(report: Report) -> str:
    """Return it in one line."""
    found = Counter(each.group for each in concerns(report))
    everyday, extreme = found[Group.EVERYDAY], found[Group.EXTREME]
    parts = []
    if everyday:
        parts.append(f"{counted(everyday, 'fault')} on everyday data")
    if extreme:
        parts.append(f"{extreme if everyday else counted(extreme, 'fault')} at the extremes")
    if found[Group.UNMARKED]:
        parts.append(counted(found[Group.UNMARKED], "fault"))
    if report.shortfall:
        parts.append("too little could be checked")
    elif not parts:
        parts.append("no fault found")
    elif not everyday and any(each.everyday for each in report.findings):
        parts.insert(0, "no fault on everyday data")
    if found[Group.DESIGN]:
        parts.append(counted(found[Group.DESIGN], "design choice"))
    if report.failures and found.keys() == {Group.DESIGN}:
        parts.append("and the contract is not met")
    return ", ".join(parts)


def sections(report: Report) -> list[tuple[Group, list[Concern]]]:
    return [(group, list(each)) for group, each in groupby(concerns(report), lambda c: c.group)]


def sentences(concern: Concern) -> Iterator[str]:
    """Yield what follows the headline: the effect, the data, the remedy and the contract's view."""
    yield f"{concern.effect.rstrip('.')}."
    if len(concern.cases) > 1:
        others = (f'"{case}"' for case in concern.cases[1:])
        yield f"Also on {some(others)}."
    if concern.group is Group.DESIGN and any(map(is_everyday, concern.findings)):
        yield "It affects everyday data."
    if concern.remedy:
        yield f"{concern.remedy}."
    if concern.group is Group.DESIGN:
        failed = counted(len(concern.failed_claims), "claim")
        is_convention = any(each.kind is Kind.CONVENTION for each in concern.explanations)
        why = "fixes another convention" if is_convention else "asks for more"
        allowed = not concern.failed_claims
        yield "The audit allows it." if allowed else f"The contract {why}, so it fails {failed}."


def extent(report: Report) -> str:
    """Say how much was checked."""
    kinds = Counter({each.case: each.everyday for each in report.findings}.values())
    cases, decided = report.checked["cases"], report.checked["decided"]
    judged = sum(report.worst(claim).is_decided for claim in report.claims)
    words = f"Ran {counted(judged, 'check')} on {counted(cases, 'data set')}"
    if kinds[True] and kinds[False]:
        words += f", {kinds[True]} everyday and {kinds[False]} extreme"
    elif not kinds[None]:
        words += f" ({'everyday' if kinds[True] else 'extreme'} data only)"
    words += f". The main result could be judged on {'all' if decided == cases else decided}."
    first = report.claims[0] if report.claims else None
    if refused := report.counts(first)[Verdict.REFUSED]:
        words += f" It refused {refused} with an error."
    if others := _claims_left_out(report):
        words += f" The contract has {counted(others, 'other check')}, not run here."
    if report.claims and all(claim.startswith(FORMALITIES) for claim in report.claims):
        return f"{words} That is too little: none of those that ran tests the mathematics."
    return words + (f" That is too little: {report.shortfall}." if report.shortfall else "")


def _claims_left_out(report: Report) -> int:
    """A stored report may be of a contract that this release does not know."""
    if report.contract not in CONTRACTS:
        return 0
    promised = CONTRACTS[report.contract].at(report.edition).claims
    return len({each.id for each in promised} - set(report.claims))
