"""Matrix products on SciPy's BLAS.

NumPy and SciPy each ship an OpenBLAS with its own thread pool, and the idle pool spins while
the other works. A fit needs SciPy's LAPACK, so its products go through SciPy too.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

EPS = float(np.finfo(np.float64).eps)


def product(A: Array, B: Array) -> Array:
    """Return ``A @ B`` without copying a contiguous operand."""
    a, transpose_a = _column_major(A)
    if B.shape[1] == 1:
        return blas.dgemv(1.0, a, B[:, 0], trans=transpose_a)[:, None]
    b, transpose_b = _column_major(B)
    return blas.dgemm(1.0, a, b, trans_a=transpose_a, trans_b=transpose_b)


def gram(A: Array) -> Array:
    """Return the upper triangle of ``A @ A.T``, with zeros below it."""
    a, transpose = _column_major(A)
    return blas.dsyrk(1.0, a, trans=transpose)


def add_gram(K: Array, A: Array) -> None:
    """Add ``A @ A.T`` to the upper triangle of the column-major K."""
    a, transpose = _column_major(A)
    blas.dsyrk(1.0, a, beta=1.0, c=K, trans=transpose, overwrite_c=True)


def column_norms(A: Array) -> Array:
    """Return the length of each column, also where its square leaves the range of float64."""
    with np.errstate(over="ignore", under="ignore"):
        norms = np.sqrt(np.einsum("ij,ij->j", A, A))
        unsafe = np.flatnonzero((norms < 1e-140) | (norms > 1e140))
        for start in range(0, unsafe.size, 256):
            part = unsafe[start : start + 256]
            columns = A[:, part]
            if columns.any():
                _, exponents = np.frexp(np.abs(columns).max(axis=0))
                scaled = np.ldexp(columns, -exponents)
                norms[part] = np.ldexp(np.sqrt(np.einsum("ij,ij->j", scaled, scaled)), exponents)
    return norms


def _column_major(A: Array) -> tuple[Array, bool]:
    return (A, False) if A.flags.f_contiguous else (A.T, True)
