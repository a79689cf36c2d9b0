"""Choosing among candidate parameters by cross-validation (Wang 2012, Remark 4.1)."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np
from sklearn.model_selection import KFold, StratifiedKFold, check_cv

from fast.linalg.blas import Array, Indices, column_norms
from fast.samples.interface import Samples
from fast.samples.labelled import Labelled

RELATIVE_RIDGES = 10.0 ** np.array([1, 0, -1, -2, -3, -4, -6, -8])
"""The strongest comes first, so that it wins a tie."""


@dataclass(frozen=True)
class Fold:
    """One split. Its training samples are numbered by the classes that they have."""

    train: Indices
    test: Indices
    codes: Indices


Predictor = Callable[[Fold], Iterable[Indices]]
"""Gives each candidate's predictions for the test samples, from one factorisation."""


def candidates(name: str, given: Any, allowed: Callable[[Array], Any], wanted: str) -> Array:
    """Return a number or a sequence of numbers as an array."""
    error = ValueError(f"{name} must be {wanted}, a sequence of such, or None, not {given!r}.")
    try:
        values = np.atleast_1d(given)
    except ValueError:
        raise error from None
    if values.dtype.kind not in "fiu" or values.ndim != 1 or not values.size:
        raise error
    values = values.astype(np.float64)
    if not np.all(np.isfinite(values) & allowed(values)):
        raise error
    return values


def default_ridges(name: str, data: Samples) -> Array:
    """Return multiples of ``trace(S_t) / min(n - 1, m)``, a typical eigenvalue of S_t."""
    if not data.varying.size:
        return np.ones(1)
    n = data.shape[0]
    spread = column_norms(data.spreads[:, None])[0] / np.sqrt(n * min(n - 1, data.varying.size))
    if not 1e-145 < spread < 1e145:
        raise _beyond_defaults(name, too_small=spread < 1)
    return spread**2 * RELATIVE_RIDGES


def weights(name: str, given: Any, data: Samples) -> Array:
    """Return the candidates for w in ``w S + (1 - w) I``, whose ridge is (1 - w) / w."""
    if given is not None:
        return candidates(name, given, lambda w: (w >= 0) & (w < 1), "at least 0 and below 1")
    values = np.unique(1 / (1 + default_ridges(name, data)))
    if values[0] == 1:
        raise _beyond_defaults(name, too_small=True)
    return values[values < 1]


def choose(
    grid: dict[str, Array], cv: Any, samples: Labelled, predictor: Predictor
) -> tuple[int, dict[str, Array]]:
    """Return the first candidate with the best mean accuracy, and the table of all."""
    count, codes = len(next(iter(grid.values()))), samples.codes
    if count == 1:
        return 0, {}
    # Fractions, so that equal means tie whatever the order of their terms.
    accuracies = [
        [Fraction(hits, len(test)) for hits in _hits(train, test, codes, predictor, count)]
        for train, test in _splits(cv, samples.X, codes)
    ]
    if not accuracies:
        raise ValueError("cv gives no splits. A generator is used up by one fit; pass a list.")
    means = [sum(column) / len(column) for column in zip(*accuracies, strict=True)]
    return means.index(max(means)), {**grid, "mean_test_score": np.array(means, dtype=np.float64)}


def _hits(
    train: Indices, test: Indices, codes: Indices, predictor: Predictor, count: int
) -> list[int]:
    present, renumbered = np.unique(codes[train], return_inverse=True)
    if len(present) == 1:
        return [int((codes[test] == present[0]).sum())] * count
    predictions = predictor(Fold(train, test, renumbered))
    return [int((present[predicted] == codes[test]).sum()) for predicted in predictions]


def _splits(cv: Any, X: Any, codes: Indices) -> Iterator[tuple[Indices, Indices]]:
    if isinstance(cv, Integral):
        yield from _stratified(int(cv), codes)
        return
    rows = np.arange(len(codes))
    for split in check_cv(cv, codes, classifier=True).split(X, codes):
        try:
            train, test = (rows[np.asarray(part)] if len(part) else rows[:0] for part in split)
        except (IndexError, TypeError) as error:
            raise ValueError(f"cv must split the {len(rows)} samples by index: {error}") from error
        if not train.size or not test.size:
            raise ValueError("cv has a split without training samples or without test samples.")
        yield train, test


def _stratified(folds: int, codes: Indices) -> list[tuple[Indices, Indices]]:
    """Return scikit-learn's folds, but no more of them than the largest class has samples."""
    if folds < 2:
        raise ValueError(f"cv must be at least 2 folds, not {folds}.")
    largest = int(np.bincount(codes).max())
    splitter = StratifiedKFold(min(folds, largest)) if largest > 1 else KFold(2)
    with warnings.catch_warnings():
        # A class that a fold lacks is never predicted there, by any candidate. The splitter's
        # other warning takes many small classes for a regression target.
        warnings.simplefilter("ignore", UserWarning)
        return list(splitter.split(codes, codes))


def _beyond_defaults(name: str, too_small: bool) -> ValueError:
    size, direction = ("small", "up") if too_small else ("large", "down")
    return ValueError(
        f"X is too {size}: float64 has no values of {name} that match its variance. "
        f"Scale X {direction}, or give {name}."
    )
