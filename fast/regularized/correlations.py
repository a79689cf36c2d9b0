"""Telling whether a rule that takes the features as uncorrelated loses much by it."""

from collections.abc import Callable

import numpy as np

from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.rank import as_divisors
from fast.regularized.selection import Fold

FOLDS = 5
MOST_SAMPLES = 500
"""The rival sees no more, which bounds its cost, and can only weaken it."""
RIDGE = 0.05
"""In units of a typical eigenvalue of the correlation matrix."""
LEAST_GAIN = 0.1
STANDARD_ERRORS = 2.5


def accuracy(codes: Indices, predicted: Indices) -> float:
    return float(_weights(codes) @ (predicted == codes))


def clear_loss(
    H: Array, codes: Indices, predict: Callable[[Fold], Indices]
) -> tuple[float, float] | None:
    """Return a rule's held-out accuracy, and a ridge regression's if that is clearly higher."""
    count = min(len(codes), MOST_SAMPLES)
    rows = np.argsort(codes, kind="stable")[np.arange(count) * len(codes) // count]
    truth, own, rival = codes[rows], np.full(count, -1), np.full(count, -1)
    Z = H[rows] / as_divisors(column_norms(H[rows]))
    K = product(Z, Z.T)
    K += RIDGE * (K.trace() / min(Z.shape) or 1) * np.eye(count)
    for start in range(min(FOLDS, count)):
        is_test = np.arange(count) % FOLDS == start
        train = np.delete(np.arange(len(codes)), rows[is_test])
        present, renumbered = np.unique(codes[train], return_inverse=True)
        if len(present) > 1:
            own[is_test] = present[predict(Fold(train, rows[is_test], renumbered))]
            rival[is_test] = _regressed(K, truth[~is_test], is_test)
    gains = _weights(truth) * ((rival == truth).astype(int) - (own == truth))
    if gains.sum() <= max(LEAST_GAIN, STANDARD_ERRORS * np.sqrt(gains @ gains)):
        return None
    return accuracy(truth, own), accuracy(truth, rival)


def _weights(codes: Indices) -> Array:
    """Every class counts alike, so that no rule gains from knowing their sizes."""
    sizes = np.bincount(codes)
    return np.asarray(1 / (np.count_nonzero(sizes) * sizes[codes]))


def _regressed(K: Array, codes: Indices, is_test: Indices) -> Indices:
    """Predict the class whose indicator, over its mean, has the largest fitted value."""
    present = np.unique(codes)
    Y = codes[:, None] == present
    dual = np.linalg.solve(K[np.ix_(~is_test, ~is_test)], Y / Y.mean(axis=0) - 1)
    return np.asarray(present[product(K[np.ix_(is_test, ~is_test)], dual).argmax(axis=1)])
