"""What an audit found, and its JSON form."""

import json
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any, Self

from reference.verdicts import Judgement, Verdict

FORMAT = "lda-oracle report"
FORMAT_VERSION = 1
"""Raise it when the JSON form changes, and migrate the older ones in ``Report.from_dict``."""

NUMBERS = ("ratio", "error", "condition", "allowed")
FORMALITIES = "estimator."
"""Claims that an implementation meets without getting any mathematics right."""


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


@dataclass(frozen=True)
class Report:
    """The findings of one audit."""

    target: str
    implementation: str
    version: str
    contract: str
    findings: tuple[Finding, ...]
    explanations: tuple[Explanation, ...] = ()

    @property
    def passed(self) -> bool:
        """Whether no claim fails, and the mathematics was decided somewhere."""
        return not self.failures and any(
            finding.verdict is Verdict.PASS and not finding.claim.startswith(FORMALITIES)
            for finding in self.findings
        )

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
        summary = {**fields, "passed": self.passed, "counts": counts}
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
        return cls(target, implementation, version, contract, tuple(findings), explanations)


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


def badness(finding: Judgement) -> float:
    if finding.ratio is None:
        return 0.0
    return math.inf if math.isnan(finding.ratio) else finding.ratio


def _plain(number: float | None) -> float | str | None:
    """JSON has no infinity and no NaN, so they are spelled "inf" and "nan"."""
    return number if number is None or math.isfinite(number) else str(number)
