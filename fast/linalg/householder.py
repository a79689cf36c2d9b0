"""QR and SVD of matrices that are in memory."""

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from fast.linalg.blas import Array, Indices, column_norms

BLOCK = 32
SLAB_ROWS = 2**13
SMALL = 2**10
"""With so few entries, SciPy's wrapper takes longer than the SVD."""


class BlockedQR:
    """``A = Q R`` for a tall A, with Q kept as Householder blocks. A may be overwritten."""

    def __init__(self, A: Array) -> None:
        columns = A.shape[1]
        self._reflectors, self._blocks, _ = lapack.dgeqrt(min(BLOCK, columns), A, overwrite_a=True)
        # Packing and unpacking the triangle is several times quicker than np.triu.
        self.R: Array = lapack.dtpttr(columns, lapack.dtrttp(self._reflectors[:columns])[0])[0]

    def expand(self, B: Array) -> Array:
        """Return ``Q B``."""
        padded = np.zeros((len(self._reflectors), B.shape[1]), order="F")
        padded[: len(B)] = B
        return lapack.dgemqrt(self._reflectors, self._blocks, padded, overwrite_c=True)[0]

    def coordinates(self, B: Array) -> Array:
        """Return ``Q.T B``."""
        return lapack.dgemqrt(self._reflectors, self._blocks, B, trans="T")[0][: len(self.R)]


def svd(A: Array) -> tuple[Array, Array, Array]:
    """Return U, s and V of the thin SVD."""
    if 0 < A.size <= SMALL:
        U, s, Vt, failed = lapack.dgesdd(A, full_matrices=False)
        if not failed:
            return U, s, Vt.T
    try:
        U, s, Vt = linalg.svd(A, full_matrices=False, check_finite=False)
    except linalg.LinAlgError:
        # Divide and conquer fails to converge on rare matrices that QR iteration manages.
        U, s, Vt = linalg.svd(A, full_matrices=False, check_finite=False, lapack_driver="gesvd")
    return U, s, Vt.T


def right_singular(A: Array) -> tuple[Array, Array]:
    """Return s and V of the thin SVD, through a QR of the long side. A may be empty."""
    if not A.size:
        return np.zeros(0), np.zeros((A.shape[1], 0))
    # Largest columns first keeps the small singular values of graded data accurate.
    order = np.argsort(-column_norms(A), kind="stable")
    if A.shape[0] < A.shape[1]:
        factor = BlockedQR(A[:, order].T)
        _, s, V = svd(factor.R.T)
        V = factor.expand(V)
    else:
        _, s, V = svd(BlockedQR(A[:, order]).R)
    return s, V[np.argsort(order)]


def graded_qr(A: Array) -> tuple[Array, Array, Indices]:
    """Return Q, R and the pivots of ``A[:, pivots] = Q R``.

    With sorted rows and pivoted columns, Householder QR is stable row by row, however the rows
    are scaled (Cox and Higham 1998).
    """
    order = np.argsort(-np.abs(A).max(axis=1), kind="stable")
    Q, R, pivots = linalg.qr(A[order], mode="economic", pivoting=True, check_finite=False)
    return Q[np.argsort(order)], R, pivots


def triangle(*blocks: Array) -> Array:
    """Return the square R of the blocks, stacked."""
    rows, columns = sum(map(len, blocks)), blocks[0].shape[1]
    stacked = np.zeros((max(rows, columns), columns), order="F")
    np.concatenate(blocks, out=stacked[:rows])
    return BlockedQR(stacked).R


def rows_triangle(A: Array) -> Array:
    """Return the square R of a tall A, copying only a slab of A at a time."""
    R, step = A[:0], max(SLAB_ROWS, 8 * A.shape[1])
    for start in range(0, len(A), step):
        R = triangle(R, A[start : start + step])
    return R
