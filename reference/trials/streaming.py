"""Giving a target its samples as a stream."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.constructions.streams import Chunks
from reference.problems.problem import Problem
from reference.trials.measurement import Measurement, worst_of
from reference.trials.trial import Trial

LONGEST_TAIL = 48
"""So many samples follow the first chunk at most, which keeps large data sets quick."""
LATER_CHUNKS = 3


def plans(problem: Problem) -> dict[str, Chunks]:
    """Return two streams of the problem's samples.

    The first chunk is sorted by class, so that the classes' order of arrival is not open to choice.
    """
    n, random = problem.n, np.random.default_rng(0)
    head = max(n - LONGEST_TAIL, 1)
    # The class that sorts first comes last, so its place in classes_ is not that of its arrival.
    shuffled = random.permutation(n)
    shuffled = shuffled[np.argsort(problem.codes[shuffled] == 0, kind="stable")]
    start = max(head, n // 3)
    cuts = np.unique([start, *random.integers(start, n, LATER_CHUNKS - 1)])
    streams = {
        "one sample at a time": np.split(np.arange(n), range(head, n)),
        "shuffled chunks": np.split(shuffled, cuts),
    }
    return {
        name: [first[np.argsort(problem.codes[first], kind="stable")], *later]
        for name, (first, *later) in streams.items()
    }


class Fed:
    """A target with some parameters set. With chunks, its ``fit`` is a run of ``partial_fit``."""

    def __init__(self, trial: Trial, chunks: Chunks | None, parameters: dict[str, float]) -> None:
        self._model, self._chunks = trial.make(), chunks
        self.kept_input = True
        if parameters:
            self._model.set_params(**parameters)

    def fit(self, X: NDArray[Any], y: NDArray[Any]) -> None:
        if self._chunks is None:
            self._model.fit(X, y)
        for chunk in self._chunks or ():
            samples, labels = X[chunk], y[chunk]
            self._model.partial_fit(samples, labels)
            self.kept_input &= np.array_equal(samples, X[chunk]) & np.array_equal(labels, y[chunk])

    def __getattr__(self, name: str) -> Any:
        return getattr(self._model, name)


def fed(trial: Trial, plan: str | None, **parameters: float) -> Trial:
    """Return the trial of the same target on one of the plans, or on ``fit`` for None."""
    chunks = None if plan is None else plans(trial.problem)[plan]
    return trial.once(
        ("fed", plan, *parameters.items()),
        lambda: trial.using(lambda: Fed(trial, chunks, parameters)),
    )


def over_streams(
    trial: Trial,
    measure: Callable[[Trial, Chunks], Measurement],
    *,
    with_fit: bool = False,
    **parameters: float,
) -> Measurement:
    """Return the worst measurement of all plans, with the plan's name in its note."""
    runs: list[tuple[str | None, Chunks]] = [*plans(trial.problem).items()]
    if with_fit:
        runs.insert(0, (None, [np.arange(trial.problem.n)]))
    found = [(plan, measure(fed(trial, plan, **parameters), chunks)) for plan, chunks in runs]
    return worst_of(
        Measurement(each.error, each.condition, f"{plan or 'fit'}: {each.note}".strip(": "))
        for plan, each in found
    )
