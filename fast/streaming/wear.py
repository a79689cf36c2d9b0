"""What subtracting samples has cost a triangular factor in accuracy.

Rounding errors go with the size that the factor had when they were made, and stay when it shrinks.
So the largest sizes are remembered: only as powers of two, from which no sample can be read.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from fast.linalg.blas import Array
from fast.linalg.records import Record

MARGIN = 8
"""The magnitude is an estimate. Taking errors for a new direction would be the greater harm."""


@dataclass(frozen=True)
class Wear(Record, kind="wear"):
    """The pivots stand in for the lengths of all directions: if one shrinks, so does a pivot."""

    steps: int = 0
    norm: float = 0.0
    peaks: Array = field(default_factory=lambda: np.zeros(0))
    """Of the leading pivots. The others have come since the last subtraction."""

    def shrinkage(self, pivots: Array) -> float:
        """Return how many times longer some direction has been."""
        return float(np.max(self.peaks / np.abs(pivots[: len(self.peaks)]), initial=1))

    def magnitude(self, norm: float, pivots: Array) -> float:
        """Return the norm of a fresh factor with errors as large. Those of the steps add up."""
        return max(norm, self.norm) * self.shrinkage(pivots) * float(np.sqrt(1 + self.steps))

    def after(self, norm: float, pivots: Array) -> Self:
        """Count a subtraction from a factor of these sizes."""
        peaks = np.maximum(self._padded(len(pivots)), _rounded(np.abs(pivots)))
        return replace(self.at_least(norm), steps=self.steps + 1, peaks=peaks)

    def at_least(self, norm: float) -> Self:
        return replace(self, norm=max(self.norm, float(_rounded(np.array(norm)))))

    def turned(self, before: Array, after: Array, lost: Iterable[float] = ()) -> Self:
        """Carry the peaks over to the pivots in another basis, in the order of their sizes.

        ``lost`` are the lengths of directions that go. Each takes the place nearest to it.
        """
        places, sizes = list(range(len(before))), np.sort(np.log(np.abs(before)))
        for length in lost:
            del places[np.argmin(np.abs(sizes[places] - np.log(length)))]
        peaks = np.zeros(len(after))
        peaks[np.argsort(np.abs(after))] = np.sort(self._padded(len(before)))[places]
        return replace(self, peaks=peaks)

    def _padded(self, rank: int) -> Array:
        return np.append(self.peaks, np.zeros(rank - len(self.peaks)))


def _rounded(sizes: Array) -> Array:
    return np.ldexp(1.0, np.frexp(sizes / np.sqrt(2))[1])
