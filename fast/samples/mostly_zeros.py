"""Making use of the zeros in data such as term counts, whether or not it comes as sparse."""

from collections.abc import Iterator
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fast.linalg.blas import Array, sum_of_grams

DENSE_ENOUGH = 0.04
"""From this share of nonzeros in a column on, BLAS beats the product of two sparse matrices."""
NONZEROS_PER_BYTE = 1 / 320
"""A nonzero takes about 50 bytes in all its copies, which must stay small beside the array."""
SAMPLED_ROWS = 16
SCANNED_ENTRIES = 2**18


def compressed(X: NDArray[Any]) -> Any:
    """Return X as a sparse matrix, or None if it has too many nonzeros."""
    if X.flags.f_contiguous and not X.flags.c_contiguous:
        transposed = compressed(X.T)
        return None if transposed is None else transposed.T
    typical = median(int(np.count_nonzero(row)) for row in X[:: max(1, len(X) // SAMPLED_ROWS)])
    if typical > NONZEROS_PER_BYTE * X[0].nbytes:
        return None
    step, parts, found = max(1, SCANNED_ENTRIES // X.shape[1]), [], 0
    most, is_counted = NONZEROS_PER_BYTE * X.nbytes, False
    for start in range(0, len(X), step):
        block = X[start : start + step]
        is_nonzero = block != 0
        found += int(np.count_nonzero(is_nonzero))
        if not is_counted and found > most * min(1, 0.1 + 1.25 * (start + step) / len(X)):
            # There may be too many, and counting the rest is quicker than gathering it in vain.
            rest = (X[first : first + step] != 0 for first in range(start + step, len(X), step))
            if found + sum(map(np.count_nonzero, rest)) > most:
                return None
            is_counted = True
        rows, columns = np.divmod(np.flatnonzero(is_nonzero), X.shape[1])
        parts.append((block[rows, columns], columns, np.bincount(rows, minlength=len(block))))
    values, columns, lengths = map(np.concatenate, zip(*parts, strict=True))
    starts = np.concatenate([[0], np.cumsum(lengths)])
    return sparse.csr_array((values.astype(np.float64), columns, starts), shape=X.shape)


def gram(A: Any, block: int) -> Array:
    """Return the upper triangle of ``A @ A.T`` for a CSC matrix.

    A column costs the square of its nonzeros in a sparse product. The few full ones, such as
    common words, would take most of the time, so they go to BLAS in dense blocks.
    """
    size = A.shape[0]
    is_full = np.diff(A.indptr) >= DENSE_ENOUGH * size
    K = sum_of_grams(_dense_blocks(A, np.flatnonzero(is_full), block), size)
    if not is_full.all():
        rest = A[:, ~is_full].tocsr()
        for start in range(0, size, block):
            end = start + block
            columns = (rest[start:end] @ rest[:end].T).toarray()
            columns[:, start:] = np.tril(columns[:, start:])
            K[:end, start:end] += columns.T
    return K


def _dense_blocks(A: Any, columns: NDArray[np.intp], block: int) -> Iterator[Array]:
    for start in range(0, columns.size, block):
        yield A[:, columns[start : start + block]].toarray()
