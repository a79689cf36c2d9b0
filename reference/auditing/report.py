"""What an audit found, and its JSON form."""

import json
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any, Self

from reference.checks.judging.verdicts import Judgement, Verdict, badness

FORMAT = "lda-oracle report"
FORMAT_VERSION = 2
"""Raise it when the JSON form changes, and migrate the older ones in ``Report.from_dict``."""

NUMBERS = ("ratio", "error", "condition", "allowed")
FORMALITIES = "estimator."
"""Claims that an implementation meets without getting any mathematics right."""
TIES_TO_THE_METHODS = ("estimator.projects", "gaussian.most-probable")
"""Without these, a right G says nothing of transform, nor right probabilities of predict."""


class Kind(StrEnum):
    """Why an implementation misses a claim."""

    FAULT = "fault"
    CONVENTION = "convention"
    """It follows another definition in use, and the contract fixes this one."""
    DESIGN = "design choice"
    """It gives the property up on purpose, and the contract asks for it."""


@dataclass(frozen=True, kw_only=True)
class Finding(Judgement):
    """The verdict on one claim in one case."""

    claim: str
    case: str
    everyday: bool | None = None
    """Whether the case is everyday data, or extreme. None in a report of format 1."""
    required: bool = False
    """Whether it is everyday data that the contract must answer."""
    strained: bool = False
    """Whether it fails on an everyday case only after the claim has made that case extreme."""
    effect: str = ""
    """What a user would see of a failure or a design choice. Empty if the note has to do."""
    changed: float | None = None
    """The share of the training samples whose prediction it changes, if that was measured."""
    remedy: str = ""
    """An option of the target with which the claim passes, such as ``tol=1e-12``."""

    @property
    def is_decided(self) -> bool:
        return self.verdict in (Verdict.PASS, Verdict.FAIL)


@dataclass(frozen=True)
class Explanation:
    """The failures of one claim that share a likely cause."""

    claim: str
    statement: str
    kind: Kind
    cause: str
    """Empty if none was recognised."""
    cases: tuple[str, ...]
    """The worst comes first."""
    smallest: str
    """The smallest data found that fails in this way, in words."""
    script: str
    """Reproduces that failure with NumPy and the target alone. Empty if no script can."""
    headline: str = ""
    """The cause and what triggers it, without symbols. Empty if none was recognised."""


