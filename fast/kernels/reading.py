"""Reading an array, a memory-mapped file or a sparse matrix in float64 blocks."""

from collections.abc import Iterator
from mmap import mmap
from typing import Any

import numpy as np
from scipy import sparse

from fast.kernels import mostly_zeros
from fast.kernels.blas import Array, column_norms, product, sum_of_grams

BLOCK_BYTES = 2**21
"""A block of this size stays in the cache between two products."""
LEAST_BLOCK = 256
"""Thinner blocks slow syrk down."""
COPIED_BYTES = 2**24
"""Samples that need converting or shifting are converted once if they take no more than this."""
EVERYTHING = slice(None)

Block = Any
"""A float64 array or sparse matrix."""


class Reader:
    """``(X - shift) * kept``, in blocks along the long side."""

    def __init__(self, X: Any, shift: Array | None = None, kept: Any = None) -> None:
        n, m = self.shape = X.shape
        if not sparse.issparse(X) and min(n, m) >= LEAST_BLOCK and max(n, m) >= 16 * LEAST_BLOCK:
            compressed = mostly_zeros.compressed(X)
            X = X if compressed is None else compressed
        self.is_wide, self._is_sparse = m >= n, sparse.issparse(X)
        self._X, self._shift, self._kept = X, shift, kept
        if self._is_sparse:
            self._X = _prepare_sparse(X, shift, kept).asformat("csc" if self.is_wide else "csr")
        elif 8 * n * m <= COPIED_BYTES:
            self._X, self._shift = self._convert(X, EVERYTHING), None
        self.whole: Block | None = None
        """Wide data that needs no converting is read as this one block."""
        if self.is_wide and (self._is_sparse or self._is_ready(self._X)):
            self.whole = self._X

    def blocks(self) -> Iterator[tuple[slice, slice, Block]]:
        """Yield rows, columns and their block."""
        if self.whole is not None:
            yield EVERYTHING, EVERYTHING, self.whole
        elif self._is_sparse:
            yield from self._cut(max(LEAST_BLOCK, self.shape[0] // 64))
        else:
            yield from self.dense_blocks()

    def dense_blocks(self, least: int = 0) -> Iterator[tuple[slice, slice, Array]]:
        for rows, columns, block in self._cut(max(least, self._block_length)):
            dense = block.toarray() if self._is_sparse else self._convert(block, columns)
            yield rows, columns, dense

    def gram(self) -> Array:
        """Return the upper triangle of the short side's Gram matrix."""
        X = self._X
        if self._is_sparse:
            return mostly_zeros.gram(X if self.is_wide else X.T, self._block_length)
        blocks = [X] if self._is_ready(X) else (block for _, _, block in self.dense_blocks())
        return sum_of_grams((A if self.is_wide else A.T for A in blocks), min(self.shape))

    def require_finite(self) -> None:
        for _, _, block in self.blocks():
            require_finite(block.data if self._is_sparse else block)

    @property
    def _block_length(self) -> int:
        # Two blocks are alive at a time, and must stay small beside an input of one byte an entry.
        return max(LEAST_BLOCK, min(BLOCK_BYTES // (8 * min(self.shape)), max(self.shape) // 128))

    def _cut(self, length: int) -> Iterator[tuple[slice, slice, Any]]:
        for start in range(0, max(self.shape), length):
            part = slice(start, start + length)
            rows, columns = (EVERYTHING, part) if self.is_wide else (part, EVERYTHING)
            yield rows, columns, self._X[rows, columns]

    def _is_ready(self, block: Any) -> bool:
        return bool(self._shift is None and block.dtype == np.float64 and block.flags.forc)

    def _convert(self, block: Any, columns: slice) -> Array:
        if self._shift is None:
            return block if self._is_ready(block) else np.array(block, dtype=np.float64)
        shifted = np.subtract(block, self._shift[columns], dtype=np.float64)
        if self._kept is not None:
            shifted[:, ~self._kept[columns]] = 0
        return shifted


def multiply(block: Block, B: Array) -> Array:
    return product(block, B) if isinstance(block, np.ndarray) else block @ B


def norms(block: Block) -> Array:
    """Return the length of each column."""
    if not sparse.issparse(block):
        return column_norms(block)
    by_column, result = block.tocsc(), np.zeros(block.shape[1])
    used = np.flatnonzero(np.diff(by_column.indptr))
    result[used] = np.hypot.reduceat(np.abs(by_column.data), by_column.indptr[used])
    return result


def require_finite(values: Any) -> None:
    if not np.isfinite(values).all():
        fault = "NaN" if np.isnan(values).any() else "infinity"
        raise ValueError(f"Input X contains {fault}. Drop or impute those values.")


def is_in_memory(X: Any) -> bool:
    """Whether X is a dense array, and no view of a mapped file."""
    while isinstance(X, np.ndarray) and X.base is not None:
        X = X.base
    return not (isinstance(X, mmap) or sparse.issparse(X))


def _prepare_sparse(X: Any, shift: Array | None, kept: Any) -> Any:
    X = X.astype(np.float64, copy=not X.has_canonical_format)
    X.sum_duplicates()
    if shift is not None:
        X = X - sparse.csr_array(np.ones((X.shape[0], 1))) @ sparse.csr_array(shift[None])
    return X if kept is None else X @ sparse.diags_array(kept.astype(np.float64))
