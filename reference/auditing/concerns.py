"""A report as its reader meets it: one concern for each cause, however many claims it fails."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from reference.auditing.formats import wording
from reference.auditing.report import FORMALITIES, Explanation, Finding, Kind, Report
from reference.checks.judging.verdicts import badness

NO_ANSWER = "Gives no usable answer on some data"
NEVER_AN_ANSWER = "Gives no usable answer on any of the data"
WRONG_ANSWER = "Gives wrong results, for a reason that was not recognised"
IGNORES_THE_NULL_SPACE = (
    "Ignores directions in which only the classes differ, as on data with more features than "
    "samples"
)


class Group(StrEnum):
    """In the order in which they matter."""

    EVERYDAY = "Faults on everyday data"
    EXTREME = "Faults at the extremes"
    UNMARKED = "Faults"
    """In a report of format 1, which does not say what data is everyday."""
    DESIGN = "Design choices"


@dataclass(frozen=True)
class Concern:
    group: Group
    headline: str
    """What goes wrong and what triggers it, without symbols."""
    findings: tuple[Finding, ...]
    """The most telling comes first. For a design that the contract allows, they are passes."""
    explanations: tuple[Explanation, ...] = ()

    @property
    def cases(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.case for each in self.findings))

    @property
    def failed_claims(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.claim for each in self.findings if not each.cost))

    @property
    def effect(self) -> str:
        """What a user would see on the most telling case."""
        first = self.findings[0]
        words = first.effect or first.cost or first.note or wording.measured(first)
        return f'On "{first.case}"{" made extreme" * first.strained}, {words}'

    @property
    def remedy(self) -> str:
        """A sentence on the option that removes it most often. Empty if none was found."""
        found: dict[str, set[str]] = defaultdict(set)
        for each in self.findings:
            found[each.case].add(each.remedy)
        counts = Counter(min(each) for each in found.values() if len(each) == 1 and all(each))
        for option, count in counts.most_common(1):
            share = f" on {count} of these {len(found)} data sets" if count < len(found) else ""
            return f"{option} removes it{share}"
        return ""

    @property
    def script(self) -> str:
        """The shortest that shows it, on everyday data if it fails there. Empty if none does."""
        shown = {each.claim for each in filter(is_everyday, self.findings)}
        found = (each for each in self.explanations if each.script)
        best = min(
            found, key=lambda each: (each.claim not in shown, len(each.script)), default=None
        )
        return best.script if best else ""


def everyday_faults(report: Report) -> list[Concern]:
    return [each for each in concerns(report) if each.group is Group.EVERYDAY]


def concerns(report: Report) -> list[Concern]:
    """Return the faults and design choices, those that matter most first."""
    found = [*_of_failures(report), *_of_allowed_designs(report)]
    claims = report.claims

    def rank(concern: Concern) -> tuple[int, int]:
        """A contract lists crashes first, then the mathematics, then the calls."""
        return list(Group).index(concern.group), min(
            claims.index(f.claim) for f in concern.findings
        )

    return sorted(found, key=rank)


def is_everyday(finding: Finding) -> bool:
    return bool(finding.everyday) and not finding.strained


def _of_failures(report: Report) -> Iterator[Concern]:
    explained = {(each.claim, case): each for each in report.explanations for case in each.cases}
    groups: dict[tuple[str, bool], list[Finding]] = defaultdict(list)
    for finding in report.failures:
        headline = NO_ANSWER if finding.claim.startswith(FORMALITIES) else WRONG_ANSWER
        why = explained.get((finding.claim, finding.case))
        if why is not None:
            headline = why.headline or why.cause or headline
        groups[headline, why is None or why.kind is Kind.FAULT].append(finding)
    for (words, is_fault), findings in groups.items():
        is_general = len({each.case for each in findings}) == report.checked["cases"] > 1
        is_mute = words == NO_ANSWER and is_general and not report.checked["decided"]
        headline = NEVER_AN_ANSWER if is_mute else words
        keys = {(each.claim, each.case) for each in findings}
        explanations = dict.fromkeys(each for key, each in explained.items() if key in keys)
        group = _group_of_a_fault(findings) if is_fault else Group.DESIGN
        yield Concern(group, headline, _telling_first(findings), tuple(explanations))


def _group_of_a_fault(findings: list[Finding]) -> Group:
    if any(map(is_everyday, findings)):
        return Group.EVERYDAY
    return Group.UNMARKED if findings[0].everyday is None else Group.EXTREME


def _of_allowed_designs(report: Report) -> Iterator[Concern]:
    if findings := [each for each in report.findings if each.cost]:
        yield Concern(Group.DESIGN, IGNORES_THE_NULL_SPACE, _telling_first(findings))


def _telling_first(findings: list[Finding]) -> tuple[Finding, ...]:
    def weight(each: Finding) -> tuple[float, ...]:
        is_crash = each.claim.startswith(FORMALITIES) and not each.effect
        seen = is_crash, each.changed or 0, each.changed is not None, bool(each.effect)
        return is_everyday(each), *seen, badness(each)

    return tuple(sorted(findings, key=weight, reverse=True))
