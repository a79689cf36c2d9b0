"""How accurately each feature is known, and the one decision on rank that follows from it.

With n samples of m features, a direction is dropped if its spread is below the entries' earlier
rounding times ``min(sqrt(m), 1.5 + 1.5 sqrt(m / n))``, plus ``4 sqrt(max(n, m)) eps`` of the
magnitudes for the computation.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from fast.linalg.blas import EPS, Array, column_norms, product
from fast.linalg.cholesky import CLEARLY
from fast.linalg.factors import norm, times
from fast.linalg.householder import graded_qr, right_singular, triangle


def rounding_level(size: int) -> float:
    """Return what float64's rounding can give a singular value, relative to the data."""
    return 4 * math.sqrt(size) * EPS


def resolved(s: Array, level: float, units: Array | float = 1.0) -> NDArray[np.bool_]:
    """Return which of these falling singular values are more than errors could explain.

    ``units`` are the lengths of their right singular vectors, weighted by ``Accuracy.units``. They
    are 1 for a matrix whose columns were divided by those. The SVD adds an error of its own, which
    goes with the largest value.
    """
    return s > level * np.maximum(units, s[:1])


@dataclass(frozen=True)
class Accuracy:
    """Errors can give the samples a spread of ``level * ||units * g||`` along a direction g."""

    level: float
    magnitudes: Array
    """The length of each column before centring, which sets the size of float64's errors."""
    units: Array
    """The magnitudes, raised for a feature that was rounded more coarsely before it came."""

    @property
    def is_coarse(self) -> bool:
        return self.units is not self.magnitudes

    @property
    def similar(self) -> int:
        """Features whose units differ by less may share the largest. That costs as many digits."""
        return 1 if self.is_coarse else 2**10

    def mapped(self, change: Callable[[Array], Array]) -> Self:
        """Return the accuracy of other columns, given how their errors follow from these."""
        magnitudes = change(self.magnitudes)
        units = change(self.units) if self.is_coarse else magnitudes
        return type(self)(self.level, magnitudes, units)

    def spread_out(self) -> Self:
        """Return the accuracy after float64 has mixed all features, as a rotation of them does."""
        whole = np.full(len(self.units), norm(self.magnitudes))
        units = whole + (self.units - self.magnitudes) if self.is_coarse else whole
        return type(self)(self.level, whole, units)

    def along(self, V: Array, basis: Array | None = None) -> Array:
        """Return the units of the orthonormal directions ``basis @ V``."""
        if self.units.min() == self.units.max():
            return np.full(V.shape[1], self.units[0])
        return column_norms(self.units[:, None] * (V if basis is None else times(basis, V)))

    def resolves(self, s: Array, V: Array, basis: Array | None = None) -> NDArray[np.bool_]:
        """Decide for singular values in the data's units, given their right vectors."""
        return resolved(s, self.level, self.along(V, basis))

    def resolves_all(self, smallest: float) -> bool:
        """Whether an estimate of the smallest singular value settles it, without the vectors."""
        return bool(resolved(np.array([smallest / CLEARLY]), self.level, self.units.max())[0])

    def noise(self, G: Array, computed: Array | float = 0.0) -> float:
        """Return a safe bound on the spread that errors give any column of G.

        ``computed`` are the magnitudes that the errors of computing G go with.
        """
        units = np.maximum(self.units + 7 * self.magnitudes, computed)
        return float(column_norms((self.level * units)[:, None] * G).max())


def as_divisors(units: Array) -> Array:
    """Return divisors that take a feature without a unit to zero."""
    return np.where(units > 0, units, np.inf)


def row_space(A: Array, level: float, units: float = 1.0) -> tuple[Array, Array]:
    """Return the resolved singular values of an equilibrated A, and their right vectors."""
    s, V = right_singular(A)
    rank = np.count_nonzero(resolved(s, level, units))
    return s[:rank], V[:, :rank]


def inverse_root(A: Array, accuracy: Accuracy) -> Array:
    """Return S with ``S S.T = (A.T A)^+``. It has a column for each resolved direction."""
    used = np.flatnonzero(A.any(axis=0))
    units = accuracy.units[used]
    scaled = A[:, used] / units
    root = _clear_inverse(scaled, accuracy.level) if used.size else np.zeros((0, 0))
    if root is not None:
        root /= units[:, None]
    else:
        s, V = row_space(scaled, accuracy.level)
        if 0 < len(s) < len(V):
            root = least_norm(V, units, np.diag(1 / s), accuracy.level)
        root = V / s / units[:, None] if root is None else root
    S = np.zeros((A.shape[1], root.shape[1]))
    S[used] = root
    return S


def _clear_inverse(A: Array, level: float) -> Array | None:
    """Return the inverse of A's triangle, if its norm shows that all directions are resolved."""
    if len(A) < A.shape[1]:
        return None
    R = triangle(A)
    inverse, singular = lapack.dtrtri(R)
    bounds = np.sqrt([np.square(R).sum(), 0 if singular else 1 / np.square(inverse).sum()])
    return inverse if resolved(bounds, level)[1] else None


def least_norm(V: Array, units: Array, coefficients: Array, level: float) -> Array | None:
    """Return the shortest W with ``V.T diag(units) W = coefficients``, if the data can tell it.

    The coefficients are for scores of at most unit length. Errors must not explain those.
    """
    Q, R, order = graded_qr(V * units[:, None])
    solved, singular = lapack.dtrtrs(R, coefficients[order], trans=1)
    shortest, balanced = product(Q, solved), product(V, coefficients) / units[:, None]
    # The large features' weights come out of cancellation. Refining wins their digits back.
    residual = coefficients - product(V.T, shortest * units[:, None])
    shortest += product(Q, lapack.dtrtrs(R, residual[order], trans=1)[0])
    if singular or _lives_off_rounding(shortest, balanced, units):
        return None
    return shortest if level * column_norms(shortest * units[:, None]).max() < 1 else None


def _lives_off_rounding(shortest: Array, balanced: Array, units: Array) -> bool:
    """Whether the least-norm solution builds on the rounding errors of large features.

    That takes dependent features some 1 / eps times larger than others that matter. The data
    cannot tell the shortest solution then, and the one that is shortest in each feature's own
    unit still projects the samples correctly. Such a solution's terms cancel in half their digits
    or more. Those of a large feature that merely has an offset, as a timestamp has, do not.
    """
    if not np.isfinite(shortest).all():
        return True
    condition = column_norms(shortest).max() * units.max()
    terms, fewest = (np.abs(W * units[:, None]).max() for W in (shortest, balanced))
    return bool(condition * len(units) * EPS > 1 and terms * np.sqrt(EPS) > fewest)
