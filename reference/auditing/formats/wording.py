"""What every format says about a report, as plain text."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from reference.auditing.formats import symbols
from reference.auditing.report import FORMALITIES, Explanation, Finding, Report
from reference.checks.judging import repeats
from reference.checks.judging.verdicts import Judgement, Verdict
from spec.tolerances import THRESHOLD

EXAMPLES = 3
"""How many cases a line names before it counts the rest."""
CELLS_MEAN = (
    '"fail 3" counts the data sets on which a claim fails, and "pass" means that it fails on none. '
    '"n/a" is a claim that does not apply.'
)
RATIO_MEANS = (
    f"{CELLS_MEAN} The ratio is the worst error over what rounding explains; a claim fails above "
    f"{THRESHOLD:g}."
)


def printable(words: str) -> str:
    """Spell out control characters, which steer terminals and break XML."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in words)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def cell(report: Report, claim: str) -> str:
    """Sum a claim up. Only failures are counted, so that no other number can be read as theirs."""
    verdict = report.worst(claim).verdict
    if verdict is Verdict.FAIL:
        return f"fail {report.counts(claim)[verdict]}"
    return "n/a" if verdict is Verdict.NOT_APPLICABLE else str(verdict)


def outcome(report: Report) -> str:
    if failed := {finding.claim for finding in report.failures}:
        return f"{len(failed)} of {len(report.claims)} claims fail"
    return report.shortfall or "no claim fails"


def coverage(report: Report) -> str:
    """Say how much was really checked."""
    n = report.checked
    words = f"{', '.join(report.central) or 'some claim'} decided on {n['decided']} of {n['cases']}"
    words += " case" if n["cases"] == 1 else " cases"
    if n["required"] and n["cases"] > 1:
        words += f", and on {n['required_decided']} of the {n['required']} that must be answered"
    if all(each.precision == "float32" for each in report.findings if each.is_decided):
        words += ", in single precision" if n["decided"] else ""
    never = [claim for claim in report.claims if not report.worst(claim).is_decided]
    return words + (f"; never decided: {some(never)}" if never else "")


def measured(judgement: Judgement) -> str:
    """Return the error against what rounding allows, and the check's own note."""
    parts = [judgement.note]
    if judgement.allowed is not None and judgement.error != math.inf:
        allowed = f"{judgement.precision} allows {judgement.allowed:.2g}"
        parts.insert(0, f"error {judgement.error:.2g}, where {allowed}")
    return "; ".join(filter(None, parts)) or "the claim does not hold"


def failure(report: Report, explanation: Explanation) -> Iterator[tuple[str, str]]:
    """Yield an explanation as labelled lines."""
    worst = report.finding(explanation.claim, explanation.cases[0])
    cause = f"likely cause: {explanation.cause}" if explanation.cause else "cause not recognised"
    yield str(explanation.kind), cause
    yield "", f"fails on {by_kind(report.finding(explanation.claim, c) for c in explanation.cases)}"
    yield "", f"{worst.case}: {measured(worst)}"
    if worst.effect:
        yield "", f"there, {worst.effect}"
    if worst.remedy:
        yield "", f"there, the claim passes with {worst.remedy}"
    yield "", f"smallest case found: {explanation.smallest}"


def in_full(report: Report, explanation: Explanation) -> str:
    """Return an explanation with its claim and its script."""
    lines = [f"{explanation.claim}: {explanation.statement}"]
    lines += [
        f"{label}, {words}" if label else words for label, words in failure(report, explanation)
    ]
    if meanings := symbols.explained(" ".join(lines)):
        lines.append(f"where {meanings}")
    return "\n".join([*map(printable, lines), "", explanation.script]).rstrip()


def details(report: Report) -> Iterator[tuple[str, str]]:
    """Yield the summary of a report as labelled lines."""
    yield "audited", f"{report.implementation} {report.version}".rstrip()
    yield "checked", f"edition {report.edition}: {coverage(report)}"
    yield "verdicts", ", ".join(f"{count} {name}" for name, count in report.counts().items())
    if report.failures and not report.explanations:
        yield "fails on", ", ".join(dict.fromkeys(each.case for each in report.failures))
    yield from _by_note("error", (f for f in report.failures if f.claim.startswith(FORMALITIES)))
    for verdict in (Verdict.REFUSED, Verdict.UNDECIDED):
        yield from _by_note(verdict, (f for f in report.findings if f.verdict is verdict))
    idle = (report.worst(claim) for claim in report.claims)
    reasons = [each.note for each in idle if each.verdict is Verdict.NOT_APPLICABLE]
    if reasons := [each for each in dict.fromkeys(reasons) if each != repeats.SPARED]:
        yield "not applicable", some(reasons, "; ")
    costs = {f"{each.cost} on {each.case}": each.note for each in report.findings if each.cost}
    for design in dict.fromkeys(costs.values()):
        where = some(cost for cost in costs if costs[cost] == design)
        yield "by design", f"{design}, which the contract allows: {where}"
    if conventions := _conventions(report.findings):
        yield "conventions", conventions


def by_kind(findings: Iterable[Finding]) -> str:
    """Name the cases, those of everyday data first."""
    kinds: dict[bool | None, list[str]] = {True: [], False: [], None: []}
    for each in findings:
        kinds[each.everyday].append(each.case)
    marks = {True: "everyday data: ", False: "extreme data: ", None: ""}
    return "; ".join(marks[kind] + some(cases) for kind, cases in kinds.items() if cases)


def some(names: Iterable[str], between: str = ", ") -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - EXAMPLES} more" if len(distinct) > EXAMPLES else ""
    return between.join(distinct[:EXAMPLES]) + more


def _by_note(label: str, findings: Iterable[Finding]) -> Iterator[tuple[str, str]]:
    """Messages that differ only in their numbers count as one, and the first stands for all."""
    groups = defaultdict(list)
    for finding in findings:
        if finding.note:
            groups[re.sub(r"[\d\s]+", "", finding.note)].append(finding)
    for group in list(groups.values())[:EXAMPLES]:
        yield str(label), f"{some(each.case for each in group)}: {group[0].note}"
    if len(groups) > EXAMPLES:
        yield str(label), f"other reasons, which --json lists: {len(groups) - EXAMPLES}"


def _conventions(findings: Iterable[Finding]) -> str:
    choices: dict[str, dict[str, None]] = defaultdict(dict)
    for finding in findings:
        if finding.convention:
            topic, _, choice = finding.convention.partition(": ")
            choices[topic][choice] = None
    return "; ".join(f"{topic}: {' or '.join(found)}" for topic, found in choices.items())
