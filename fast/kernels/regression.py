"""What both routes compute: the least-norm regression of the class contrasts on the data."""

from dataclasses import dataclass

from fast.kernels.blas import Array


@dataclass(frozen=True)
class Regression:
    """``W = H^+ C``. Its span is that of the discriminant directions."""

    W: Array
    fitted: Array
    """``H W`` in some orthonormal basis. Its singular values are the canonical correlations."""
    error_scales: Array
    """W is exact for data whose columns are off by about eps times these."""
