"""Samples in any form that are never copied as a whole.

Centring is left implicit: ``H W = X W - 1 (mean @ W)``. That cancels in a feature whose mean is
large, so there the mean is subtracted as each block is read. Such a feature has next to no zeros,
so sparse data stays sparse.
"""

from copy import copy
from typing import Any, Self

import numpy as np
from scipy.linalg import blas

from fast.linalg.blas import Array, Indices, product
from fast.linalg.factors import norm
from fast.linalg.householder import triangle
from fast.samples import condensing, reading
from fast.samples.centred import Centred, centre
from fast.samples.interface import Samples, class_contrasts, sizes
from fast.samples.reading import Block, Reader, class_sums, multiply
from fast.samples.resolution import EXACT, Resolution

LARGEST_OFFSET = 32
"""A feature is centred implicitly while its magnitude is at most this many times its spread."""


class InPlace(Samples):
    """H is what the reader yields, minus ``_offset``."""

    _shift: Array | None = None
    _divisors: Array | None = None

    def __init__(self, X: Any, codes: Indices, resolution: Resolution = EXACT) -> None:
        self._given, self._codes, self._resolution = X, codes, resolution
        self._counts = np.bincount(codes)
        self._contrasts = class_contrasts(self._counts)
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            shares = self._measure(Reader(X))
            if not np.isfinite(self._norms.max()):
                self._reader.require_finite()
            self.mean, self.class_means = self._offset, self._class_offsets
            self._constant = cancelling = (shares > 1 - LARGEST_OFFSET**-2).nonzero()[0]
            if cancelling.size or not np.isfinite(self._norms.max()):
                self.spreads, magnitudes = self._take_out(cancelling, shares)
            else:
                self.spreads, magnitudes = self._norms * np.sqrt(1 - shares), self._norms
        self.accuracy = resolution.accuracy(magnitudes, self.spreads, len(codes))

    @property
    def shape(self) -> tuple[int, int]:
        return self._given.shape

    @property
    def C(self) -> Array:  # type: ignore[override]
        return self._contrasts[self._codes]

    @property
    def error_scales(self) -> Array:
        return self._norms

    def divided(self, divisors: Array) -> Self:
        """Return the samples with each feature divided by a positive number.

        In other units a mean may no longer be small beside the whole, so all large ones go.
        """
        other, kept = copy(self), np.where(self.spreads > 0, divisors, np.inf)
        other._divisors, other.spreads = divisors, self.spreads / divisors
        other.accuracy = self.accuracy.mapped(lambda units: units / divisors)
        if self._shift is None and (is_large := self._norms > LARGEST_OFFSET * self.spreads).any():
            other._measure(Reader(self._given, self._offset * is_large, kept))
        else:
            other._reader, other._norms = Reader(self._given, self._shift, kept), self._norms / kept
            other._offset, other._class_offsets = self._offset / kept, self._class_offsets / kept
        return other

    def gram(self) -> Array:
        K, n = self._reader.gram(), self.shape[0]
        if not self.is_wide:
            return blas.dsyr(-n, self._offset, a=K, overwrite_a=True)
        ones = np.ones(n)
        means = blas.dsymv(1 / n, K, ones)
        return blas.dsyr2(-1.0, means - means.sum() / (2 * n), ones, a=K, overwrite_a=True)

    def times(self, W: Array) -> Array:
        if self.is_wide:
            return _centred(self._reader.fold(lambda part, block: multiply(block, W[part])))
        return _centred(self._reader.stack(lambda _, block: multiply(block, W)))

    def transposed_times(self, A: Array) -> Array:
        A = _centred(A)
        if self.is_wide:
            result = self._reader.stack(lambda _, block: multiply(block.T, A))
        else:
            result = self._reader.fold(lambda part, block: multiply(block.T, A[part]))
        result[self._constant] = 0
        return result

    def between(self) -> Array:
        weights = self._contrasts * self._counts[:, None]
        result = product((self._class_offsets - self._offset).T, weights)
        result[self._constant] = 0
        return result

    def normal_residual(self, W: Array) -> Array:
        codes, contrasts, offset = self._codes, self._contrasts, self._offset
        targets = contrasts + product(offset[None], W)

        def gradient(rows: slice, block: Block) -> Array:
            residual = targets[codes[rows]] - multiply(block, W)
            return multiply(block.T, residual) - np.outer(offset, residual.sum(axis=0))

        return self._reader.fold(gradient)

    def scores(self, W: Array) -> Array:
        if self.is_wide:
            return self.times(W)
        origin = product(self._offset[None], W)
        return self._reader.fold(lambda _, block: triangle(multiply(block, W) - origin), triangle)

    def condensed(self) -> Centred:
        if not self.is_wide:
            return condensing.tall(self, self._reader, self._offset, self._codes)
        if reading.is_in_memory(self._given):
            return self.copied()
        return condensing.wide(self, self._reader, self._offset)

    def copied(self) -> Centred:
        if not isinstance(self._given, np.ndarray):
            return condensing.copied(self, self._reader, self._offset)
        whole = centre(self._given, self._codes, self._resolution)
        return whole if self._divisors is None else condensing.divided(whole, self._divisors)

    def _measure(self, reader: Reader) -> Array:
        """Take the means and the column norms. Return the mean's share of each squared norm."""
        n, k, codes, self._reader = self.shape[0], len(self._counts), self._codes, reader
        shares, is_wide = 1 / self._counts, self.is_wide

        def measured(part: slice, block: Block) -> Array:
            own, result = codes if is_wide else codes[part], np.empty((k + 1, block.shape[1]))
            result[:k], result[k] = class_sums(block, own, shares[own], k).T, reading.norms(block)
            return result.T

        table = (reader.stack(measured) if is_wide else reader.fold(measured, _added)).T
        self._class_offsets, self._norms = table[:k], table[k]
        self._offset = product(self._class_offsets.T, self._counts[:, None] / n)[:, 0]
        return n * np.square(self._offset / np.where(self._norms > 0, self._norms, 1))

    def _take_out(self, cancelling: Indices, shares: Array) -> tuple[Array, Array]:
        """Measure the features with large means again. Return all spreads and magnitudes."""
        stays = self._may_stay_in_place(cancelling)
        if not stays:
            self._shift = np.zeros(self.shape[1])
            self._shift[cancelling] = self._offset[cancelling]
            shares = self._measure(Reader(self._given, self._shift))
            self.mean = self._shift + self._offset
            self.class_means = self._shift + self._class_offsets
        spreads = self._norms * np.sqrt(np.maximum(1 - shares, 0))
        if stays:
            spreads[cancelling] = centre(self._given[:, cancelling], self._codes).spreads
        spreads, magnitudes = sizes(spreads, self.mean, self.shape[0])
        self._constant = np.flatnonzero((spreads == 0) & (self._norms > 0))
        if self._constant.size and not stays:
            self._measure(Reader(self._given, self._shift, np.where(spreads > 0, 1, np.inf)))
        return spreads, magnitudes

    def _may_stay_in_place(self, cancelling: Indices) -> bool:
        """Whether these features' means are small beside the whole of dense wide data.

        Wide data is accurate normwise only, so a few such features do not pay for reading X in
        shifted blocks. A term that every document has once is one.
        """
        if not (self.is_wide and isinstance(self._given, np.ndarray) and cancelling.size):
            return False
        is_few = cancelling.size * LARGEST_OFFSET <= self.shape[1]
        return is_few and 2 * norm(self._norms[cancelling]) <= norm(self._norms) < np.inf


def _added(first: Array, second: Array) -> Array:
    """Add the measures of two blocks of rows. The last column holds norms."""
    return np.column_stack([first[:, :-1] + second[:, :-1], np.hypot(first[:, -1], second[:, -1])])


def _centred(A: Array) -> Array:
    return A - A.sum(axis=0) / len(A)
