"""The safe route to ``H^+ C``: a blocked QR of the long side, then an SVD of the small factor."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from fast.linalg.blas import Array, Indices, product
from fast.linalg.cholesky import CLEARLY, smallest_singular_value
from fast.linalg.householder import BlockedQR, graded_qr, svd
from fast.linalg.rank import least_norm, resolved
from fast.samples.centred import Centred
from fast.samples.interface import Samples
from fast.solving.regression import Regression


@dataclass(frozen=True)
class Triangular:
    """``H[:, varying] = U[:, order] L Q.T``, with L lower triangular and Q orthonormal."""

    L: Array
    order: Indices
    expand: Callable[[Array], Array]
    """Multiplies by Q."""


class TruncatedSVD:
    """``H[:, varying] = U diag(s) V.T diag(units)``, without what errors could explain.

    Each feature is measured in its own unit, so that the rank does not depend on the data's.
    """

    def __init__(self, data: Centred) -> None:
        self.data, self.units = data, data.units[data.varying]
        H = data.H if data.varying.size == data.shape[1] else data.H[:, data.varying]
        A = np.divide(H, self.units, order="C" if data.is_wide else "F")
        self._qr = BlockedQR(A.T if data.is_wide else A)

    @cached_property
    def _small(self) -> tuple[Array, Array, Array]:
        U, s, V = svd(self._qr.R.T if self.data.is_wide else self._qr.R)
        rank = np.count_nonzero(resolved(s, self.data.rounding_level))
        return U[:, :rank], s[:rank], V[:, :rank]

    @property
    def s(self) -> Array:
        return self._small[1]

    @property
    def rank(self) -> int:
        return len(self.s)

    @cached_property
    def contrasts(self) -> Array:
        """``U.T C``."""
        C = self.data.C
        return product(self._small[0].T, C if self.data.is_wide else self._qr.coordinates(C))

    @cached_property
    def V(self) -> Array:
        return self._times_V(np.eye(self.rank))

    @cached_property
    def triangular(self) -> Triangular:
        if self.data.has_one_unit:
            return Triangular(np.diag(self.s * self.units[0]), np.arange(self.rank), self._times_V)
        Q, R, order = graded_qr(self.V * self.units[:, None])
        return Triangular(self.s[order, None] * R.T, order, lambda B: product(Q, B))

    def regression(self, root: float = 0.0) -> Regression:
        """Return the W of least norm that minimises ``||H W - C||^2 + root^2 ||W||^2``."""
        solution, fitted = self._ridge(root) if root else (self._least_norm(), self.contrasts)
        scales = self.s[0] * self.data.units_by_feature()
        return Regression(self.data.by_feature(solution), fitted, scales)

    def interpolation(self) -> Regression | None:
        """Return ``H^+ C`` without the SVD, if the samples are clearly affinely independent.

        One more feature, a constant, then gives H full row rank. It gets no weight, because the
        contrasts sum to zero.
        """
        if not self.data.has_one_unit:
            return None
        R, C = self._qr.R, self.data.C
        size = max(float(np.sqrt(np.square(R).sum())), 1)
        full = BlockedQR(np.vstack([R, np.full(len(R), size / len(R))]))
        bounds = np.array([size, smallest_singular_value(full.R) / CLEARLY])
        if not resolved(bounds, self.data.rounding_level)[1]:
            return None
        solution = self._qr.expand(full.expand(lapack.dtrtrs(full.R, C, trans=1)[0])[:-1])
        W = self.data.by_feature(solution / self.units[0])
        return Regression(W, C, size * self.data.units_by_feature(), is_perfect=True)

    def _times_V(self, B: Array) -> Array:
        short = product(self._small[2], B)
        return self._qr.expand(short) if self.data.is_wide else short

    def _least_norm(self) -> Array:
        coefficients = self.contrasts / self.s[:, None]
        if not self.data.has_one_unit and self.rank < len(self.units):
            shortest = least_norm(self.V, self.units, coefficients, self.data.rounding_level)
            if shortest is not None:
                return shortest
        return self._times_V(coefficients) / self.units[:, None]

    def _ridge(self, root: float) -> tuple[Array, Array]:
        form = self.triangular
        Q, R, pivots = graded_qr(np.vstack([form.L, root * np.eye(self.rank)]))
        fitted = product(Q[: self.rank].T, self.contrasts[form.order])
        return form.expand(lapack.dtrtrs(R, fitted)[0][np.argsort(pivots)]), fitted


def regress(data: Samples) -> Regression | None:
    """Return ``H^+ C``, or None if H is all rounding."""
    factors = TruncatedSVD(data.condensed())
    return factors.interpolation() or (factors.regression() if factors.rank else None)
