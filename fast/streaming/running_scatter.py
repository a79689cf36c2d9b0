"""The within-class scatter of a stream, in a growing orthonormal basis of the centred samples."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from fast.linalg.blas import Array, Indices, column_norms
from fast.linalg.factors import append_rows, extend_basis, norm, times
from fast.linalg.householder import right_singular, svd
from fast.linalg.rank import rounding_level
from fast.linalg.records import Record
from fast.samples.running_means import RunningMeans
from fast.streaming.reduced_pencil import eigenvectors, reproducible


@dataclass(frozen=True)
class RunningScatter(Record, kind="running scatter"):
    """``n S_w = Q R.T R Q.T``, and the span of Q holds the range of S_t.

    Q may hold more. A sample that depends on an ill-conditioned start leaves a residual far above
    rounding, so ranks are decided from singular values, when directions are asked for.
    """

    Q: Array
    R: Array

    @classmethod
    def empty(cls, features: int) -> "RunningScatter":
        return cls(np.zeros((features, 0)), np.zeros((0, 0)))

    def plus(self, before: RunningMeans, X: Array, codes: Indices) -> "RunningScatter":
        """Return the scatter with these samples too."""
        rows = before.total_rows(X)
        size = norm(rows) + np.sqrt(len(X)) * norm(before.offset)
        Q = extend_basis(self.Q, rows, rounding_level(max(X.shape)) * size)
        return RunningScatter(Q, append_rows(self.R, times(before.within_rows(X, codes), Q)))


def least_squares(scatter: RunningScatter, means: RunningMeans) -> Array:
    """Return ``H^+ E N^-1/2``, which is ``[H_w; H_b]^+ [0; I]``."""
    k, r = len(means.counts), len(scatter.R)
    if not r:
        return np.zeros((len(scatter.Q), k))
    factor = append_rows(scatter.R, np.hstack([times(means.between, scatter.Q), np.eye(k)]))
    T, targets = factor[:r, :r], factor[:r, r:]
    if _has_full_rank(T, means):
        return times(scatter.Q, linalg.solve_triangular(T, targets, check_finite=False))
    U, s, V = svd(T)
    kept = means.resolved(s, V, scatter.Q)
    return times(scatter.Q, times(V[:, kept] / s[kept], times(U[:, kept].T, targets)))


def complete(scatter: RunningScatter, means: RunningMeans) -> tuple[Array, Array]:
    """Return the unit directions in the null space of S_w, and those in its range."""
    Q, within, between = scatter.Q, scatter.R, times(means.between, scatter.Q)
    T = append_rows(within, between)
    if T.size and not _has_full_rank(T, means):
        _, s, V = svd(T)
        V = V[:, means.resolved(s, V, Q)]
        Q, within, between = (times(A, V) for A in (Q, within, between))

    spreads, P = right_singular(within)
    kept = means.resolved(spreads, P, Q)
    separations, Z = right_singular(times(between, P[:, ~kept]))
    null = reproducible(times(Q, times(P[:, ~kept], Z)), separations, means)
    X, angles = eigenvectors(np.diag(spreads[kept]), times(between, P[:, kept]))
    regular = reproducible(times(Q, times(P[:, kept], X)), angles, means)
    return null, regular / column_norms(regular)


def _has_full_rank(T: Array, means: RunningMeans) -> bool:
    """Whether a quick estimate puts T's smallest singular value well above the noise."""
    smallest = lapack.dtrcon(T)[0] * np.abs(T).sum(axis=0).max()
    return means.accuracy().resolves_all(smallest / np.sqrt(len(T)))
