"""Running a contract's claims over the cases."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from numpy.typing import ArrayLike

from reference.auditing import cases, targets
from reference.auditing.cases import Case
from reference.auditing.report import Finding, Report
from reference.auditing.targets import Target
from reference.trial import Trial
from reference.verdicts import judge
from spec import Contract


def audit(
    target: Any,
    contract: str | None = None,
    *,
    data: Mapping[str, tuple[ArrayLike, ArrayLike]] | None = None,
) -> Report:
    """Check an implementation against every claim of a contract.

    Parameters
    ----------
    target : str, class or estimator
        A built-in name (``"fast"``, ``"sklearn"``), ``"module:Class"``, a class or other callable
        that makes an estimator, or an estimator to clone.
    contract : str, optional
        By default the one that a built-in target promises, and otherwise ``"fisher"``.
    data : mapping from names to (X, y), optional
        Data sets to use in place of the built-in cases.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> audit("fast", contract="olda", data={"iris": load_iris(return_X_y=True)}).passed
    True
    """
    promised = targets.find_contract(contract or targets.default_contract([target]))
    chosen = cases.built_in() if data is None else cases.given(data)
    return run(targets.resolve(target, promised.name), promised, chosen)


def run(target: Target, contract: Contract, chosen: Iterable[Case]) -> Report:
    findings = []
    for case in chosen:
        trial = Trial(target.make, case.problem)
        for claim in contract.claims:
            judgement = judge(claim, trial, contract)
            findings.append(Finding(**asdict(judgement), claim=claim.id, case=case.name))
    return Report(
        target.name, target.implementation, target.version, contract.name, tuple(findings)
    )
