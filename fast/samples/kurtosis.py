"""The fourth moment that Ledoit and Wolf's estimate needs, in a form that later samples extend.

It is the sum of ``||z||^4`` over a class's standardised samples z. New samples move the mean and
the units of z, so the sum alone would not do.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fast.linalg.blas import Array
from fast.linalg.rank import as_divisors
from fast.linalg.records import Record
from fast.samples.rows import Rows

ROWS_PER_FEATURE = 4
"""Up to here the samples take less room than their power sums."""


@dataclass(frozen=True)
class Kurtosis(Record, kind="kurtosis"):
    """One class's samples while they are few, and their power sums afterwards."""

    mean: Array
    spreads: Array
    table: Array
    """The samples, or the sum of ``a a.T`` for ``a = [1, z, z^2]``."""
    weights: Array | None
    """The samples' weights. None if the table holds sums."""
    error: float = 0.0
    """A bound on what forgetting has added to the error of ``average``."""

    @classmethod
    def of(cls, samples: Rows, mean: Array, spreads: Array) -> "Kurtosis":
        if len(samples.rows) <= ROWS_PER_FEATURE * samples.features:
            return cls(mean, spreads, samples.copy(), samples.weights)
        return cls(mean, spreads, samples.power_sums(mean, as_divisors(spreads)), None)

    @classmethod
    def merge(cls, parts: Sequence["Kurtosis"], mean: Array, spreads: Array) -> "Kurtosis":
        """``mean`` and ``spreads`` are those of all the parts' samples."""
        weights = [part.weights for part in parts if part.weights is not None]
        if len(weights) < len(parts):
            sums = np.sum([part._sums(mean, spreads) for part in parts], axis=0)
            return cls(mean, spreads, sums, None, max(part.error for part in parts))
        rows = np.vstack([part.table for part in parts])
        return cls.of(Rows.one_class(rows, np.concatenate(weights)), mean, spreads)

    def without(self, gone: "Kurtosis", mean: Array, spreads: Array) -> "Kurtosis":
        """``mean`` and ``spreads`` are those of the other samples."""
        return Kurtosis(mean, spreads, self._sums(mean, spreads) - gone._sums(mean, spreads), None)

    def average(self) -> float:
        """Return the weighted mean of ``||z||^4``."""
        if self.weights is None:
            m = len(self.mean)
            return float(self.table[-m:, -m:].sum() / self.table[0, 0])
        z = self.table - self.mean
        z /= as_divisors(self.spreads)
        return float(np.average(np.einsum("ij,ij->i", z, z) ** 2, weights=self.weights))

    def _sums(self, mean: Array, spreads: Array) -> Array:
        """Return the power sums about another mean, in other units."""
        units = as_divisors(spreads)
        if self.weights is not None:
            return Rows.one_class(self.table, self.weights).power_sums(mean, units)
        slope, shift = self.spreads / units, (self.mean - mean) / units

        def restated(sums: Array) -> Array:
            one, z, squares = np.split(sums, [1, len(mean) + 1], axis=1)
            new_squares = squares * slope**2 + z * (2 * slope * shift) + one * shift**2
            return np.hstack([one, z * slope + one * shift, new_squares])

        return restated(restated(self.table).T)
