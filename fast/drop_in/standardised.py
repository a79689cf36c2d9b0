"""The pseudo-inverse of a covariance in standardised features, cut off at a tolerance."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from fast.drop_in.deviations import deviations
from fast.linalg.blas import EPS, Array, Indices, column_norms, gram, product
from fast.linalg.cholesky import CLEARLY, PivotedCholesky
from fast.linalg.factors import norm, times
from fast.linalg.householder import right_singular, triangle
from fast.linalg.rank import Accuracy
from fast.samples.interface import TOO_SMALL
from fast.samples.labelled import Labelled
from fast.samples.moments import MAX_CONDITION, TOO_LARGE


@dataclass(frozen=True)
class Factored:
    """A whitening ``S = diag(1 / spreads) rows[kept].T R_1^-1 R_2^-1 ...``, for triangles R_i."""

    spreads: Array
    rows: Array
    triangles: tuple[tuple[Array, bool], ...] = ()
    """Upper ones, each with whether it is to be transposed."""
    kept: Indices | None = None
    """None for all rows."""

    def whiten(self, points: Array) -> Array:
        """Return ``points @ S``."""
        Z = times(self.rows, (points / self.spreads).T)
        Z = Z if self.kept is None else Z[self.kept]
        for R, is_transposed in self.triangles:
            Z = blas.dtrsm(1.0, R, Z, trans_a=not is_transposed)
        return Z.T

    def times(self, columns: Array) -> Array:
        """Return ``S @ columns``."""
        for R, is_transposed in reversed(self.triangles):
            columns = blas.dtrsm(1.0, R, columns, trans_a=is_transposed)
        weights = np.zeros((len(self.rows), columns.shape[1]))
        weights[slice(None) if self.kept is None else self.kept] = columns
        return times(self.rows.T, weights) / self.spreads[:, None]


def truncated(samples: Labelled, tol: float) -> tuple[Array, Factored]:
    """Return the class means, and the whitening by the singular values above tol."""
    (means, A), n = _within_root(samples), len(samples.codes)
    spreads = column_norms(A) / np.sqrt(n)
    sizes = spreads + np.abs(means).max(axis=0)
    if not np.isfinite(sizes).all():
        raise ValueError(TOO_LARGE)
    accuracy = samples.resolution.accuracy(sizes, spreads, n, are_means=True)
    spreads[spreads <= EPS * sizes] = np.inf
    if spreads.min() < np.finfo(np.float64).smallest_normal:
        raise ValueError(TOO_SMALL)
    A *= 1 / (spreads * np.sqrt(n))
    accuracy = accuracy.mapped(lambda own: own / spreads)
    if A.size and (found := _by_gram(A, spreads, accuracy, tol, max(samples.X.shape))):
        return means, found
    s, V = right_singular(A)
    kept = (s > tol) & accuracy.resolves(s, V)
    return means, Factored(spreads, (V[:, kept] / s[kept]).T)


def _within_root(samples: Labelled) -> tuple[Array, Array]:
    """Return the class means, and a new root of ``n S_w`` with no more rows than columns."""
    n, m = samples.X.shape
    if n - samples.codes.max() - 1 <= m:
        return deviations(samples)[:2]
    (moments,) = samples.moments("pooled")
    return moments.means, moments.root * np.sqrt(n)


def _by_gram(
    A: Array, spreads: Array, accuracy: Accuracy, tol: float, size: int
) -> Factored | None:
    """Skip the SVD if every singular value is far above tol, or is zero.

    With ``K = A A.T = R.T R``, the whitening is ``A.T K^-1``. If rows depend on others, then
    ``A = L Q.T`` with ``Q = A[kept].T R^-1``, and it is Q over the triangle of L.
    """
    K = gram(A)
    largest = np.sqrt(np.sqrt(2) * norm(K))
    factor = PivotedCholesky.of(K, floor=EPS * K.trace())
    smallest, kept = factor.smallest, factor.kept
    is_clear = smallest > CLEARLY * tol and accuracy.resolves_all(smallest)
    if not is_clear or largest > MAX_CONDITION**2 * smallest:
        return None
    R, is_accurate = factor.R, largest <= min(size, MAX_CONDITION) * smallest
    if factor.dependent.size:
        # K cannot tell a singular value of sqrt(eps) from zero. The rows can.
        N = factor.null_vectors()
        if not is_accurate or norm(product(A.T, N)) > accuracy.level * largest * norm(N):
            return None
        T = triangle(R.T, factor.coupling.T)
        return Factored(spreads, A, ((R, False), (T, False)), kept)
    if is_accurate:
        return Factored(spreads, A, ((R, False), (R, True)), kept)
    # K squared the condition number. Factoring Q as well wins the digits back.
    Q = blas.dtrsm(1.0, R, A[kept].T, side=1, overwrite_b=True)
    again, failed = lapack.dpotrf(gram(Q.T))
    return None if failed else Factored(spreads, Q.T, ((again, False), (again, True), (R, True)))
