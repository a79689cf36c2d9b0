"""Dense or sparse samples that are never copied as a whole.

Centring is left implicit: ``H W = X W - 1 (mean @ W)``. That cancels in a feature whose mean is
large, so there the mean is subtracted as each block is read. Such a feature has next to no zeros,
so sparse data stays sparse.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas

from fast.kernels import reading
from fast.kernels.bands import banded
from fast.kernels.blas import Array, Indices, product
from fast.kernels.centring import centre
from fast.kernels.householder import BlockedQR, triangle
from fast.kernels.reading import Block, Reader, multiply
from fast.kernels.samples import LongFactors, Samples, class_contrasts, sizes

LARGEST_OFFSET = 32
"""A feature is centred implicitly while its magnitude is at most this many times its spread."""
MANY_CLASSES = 12
"""From here on, adding each sample to its own class beats a dense product with all classes."""


class Blocks(Samples):
    """H is what the reader yields, minus ``_offset``."""

    def __init__(self, X: Any, codes: Indices) -> None:
        self._given, self._codes, self._counts = X, codes, np.bincount(codes)
        self._contrasts = class_contrasts(self._counts)
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            shares = self._measure(Reader(X))
            if not np.isfinite(self._norms).all():
                self._reader.require_finite()
            shift = np.where(shares > 1 - LARGEST_OFFSET**-2, self._offset, 0)
            cancelling = np.flatnonzero(shift)
            if cancelling.size and self._may_stay_in_place(cancelling):
                shift[:] = 0
            elif cancelling.size:
                shares = self._measure(Reader(X, shift))
            self.mean = shift + self._offset
            self.class_means = shift + self._class_offsets if shift.any() else self._class_offsets
            spreads = self._norms * np.sqrt(np.maximum(1 - shares, 0))
            if cancelling.size and not shift.any():
                spreads[cancelling] = centre(X[:, cancelling], codes).spreads
        self.spreads, self.magnitudes = sizes(spreads, self.mean, len(codes))
        self._constant = np.flatnonzero((self.spreads == 0) & (self._norms > 0))
        if self._constant.size and shift.any():
            self._measure(Reader(X, shift, kept=self.spreads > 0))

    @property
    def shape(self) -> tuple[int, int]:
        return self._given.shape

    @property
    def C(self) -> Array:  # type: ignore[override]
        return self._contrasts[self._codes]

    @property
    def error_scales(self) -> Array:
        return self._norms

    def for_qr(self) -> Samples:
        if not self.is_wide:
            return self
        if reading.is_in_memory(self._given):
            return centre(self._given, self._codes)
        return banded(self, self._copy, self._wide_qr)

    def gram(self) -> Array:
        K, n = self._reader.gram(), self.shape[0]
        if not self.is_wide:
            return blas.dsyr(-n, self._offset, a=K, overwrite_a=True)
        ones = np.ones(n)
        means = blas.dsymv(1 / n, K, ones)
        return blas.dsyr2(-1.0, means - means.mean() / 2, ones, a=K, overwrite_a=True)

    def times(self, W: Array) -> Array:
        result = np.zeros((self.shape[0], W.shape[1]), order="F")
        for rows, columns, block in self._reader.blocks():
            result[rows] += multiply(block, W[columns])
        return _centred(result)

    def transposed_times(self, A: Array) -> Array:
        A = _centred(A)
        if self._reader.whole is not None:
            result = multiply(self._reader.whole.T, A)
        else:
            result = np.zeros((self.shape[1], A.shape[1]), order="F")
            for rows, columns, block in self._reader.blocks():
                result[columns] += multiply(block.T, A[rows])
        result[self._constant] = 0
        return result

    def between(self) -> Array:
        weights = self._contrasts * self._counts[:, None]
        result = product((self._class_offsets - self._offset).T, weights)
        result[self._constant] = 0
        return result

    def normal_residual(self, W: Array) -> Array:
        result, total = np.zeros(W.shape), np.zeros(W.shape[1])
        for rows, block, scores in self._row_scores(W):
            residual = self._contrasts[self._codes[rows]] - scores
            result += multiply(block.T, residual)
            total += residual.sum(axis=0)
        return result - np.outer(self._offset, total)

    def scores(self, W: Array) -> Array:
        if self.is_wide:
            return self.times(W)
        R = np.zeros((0, W.shape[1]))
        for _, _, scores in self._row_scores(W):
            R = triangle(R, scores)
        return R

    def long_qr(self, units: Array) -> LongFactors:
        return self._wide_qr(self.varying, units[0]) if self.is_wide else self._tall_qr(units)

    def _may_stay_in_place(self, cancelling: Indices) -> bool:
        """Whether these features' means are small beside the whole of dense wide data.

        Wide data is accurate normwise only, so a few such features do not pay for reading X in
        shifted blocks. A term that every document has once is one.
        """
        if not (self.is_wide and isinstance(self._given, np.ndarray)):
            return False
        is_few = cancelling.size * LARGEST_OFFSET <= self.shape[1]
        theirs, whole = np.hypot.reduce(self._norms[cancelling]), np.hypot.reduce(self._norms)
        return bool(is_few and 2 * theirs <= whole)

    def _measure(self, reader: Reader) -> Array:
        """Take the means and the column norms. Return the mean's share of each squared norm."""
        (n, m), self._reader = self.shape, reader
        if reader.whole is not None:
            means = _share_of_means(reader.whole, self._codes, self._counts)
            self._norms = reading.norms(reader.whole)
        else:
            means, self._norms = np.zeros((m, len(self._counts)), order="F"), np.zeros(m)
            for rows, columns, block in reader.blocks():
                means[columns] += _share_of_means(block, self._codes[rows], self._counts)
                norms = reading.norms(block)
                self._norms[columns] = norms if self.is_wide else np.hypot(self._norms, norms)
        self._class_offsets = means.T
        self._offset = product(means, self._counts[:, None] / n)[:, 0]
        return n * np.square(self._offset / np.where(self._norms > 0, self._norms, 1))

    def _row_scores(self, W: Array) -> Iterator[tuple[slice, Block, Array]]:
        """For tall data, yield each block of rows with its part of ``H W``."""
        centre = product(self._offset[None], W)
        for rows, _, block in self._reader.blocks():
            yield rows, block, multiply(block, W) - centre

    def _tall_qr(self, units: Array) -> LongFactors:
        varying = self.varying
        R = np.zeros((0, 1 + varying.size + self._contrasts.shape[1]))
        for rows, _, block in self._reader.dense_blocks(8 * R.shape[1]):
            A = (block[:, varying] - self._offset[varying]) / units
            C = self._contrasts[self._codes[rows]]
            R = triangle(R, np.hstack([np.ones((len(A), 1)), A, C]))
        return LongFactors.of_tall(R, varying.size)

    def _columns(self, features: Indices) -> Iterator[tuple[slice, Array]]:
        """For wide data, yield positions among these rising features, and their rows of ``H.T``."""
        n, m = self.shape
        for _, columns, block in self._reader.dense_blocks(int(np.sqrt(n * m))):
            start, end = np.searchsorted(features, [columns.start, columns.stop])
            if start < end:
                own = features[start:end]
                A = (block if len(own) == block.shape[1] else block[:, own - columns.start]).T
                A = np.subtract(A, self._offset[own, None], order="F")
                A -= A.mean(axis=1, keepdims=True)
                yield slice(start, end), A

    def _copy(self, features: Indices) -> Array:
        return np.vstack([A for _, A in self._columns(features)]).T

    def _wide_qr(self, features: Indices, unit: float) -> LongFactors:
        """Factor each block, and then their triangles. A block's Q is recomputed when needed."""
        n = self.shape[0]

        def factors() -> Iterator[tuple[slice, BlockedQR]]:
            for part, A in self._columns(features):
                A /= unit
                yield part, BlockedQR(A if len(A) >= n else np.pad(A, ((0, n - len(A)), (0, 0))))

        top = BlockedQR(np.vstack([each.R for _, each in factors()]))

        def expand(B: Array) -> Array:
            parts, result = top.expand(B), np.empty((len(features), B.shape[1]))
            for i, (part, each) in enumerate(factors()):
                result[part] = each.expand(parts[i * n : (i + 1) * n])[: len(result[part])]
            return result

        return LongFactors(top.R, self.C, expand)


def _share_of_means(block: Block, codes: Indices, counts: Indices) -> Array:
    """Return what these samples add to the class means, as (features, classes)."""
    if len(counts) >= MANY_CLASSES and isinstance(block, np.ndarray) and block.flags.c_contiguous:
        entries = 1 / counts[codes], codes, np.arange(len(codes) + 1)
        return (sparse.csc_array(entries, shape=(len(counts), len(codes))) @ block).T
    return multiply(block.T, (codes[:, None] == np.arange(len(counts))) / counts)


def _centred(A: Array) -> Array:
    return A - A.sum(axis=0) / len(A)
