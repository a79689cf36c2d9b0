"""The row space of the data or of its deviations, with a rank that ignores the features' units."""

from dataclasses import dataclass

import numpy as np

from fast.kernels.blas import Array, column_norms
from fast.kernels.centring import Centred
from fast.kernels.householder import BlockedQR, svd
from fast.kernels.samples import SIMILAR_UNITS


@dataclass(frozen=True)
class Units:
    """What each feature is measured in, and how large rounding errors are in that measure."""

    of_features: Array
    """Powers of two. Constant features get 1."""
    are_equal: bool
    noise: float
    """A bound on the norm of the rounding errors in ``H / of_features``."""

    @classmethod
    def of(cls, data: Centred) -> "Units":
        """Choose as the QR route does, so that its errors are within ``noise`` too."""
        varying = data.varying
        own = np.ldexp(0.5, np.frexp(data.magnitudes[varying])[1])
        are_equal = bool(data.is_wide and own.max() / SIMILAR_UNITS <= own.min())
        units = np.ones(data.H.shape[1])
        units[varying] = own.max() if are_equal else own
        size = float(column_norms((data.spreads / units)[:, None])[0])
        return cls(units, are_equal, data.rounding_level * max(size, 1))


def right_singular(A: Array) -> tuple[Array, Array]:
    """Return s and V of the thin SVD, through a QR of the long side."""
    # Largest columns first keeps the small singular values of graded data accurate.
    order = np.argsort(-column_norms(A), kind="stable")
    if A.shape[0] <= A.shape[1]:
        factor = BlockedQR(A[:, order].T)
        _, s, V = svd(factor.R.T)
        V = factor.expand(V)
    else:
        _, s, V = svd(BlockedQR(A[:, order]).R)
    return s, V[np.argsort(order)]


def row_space(A: Array, rounding_level: float, noise: float = 0) -> tuple[Array, Array]:
    """Return the singular values that count by the QR route's rule and exceed ``noise``, and V."""
    s, V = right_singular(A)
    rank = np.count_nonzero(s > max(rounding_level * max(s[0], 1), noise))
    return s[:rank], V[:, :rank]
