"""The figures that the tables take from one split."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import scipy  # Its submodules load when they are used.

from reference.arithmetic.float_types import Floats
from reference.command.reproduction.splits import SEED, Split
from spec.published import Column, Measure

MATRICES = 100


def figure(split: Split, column: Column) -> float:
    measure = MEASURES[column.measure]
    baseline = measure(split, column.minus) if column.minus else 0
    return float(measure(split, column.method) - baseline)


def neighbour(split: Split, method: str) -> float:
    return _nearest_neighbour(split, *split.projected(method))


def predict(split: Split, method: str) -> float:
    return 100 * np.mean(split.model(method).predict(split.samples(method)[1]) == split.y_test)


def distance(split: Split, method: str) -> float:
    """``||G - G_OLDA||_F``, once ``Q_1.T G`` is lower triangular with a positive diagonal in both.

    Q_1 is from the QR factorisation of A_2, the class contrasts of Wang 2012, equation 3.6. An
    orthonormal G is free up to a rotation, and this is how her Remark 5.3 fixes it.
    """
    X, y = split.samples(method)[0], split.y_train
    roots = np.sqrt(np.bincount(y))
    w = roots - np.linalg.norm(roots) * np.eye(len(roots))[0]
    reflection = np.eye(len(roots)) - 2 * np.outer(w, w) / (w @ w)
    Q_1 = np.linalg.qr(X.T @ (reflection[:, 1:] / roots[:, None])[y])[0]

    def in_her_basis(G: Floats) -> Floats:
        rotation, R = np.linalg.qr(G.T @ Q_1)
        return G @ (rotation * np.sign(R.diagonal()))

    G, G_olda = (in_her_basis(split.model(each).scalings_) for each in (method, "OLDA"))
    return float(np.linalg.norm(G - G_olda))


def orthogonality(split: Split, method: str) -> float:
    X = split.samples(method)[0]
    Z = (X - X.mean(axis=0)) @ split.model(method).scalings_
    n, q = Z.shape
    return np.linalg.norm(Z.T @ Z / n - np.eye(q)) / np.sqrt(q)


@lru_cache(maxsize=1)
def _with_random_matrices(split: Split, method: str) -> Floats:
    """Ye names no distribution. With normal entries, the basis of G's tied block plays no part."""
    train, test = split.projected(method)
    q = train.shape[1]
    matrices = np.random.default_rng([SEED, split.number, 1]).normal(size=(MATRICES, q, q))
    return np.array([_nearest_neighbour(split, train @ M, test @ M) for M in matrices])


def _share_above(rival: str) -> Callable[[Split, str], float]:
    return lambda split, method: (
        100 * np.mean(_with_random_matrices(split, method) > neighbour(split, rival))
    )


def _nearest_neighbour(split: Split, train: Floats, test: Floats) -> float:
    nearest = scipy.spatial.distance.cdist(test, train, "sqeuclidean").argmin(axis=1)
    return 100 * np.mean(split.y_train[nearest] == split.y_test)


MEASURES: dict[Measure, Callable[[Split, str], float]] = {
    Measure.NEIGHBOUR: neighbour,
    Measure.PREDICT: predict,
    Measure.DISTANCE: distance,
    Measure.SPARSITY: lambda split, method: 100 * np.mean(split.model(method).scalings_ == 0),
    Measure.ORTHOGONALITY: orthogonality,
    Measure.FEATURES: lambda split, method: split.model(method).scalings_.any(axis=1).sum(),
    Measure.MEDIAN_M: lambda *both: float(np.median(_with_random_matrices(*both))),
    Measure.BEST_M: lambda *both: _with_random_matrices(*both).max(),
    Measure.M_ABOVE_ULDA: _share_above("ULDA"),
    Measure.M_ABOVE_OLDA: _share_above("OLDA"),
}
