"""The passes over weighted samples that moments need. Each takes them in blocks of rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import starmap
from operator import add
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast.linalg.blas import Array, Indices, column_norms, gram, sum_of_grams
from fast.linalg.householder import triangle
from fast.linalg.memory import require_room
from fast.samples.reading import class_sums, dense, is_ready, require_finite

BLOCK_ENTRIES = 2**18
"""A block of this size stays in the cache between its centring and its product."""
LEAST_ROWS = 512
STRIDE = 17
"""A prime, so that labels in rotation seldom keep in step with it."""
NEAR = 4
"""Class means within this many spreads of the origin cost the covariance about one digit."""


@dataclass(frozen=True)
class Rows:
    """Some rows of X, each with a class and a positive weight. X is never changed."""

    X: Any
    """An array or a sparse matrix."""
    rows: Indices
    """Rising positions in X."""
    codes: Indices
    """The class of each of these rows, numbered from 0 without gaps."""
    weights: Array

    @classmethod
    def one_class(cls, X: NDArray[Any], weights: Array) -> "Rows":
        return cls(X, np.arange(len(X)), np.zeros(len(X), np.intp), weights)

    @property
    def features(self) -> int:
        return self.X.shape[1]

    @cached_property
    def class_weights(self) -> Array:
        return np.bincount(self.codes, self.weights).astype(np.float64)

    @cached_property
    def shares(self) -> Array:
        """Each row's part of the whole weight."""
        return self.weights / self.class_weights.sum()

    @cached_property
    def _is_uniform(self) -> bool:
        return bool(self.weights.min() == self.weights.max())

    def copy(self) -> Array:
        return self._take(self.rows)

    def rough_means(self) -> Array:
        """Return centres within a few spreads of the class means, from few rows if many are there.

        Rows that hold a share s of a class's weight have their mean within 1 / sqrt(s) spreads.
        If the origin seems as good a centre, it is taken, since that needs no subtracting.
        """
        if len(self.rows) < STRIDE * LEAST_ROWS:
            return self._means()
        few = Rows(self.X, self.rows[::STRIDE], self.codes[::STRIDE], self.weights[::STRIDE])
        held = np.bincount(few.codes, few.weights, len(self.class_weights)) / self.class_weights
        if held.min() * 2 * STRIDE < 1:
            return self._means()
        means, (part, block) = few._means(), next(few.blocks(LEAST_ROWS))
        spreads = column_norms(block - means[few.codes[part]]) / np.sqrt(len(block))
        return means * (self.sizes(means) > NEAR * spreads).any()

    def sizes(self, means: Array) -> Array:
        """Return the root mean square of each feature's class means."""
        return mean_sizes(means, self.class_weights / self.class_weights.sum())

    def class_means(self, rough: Array) -> Array:
        """Return the class means. Summing deviations keeps an offset out of the rounding errors."""
        correction = sum(self._averaged(part, block) for part, block in self._deviations(rough))
        return self._checked(rough + correction)

    def covariance(self, rough: Array) -> tuple[Array, Array]:
        """Return the upper triangle of the pooled covariance and the class means, in one pass."""
        correction = np.zeros(rough.shape)

        def weighted(part: slice, block: Array) -> Array:
            correction[:] += self._averaged(part, block)
            return (block if self._is_uniform else block * np.sqrt(self.shares[part, None])).T

        is_one_block = self._is_uniform and len(self.rows) == self.X.shape[0] and is_ready(self.X)
        blocks = self.blocks(len(self.rows) * is_one_block)
        blocks = self._deviations(rough) if rough.any() else blocks
        K = sum_of_grams(starmap(weighted, blocks), self.features)
        if self._is_uniform:
            K /= len(self.rows)
        K -= gram(correction.T * np.sqrt(self.class_weights / self.class_weights.sum()))
        means = self._checked(rough + correction)
        if not rough.any() and (self.sizes(means) ** 2 > (2 * NEAR) ** 2 * K.diagonal()).any():
            return self.covariance(means)
        return K, means

    def triangular_root(self, means: Array) -> Array:
        """Return R with ``R.T R`` the pooled covariance, by Householder QR."""
        m = self.features
        R = np.empty((0, m))
        for part, block in self._deviations(means, max(8 * m, BLOCK_ENTRIES // m)):
            block *= np.sqrt(self.shares[part, None])
            R = triangle(R, block)
        return R

    def short_root(self, means: Array) -> Array:
        """Return a root of the pooled covariance with one row less than samples in each class.

        A class's weighted deviations sum to zero. The reflection that takes that sum to the
        class's first row changes the other rows as a shift of the mean would.
        """
        firsts = np.unique(self.codes, return_index=True)[1]
        u = np.sqrt(self.weights[firsts] / self.class_weights)[:, None]
        centres = means + (self._take(self.rows[firsts]) - means) * (u / (1 + u))
        rest = np.delete(np.arange(len(self.rows)), firsts)
        sides = len(rest), self.features
        require_room(self.X.shape, "a root of its covariance", sides, "LDA needs none.")
        root = np.empty(sides)
        others = Rows(self.X, self.rows[rest], self.codes[rest], self.weights[rest])
        for part, block in others._deviations(centres):
            np.multiply(block, np.sqrt(self.shares[rest[part], None]), out=root[part])
        return root

    def are_zero(self, features: Indices) -> bool:
        return not any(block[:, features].any() for _, block in self.blocks())

    def power_sums(self, mean: Array, units: Array) -> Array:
        """Return the weighted sum of ``a a.T``, for ``a = [1, z, z^2]`` and standardised z."""
        m = self.features

        def powers(part: slice, block: NDArray[Any]) -> Array:
            a = np.empty((len(block), 2 * m + 1))
            a[:, 0] = 1
            z = np.subtract(block, mean, out=a[:, 1 : m + 1])
            z /= units
            np.square(z, out=a[:, m + 1 :])
            if not self._is_uniform:
                a *= np.sqrt(self.weights[part, None])
            return a.T

        upper = sum_of_grams(starmap(powers, self.blocks(BLOCK_ENTRIES // (2 * m + 1))), 2 * m + 1)
        return (upper + np.triu(upper, 1).T) * (self.weights[0] if self._is_uniform else 1)

    def _means(self) -> Array:
        return reduce(add, starmap(self._averaged, self.blocks()))

    def _checked(self, means: Array) -> Array:
        """NaN and infinity show in the means, which saves a search of X."""
        if not np.isfinite(means).all():
            for _, block in self.blocks():
                require_finite(block)
        return means

    def blocks(self, rows: int = 0) -> Iterator[tuple[slice, NDArray[Any]]]:
        step = max(rows or BLOCK_ENTRIES // self.features, LEAST_ROWS)
        takes_all = len(self.rows) == self.X.shape[0]
        for start in range(0, len(self.rows), step):
            part = slice(start, start + step)
            yield part, self._take(part if takes_all else self.rows[part])

    def _take(self, rows: slice | Indices) -> NDArray[Any]:
        return dense(self.X[rows]).astype(np.float64, copy=False)

    def _deviations(self, centres: Array, rows: int = 0) -> Iterator[tuple[slice, Array]]:
        for part, block in self.blocks(rows):
            own = centres.take(self.codes[part], axis=0, mode="clip")
            yield part, np.subtract(block, own, out=own)

    def _averaged(self, part: slice, block: NDArray[Any]) -> Any:
        """Return what a block adds to each class's mean."""
        codes = self.codes[part]
        shares = self.weights[part] / self.class_weights[codes]
        return class_sums(block, codes, shares, len(self.class_weights)).T


def mean_sizes(means: Array, shares: Array) -> Array:
    return column_norms(means * np.sqrt(shares)[:, None])
