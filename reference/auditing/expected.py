"""Expected-failure files: the failures that a project knows of, and accepts for now."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from os import PathLike
from pathlib import Path
from typing import Any

from reference.auditing.report import Finding, Report
from reference.checks.judging.verdicts import Verdict
from reference.files import DataError
from reference.files.encoding import decode
from spec import CLAIMS
from spec.model import EDITION

FORMAT_VERSION = 2


@dataclass(frozen=True)
class Entry:
    claims: tuple[str, ...]
    cases: tuple[str, ...]
    """Names, in which * stands for any text."""
    reason: str

    def covers(self, finding: Finding) -> bool:
        patterns = (each.replace("[", "[[]") for each in self.cases)
        return finding.claim in self.claims and any(fnmatchcase(finding.case, p) for p in patterns)


@dataclass(frozen=True)
class Expectations:
    entries: tuple[Entry, ...] = ()
    edition: int = EDITION
    """The one that the failures were listed for."""

    def notice(self, report: Report) -> str:
        """Say that a newer edition exists, if the file keeps the audit from it."""
        if not report.edition == self.edition < EDITION:
            return ""
        return (
            f"The expected failures are those of edition {self.edition}. Edition {EDITION} has "
            f"more claims and cases: start the file with format_version = {FORMAT_VERSION} and "
            f"edition = {EDITION}."
        )

    def entry_for(self, finding: Finding) -> Entry | None:
        return next((entry for entry in self.entries if entry.covers(finding)), None)

    def unexpected(self, report: Report) -> list[Finding]:
        return [finding for finding in report.failures if not self.entry_for(finding)]

    def stale(self, report: Report) -> Iterator[str]:
        """Yield each listed claim that was audited and no longer fails where its entry says."""
        for entry in self.entries:
            for claim in entry.claims:
                found = {f.verdict for f in report.findings if f.claim == claim and entry.covers(f)}
                if found and Verdict.FAIL not in found:
                    yield f"{claim} is expected to fail on {', '.join(entry.cases)}, and does not"

    def objections(self, report: Report) -> list[str]:
        """Return what makes an audit unacceptable besides its unexpected failures."""
        is_open = report.shortfall and not self.unexpected(report)
        return [*self.stale(report), *([report.shortfall] if is_open else [])]


def read(path: str | PathLike[str] | None) -> Expectations:
    if path is None:
        return Expectations()
    try:
        document = tomllib.loads(decode(Path(path).read_bytes()))
        version = document.pop("format_version", None)
        if type(version) is not int or version < 1:
            raise ValueError(f"its first line must be: format_version = {FORMAT_VERSION}")
        if version > FORMAT_VERSION:
            raise ValueError(f"it has format {version}, which needs a later lda-oracle. Upgrade")
        edition = 1 if version == 1 else document.pop("edition", None)
        if version == 1 and "edition" in document:
            raise ValueError(f"an edition needs format_version = {FORMAT_VERSION}")
        if type(edition) is not int or edition < 1:
            raise ValueError(f"its second line must name an edition, such as: edition = {EDITION}")
        if edition > EDITION:
            raise ValueError(
                f"it is for edition {edition}, which needs a later lda-oracle. Upgrade"
            )
        listed = document.pop("expected", [])
        if document or not isinstance(listed, list):
            raise ValueError("each entry must start with [[expected]]")
        return Expectations(tuple(_entry(each, i + 1) for i, each in enumerate(listed)), edition)
    except ValueError as error:
        raise DataError(f"Cannot use {path}: {error}.") from error


def _entry(stored: Any, number: int) -> Entry:
    if not isinstance(stored, dict) or stored.keys() - {"cases"} != {"claims", "reason"}:
        raise ValueError(f"entry {number} must have claims, a reason and, if you like, cases")
    claims, cases = stored["claims"], stored.get("cases", ["*"])
    for name, texts in (("claims", claims), ("cases", cases)):
        if not isinstance(texts, list) or {type(each) for each in texts} != {str}:
            raise ValueError(f"{name} of entry {number} must be a list of names in quotes")
    if unknown := [claim for claim in claims if claim not in CLAIMS]:
        raise ValueError(f"entry {number} names {unknown[0]!r}, and there is no such claim")
    return Entry(tuple(claims), tuple(cases), str(stored["reason"]))
