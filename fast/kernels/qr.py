"""The safe route to ``H^+ C``: a blocked QR of the long side, then an SVD of the small factor."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from fast.kernels.blas import EPS, Array, Indices, column_norms, product
from fast.kernels.cholesky import smallest_singular_value
from fast.kernels.householder import BlockedQR, graded_qr, svd
from fast.kernels.regression import Regression
from fast.kernels.samples import SIMILAR_UNITS, Samples

CLEARLY = 16
"""The margin by which an estimate of the smallest singular value must exceed rounding."""


@dataclass(frozen=True)
class Triangular:
    """``H[:, varying] = U[:, order] L Q.T``, with L lower triangular and Q orthonormal."""

    L: Array
    order: Indices
    expand: Callable[[Array], Array]
    """Multiplies by Q."""


class TruncatedSVD:
    """``H[:, varying] = U diag(s) V.T diag(units)``, without what rounding could explain.

    Each feature is measured in its own magnitude, so that the rank does not depend on the units.
    """

    def __init__(self, data: Samples) -> None:
        self.data = data = data.for_qr()
        self.units: Array = np.ldexp(0.5, np.frexp(data.magnitudes[data.varying])[1])
        self._same_units = not data.may_equilibrate or (
            data.is_wide and self.units.max() / SIMILAR_UNITS <= self.units.min()
        )
        if self._same_units:
            self.units[:] = self.units.max()
        self._qr = data.long_qr(self.units)

    @cached_property
    def _small(self) -> tuple[Array, Array, Array]:
        U, s, V = svd(self._qr.R.T if self.data.is_wide else self._qr.R)
        rank = np.count_nonzero(s > self.data.rounding_level * max(s[0], 1))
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
        return product(self._small[0].T, self._qr.contrasts)

    @cached_property
    def V(self) -> Array:
        return self._qr.expand(self._small[2])

    @cached_property
    def triangular(self) -> Triangular:
        if self._same_units:
            return Triangular(np.diag(self.s * self.units[0]), np.arange(self.rank), self._times_V)
        Q, R, order = graded_qr(self.V * self.units[:, None])
        return Triangular(self.s[order, None] * R.T, order, lambda B: product(Q, B))

    def regression(self, root: float = 0.0) -> Regression:
        """Return the W of least norm that minimises ``||H W - C||^2 + root^2 ||W||^2``."""
        solution, fitted = self._ridge(root) if root else (self._least_norm(), self.contrasts)
        W, scales = self._by_feature(solution, self.s[0] * self.units)
        return Regression(W, fitted, scales)

    def interpolation(self) -> Regression | None:
        """Return ``H^+ C`` without the SVD, if the samples are clearly affinely independent.

        One more feature, a constant, then gives H full row rank. It gets no weight, because the
        contrasts sum to zero.
        """
        if not (self.data.is_wide and self._same_units):
            return None
        R, C = self._qr.R, self._qr.contrasts
        size = max(float(np.sqrt(np.square(R).sum())), 1)
        full = BlockedQR(np.vstack([R, np.full(len(R), size / len(R))]))
        if not smallest_singular_value(full.R) > CLEARLY * self.data.rounding_level * size:
            return None
        solution = self._qr.expand(full.expand(lapack.dtrtrs(full.R, C, trans=1)[0])[:-1])
        W, scales = self._by_feature(solution / self.units[0], size * self.units)
        return Regression(W, C, scales, is_perfect=True)

    def _by_feature(self, solution: Array, scales: Array) -> tuple[Array, Array]:
        return self.data.by_feature(self._padded(solution), self._padded(scales))

    def _padded(self, A: Array) -> Array:
        """Put zeros in for the constant features."""
        result = np.zeros((self.data.shape[1], *A.shape[1:]))
        result[self.data.varying] = A
        return result

    def _times_V(self, B: Array) -> Array:
        return self._qr.expand(product(self._small[2], B))

    def _least_norm(self) -> Array:
        coefficients = self.contrasts / self.s[:, None]
        if not self._same_units and self.rank < len(self.units):
            shortest = least_norm(self.V, self.units, coefficients)
            if shortest is not None:
                return shortest
        return self._times_V(coefficients) / self.units[:, None]

    def _ridge(self, root: float) -> tuple[Array, Array]:
        form = self.triangular
        Q, R, pivots = graded_qr(np.vstack([form.L, root * np.eye(self.rank)]))
        fitted = product(Q[: self.rank].T, self.contrasts[form.order])
        return form.expand(lapack.dtrtrs(R, fitted)[0][np.argsort(pivots)]), fitted


def least_norm(V: Array, units: Array, coefficients: Array) -> Array | None:
    """Return the shortest W with ``V.T diag(units) W = coefficients``, if float64 can tell it."""
    Q, R, order = graded_qr(V * units[:, None])
    solved, singular = lapack.dtrtrs(R, coefficients[order], trans=1)
    shortest, balanced = product(Q, solved), product(V, coefficients) / units[:, None]
    # The large features' weights come out of cancellation. Refining wins their digits back.
    residual = coefficients - product(V.T, shortest * units[:, None])
    shortest += product(Q, lapack.dtrtrs(R, residual[order], trans=1)[0])
    return None if singular or _lives_off_rounding(shortest, balanced, units) else shortest


def _lives_off_rounding(shortest: Array, balanced: Array, units: Array) -> bool:
    """Whether the least-norm solution builds on the rounding errors of large features.

    That takes dependent features some 1 / eps times larger than others that matter. Float64
    cannot tell the shortest solution then, and the one that is shortest in each feature's own
    unit still projects the samples correctly. Such a solution's terms cancel in half their digits
    or more. Those of a large feature that merely has an offset, as a timestamp has, do not.
    """
    if not np.isfinite(shortest).all():
        return True
    condition = column_norms(shortest).max() * units.max()
    terms, fewest = (np.abs(W * units[:, None]).max() for W in (shortest, balanced))
    return bool(condition * len(units) * EPS > 1 and terms * np.sqrt(EPS) > fewest)


def regress(data: Samples) -> Regression | None:
    """Return ``H^+ C``, or None if H is all rounding."""
    factors = TruncatedSVD(data)
    return factors.interpolation() or (factors.regression() if factors.rank else None)
