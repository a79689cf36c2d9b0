"""The Cholesky factor of a semidefinite matrix, in the matrix's own memory."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import blas, lapack

from fast.linalg.blas import Array, Indices

CLEARLY = 16
"""The margin for an estimate of the smallest singular value."""
LARGEST_SPARE_COPY = 1024
"""Up to this order, the quicker factorisation without pivots is tried on a copy first."""


@dataclass(frozen=True)
class PivotedCholesky:
    """``K[kept][:, kept] = R.T R``; the other rows of K depend on these, as far as K can tell."""

    padded: Array
    """R, continued to K's order by a multiple of the identity."""
    kept: Indices
    dependent: Indices
    coupling: Array
    """``R^-T K[kept][:, dependent]``."""
    smallest: float
    """An estimate of R's smallest singular value."""
    is_pivoted: bool = True

    @classmethod
    def of(cls, K: Array, floor: float) -> Self:
        """Factor the upper triangle of K, which is overwritten. Pivots below ``floor`` are zero."""
        order = np.arange(len(K))
        if len(K) <= LARGEST_SPARE_COPY:
            R, failed = lapack.dpotrf(K)
            if not failed and (smallest := smallest_singular_value(R)) ** 2 > len(K) * floor:
                return cls(R, order, order[:0], R[:, :0], smallest, is_pivoted=False)
        R, pivots, rank, _ = lapack.dpstrf(K, tol=floor, overwrite_a=True)
        order, coupling = pivots.astype(np.intp) - 1, R[:rank, rank:].copy()
        R[:, rank:] = 0
        R[range(rank, len(R)), range(rank, len(R))] = R[0, 0]
        smallest = smallest_singular_value(R) if rank else 0.0
        return cls(R, order[:rank], order[rank:], coupling, smallest)

    @property
    def R(self) -> Array:
        return np.asfortranarray(self.padded[: self.kept.size, : self.kept.size])

    def solve(self, B: Array) -> Array:
        """Return a solution of ``K A = B``, for B in the range of K."""
        A = B
        if self.is_pivoted:
            A = np.zeros(B.shape, order="F")
            A[: self.kept.size] = B[self.kept]
        if B.shape[1] == 1:  # Several times quicker than the blocked solver.
            solved = blas.dtrsv(self.padded, blas.dtrsv(self.padded, A[:, 0], trans=1))
            return self._unpivot(solved[:, None])
        return self._unpivot(lapack.dpotrs(self.padded, A, overwrite_b=self.is_pivoted)[0])

    def null_vectors(self) -> Array:
        N = np.vstack([self.coupling, np.zeros((self.dependent.size,) * 2)])
        N = self._unpivot(-lapack.dtrtrs(self.padded, N)[0])
        N[self.dependent] = np.eye(self.dependent.size)
        return N

    def _unpivot(self, A: Array) -> Array:
        if not self.is_pivoted:
            return A
        result = np.zeros(A.shape, order="F")
        result[self.kept] = A[: self.kept.size]
        return result


def smallest_singular_value(R: Array) -> float:
    """Estimate that of an upper triangle. It is rarely too large, and then not by much."""
    return float(np.sqrt(lapack.dpocon(R, 1.0)[0]))
