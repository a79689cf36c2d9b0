"""Reading X in float64 blocks: an array, a mapped file, a sparse matrix or a Dask array."""

from collections.abc import Callable, Iterator
from functools import reduce
from itertools import starmap
from mmap import mmap
from operator import add
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fast.linalg.blas import FEW_COLUMNS, Array, Indices, column_norms, product, sum_of_grams
from fast.samples import mostly_zeros
from fast.samples.slabs import fold_slabs, is_lazy

BLOCK_BYTES = 2**21
"""A block of this size stays in the cache between two products."""
LEAST_BLOCK = 256
"""Thinner blocks slow syrk down."""
COPIED_BYTES = 2**24
"""Samples that take no more than this in float64 may be copied freely."""
MANY_CLASSES = 20
"""From here on, adding each sample to its own class beats a dense product with all classes."""

T = TypeVar("T")
Block = Any
"""A float64 array or sparse matrix."""
Task = Callable[[slice, Block], T]
"""Takes positions on the long side and their block. It may run elsewhere, so it must not hold X."""


class Reader:
    """``(X - shift) / divisors``, in blocks along the long side."""

    def __init__(
        self, X: Any, shift: Array | None = None, divisors: Array | None = None, axis: int = -1
    ) -> None:
        n, m = self.shape = X.shape
        self._axis = int(m >= n) if axis < 0 else axis
        if isinstance(X, np.ndarray) and min(n, m) >= LEAST_BLOCK and max(n, m) >= 16 * LEAST_BLOCK:
            compressed = mostly_zeros.compressed(X)
            X = X if compressed is None else compressed
        self._X, self._shift, self._divisors = X, shift, divisors
        self._is_sparse = sparse.issparse(X)
        self._is_lazy = not isinstance(X, np.ndarray) and is_lazy(X)
        if self._is_sparse:
            self._X = _prepare_sparse(X, shift, divisors).asformat("csc" if self._axis else "csr")
        elif not self._is_lazy and is_small(X):
            self._X, self._shift, self._divisors = self._convert(X, slice(None)), None, None
        self.is_ready = not self._is_lazy and (self._is_sparse or self._is_ready(self._X))
        self._is_whole = self.is_ready and self._axis == 1
        """Wide data that needs no converting is read as one block."""

    def fold(self, task: Task[T], combine: Callable[[T, T], T] = add, dense_length: int = 0) -> T:
        """Combine the results of all blocks, in order. With a least length, they are dense."""
        return self._by_slab(
            lambda start, slab: reduce(combine, starmap(task, slab._blocks(start, dense_length))),
            combine,
        )

    def stack(self, task: Task[Array], dense_length: int = 0) -> Array:
        """Join the results of all blocks. Each has a row for each of its positions."""

        def filled(start: int, slab: Reader) -> Array:
            result, length = None, slab.shape[slab._axis]
            for part, block in slab._blocks(start, dense_length):
                rows = task(part, block)
                if len(rows) == length:
                    return rows
                result = np.empty((length, rows.shape[1]), order="F") if result is None else result
                result[part.start - start : part.stop - start] = rows
            assert result is not None
            return result

        return self._by_slab(filled, lambda first, second: np.vstack([first, second]))

    def gram(self) -> Array:
        """Return the upper triangle of the short side's Gram matrix, in column-major order."""
        return np.asfortranarray(self._by_slab(lambda _, slab: slab._gram(), add))

    def require_finite(self) -> None:
        self.fold(lambda _, block: require_finite(block), lambda _, __: None)

    def _by_slab(self, task: Callable[[int, "Reader"], T], combine: Callable[[T, T], T]) -> T:
        """A Dask array is read where its slabs are, each by a reader of its own."""
        if not self._is_lazy:
            return task(0, self)
        by_feature, axis = (self._shift, self._divisors), self._axis

        def read(part: slice, slab: Any) -> T:
            shift, divisors = (A[part] if axis and A is not None else A for A in by_feature)
            return task(part.start, Reader(slab, shift, divisors, axis))

        return fold_slabs(self._X, axis, read, combine)

    def _gram(self) -> Array:
        if self._is_sparse:
            return mostly_zeros.gram(self._X if self._axis else self._X.T, self._block_length)
        blocks = [self._X] if self.is_ready else (block for _, block in self._blocks())
        return sum_of_grams((A if self._axis else A.T for A in blocks), self.shape[1 - self._axis])

    @property
    def _block_length(self) -> int:
        # Two blocks are alive at a time, and must stay small beside an input of one byte an entry.
        return max(LEAST_BLOCK, min(BLOCK_BYTES // (8 * min(self.shape)), max(self.shape) // 128))

    def _blocks(self, start: int = 0, dense_length: int = 0) -> Iterator[tuple[slice, Block]]:
        total = self.shape[self._axis]
        if self._is_whole and not dense_length:
            yield slice(start, start + total), self._X
            return
        length = max(dense_length, self._block_length)
        if self._is_sparse and not dense_length:
            length = max(LEAST_BLOCK, total // 64)
        for first in range(0, total, length):
            part = slice(first, min(first + length, total))
            block = self._X[:, part] if self._axis else self._X[part]
            if not self._is_sparse:
                block = self._convert(block, part if self._axis else slice(None))
            yield slice(start + first, start + part.stop), dense(block) if dense_length else block

    def _is_ready(self, block: Any) -> bool:
        is_as_given = self._shift is None and self._divisors is None
        return is_as_given and is_ready(block)

    def _convert(self, block: Any, columns: slice) -> Array:
        if self._is_ready(block):
            return block
        if self._shift is None:
            if self._divisors is None:
                return np.array(block, dtype=np.float64)
            return np.divide(block, self._divisors[columns], dtype=np.float64)
        result = np.subtract(block, self._shift[columns], dtype=np.float64)
        if self._divisors is not None:
            result /= self._divisors[columns]
        return result


def dense(block: Any) -> NDArray[Any]:
    return np.asarray(block) if isinstance(block, np.ndarray) else block.toarray()


def multiply(block: Block, B: Array) -> Array:
    return product(block, B) if isinstance(block, np.ndarray) else block @ B


def is_summed_by_rows(block: Block, classes: int) -> bool:
    is_long = classes > FEW_COLUMNS and block.shape[0] >= max(LEAST_BLOCK, block.shape[1])
    is_by_rows = isinstance(block, np.ndarray) and block.flags.c_contiguous
    return bool(is_by_rows and (classes >= MANY_CLASSES or (is_long and block.size >= 2**16)))


def class_sums(block: Block, codes: Indices, shares: Array, classes: int) -> Array:
    """Return the sum of each class's rows, times their shares, as (features, classes)."""
    if is_summed_by_rows(block, classes):
        entries = shares, codes, np.arange(len(codes) + 1)
        return (sparse.csc_array(entries, shape=(classes, len(codes))) @ block).T
    weights = np.zeros((len(codes), classes), order="F")
    weights[np.arange(len(codes)), codes] = shares
    return multiply(block.T, weights)


def norms(block: Block) -> Array:
    """Return the length of each column."""
    if isinstance(block, np.ndarray):
        return column_norms(block)
    by_column, result = block.tocsc(), np.zeros(block.shape[1])
    used = np.flatnonzero(np.diff(by_column.indptr))
    result[used] = np.hypot.reduceat(np.abs(by_column.data), by_column.indptr[used])
    return result


def require_finite(block: Any) -> None:
    values = block if isinstance(block, np.ndarray) else block.data
    if not np.isfinite(values).all():
        fault = "NaN" if np.isnan(values).any() else "infinity"
        raise ValueError(f"Input X contains {fault}. Drop or impute those values.")


def is_ready(X: Any) -> bool:
    """Whether BLAS can take X as it is."""
    return bool(isinstance(X, np.ndarray) and X.dtype == np.float64 and X.flags.forc)


def is_small(X: Any) -> bool:
    return bool(8 * X.shape[0] * X.shape[1] <= COPIED_BYTES)


def is_in_memory(X: Any) -> bool:
    """Whether X is a dense array, and no view of a mapped file."""
    base = X
    while isinstance(base, np.ndarray) and base.base is not None:
        base = base.base
    return isinstance(X, np.ndarray) and not isinstance(base, mmap)


def _prepare_sparse(X: Any, shift: Array | None, divisors: Array | None) -> Any:
    X = X.astype(np.float64, copy=False)
    if shift is not None:
        X = X - sparse.csr_array(np.ones((X.shape[0], 1))) @ sparse.csr_array(shift[None])
    if divisors is not None:
        X = X.tocsr()
        X = sparse.csr_array((X.data / divisors[X.indices], X.indices, X.indptr), shape=X.shape)
    return X
