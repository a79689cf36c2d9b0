"""Many small symmetric systems at once, each with a bound on how it magnifies errors."""

import numpy as np
from scipy.linalg import lapack

from fast.linalg.blas import Array


class Inverses:
    """``roots.mT @ roots`` inverts each of a stack of matrices whose eigenvalues are at most 1.

    ``growth`` is at least the norm of the inverse. It is infinite if there is none. The matrices
    are overwritten.
    """

    def __init__(self, matrices: Array) -> None:
        size = matrices.shape[1]
        if size == 1:
            self.roots = 1 / np.sqrt(matrices)
        else:
            self.roots = _inverse_roots(matrices)
        traces = np.einsum("bij,bij->b", self.roots, self.roots)
        self.growth = np.where(np.isfinite(traces), np.maximum(traces - size + 1, 1), np.inf)

    @property
    def log_determinants(self) -> Array:
        """Those of the matrices themselves."""
        return -2 * np.log(self.roots.diagonal(axis1=1, axis2=2)).sum(axis=1)

    def times(self, B: Array) -> Array:
        return self.roots.mT @ (self.roots @ B)


class Downdates(Inverses):
    """The inverses of ``I - Y.T Y``: of a whitened scatter matrix, less the rows Y.

    With fewer rows than columns, Woodbury's identity leaves the smaller ``I - Y Y.T`` to invert.
    That has the same determinant and growth.
    """

    def __init__(self, Y: Array) -> None:
        self._few = Y if Y.shape[1] < Y.shape[2] else None
        lost = Y.mT @ Y if self._few is None else Y @ Y.mT
        super().__init__(np.subtract(np.eye(lost.shape[1]), lost, out=lost))

    def times(self, B: Array) -> Array:
        Y = self._few
        return super().times(B) if Y is None else B + Y.mT @ super().times(Y @ B)


def _inverse_roots(matrices: Array) -> Array:
    """Work in place. NumPy's stacked Cholesky would refuse all matrices for a singular one."""
    roots = np.ascontiguousarray(matrices).mT
    for A in roots:
        if lapack.dpotrf(A, lower=True, overwrite_a=True)[1]:
            A.fill(np.nan)
        else:
            lapack.dtrtri(A, lower=True, overwrite_c=True)
    return roots
