"""From the regression ``H^+ C`` to discriminant directions in a reproducible basis."""

from itertools import pairwise

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack

from fast.linalg.blas import EPS, Array, Indices, column_norms, product
from fast.linalg.blas import gram as gram_matrix
from fast.linalg.householder import BlockedQR, rows_triangle, svd, triangle
from fast.linalg.rank import Accuracy, as_divisors, resolved
from fast.samples.interface import TOO_SMALL, Samples
from fast.solving import gram, qr
from fast.solving.regression import Regression

NO_SEPARATION = (
    "There is no between-class scatter: all classes have the same mean, up to rounding, so no "
    "direction separates them."
)
SIGN_MARGIN = 1e-6
SIMILAR_LENGTHS = 10
"""Within this ratio of lengths, squaring them costs too little to be worth a QR factorisation."""


def uncorrelated_directions(data: Samples) -> tuple[Array, Array]:
    """Return G and the eigenvalues of Ye 2005, Algorithm 1."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        return eigenvectors(data, regress(data))


def regress(data: Samples) -> Regression | None:
    """Return ``H^+ C`` by the quickest route that can vouch for it."""
    require_variation(data)
    return gram.regress(data) or qr.regress(data)


def require_variation(data: Samples) -> None:
    if not data.varying.size:
        raise ValueError(NO_SEPARATION)


def eigenvectors(
    data: Samples, regression: Regression | None, root: float = 0.0, q: int | None = None
) -> tuple[Array, Array]:
    """Return the eigenvectors of ``S_t^+ S_b``, at unit variance, and its nonzero eigenvalues.

    For a ridge regression, ``root^2 / n`` is added to S_t. ``q`` is rank(S_b), if that is known.
    """
    G, correlations = canonical_directions(data, regression, root, q)
    assert regression is not None
    if not regression.is_perfect:
        uncertainty = 2 * data.rounding_level * column_norms(regression.error_scales[:, None] * G)
        settle_ties(G, correlations, uncertainty, data.rounding_level)
    elif len(correlations) > 1:
        G = shortest_first(G, data.rounding_level)
    G *= np.sqrt(data.shape[0])
    return G, np.minimum(correlations, 1) ** 2


def canonical_directions(
    data: Samples, regression: Regression | None, root: float = 0.0, q: int | None = None
) -> tuple[Array, Array]:
    """Return directions with orthonormal scores, in any basis of a tie, and their correlations.

    If ``H H^+ C = U diag(c) V.T``, they are ``H^+ C V diag(1 / c)``. This may use up W.
    """
    if regression is None:
        raise ValueError(NO_SEPARATION)
    G, fitted = regression.W, regression.fitted
    correlations = np.ones(G.shape[1])
    if not regression.is_perfect:
        _, correlations, V = svd(triangle(fitted) if len(fitted) > 2 * G.shape[1] else fitted)
        q = q or _nonzero(correlations, data)
        if q == 0:
            raise ValueError(NO_SEPARATION)
        correlations = correlations[:q]
        G = product(G, V[:, :q] / correlations)
    if not np.isfinite(column_norms(G) * np.sqrt(data.shape[0])).all():
        raise ValueError(TOO_SMALL)

    if correlations[-1] < correlations[0] / 8:
        # Dividing by a weak correlation magnified the strong directions' rounding errors.
        R = triangle(data.scores(G), root * rows_triangle(G) if root else G[:0])
        G = linalg.solve_triangular(R, G.T, trans="T", check_finite=False).T
    return G, correlations


def settle_ties(G: Array, correlations: Array, uncertainty: Array, rounding_level: float) -> None:
    """Apply ULDA's rule, in place, to the directions whose correlations cannot be told apart."""
    for tie in ties(correlations, uncertainty):
        run = slice(tie[0], tie[-1] + 1)
        G[:, run] = shortest_first(G[:, run], rounding_level)
        correlations[run] = correlations[run].mean()


def orthonormalize(G: Array) -> Array:
    """Return Q of ``G = Q R``, accurate row by row even if the features' units differ widely."""
    G = G / column_norms(G)
    if G.shape[1] == 1:
        return G
    # Cholesky is much quicker than reflections. It loses the square of the condition number,
    # and a second pass wins that back.
    for _ in range(2):
        R, failed = lapack.dpotrf(gram_matrix(G.T))
        smallest = 0 if failed else lapack.dpocon(R, 1.0)[0]
        if smallest < 1e-6:
            break
        G = blas.dtrmm(1.0, lapack.dtrtri(R)[0], G, side=1, overwrite_b=True)
        if smallest > 0.5:
            return G
    order = np.argsort(-np.abs(G).max(axis=1), kind="stable")
    Q = np.empty_like(G)
    Q[order] = BlockedQR(G[order]).expand(np.eye(G.shape[1]))
    return Q


def fix_signs(G: Array) -> Array:
    """Make each column's largest entry positive; among nearly equal ones, the first."""
    return G * np.sign(G[_leading(np.abs(G)), np.arange(G.shape[1])])


def _leading(sizes: Array) -> Indices:
    return np.argmax(sizes >= (1 - SIGN_MARGIN) * sizes.max(axis=0), axis=0)


def between_axes(B: Array, accuracy: Accuracy) -> Array:
    """Return an orthonormal basis of the columns of a root of S_b, as far as they are resolved.

    Errors in the samples average out of their means, so only those of float64 count.
    """
    A = (B / as_divisors(accuracy.magnitudes)).T
    _, s, V = svd(BlockedQR(A).R if len(A) > 8 * len(B) else A)
    return V[:, resolved(s, accuracy.level)]


def between_class_rank(data: Samples) -> int:
    return between_axes(data.between().T, data.accuracy).shape[1]


def _nonzero(correlations: Array, data: Samples) -> int:
    """Return how many correlations are not zero.

    A zero one comes out as eps times the condition number. The class means have no such
    magnification, so they decide.
    """
    if correlations[-1] > 0.5:
        return len(correlations)
    return min(between_class_rank(data), int(np.count_nonzero(correlations > EPS)))


def ties(values: Array, uncertainty: Array) -> list[Indices]:
    """Return the runs of two or more sorted values that cannot be told apart."""
    distinct = np.abs(values[1:] - values[:-1]) > np.maximum(uncertainty[:-1], uncertainty[1:])
    edges = [0, *(distinct.nonzero()[0] + 1).tolist(), len(values)]
    return [np.arange(start, end) for start, end in pairwise(edges) if end - start > 1]


def shortest_first(G: Array, rounding_level: float) -> Array:
    """Rotate G to orthogonal columns of growing length.

    Symmetric data can tie the lengths too. Weighting feature j of m by exp(j / m) settles that.
    """
    G, lengths = _rotate_to_principal_axes(G, G)
    for tie in ties(lengths, 4 * rounding_level * lengths):
        weights = np.exp(np.arange(len(G)) / len(G))[:, None]
        G[:, tie], _ = _rotate_to_principal_axes(G[:, tie], weights * G[:, tie])
    return G


def _rotate_to_principal_axes(G: Array, measured: Array) -> tuple[Array, Array]:
    unit = column_norms(measured).max()
    squares, V, failed = lapack.dsyevd(gram_matrix(measured.T / unit))
    if not failed and squares[-1] < SIMILAR_LENGTHS**2 * squares[0]:
        return product(G, V), np.sqrt(squares)
    _, lengths, V = svd(BlockedQR(measured / unit).R)
    return product(G, V[:, ::-1]), lengths[::-1]
