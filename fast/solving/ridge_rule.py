"""Regularised directions, with the ridge that keeps them within a given distance of OLDA's.

Wang's bound (2012, Theorem 5.11) needs ``R_12 R_22^+`` and ``||R_22^+||`` from a factorisation
that the fit never forms. Both can be read off ULDA's solution. The singular values of the first
are the tangents of the angles between its span and that of the centred class means. The second is
``sqrt(n) ||H^+ (I - Y Y.T)||``, where Y holds its unit scores.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack
from scipy.sparse.linalg import LinearOperator, eigsh

from fast.linalg.blas import SAFE_RANGE, Array, column_norms, product
from fast.linalg.blas import gram as gram_matrix
from fast.linalg.householder import svd
from fast.samples.interface import Samples
from fast.solving import gram, qr
from fast.solving.directions import (
    canonical_directions,
    eigenvectors,
    orthonormalize,
    require_variation,
)
from fast.solving.regression import Regression

QR_CONSTANT = 1 + np.sqrt(2)
"""The constant of the perturbation bound for QR factors (Wang 2012, Lemma 5.6)."""
LARGEST_DENSE_EIGENPROBLEM = 100
SWAMPING = 2.0**50
"""Beside a root this many times the largest spread, S_t is lost and the directions stay put."""


@dataclass(frozen=True)
class Regularized:
    G: Array
    """The columns have no particular length."""
    eigenvalues: Array
    regularization: float
    distance_bound: float


class Declined(Exception):
    """The Gram route cannot vouch for a result."""


def regularized_directions(
    data: Samples, epsilon: float, regularization: float | None
) -> Regularized:
    """Return the eigenvectors of ``(S_t + lambda I)^-1 S_b``; lambda is given, or from epsilon."""
    require_variation(data)
    with np.errstate(over="ignore", under="ignore", invalid="ignore", divide="ignore"):
        try:
            return _regularize(data, _GramRoute(data), epsilon, regularization)
        except Declined:
            return _regularize(data, _QRRoute(data), epsilon, regularization)


def _regularize(
    data: Samples, route: "_GramRoute | _QRRoute", epsilon: float, regularization: float | None
) -> Regularized:
    """Work with ``root = sqrt(n lambda)``: it is in the data's unit, and so within float64."""
    n = data.shape[0]
    q, tangents, gain = _sensitivity(data, route)
    spectral, frobenius = tangents[0], np.hypot.reduce(tangents)

    if regularization is not None:
        root = np.sqrt(regularization) * np.sqrt(n)
    elif spectral:
        root = np.sqrt(epsilon / (epsilon * spectral + QR_CONSTANT * frobenius)) / gain
    else:
        # Every lambda gives OLDA's span. Take epsilon times S_t's smallest nonzero eigenvalue.
        nothing = np.zeros((data.shape[1], 0))
        root = np.sqrt(epsilon) / route.gain(nothing, np.zeros((n, 0)), nothing)

    if not (spectral and root):
        bound = 0.0
    elif regularization is None:
        bound = epsilon  # The rule solves bound = epsilon.
    else:
        slack = (root * gain) ** -2 - spectral
        bound = QR_CONSTANT * frobenius / slack if slack > 0 else np.inf
    # The regression falls with the square of the root, and would underflow.
    capped = min(root, SWAMPING * data.spreads.max())
    G, eigenvalues = eigenvectors(data, route.regression(capped), capped, q)
    if capped < root:
        eigenvalues *= (capped / root) ** 2
    chosen = (root / np.sqrt(n)) ** 2 if regularization is None else regularization
    return Regularized(G, eigenvalues, float(chosen), float(bound))


def _sensitivity(data: Samples, route: "_GramRoute | _QRRoute") -> tuple[int, Array, float]:
    """Return rank(S_b), and the tangents and the gain in Wang's bound.

    ULDA's solution is let go on return, so that it takes no memory beside the regularised one.
    """
    G, _ = canonical_directions(data, regression := route.regression(0.0))
    q = G.shape[1]
    if route.rank <= q:
        return q, np.zeros(1), 0.0
    is_perfect = regression is not None and regression.is_perfect
    del regression
    Y = data.C if is_perfect else orthonormalize(data.times(G))
    means = orthonormalize(data.between() if is_perfect else data.transposed_times(Y))
    tangents, gain = _tangents(orthonormalize(G), means), route.gain(G, Y, means)
    if tangents[0] <= data.rounding_level * max(
        1, gain * data.accuracy.magnitudes[data.varying].max()
    ):
        tangents = np.zeros(1)
    return q, tangents, gain