@dataclass(frozen=True)
class Report:
    """The findings of one audit."""

    target: str
    implementation: str
    version: str
    contract: str
    findings: tuple[Finding, ...]
    explanations: tuple[Explanation, ...] = ()
    edition: int = 1
    central: tuple[str, ...] = ()
    """The contract's central claims, as far as they were asked for."""

    def __str__(self) -> str:
        """A few lines: the outcome, the counts, and each claim that failed or was left open."""
        cases = list(dict.fromkeys(each.case for each in self.findings))
        where = cases[0] if len(cases) == 1 else f"{len(cases)} cases"
        outcome = "failed" if self.failures else self.shortfall or "passed"
        counts = [f"{count} {verdict}" for verdict, count in self.counts().items() if count]
        lines = [f"{self.target} under {self.contract}, on {where}: {outcome}", ", ".join(counts)]
        for each in map(self.worst, self.claims):
            is_idle = each.verdict is Verdict.NOT_APPLICABLE and each.claim not in self.central
            if each.verdict is not Verdict.PASS and not is_idle:
                is_measured = (
                    each.verdict is Verdict.FAIL and each.allowed and badness(each) < math.inf
                )
                sizes = f"error {each.error:.2g}, allowed {each.allowed:.2g}" if is_measured else ""
                reasons = "; ".join(filter(None, [sizes, each.note]))
                lines.append(f"{each.verdict}: {each.claim}{reasons and f' ({reasons})'}")
        designs = dict.fromkeys((each.convention, each.cost) for each in self.findings if each.cost)
        if len(cases) == 1:
            lines += [f"by design, {choice} ({cost})" for choice, cost in designs]
        return "\n".join(lines)

    @property
    def passed(self) -> bool:
        """Whether no claim fails, and enough was decided for that to mean something."""
        return not self.failures and not self.shortfall

    @property
    def shortfall(self) -> str:
        """What was left open that a pass needs, in words. Empty if nothing was.

        Each central claim must be decided somewhere, and on most of the cases that the contract
        must answer. The claim that ties it to the method which users call must not stay undecided.
        """
        if not any(f.is_decided and not f.claim.startswith(FORMALITIES) for f in self.findings):
            return "nothing was decided"
        for claim in TIES_TO_THE_METHODS if self.central else ():
            counts = self.counts(claim)
            if counts[Verdict.UNDECIDED] and not counts[Verdict.PASS] + counts[Verdict.FAIL]:
                return f"{claim} was never decided"
        for claim in self.central:
            found = [each for each in self.findings if each.claim == claim]
            required = [each.is_decided for each in found if each.required]
            if not any(each.is_decided for each in found):
                return f"{claim} was never decided"
            if required and 2 * sum(required) <= len(required):
                share = f"{sum(required)} of the {len(required)} cases that must be answered"
                return f"{claim} was decided on only {share}"
        return ""

    @property
    def checked(self) -> dict[str, int]:
        """Count the ``cases``, and those ``decided`` for every central claim.

        ``required`` and ``required_decided`` do the same for the cases that must be answered.
        """
        cases = {each.case: each.required for each in self.findings}
        telling = self.central or [c for c in self.claims if not c.startswith(FORMALITIES)]
        found = [each for each in self.findings if each.claim in telling]
        decided = {each.case for each in found if each.is_decided}
        if self.central:
            decided -= {each.case for each in found if not each.is_decided}
        return {
            "cases": len(cases),
            "decided": len(decided),
            "required": sum(cases.values()),
            "required_decided": sum(cases[case] for case in decided),
        }

    @property
    def failures(self) -> tuple[Finding, ...]:
        return tuple(each for each in self.findings if each.verdict is Verdict.FAIL)

    @property
    def claims(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(finding.claim for finding in self.findings))

    def counts(self, claim: str | None = None) -> dict[Verdict, int]:
        """Return how often each verdict was given, for one claim or for all."""
        found = Counter(each.verdict for each in self.findings if claim in (None, each.claim))
        return {verdict: found[verdict] for verdict in Verdict}

    def worst(self, claim: str) -> Finding:
        """Return the finding that sums a claim up.

        That is the largest ratio among its failures or, without any, among its passes. Only a
        claim that was never decided gets another verdict.
        """
        findings = [each for each in self.findings if each.claim == claim]
        if not findings:
            raise KeyError(f"The report has no claim {claim!r}.")
        return min(findings, key=lambda each: (list(Verdict).index(each.verdict), -badness(each)))

    def finding(self, claim: str, case: str) -> Finding:
        for each in self.findings:
            if (each.claim, each.case) == (claim, case):
                return each
        raise KeyError(f"The report has no claim {claim!r} on the case {case!r}.")

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain data that strict JSON can hold."""
        fields = asdict(self)
        findings = [
            {**each, "verdict": str(each["verdict"]), **{key: _plain(each[key]) for key in NUMBERS}}
            for each in fields.pop("findings")
        ]
        explanations = [
            {**each, "kind": str(each["kind"]), "cases": list(each["cases"])}
            for each in fields.pop("explanations")
        ]
        counts = {str(verdict): count for verdict, count in self.counts().items()}
        summary = {**fields, "central": list(self.central), "passed": self.passed}
        summary |= {"checked": self.checked, "counts": counts}
        return {**summary, "explanations": explanations, "findings": findings}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        findings = []
        for each in stored["findings"]:
            numbers = {key: None if each[key] is None else float(each[key]) for key in NUMBERS}
            findings.append(Finding(**{**each, **numbers, "verdict": Verdict(each["verdict"])}))
        explanations = tuple(
            Explanation(**{**each, "kind": Kind(each["kind"]), "cases": tuple(each["cases"])})
            for each in stored["explanations"]
        )
        names = (stored[key] for key in ("target", "implementation", "version", "contract"))
        target, implementation, version, contract = names
        # Format 1 has neither, and its findings lack the fields that have defaults.
        edition, central = stored.get("edition", 1), tuple(stored.get("central", ()))
        return cls(
            target,
            implementation,
            version,
            contract,
            tuple(findings),
            explanations,
            edition,
            central,
        )


def to_json(reports: Iterable[Report]) -> str:
    """Return the text of a report file."""
    stored = [report.to_dict() for report in reports]
    document = {"format": FORMAT, "format_version": FORMAT_VERSION, "reports": stored}
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def from_json(text: str | bytes) -> list[Report]:
    """Return the reports in the text of a report file."""
    document = json.loads(text)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError("This is not a report of lda-oracle.")
    try:
        if document["format_version"] > FORMAT_VERSION:
            raise ValueError(
                f"The report has format {document['format_version']}, and this release reads up "
                f"to format {FORMAT_VERSION}. Upgrade lda-oracle."
            )
        return [Report.from_dict(stored) for stored in document["reports"]]
    except (KeyError, TypeError) as error:
        raise ValueError(f"The report is damaged: {type(error).__name__}: {error}") from error


def _plain(number: float | None) -> float | str | None:
    """JSON has no infinity and no NaN, so they are spelled "inf" and "nan"."""
    return number if number is None or math.isfinite(number) else str(number)
