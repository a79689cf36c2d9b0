"""The leave-one-out error of the ridge regression of the class contrasts, for many ridges.

With ``H = U diag(s) V.T``, a residual over one minus its leverage is the error that the sample
would have had if it were left out. One decomposition gives both for every ridge.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import linalg

from fast.linalg.blas import SAFE_RANGE, Array, product
from fast.linalg.memory import require_room
from fast.linalg.rank import resolved
from fast.samples.interface import Samples

FACTORS = np.logspace(1, -12, 27)
"""Of the largest eigenvalue. Below the last, the rounding of a Gram matrix would choose."""
IDLE = 100
"""A ridge this many times below the least eigenvalue changes the model no further."""
WORST = 4
"""A sample counts at most as much as one put in another class, or an outlier would choose."""


@dataclass(frozen=True)
class LeaveOneOut:
    U: Array
    variances: Array
    """The eigenvalues of S_t, falling."""
    C: Array

    @classmethod
    def of(cls, data: Samples) -> Self:
        if not SAFE_RANGE[0] < data.spreads.max() < SAFE_RANGE[1]:
            raise ValueError("X is too large or too small to choose a ridge in float64. Scale X.")
        sides = data.shape[0], 2 * min(data.shape)
        require_room(data.shape, "the room to choose a ridge", sides, "Give the regularization.")
        squares, V = linalg.eigh(data.gram(), lower=False, overwrite_a=True, driver="evd")
        squares, V = squares[::-1], V[:, ::-1]
        rank = np.count_nonzero(resolved(squares, data.rounding_level, units=0.0))
        squares, V = squares[:rank], V[:, :rank]
        U = V if data.is_wide else data.times(V / np.sqrt(squares))
        return cls(U, squares / data.shape[0], data.C)

    def best(self) -> tuple[float, float]:
        """Return the best ridge and its error."""
        ridges = FACTORS * self.variances[0]
        ridges = ridges[ridges >= self.variances[-1] / IDLE]
        errors = self.errors(ridges)
        return float(ridges[errors.argmin()]), float(errors.min())

    def errors(self, ridges: Array) -> Array:
        """Return the sums of squares, relative to that of the contrasts."""
        U, C = self.U, self.C
        ridges = np.maximum(ridges, FACTORS[-1] * self.variances[0])
        # What the ridge leaves unfitted is added up on its own, since 1 - leverage would cancel.
        left = ridges / (self.variances[:, None] + ridges)
        fitted, squares = product(U.T, C), np.square(U)
        outside = C - product(U, fitted)
        free = np.maximum(1 - 1 / len(U) - squares.sum(axis=1, keepdims=True), 0)
        divisors = free + product(squares, left)
        sizes = np.square(C).sum(axis=1)
        most, sums = WORST * np.maximum(sizes, sizes.mean()), []
        for share, divisor in zip(left.T, divisors.T, strict=True):
            misses = (outside + product(U, share[:, None] * fitted)) / divisor[:, None]
            sums.append(np.minimum(np.square(misses).sum(axis=1), most).sum())
        return np.array(sums) / C.shape[1]
