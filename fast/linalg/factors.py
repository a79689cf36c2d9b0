"""Factors of a scatter matrix that grow by rows. Any dimension may be zero, and none is squared."""

import math

import numpy as np
from scipy.linalg import blas, lapack

from fast.linalg.blas import Array, product
from fast.linalg.householder import BLOCK, BlockedQR, right_singular

LONGEST = 2**30
"""BLAS counts entries in 32 bits, and takes a longer vector for an empty one."""


def times(A: Array, B: Array) -> Array:
    """Return ``A @ B``. The BLAS wrappers refuse empty operands."""
    return product(A, B) if A.size and B.size else np.zeros((len(A), B.shape[1]))


def norm(A: Array) -> float:
    """Return the Frobenius norm, also where its square leaves the range of float64."""
    flat = A.ravel(order="K")
    return math.hypot(*(blas.dnrm2(flat[i : i + LONGEST]) for i in range(0, flat.size, LONGEST)))


def append_rows(R: Array, rows: Array) -> Array:
    """Return the triangular factor of ``[R 0; rows]``, in O(width^2) a row."""
    width = rows.shape[1]
    padded = np.zeros((width, width), order="F")
    padded[: len(R), : len(R)] = R
    if not rows.size:
        return padded
    return lapack.dtpqrt(0, min(BLOCK, width), padded, rows, overwrite_a=True)[0]


def compressed(root: Array) -> Array:
    """Return a root of ``root.T root`` with no more rows than columns. May overwrite it."""
    return BlockedQR(root).R if len(root) > root.shape[1] else root


def extend_basis(Q: Array, rows: Array, floor: float) -> Array:
    """Return Q with further orthonormal columns, for what the rows have above ``floor``."""
    if Q.shape[1] == len(Q):
        return Q
    # One pass of Gram-Schmidt leaves rounding errors of the rows' size inside the span of Q.
    lengths, axes = right_singular(_outside(Q, _outside(Q, rows.T)).T)
    new = axes[:, lengths > floor][:, : len(Q) - Q.shape[1]]
    if not new.size:
        return Q
    if Q.size and len(rows) > 1:
        # Among several rows, the errors of a long one tilt the axis of a short one.
        new = BlockedQR(_outside(Q, new)).expand(np.eye(new.shape[1]))
    return np.vstack([Q.T, new.T]).T


def _outside(Q: Array, columns: Array) -> Array:
    return columns - times(Q, times(Q.T, columns)) if Q.size else columns
