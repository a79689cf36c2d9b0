"""Coordinates for the span of the samples, in which a ridge needs no more than n x n matrices."""

import numpy as np

from fast.kernels.blas import Array
from fast.kernels.centring import Centred
from fast.kernels.householder import BlockedQR, svd


class Span:
    """``H = coordinates @ Q.T`` for an orthonormal Q, which is never formed.

    A multiple of the identity looks the same in every orthonormal basis. So the features of wide
    data are gone through once, and each fold works on its rows of the coordinates.
    """

    def __init__(self, data: Centred) -> None:
        self.data, self._varying = data, data.varying
        # Some column has to stand for data that does not vary at all.
        if not self._varying.size:
            self._varying = np.arange(1)
        H = data.H[:, self._varying]
        self._qr = BlockedQR(H.T) if data.is_wide else None
        self.coordinates: Array = H if self._qr is None else self._qr.R.T

    def expand(self, B: Array) -> Array:
        """Return ``Q B``, with exact zeros for the constant features."""
        expanded = np.zeros((self.data.shape[1], B.shape[1]))
        expanded[self._varying] = B if self._qr is None else self._qr.expand(B)
        return expanded


def truncated_svd(A: Array, rounding_level: float) -> tuple[Array, Array, Array]:
    """Return the thin SVD without the singular values that its own rounding could explain."""
    U, s, V = svd(A)
    rank = np.count_nonzero(s > rounding_level * s[0])
    return U[:, :rank], s[:rank], V[:, :rank]
