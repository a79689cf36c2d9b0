"""Running a contract's claims over the cases."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import asdict, replace
from fnmatch import fnmatchcase
from typing import Any

from numpy.typing import ArrayLike

from reference.arithmetic import float_types, progress
from reference.arithmetic.precision import working
from reference.auditing import cases, explaining, isolation, targets
from reference.auditing.cases import Case
from reference.auditing.explaining.causes import diagnose
from reference.auditing.report import FORMALITIES, Finding, Report
from reference.auditing.targets import Target
from reference.checks.invariance import second_trial
from reference.checks.judging.verdicts import DIGITS, Judgement, Verdict, judge
from reference.trials.everyday import EXTREME, is_everyday, must_answer
from reference.trials.trial import Trial
from spec import CONTRACTS, Claim, Contract
from spec.chapters.invariance import ROTATION, SCALE, TRANSLATION
from spec.model import EDITION


def audit(
    target: Any,
    contract: str | None = None,
    *,
    data: Mapping[str, tuple[ArrayLike, ArrayLike]] | None = None,
    claims: Sequence[str] | None = None,
    explain: bool = False,
    isolate: bool = False,
    edition: int = EDITION,
    precision: Any = "float64",
    everyday: bool = False,
) -> Report:
    """Check an implementation against every claim of a contract.

    Parameters
    ----------
    target : str, class, function or estimator
        A built-in name (``"fast"``, ``"sklearn"``), ``"module:Class"``, a class or other callable
        that makes an estimator, an estimator to clone, or a function from X and y to G. A name may
        end in keyword arguments.
    contract : str, optional
        By default the one that a built-in target promises, and otherwise ``"fisher"``.
    data : mapping from names to (X, y), optional
        Data sets to use in place of the built-in cases.
    claims : sequence of str, optional
        Check only these claims. ``*`` stands for any text, as in ``"optimality.*"``.
    explain : bool
        Give each failure a likely cause, a small case and a script, in ``Report.explanations``.
    isolate : bool
        Run the target in another process, so that a hang or a crash gets a verdict.
    edition : int
        Use the claims and cases of this edition, and none that came later. By default the latest.
    precision : {"float64", "float32"}
        The type that the target computes in. It is given X in that type, and held to its eps.
    everyday : bool
        Leave out the extreme cases, which are built to strain the arithmetic.

    Notes
    -----
    Some contracts read the target's own settings, and do not judge their choice:

    - ``gaussian`` and ``quadratic``: ``priors``, ``shrinkage`` and ``reg_param``. ``shrinkage``
      must mean what it does in scikit-learn, but refusing one kind is no fault.
    - ``rlda``, ``rda`` and ``scrda``: ``regularization_``, ``beta_``, ``tau_``, ``alpha_`` and
      ``delta_``.
    - ``penalized``: ``penalty``, which is set through ``set_params`` if it is None.
    - ``spanning-set``: ``threshold``, ``components_`` and ``singular_values_``; ``idr-qr``: ``mu``.

    A stream is tried as single samples in the given order, and as shuffled chunks. All but the last
    48 samples of a large data set come in the first chunk. A ``sample_weight`` of w must count as w
    copies. Your data reaches the target in its own type under ``input.as-given``, and otherwise in
    that of ``precision``.

    A library that forms features x features matrices can seem to hang on wide data, and then needs
    the command's ``--timeout``. After three hangs, a call gets only 20 times as long as the slowest
    that returned, and at least 2 s.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> audit("fast", contract="olda", data={"iris": load_iris(return_X_y=True)}).passed
    True
    """
    promised = targets.find_contract(contract or targets.default_contract([target]), edition)
    wanted = select(promised, claims)
    works_in = float_types.precision(precision)
    chosen = cases.chosen(data, promised.name, edition, works_in)
    chosen = cases.of_everyday_data(chosen) if everyday else chosen
    with (
        (
            isolation.isolated(target, promised.name)
            if isolate
            else nullcontext(targets.resolve(target, promised.name))
        ) as resolved,
        progress.shown(),
    ):
        return run(
            replace(resolved, precision=works_in), promised, chosen, wanted, explain, everyday
        )


def select(contract: Contract, patterns: Sequence[str] | None) -> tuple[Claim, ...]:
    """Return the claims that match, and the first: a crash fails that one alone."""
    if patterns is None:
        return contract.claims
    ids = [claim.id for claim in contract.claims]
    wanted = {each for each in ids[:1] if each.startswith(FORMALITIES)}
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        matching = [each for each in ids if fnmatchcase(each, pattern)]
        if not matching and any(
            fnmatchcase(c.id, pattern) for c in CONTRACTS[contract.name].claims
        ):
            raise targets.TargetError(f"The claims that match {pattern!r} are of a later edition.")
        if not matching:
            raise targets.TargetError(
                f"No claim of {contract.name} matches {pattern!r}. It has: {', '.join(ids)}."
            )
        wanted.update(matching)
    return tuple(claim for claim in contract.claims if claim.id in wanted)


def run(
    target: Target,
    contract: Contract,
    chosen: Iterable[Case],
    claims: Sequence[Claim] | None = None,
    explain: bool = False,
    everyday: bool = False,
) -> Report:
    trials = ((case.name, target.trial(case.problem, contract)) for case in chosen)
    return run_trials(target, contract, trials, claims, explain, everyday)


def run_trials(
    target: Target,
    contract: Contract,
    trials: Iterable[tuple[str, Trial]],
    claims: Sequence[Claim] | None = None,
    explain: bool = False,
    everyday: bool = False,
) -> Report:
    """With ``everyday``, no claim fails on data that it has itself made extreme."""
    findings, failures, wanted = [], [], claims or contract.claims
    for case, trial in trials:
        with working(DIGITS):
            marks: dict[str, Any] = {
                "everyday": is_everyday(trial.problem),
                "required": must_answer(contract.domain, trial),
            }
        for claim in wanted:
            judgement = judge(claim, trial, contract)
            strained = judgement.verdict is Verdict.FAIL and _makes_extreme(claim, trial)
            if strained and everyday:
                judgement, strained = Judgement(Verdict.NOT_APPLICABLE, note=EXTREME), False
            where = {**marks, "strained": strained, "claim": claim.id, "case": case}
            finding = Finding(**asdict(judgement), **where)
            findings.append(explaining.described(finding, trial, contract) if explain else finding)
            if explain and judgement.verdict is Verdict.FAIL:
                cause = diagnose(claim, trial, contract, judgement)
                failures.append(explaining.Failure(findings[-1], trial.problem, cause))
    names = (target.name, target.implementation, target.version, contract.name)
    return Report(
        *names,
        tuple(findings),
        explaining.explain(failures, target, contract),
        max(claim.edition for claim in contract.claims),
        tuple(claim.id for claim in contract.central if claim in wanted),
    )


def _makes_extreme(claim: Claim, trial: Trial) -> bool:
    """Whether a claim fits again on changed data that is no longer everyday."""
    if claim not in (ROTATION, SCALE, TRANSLATION):
        return False
    with working(DIGITS):
        return is_everyday(trial.problem) and not is_everyday(second_trial(claim, trial).problem)
