"""Coordinates for the span of the samples, in which a ridge needs no more than n x n matrices."""

import numpy as np

from fast.linalg.blas import Array
from fast.linalg.householder import BlockedQR, svd
from fast.linalg.rank import resolved
from fast.samples.interface import Samples


class Span:
    """``H = coordinates @ Q.T`` for an orthonormal Q, which is never formed.

    A multiple of the identity looks the same in every orthonormal basis. So the features of wide
    data are gone through once, and each fold works on its rows of the coordinates.
    """

    def __init__(self, data: Samples) -> None:
        is_long = data.is_wide and data.varying.size
        self.data, self._rows = data, data.condensed() if is_long else data.copied()
        H = self._rows.H[:, self._rows.varying]
        self._qr = BlockedQR(H.T) if self._rows.is_wide else None
        # Some column has to stand for data that does not vary at all.
        H = H if H.size else np.zeros((len(H), 1))
        self.coordinates: Array = H if self._qr is None else self._qr.R.T

    def expand(self, B: Array) -> Array:
        """Return ``Q B``, with exact zeros for the constant features."""
        B = B if self._qr is None else self._qr.expand(B)
        return self._rows.by_feature(B[: self._rows.varying.size])


def truncated_svd(A: Array, rounding_level: float) -> tuple[Array, Array, Array]:
    """Return the thin SVD without the singular values that its own rounding could explain."""
    U, s, V = svd(A)
    rank = np.count_nonzero(resolved(s, rounding_level, units=0))
    return U[:, :rank], s[:rank], V[:, :rank]
