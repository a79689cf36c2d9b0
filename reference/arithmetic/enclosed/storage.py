"""The few operations that differ between a dense matrix and a sparse one. None of them rounds."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from reference.arithmetic.enclosed.intervals import Doubt, Floats

Stored = Any
"""A float64 array, or a CSR or CSC array that holds no entry twice."""


def canonical(A: Any) -> Stored:
    """Return a copy of anyone's sparse matrix."""
    if A.ndim != 2 or np.iscomplexobj(A):
        raise ValueError("X must be a matrix of real numbers.")
    rows = sparse.csr_array(A, copy=True)
    # Repeated entries are summed in the matrix's own type, as its dense form has them.
    rows.sum_duplicates()
    if not np.isfinite(rows.data).all():
        raise ValueError("X contains NaN or infinity.")
    return rows.astype(np.float64)


def values(A: Stored) -> Floats:
    """Return the stored entries as a vector."""
    return A.data if sparse.issparse(A) else A.ravel(order="K")


def dense(A: Stored) -> Floats:
    return A.toarray() if sparse.issparse(A) else A


def mapped(A: Stored, function: Callable[[Floats], Floats]) -> Stored:
    """Apply a function that takes zero to zero."""
    if sparse.issparse(A):
        # SciPy sorts indices in place, so two matrices must not share them.
        return type(A)((function(A.data), A.indices.copy(), A.indptr.copy()), shape=A.shape)
    return function(A)


def side_by_side(A: Stored, B: Floats) -> Stored:
    if sparse.issparse(A):
        return sparse.hstack([A, sparse.csr_array(B)], format="csr")
    return np.hstack([A, B])


def exponent(A: Stored) -> int:
    """Return the least e for which all magnitudes are below ``2^e``, or 0 if they are zero."""
    entries = values(A)
    return int(np.frexp(max(entries.max(initial=0), -entries.min(initial=0)))[1])


def column_ranges(A: Stored) -> tuple[Floats, Floats]:
    return dense(A.min(axis=0)).ravel(), dense(A.max(axis=0)).ravel()


def divided_exactly(A: Stored, divisors: Floats) -> Stored:
    """Divide each column by a power of two or, if it is constant, by twice its magnitude."""
    if sparse.issparse(A):
        A = A.tocsr()
        divisors = divisors[A.indices]

    def divide(entries: Floats) -> Floats:
        scaled = entries / divisors
        if not np.array_equal(scaled * divisors, entries):
            raise Doubt("the data spans more than the range of float64")
        return scaled

    return mapped(A, divide)
