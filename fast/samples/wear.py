"""A running bound on the rounding errors of moments that samples were taken out of.

Errors stay when the samples that caused them go. Those of separate steps are taken to add up as
independent ones do. Sizes enter as powers of two, so that they give no sample away.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fast.linalg.blas import Array, Indices
from fast.linalg.factors import norm
from fast.linalg.records import Record
from fast.samples.rows import mean_sizes


@dataclass(frozen=True)
class Wear(Record, kind="wear of moments"):
    """The variance along g is off by ``2 |errors g| |peaks g|``, and by ``relative`` of itself."""

    samples: int
    codes: Indices
    weights: Array
    """These three are the moments' own when the bound was last brought up to date."""
    mean_errors: Array
    anchors: Array
    """Roughly where the class means were at first. Their errors count as far as they move."""
    root_errors: Array
    peaks: Array
    """The largest spread that each feature has had, or the furthest that its means have moved."""
    relative: float

    @property
    def errors(self) -> Array:
        shares = self.weights / self.weights.sum()
        return np.hypot(self.root_errors, mean_sizes(self.mean_errors, shares))

    def along(self, S: Array) -> tuple[float, float]:
        """Return the errors and the peaks, as multiples of the spreads that S whitens."""
        return norm(self.errors[:, None] * S), norm(self.peaks[:, None] * S)

    def without_spread(self, constant: NDArray[np.bool_], means: Array) -> "Wear":
        """Return the bound once these features' columns of the root are known to be zero."""
        return replace(
            self,
            anchors=np.where(constant, means, self.anchors),
            root_errors=self.root_errors * ~constant,
            peaks=self.peaks * ~constant,
        )


def rough(sizes: Array) -> Array:
    """Return the powers of two just below the sizes."""
    return np.ldexp(0.5 * (sizes > 0), np.frexp(sizes)[1])
