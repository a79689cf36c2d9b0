"""Checks of an implementation of incremental LDA."""

from collections.abc import Callable
from typing import Any

import numpy as np
from mpmath import mp
from numpy.typing import NDArray

from reference import conditioning, exact, linalg
from reference.checks import checks
from reference.checks.measures import normwise
from reference.constructions import incremental
from reference.measurement import Measurement, NoAnswer, Refused, holds
from reference.problem import Problem
from reference.trial import Trial, call, real_array
from spec.chapters import incremental as claims

DIGITS = 25
MOST_STEPS = 2500
"""Samples before the last so many come in one chunk."""


class Batch:
    """``X^+ E``, against which a fitted model is measured."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._G = incremental.by_gram(problem, DIGITS)
        inverse = exact.PseudoInverse(problem.X)
        spread = conditioning.extremes(problem.floats, inverse, centred=False)
        residual = mp.sqrt(linalg.real(problem.n - exact.trace(inverse.captured(problem.E))))
        condition = spread.ratio * (1 + residual / spread.smallest / linalg.norm(self._G))
        self._condition = normwise(condition)

    def measure(self, model: Any) -> Measurement:
        problem = self._problem
        scalings, classes = call("scalings_", lambda: (model.scalings_, list(model.classes_)))
        G = real_array("scalings_", scalings, (problem.m, problem.k))
        if len(classes) != problem.k or set(classes) != set(problem.classes):
            return holds(False, "classes_ is not the set of the labels seen")
        G = G[:, [classes.index(label) for label in problem.classes]]
        return Measurement(linalg.distance(linalg.rounded(G), self._G), self._condition)


@checks(claims.BATCH)
def batch(trial: Trial) -> Measurement:
    model = trial.model
    return _ends_at_batch(trial, "batch", lambda: model)


@checks(claims.ONE_BY_ONE)
def one_by_one(trial: Trial) -> Measurement:
    def stream() -> Any:
        model = call("the constructor", trial.make)
        n = trial.problem.n
        for rows in np.split(np.arange(n), range(max(n - MOST_STEPS, 1), n)):
            _feed(trial.problem, model, "partial_fit", rows)
        return model

    return _ends_at_batch(trial, "one by one", stream)


@checks(claims.IN_CHUNKS)
def in_chunks(trial: Trial) -> Measurement:
    def stream() -> Any:
        model, chunks = _start(trial)
        for rows in chunks:
            _feed(trial.problem, model, "partial_fit", rows)
        return model

    return _ends_at_batch(trial, "in chunks", stream)


@checks(claims.REJECTS)
def rejects(trial: Trial) -> Measurement:
    def stream() -> Any:
        model, chunks = _start(trial)
        X = trial.problem.floats[::-1].copy()
        X[-1, -1] = np.nan
        try:
            call("partial_fit", lambda: model.partial_fit(X, trial.problem.y.copy()))
        except Refused:
            for rows in chunks:
                _feed(trial.problem, model, "partial_fit", rows)
            return model
        raise NoAnswer("partial_fit accepted a NaN")

    return _ends_at_batch(trial, "rejects", stream)


def _ends_at_batch(trial: Trial, name: str, stream: Callable[[], Any]) -> Measurement:
    def measure() -> Measurement:
        model = stream()
        return trial.problem.once("X^+ E", lambda: Batch(trial.problem)).measure(model)

    try:
        return trial.once(name, measure)
    except NoAnswer as reason:
        return holds(False, str(reason))


def _feed(problem: Problem, model: Any, method: str, rows: NDArray[np.int64]) -> None:
    call(method, lambda: getattr(model, method)(problem.floats[rows], problem.y[rows]))


def _start(trial: Trial) -> tuple[Any, list[NDArray[np.int64]]]:
    """Fit about half of the last two classes. Return the model, and the rest in chunks."""
    problem, random = trial.problem, np.random.default_rng(0)
    members = [np.flatnonzero(problem.codes == code) for code in (problem.k - 1, problem.k - 2)]
    first = np.concatenate([rows[::2] for rows in members])
    model = call("the constructor", trial.make)
    _feed(problem, model, "fit", first)
    rest = random.permutation(np.setdiff1d(np.arange(problem.n), first))
    cuts = np.cumsum(random.integers(1, 3 + problem.n // 4, size=len(rest)))
    return model, [rows for rows in np.split(rest, cuts) if rows.size]