def _tangents(A: Array, B: Array) -> Array:
    """Return the falling tangents of the angles between two orthonormal bases. A is used up."""
    overlap = product(B.T, A)
    outside = blas.dgemm(-1.0, B, overlap, beta=1.0, c=A, overwrite_c=True)
    # Only the largest and the sum of the squares count, so the small sines may lose digits.
    squares = lapack.dsyev(gram_matrix(outside.T), compute_v=False)[0]
    return np.sqrt(np.abs(squares[::-1])) / svd(overlap)[1][::-1]


def _without(basis: Array, B: Array) -> Array:
    return B - product(basis, product(basis.T, B)) if basis.size else B


class _GramRoute:
    def __init__(self, data: Samples) -> None:
        if not gram.is_in_range(data):
            raise Declined
        self._data, self._K = data, data.gram()
        system = gram.factorize(data, self._K.copy(order="F"))
        if system is None:
            raise Declined
        self._system, self.rank = system, system.rank

    def regression(self, root: float) -> Regression:
        """This uses the Gram matrix up if ``root`` is not zero."""
        if root > SAFE_RANGE[1]:
            raise Declined
        system = self._system
        if root:
            system = gram.GramSystem.of(self._data, self._K, root, system.null)
        regression = system.regression()
        if regression is None:
            raise Declined
        return regression

    def gain(self, G: Array, Y: Array, means: Array) -> float:
        """Return ``||H^+ (I - Y Y.T)||``.

        The Gram matrix finds the singular vector, and the data gives the value. Its error is the
        square of the vector's.
        """
        u = _without(Y, self._wide_scores(Y) if self._data.is_wide else self._tall_scores(G))
        solved = self._system.solve(u / column_norms(u))
        if solved is None:
            raise Declined
        return float(column_norms(_without(means, solved))[0])

    def _wide_scores(self, Y: Array) -> Array:
        ones = np.full((len(Y), 1), len(Y) ** -0.5)
        taken = np.asfortranarray(np.hstack([ones, self._system.null, Y]))
        return _top_eigenvector(self._system.factor.solve, taken)

    def _tall_scores(self, G: Array) -> Array:
        R, kept = self._system.factor.R, self._system.factor.kept
        scale = self._system.scale[kept]
        taken = orthonormalize(blas.dtrmm(1.0, R, G[kept] / scale)) if G.size else G[kept]

        def direction(B: Array) -> Array:
            return scale * lapack.dtrtrs(R, B)[0]

        def squared(B: Array) -> Array:
            return lapack.dtrtrs(R, scale * direction(B), trans=1)[0]

        v = np.zeros((len(G), 1))
        v[kept] = direction(_without(taken, _top_eigenvector(squared, taken)))
        return self._data.times(v)


class _QRRoute:
    def __init__(self, data: Samples) -> None:
        self._factors = qr.TruncatedSVD(data.condensed())
        self.rank = self._factors.rank

    def regression(self, root: float) -> Regression | None:
        return self._factors.regression(root) if self.rank else None

    def gain(self, G: Array, Y: Array, means: Array) -> float:
        """Return ``||H^+ (I - Y Y.T)||``."""
        form = self._factors.triangular
        scores = svd(self._factors.contrasts[form.order])[0][:, : G.shape[1]]
        inverse, singular = lapack.dtrtrs(form.L, _without(scores, np.eye(self.rank)), lower=True)
        if singular or not np.isfinite(inverse).all():
            return np.inf
        return float(linalg.svdvals(inverse, check_finite=False)[0])


def _top_eigenvector(symmetric: Callable[[Array], Array], taken: Array) -> Array:
    """Return that of a symmetric operator, on the complement of some orthonormal columns."""
    size = len(taken)

    def apply(B: Array) -> Array:
        return _without(taken, symmetric(B))

    if size <= LARGEST_DENSE_EIGENPROBLEM:
        matrix = apply(_without(taken, np.eye(size)))
        _, vector, found, _, failed = lapack.dsyevr(matrix, range="I", il=size, iu=size)
        # That driver can miss the vector in a tight cluster.
        return vector if found == 1 and not failed else lapack.dsyevd(matrix)[1][:, -1:]
    start = _without(taken, np.random.default_rng(0).normal(size=(size, 1)))
    # ARPACK's tolerance turns absolute for small eigenvalues, so bring the largest near 1.
    unit = column_norms(apply(start))[0] / np.sqrt(size)
    operator = LinearOperator((size, size), lambda v: apply(v.reshape(-1, 1)) / unit, dtype=float)
    return eigsh(operator, k=1, which="LA", v0=start[:, 0], tol=1e-8)[1]
