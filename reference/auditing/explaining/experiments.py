"""Changes that each take one difficulty out of the data. If a failure goes too, that is why."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.problems.problem import Problem
from reference.trials.trial import Trial

Change = Callable[[Problem], Problem | None]
"""Returns None if the data does not have that difficulty."""

LARGEST = 10**6
"""Entries of X. Each experiment costs another fit and another exact solution."""
NOTICEABLE = 10
"""Powers of two by which a scale or an offset must stand out."""


def tried(trial: Trial, change: Change) -> Trial | None:
    def changed() -> Trial | None:
        with np.errstate(all="ignore"):
            problem = change(trial.problem) if trial.problem.floats.size <= LARGEST else None
        return None if problem is None else trial.on(problem)

    return trial.once(change, changed)


def constant_features(problem: Problem) -> NDArray[np.bool_]:
    return (problem.floats == problem.floats[0]).all(axis=0)


def without_constants(problem: Problem) -> Problem | None:
    constant = constant_features(problem)
    return Problem(problem.floats[:, ~constant], problem.y) if constant.any() else None


def rescaled(problem: Problem) -> Problem | None:
    spread = _exponent(_shifted(problem))
    if abs(spread) < NOTICEABLE or _exponent(problem.floats) - spread > 1000:
        return None
    return Problem(np.ldexp(problem.floats, -spread), problem.y)


def centred(problem: Problem) -> Problem | None:
    shifted = _shifted(problem)
    is_offset = _exponent(problem.floats) - _exponent(shifted) >= NOTICEABLE
    return Problem(2 * shifted, problem.y) if is_offset else None


def in_like_units(problem: Problem) -> Problem | None:
    exponents = _exponent(problem.floats, axis=0)
    is_mixed = np.ptp(exponents) >= NOTICEABLE
    return Problem(np.ldexp(problem.floats, -exponents), problem.y) if is_mixed else None


def whitened(problem: Problem) -> Problem:
    H = np.ldexp(problem.floats, -_exponent(problem.floats))
    U, _, Vt = np.linalg.svd(H - H.mean(axis=0), full_matrices=False)
    return Problem(U[:, : problem.ranks.total] @ Vt[: problem.ranks.total], problem.y)


def regular(problem: Problem) -> Problem | None:
    """Keep few enough features, and add enough noise, for a nonsingular S_w."""
    X = problem.floats[:, : (problem.n - problem.k) // 2]
    if not X.size:
        return None
    noise = np.random.RandomState(0).randint(-8, 9, X.shape) / 64
    return Problem(np.ldexp(X, -_exponent(X)) + noise, problem.y)


def balanced(problem: Problem) -> Problem | None:
    """Repeat samples until all classes have the size of the largest."""
    size = max(problem.counts)
    if size == min(problem.counts) or size * problem.k * problem.m > LARGEST:
        return None
    members = (np.flatnonzero(problem.codes == code) for code in range(problem.k))
    rows = np.concatenate([np.resize(each, size) for each in members])
    return Problem(problem.floats[rows], problem.y[rows])


def _shifted(problem: Problem) -> NDArray[np.float64]:
    """Return half of each sample's distance from the first, which cannot overflow."""
    return problem.floats / 2 - problem.floats[0] / 2


def _exponent(X: NDArray[np.float64], axis: int | None = None) -> Any:
    return np.frexp(np.abs(X).max(axis=axis))[1]
