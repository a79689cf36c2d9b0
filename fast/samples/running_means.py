"""Class means of a stream, and the rows that each chunk adds to the scatter matrices."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.factors import norm
from fast.linalg.householder import right_singular
from fast.linalg.rank import Accuracy, resolved, rounding_level
from fast.linalg.records import Record
from fast.samples.interface import TOO_SMALL
from fast.samples.resolution import EXACT, Resolution

SMALLEST_NOISE = 1e-300
"""A direction can be as long as sqrt(n) over the noise, which must not overflow."""


@dataclass(frozen=True)
class RunningMeans(Record, kind="running means"):
    """Classes are numbered in their order of arrival. Nothing is ever changed in place."""

    origin: Array
    """A point near the mean. Measured from it, constant features are exactly zero."""
    counts: Indices
    offsets: Array
    """The class means minus the origin."""
    magnitudes: Array
    """The length of each feature's column, which sets the size of its rounding errors."""
    spreads: Array
    """The same for the samples minus the origin that each was measured from."""
    resolution: Resolution = EXACT

    @classmethod
    def about(cls, origin: NDArray[Any]) -> "RunningMeans":
        """Return the means of no samples."""
        m = len(origin)
        nothing = np.zeros(0, np.intp), np.zeros((0, m)), np.zeros(m), np.zeros(m)
        return cls(origin.astype(np.float64), *nothing)

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @property
    def offset(self) -> Array:
        """The mean minus the origin."""
        return np.einsum("i,ij->j", self.counts / max(self.n, 1), self.offsets)

    @property
    def between(self) -> Array:
        """B with ``B.T B = n S_b``, one row a class."""
        return np.sqrt(self.counts)[:, None] * (self.offsets - self.offset)

    @property
    def rounding_level(self) -> float:
        return rounding_level(max(self.n, len(self.origin)))

    @property
    def noise(self) -> float:
        """The size that float64's rounding can give a singular value of the centred samples."""
        return self.rounding_level * norm(self.magnitudes[self.spreads > 0])

    @property
    def hidden(self) -> Indices:
        """The features that vary beyond their own rounding, but not beyond that of the others.

        On wide data the shortest solution gives such features no weight anyway.
        """
        if self.n <= np.count_nonzero(self.spreads):
            return np.zeros(0, np.intp)
        is_real = self.spreads > self.rounding_level * self.magnitudes
        return np.flatnonzero(is_real & (self.spreads <= self.noise))

    def accuracy(self) -> Accuracy:
        """A stream rotates the features, which spreads float64's errors of all over each."""
        given = self.resolution.accuracy(self.magnitudes * (self.spreads > 0), self.spreads, self.n)
        return given.spread_out()

    def resolved(self, s: Array, V: Array, basis: Array | None = None) -> NDArray[np.bool_]:
        """Decide for the singular values and right vectors of a scatter's factor in some basis."""
        return self.accuracy().resolves(s, V, basis)

    def rank(self, between: Array) -> int:
        """Return that of a factor of S_b. Errors in the samples average out of their means."""
        s = right_singular(between)[0]
        return int(resolved(s, self.rounding_level, self.noise / self.rounding_level).sum())

    def centred_for(self, X: Array) -> "RunningMeans":
        """Return the same means, measured from near the mean that they will have with X.

        From a distant origin, such as an outlier, every sample would be rounded as coarsely as
        that one, and the errors would pass for a dimension of the data.
        """
        with np.errstate(over="ignore", invalid="ignore"):
            total = self.n * self.offset + (X - self.origin).sum(axis=0)
            origin = self.origin + total / (self.n + len(X))
            return replace(self, origin=origin, offsets=self.offsets - (origin - self.origin))

    def plus(self, X: Array, codes: Indices) -> "RunningMeans":
        """Return the means with these samples too."""
        with np.errstate(over="ignore", invalid="ignore"):
            magnitudes = np.hypot(self.magnitudes, column_norms(X))
            if not np.isfinite(4 * np.sqrt(self.n + len(X)) * norm(magnitudes)):
                raise ValueError("X is too large: its sums overflow float64. Scale X down.")
        shifted = X - self.origin
        counts, offsets = self._padded(codes)
        present, sizes, centres, _ = _groups(shifted, codes)
        counts[present] += sizes
        offsets[present] += (sizes / counts[present])[:, None] * (centres - offsets[present])
        spreads = np.hypot(self.spreads, column_norms(shifted))
        means = RunningMeans(self.origin, counts, offsets, magnitudes, spreads, self.resolution)
        if spreads.any() and means.noise < SMALLEST_NOISE:
            raise ValueError(TOO_SMALL)
        return means

    def within_rows(self, X: Array, codes: Indices) -> Array:
        """Return A, one row a sample, such that these samples add ``A.T A`` to ``n S_w``."""
        return _added_rows(X - self.origin, codes, *self._padded(codes))

    def total_rows(self, X: Array) -> Array:
        """Return the same for ``n S_t``."""
        one_class = np.zeros(len(X), np.intp)
        return _added_rows(X - self.origin, one_class, np.array([self.n]), self.offset[None])

    def _padded(self, codes: Indices) -> tuple[Indices, Array]:
        new = max(int(codes.max()) + 1 - len(self.counts), 0)
        room = np.zeros((new, len(self.origin)))
        return np.append(self.counts, np.zeros(new, np.intp)), np.vstack([self.offsets, room])


def _groups(X: Array, codes: Indices) -> tuple[Indices, Indices, Array, Indices]:
    """Return the classes in a chunk, their sizes and means, and each sample's place among them."""
    present, places, sizes = np.unique(codes, return_inverse=True, return_counts=True)
    averaging = np.zeros((len(X), len(present)))
    averaging[np.arange(len(X)), places] = 1 / sizes[places]
    centres = product(X.T, averaging).T
    if len(present) < len(X):
        # A long sum is off by many roundings of the mean. The sum of the deviations takes them out.
        deviations = centres.take(places, axis=0)
        centres = centres + product(np.subtract(X, deviations, out=deviations).T, averaging).T
    return present, sizes, centres, places


def _added_rows(X: Array, codes: Indices, counts: Indices, means: Array) -> Array:
    """s samples of mean d join n of mean c. They add their scatter and ``ns/(n+s) (d-c)(d-c)^T``.

    Their deviations from d sum to zero, so one shift of all s rows supplies the second term.
    """
    present, sizes, centres, places = _groups(X, codes)
    share = np.sqrt(counts[present] / (counts[present] + sizes))[:, None]
    return X - (centres - share * (centres - means[present]))[places]
