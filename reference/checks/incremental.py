"""Checks of an implementation of incremental LDA."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from mpmath import mp
from numpy.typing import NDArray

from reference.arithmetic import conditioning, exact, linalg
from reference.arithmetic.float_types import Floats
from reference.checks import checks
from reference.checks.measures import normwise
from reference.constructions import incremental
from reference.problems.problem import Problem
from reference.trials.measurement import Measurement, NoAnswer, Refused, holds
from reference.trials.trial import Trial, call, real_array
from spec import Claim
from spec.chapters import incremental as claims

DIGITS = 25
MOST_STEPS, LAST_STEPS = 2500, 250
"""Of a longer stream, all but the last samples come in one chunk."""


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
        return self.distance(_scalings(self._problem, model))

    def distance(self, G: Floats) -> Measurement:
        return Measurement(linalg.distance(linalg.rounded(G), self._G), self._condition)


def _one_by_one(trial: Trial) -> Any:
    model = call("the constructor", trial.make)
    n = trial.problem.n
    for rows in np.split(np.arange(n), range(1 if n <= MOST_STEPS else n - LAST_STEPS, n)):
        _feed(trial.problem, model, "partial_fit", rows)
    return model


def _in_chunks(trial: Trial) -> Any:
    model, chunks = _start(trial)
    for rows in chunks:
        _feed(trial.problem, model, "partial_fit", rows)
    return model


def _after_a_rejection(trial: Trial) -> Any:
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


STREAMS: dict[Claim, Callable[[Trial], Any]] = {
    claims.BATCH: lambda trial: trial.model,
    claims.ONE_BY_ONE: _one_by_one,
    claims.IN_CHUNKS: _in_chunks,
    claims.REJECTS: _after_a_rejection,
}
"""How each claim comes by the model that must hold ``X^+ E``."""


def final_scalings(claim: Claim, trial: Trial) -> Floats | Measurement:
    """Return that model's G, or the failure that there is none."""
    try:
        return trial.once((claim.id, "G"), lambda: _scalings(trial.problem, STREAMS[claim](trial)))
    except NoAnswer as reason:
        return holds(False, str(reason))


def ends_at_batch(claim: Claim, trial: Trial) -> Measurement:
    G = final_scalings(claim, trial)
    if isinstance(G, Measurement):
        return G
    batch = trial.problem.once("X^+ E", lambda: Batch(trial.problem))
    return trial.once((claim.id, "distance"), lambda: batch.distance(G))


for _claim in STREAMS:
    checks(_claim)(partial(ends_at_batch, _claim))


def _scalings(problem: Problem, model: Any) -> Floats:
    """Return G, with its columns in the order of the problem's classes."""
    scalings, classes = call("scalings_", lambda: (model.scalings_, list(model.classes_)))
    G = real_array("scalings_", scalings, (problem.m, problem.k))
    if len(classes) != problem.k or set(classes) != set(problem.classes):
        raise NoAnswer("classes_ is not the set of the labels seen")
    return G[:, [classes.index(label) for label in problem.classes]]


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
