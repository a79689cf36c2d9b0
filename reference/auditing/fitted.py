"""Judging a model that is already fitted."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from functools import cached_property
from numbers import Integral
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from reference.arithmetic import float_types, progress
from reference.arithmetic.float_types import DOUBLE, SINGLE, Floats, Precision
from reference.auditing import cases, targets
from reference.auditing.report import Finding, Report
from reference.checks.judging.verdicts import Judgement, Verdict, judge
from reference.checks.options import OF_SOME_COLUMNS
from reference.checks.reported import NOT_REPORTED
from reference.problems.problem import Problem
from reference.trials.classifiers import changes_the_problem
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from reference.trials.relays import ANSWERING
from reference.trials.trial import Trial, call
from spec import Claim, Contract
from spec.chapters import calls, estimator, gaussian, incremental, pair_costs

SECOND_FIT = "it needs a second fit"
IN_A_PIPELINE = "a pipeline hides the parameters; verify its step on the samples that reach it"
ABOUT_FITTING = (
    estimator.ACCEPTS,
    estimator.KEEPS_INPUT,
    gaussian.ACCEPTS,
    gaussian.QUADRATIC_ACCEPTS,
    gaussian.KEEPS_SAMPLES,
    pair_costs.GIVEN,
    *calls.OF_A_FIT,
    calls.FORGET,
    incremental.WINDOW,
)
CHAPTERS_ABOUT_FITTING = ("invariance.", "input.", "options.", "streaming.")
ON_DENSE_SAMPLES = (estimator.EVERYDAY, calls.NEW_SAMPLES, *calls.OF_A_MODEL)
LARGEST_DENSE_COPY = 2**24
"""In entries. Beyond it, the claims that only compare a model with itself leave sparse X alone."""


def verify(
    model: Any,
    X: Any,
    y: ArrayLike,
    contract: str = targets.FAIREST_CONTRACT,
    *,
    precision: Any = None,
) -> Report:
    """Check a fitted model against the data that it was fitted to.

    Only the claims that need no second fit are judged, and the model is not changed. Print the
    report for a summary.

    Parameters
    ----------
    model : estimator
        Anything with scikit-learn's methods that was fitted to X and y, without sample weights.
        Of a parameter search, the best estimator is judged.
    X : array-like or sparse matrix of shape (samples, features)
    y : array-like of shape (samples,)
    contract : str
        What the model promises. ``"fisher"`` asks the least of a projection.
    precision : {"float64", "float32"}, optional
        The type that the model computed in. By default float32 if X is, and otherwise float64.

    Notes
    -----
    Probabilities are judged at two points for each class, and at least 24. The model is called with
    the kind of X that was given, if it takes that. The claims that only compare its methods with
    each other are not applicable to sparse X of more than 2^24 entries.

    Examples
    --------
    >>> import fast
    >>> from sklearn.datasets import load_iris
    >>> X, y = load_iris(return_X_y=True)
    >>> verify(fast.ULDA().fit(X, y), X, y, "ulda").passed
    True
    """
    promised, model = targets.find_contract(contract), getattr(model, "best_estimator_", model)
    if isinstance(model, type | str) or not any(hasattr(model, each) for each in ANSWERING):
        raise TypeError(f"verify needs a fitted model, not {model!r}. To fit one, use audit.")
    asked = None if precision is None else float_types.precision(precision)
    with progress.shown():
        problem = _problem(X, y, asked)
        trial = Fitted(model, problem, asked or (SINGLE if problem.is_single else DOUBLE), X)
        _require_a_fit(trial)
        case = f"{problem.n} samples of {problem.m} features in {problem.k} classes"
        findings = tuple(
            Finding(**asdict(judgement), claim=claim.id, case=case)
            for claim in promised.claims
            if claim not in ABOUT_FITTING and not claim.id.startswith(CHAPTERS_ABOUT_FITTING)
            if SECOND_FIT not in (judgement := _judge(claim, trial, promised)).note
        )
    kind, judged = type(model), {each.claim for each in findings}
    if not any(claim.id in judged for claim in promised.central):
        raise ValueError(f"The central claims of {contract} need a second fit. Use audit.")
    version = getattr(sys.modules.get(kind.__module__.partition(".")[0]), "__version__", "")
    return Report(
        kind.__name__,
        f"{kind.__module__}:{kind.__qualname__}",
        str(version),
        promised.name,
        findings,
        edition=max(claim.edition for claim in promised.claims),
        central=tuple(claim.id for claim in promised.central if claim.id in judged),
    )


class Fitted(Trial):
    """A trial that cannot fit. The model gets samples as sparse as X, and in its precision."""

    def __init__(self, model: Any, problem: Problem, precision: Precision, X: Any = None) -> None:
        super().__init__(_no_second_fit, problem, precision)
        self._model = model
        self._table = X if hasattr(X, "iloc") else None

    @property
    def model(self) -> Any:
        return self._model

    @cached_property
    def options(self) -> Mapping[str, Any]:
        with suppress(NoAnswer, NotApplicable, Refused):
            return call("get_params", lambda: dict(self._model.get_params()))
        return {}

    def apply(self, method: str, *arguments: Any) -> Any:
        given = [self._in_form(X) for X in arguments]
        try:
            return super().apply(method, *given)
        except (NoAnswer, Refused):
            if not any(map(sparse.issparse, given)) or _is_too_sparse(self.problem):
                raise
        # The same samples may have reached fit as an array.
        return super().apply(method, *(X.toarray() for X in given))

    def _in_form(self, X: Any) -> Any:
        if sparse.issparse(self.problem.stored):
            return sparse.csr_array(X, dtype=self.precision.name)
        values = np.asarray(X, dtype=self.precision.name)
        if self._table is None or not hasattr(self._model, "feature_names_in_"):
            return values
        return type(self._table)(values, columns=self._table.columns)

    @property
    def transformed(self) -> Floats:
        return self.once("transform", lambda: self._transform(self.problem.stored.copy()))

    def _is_for_standardised(self, scalings: Floats) -> bool:
        return not _is_too_sparse(self.problem) and super()._is_for_standardised(scalings)


def _require_a_fit(trial: Fitted) -> None:
    """A model for other data, or for none, is a wrong call and no finding."""
    features = trial.attribute("n_features_in_")
    if features not in (None, trial.problem.m):
        raise ValueError(
            f"The model was fitted to {features} features, and X has {trial.problem.m}."
        )
    method = next(filter(trial.offers, ANSWERING), "transform")
    try:
        trial.apply(method, trial.problem.stored[:2].copy())
    except (NoAnswer, NotApplicable, Refused) as reason:
        if "NotFittedError" in str(reason):
            raise ValueError("The model is not fitted. Fit it, or use audit.") from reason


def _no_second_fit() -> NoReturn:
    raise NotApplicable(SECOND_FIT)


def _judge(claim: Claim, trial: Trial, contract: Contract) -> Judgement:
    if claim in ON_DENSE_SAMPLES and _is_too_sparse(trial.problem):
        return Judgement(Verdict.NOT_APPLICABLE, note="this needs a dense copy of X")
    if claim not in OF_SOME_COLUMNS and _is_truncated(trial, contract):
        return Judgement(Verdict.NOT_APPLICABLE, note="n_components leaves some directions out")
    if claim in contract.open_on_singular_data and (name := changes_the_problem(trial)):
        note = f"with {name}, it solves another problem; verify it under gaussian"
        return Judgement(Verdict.NOT_APPLICABLE, note=note)
    judgement = judge(claim, trial, contract)
    if judgement.verdict is Verdict.FAIL and _is_hidden(trial.model, judgement.note):
        return Judgement(Verdict.NOT_APPLICABLE, note=IN_A_PIPELINE)
    return judgement


def _is_hidden(model: Any, note: str) -> bool:
    """Whether the note misses an attribute that a pipeline keeps in one of its steps."""
    name = note.partition(NOT_REPORTED)[2]
    return bool(name) and hasattr(model, "named_steps") and _holds(model, name)


def _holds(model: Any, name: str) -> bool:
    model = getattr(model, "best_estimator_", model)
    steps = getattr(model, "named_steps", {})
    return hasattr(model, name) or any(_holds(step, name) for step in steps.values())


def _is_truncated(trial: Trial, contract: Contract) -> bool:
    """Such a model misses the optimum on purpose."""
    kept = trial.options.get("n_components")
    if not isinstance(kept, Integral) or estimator.PROJECTS not in contract.claims:
        return False
    return int(kept) < trial.problem.ranks.between


def _is_too_sparse(problem: Problem) -> bool:
    return sparse.issparse(problem.stored) and problem.n * problem.m > LARGEST_DENSE_COPY


def _problem(X: Any, y: ArrayLike, precision: Precision | None) -> Problem:
    if not sparse.issparse(X):
        X = np.asarray(X, dtype=np.float64) if precision is DOUBLE and np.isrealobj(X) else X
        return cases.as_problem(X, y, precision or DOUBLE)
    return Problem(X, y, is_single=precision is SINGLE or (not precision and X.dtype == np.float32))
