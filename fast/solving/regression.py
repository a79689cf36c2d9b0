"""What both routes compute: the least-norm regression of the class contrasts on the data."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fast.linalg.blas import Array
from fast.linalg.householder import rows_triangle


@dataclass(frozen=True)
class Regression:
    """``W = H^+ C``. Its span is that of the discriminant directions."""

    W: Array
    fitted: Array
    """``H W`` in some orthonormal basis. Its singular values are the canonical correlations."""
    error_scales: Array
    """W is exact for data whose columns are off by about eps times these."""
    is_perfect: bool = False
    """Whether ``H W = C``, so that every correlation is 1."""
    unrefined: float = 0.0
    """What the Gram route may have left of the error in ``H W``, beside what the scales explain."""

    @classmethod
    def of(
        cls, W: Array, fitted: Array, error_scales: Array, root: float, unrefined: float = 0.0
    ) -> Self:
        """A ridge is a regression on H with ``root * I`` as further samples."""
        fitted = np.vstack([fitted, root * rows_triangle(W)]) if root else fitted
        return cls(W, fitted, error_scales, unrefined=unrefined)
