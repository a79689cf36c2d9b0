"""A contract as tests in another project's pytest suite."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from reference.arithmetic import float_types
from reference.auditing import cases, expected, targets
from reference.auditing.formats import wording
from reference.auditing.report import Report
from reference.auditing.run import run_trials
from reference.checks.judging.verdicts import Verdict
from reference.trials.trial import Trial
from spec import Claim, extras


@dataclass(frozen=True)
class ClaimTest:
    """One claim about one implementation."""

    id: str
    _audit: Callable[[bool], Report] = field(repr=False)
    _expected: expected.Expectations = field(repr=False)

    def check(self) -> None:
        """Judge the claim on every case, and pass, fail, xfail or skip the running test."""
        import pytest

        report = self._audit(False)
        if notice := self._expected.notice(report):
            print(notice)  # A warning would fail a suite that makes errors of them.
        if unexpected := {each.case for each in self._expected.unexpected(report)}:
            report = self._audit(True)
            explained = (e for e in report.explanations if unexpected.intersection(e.cases))
            texts = [wording.in_full(report, each) for each in explained]
            heading = wording.printable(f"Unexpected failure on: {', '.join(sorted(unexpected))}")
            pytest.fail("\n\n".join([heading, *texts]), pytrace=False)
        if stale := list(self._expected.stale(report)):
            pytest.fail(f"{'; '.join(stale)}. Remove it from the file.", pytrace=False)
        if self.id in report.central and report.shortfall and not report.failures:
            first = next(each for each in report.findings if not each.is_decided)
            often = "too seldom" if report.checked["decided"] else "never"
            note = f"{self.id} was {often} decided. {first.verdict}: {first.note}"
            pytest.fail(wording.printable(note), pytrace=False)
        if entries := [entry for f in report.failures if (entry := self._expected.entry_for(f))]:
            pytest.xfail("; ".join(dict.fromkeys(entry.reason for entry in entries)))
        worst = report.worst(self.id)
        if worst.verdict is Verdict.NOT_APPLICABLE:
            pytest.skip(wording.printable(worst.note))
        if worst.verdict is not Verdict.PASS:
            message = f"{self.id} was never decided. {worst.verdict}: {worst.note}"
            pytest.fail(wording.printable(message), pytrace=False)


def for_each_claim(
    target: Any,
    contract: str | None = None,
    *,
    data: Mapping[str, tuple[ArrayLike, ArrayLike]] | None = None,
    expected_failures: str | PathLike[str] | None = None,
    edition: int | None = None,
    precision: Any = "float64",
    everyday: bool = False,
) -> Any:
    """Parametrise a pytest test over a contract's claims, as its argument ``claim``.

    Parameters
    ----------
    target, contract, data, precision, everyday
        As for ``audit``.
    expected_failures : path, optional
        A TOML file of known failures. They xfail, and one that is gone fails its test.
    edition : int, optional
        By default that of the file, and without one the latest.

    Examples
    --------
    >>> @for_each_claim("fast", "olda")
    ... def test_lda(claim):
    ...     claim.check()
    """
    extras.require("for_each_claim", "pytest")
    import pytest

    known, works_in = expected.read(expected_failures), float_types.precision(precision)
    edition = known.edition if edition is None else edition
    promised = targets.find_contract(contract or targets.default_contract([target]), edition)

    @cache
    def prepared() -> tuple[targets.Target, list[tuple[str, Trial]]]:
        """Nothing is fitted while tests are collected, and the claims share their fits."""
        resolved = replace(targets.resolve(target, promised.name), precision=works_in)
        chosen = cases.chosen(data, promised.name, edition, works_in)
        chosen = cases.of_everyday_data(chosen) if everyday else chosen
        return resolved, [(case.name, resolved.trial(case.problem, promised)) for case in chosen]

    def test_of(claim: Claim) -> ClaimTest:
        def audit(explain: bool) -> Report:
            resolved, trials = prepared()
            return run_trials(resolved, promised, trials, [claim], explain, everyday)

        return ClaimTest(claim.id, audit, known)

    tests = [test_of(claim) for claim in promised.claims]
    return pytest.mark.parametrize("claim", tests, ids=[test.id for test in tests])
