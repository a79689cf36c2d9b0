"""Matrix products on SciPy's BLAS.

NumPy and SciPy each ship an OpenBLAS with its own thread pool, and the idle pool spins while
the other works. A fit needs SciPy's LAPACK, so its products go through SciPy too.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

EPS = float(np.finfo(np.float64).eps)
FEW_COLUMNS = 3
"""Up to here, one pass over A for each column is quicker than packing A for a matrix product."""
LARGEST_FLIPPED = 320
"""OpenBLAS computes a small lower triangle so much more quickly that it pays to transpose it."""
FEW_ENTRIES = 100
"""Up to here, one slow call of hypot beats the several that guard a sum of squares."""
SAFE_NORMS = (1e-140, 1e140)
SAFE_RANGE = (1e-100, 1e100)
"""Columns of these lengths neither overflow nor underflow when squared and inverted."""


def product(A: Array, B: Array) -> Array:
    """Return ``A @ B`` without copying a contiguous operand."""
    a, transpose_a = _column_major(A)
    if B.shape[1] == 1:
        return blas.dgemv(1.0, a, B[:, 0], trans=transpose_a)[:, None]
    if 1 < B.shape[1] <= FEW_COLUMNS and A.size >= 2**15:
        return np.array([blas.dgemv(1.0, a, b, trans=transpose_a) for b in B.T]).T
    b, transpose_b = _column_major(B)
    if transpose_a and A.shape[1] >= 1024 and A.shape[1] > len(A) > 4 * B.shape[1]:
        # Long inner products are up to twice as quick with the thin operand on the left.
        return np.asfortranarray(blas.dgemm(1.0, b, a, trans_a=not transpose_b).T)
    return blas.dgemm(1.0, a, b, trans_a=transpose_a, trans_b=transpose_b)


def gram(A: Array) -> Array:
    """Return the upper triangle of ``A @ A.T``, with zeros below it."""
    return sum_of_grams([A], len(A))


def sum_of_grams(blocks: Iterable[Array], size: int) -> Array:
    """Return the column-major upper triangle of the sum of ``A @ A.T``, with zeros below it."""
    K, lower = np.zeros((size, size), order="F"), size <= LARGEST_FLIPPED
    for a, transpose in map(_column_major, blocks):
        blas.dsyrk(1.0, a, beta=1.0, c=K, trans=transpose, lower=lower, overwrite_c=True)
    return np.asfortranarray(K.T) if lower else K


def add_gram(K: Array, A: Array) -> None:
    """Add ``A @ A.T`` to the upper triangle of the column-major K."""
    a, transpose = _column_major(A)
    blas.dsyrk(1.0, a, beta=1.0, c=K, trans=transpose, overwrite_c=True)


def column_norms(A: Array) -> Array:
    """Return the length of each column, also where its square leaves the range of float64."""
    if A.size <= FEW_ENTRIES:
        return np.hypot.reduce(A, axis=0, initial=0.0)
    norms = np.sqrt(np.einsum("ij,ij->j", A, A))
    unsafe = ((norms < SAFE_NORMS[0]) | (norms > SAFE_NORMS[1])).nonzero()[0]
    for start in range(0, unsafe.size, 256):
        part = unsafe[start : start + 256]
        if (columns := A[:, part]).any():
            with np.errstate(over="ignore", under="ignore"):
                _, exponents = np.frexp(np.abs(columns).max(axis=0))
                scaled = np.ldexp(columns, -exponents)
                norms[part] = np.ldexp(np.sqrt(np.einsum("ij,ij->j", scaled, scaled)), exponents)
    return norms


def _column_major(A: Array) -> tuple[Array, bool]:
    return (A, False) if A.flags.f_contiguous else (A.T, True)
