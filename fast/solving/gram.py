"""The quick route to ``H^+ C``: Cholesky of the short side's Gram matrix, refined where needed.

The Gram matrix squares the condition number. Refinement against the data wins the digits back
as long as that square stays well below 1 / eps. Whatever this module cannot vouch for, it
declines by returning None.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack

from fast.linalg.blas import EPS, SAFE_RANGE, Array, add_gram, gram, product
from fast.linalg.cholesky import CLEARLY, PivotedCholesky
from fast.linalg.factors import norm
from fast.linalg.rank import resolved
from fast.samples.interface import Samples
from fast.solving.regression import Regression

MAX_CONDITION = 1e6
"""Up to here one step of refinement gains at least three digits."""
MAX_REFINEMENTS = 3
MOST_UNREFINED = 2**14 * EPS
"""A solution that may be further off is always refined."""

Solved = tuple[Array | None, float | None]
"""W, unless refinement failed; and its error, unless it was refined."""


@dataclass(frozen=True)
class GramSystem:
    """The normal equations of ``min ||H W - B||^2 + root^2 ||W||^2``, on H's short side."""

    data: Samples
    factor: PivotedCholesky
    condition: float
    scale: Array
    """For tall data, the column that equilibrates the features; zero for constant ones."""
    null: Array
    """For wide data, an orthonormal basis of the dependencies among the centred samples."""
    root: float

    @classmethod
    def of(cls, data: Samples, K: Array, root: float = 0.0, null: Array | None = None) -> Self:
        """Factor the short side's Gram matrix in place."""
        n, size = data.shape[0], len(K)
        null = np.zeros((n, 0)) if null is None else null
        scale, errors = np.zeros((size, 1)), data.error_scales
        K.flat[:: size + 1] += root**2
        if data.is_wide:
            # Centring makes the vector of ones a null vector. Right-hand sides are orthogonal to
            # the null vectors, so giving those an average eigenvalue changes no solution.
            average = K.trace() / n
            blas.dsyr(average / n, np.ones(n), a=K, overwrite_a=True)
            if null.size:
                add_gram(K, null * np.sqrt(average))
            squared_size = np.square(errors).sum() + n * root**2
        else:
            scale[data.varying, 0] = 1 / np.hypot(data.spreads[data.varying], root)
            K *= scale
            K *= scale.T
            squared_size = np.square(np.hypot(errors, root) * scale[:, 0]).sum()
        factor = PivotedCholesky.of(K, floor=EPS * squared_size)
        condition = np.sqrt(squared_size) / factor.smallest if factor.smallest else np.inf
        return cls(data, factor, condition, scale, null, root)

    @property
    def rank(self) -> int:
        """The rank of H, for a system without a ridge."""
        return self.factor.kept.size - self.data.is_wide

    def regression(self) -> Regression | None:
        data, scales = self.data, self.data.error_scales
        W, error = (
            self._solve_wide(C := self._reachable(data.C)) if data.is_wide else self._solve_tall()
        )
        if W is None or (data.is_wide and not _is_balanced(W, data)):
            return None
        left = EPS * self.condition if error is None else error
        if data.is_wide and not self.root:
            return Regression(W, C, scales, not self.null.size, left)
        if data.is_wide or error is None:
            return Regression.of(W, data.scores(W), scales, self.root, left)
        # The factor is accurate enough to stand for the data, ridge included.
        kept = self.factor.kept
        fitted = blas.dtrmm(1.0, self.factor.R, W[kept] / self.scale[kept])
        return Regression(W, fitted, scales, unrefined=left)

    def solve(self, B: Array) -> Array | None:
        """Return W, with an error that rounding the data could cause."""
        return (self._solve_wide(self._reachable(B)) if self.data.is_wide else self._solve_tall(B))[
            0
        ]

    def _tolerated_error(self, solution: Array) -> float | None:
        """Return the error in ``H W`` from the Gram matrix, or None if it calls for refinement.

        ``solution`` is what that matrix multiplies, over the longest that it could be. The matrix's
        entries err independently, so their errors have the norm of one row's.
        """
        magnified = self.condition**2 * norm(solution) / math.sqrt(len(solution))
        most = min(self.data.rounding_level * self.condition, MOST_UNREFINED)
        return EPS * magnified if EPS * magnified <= most else None

    def _reachable(self, B: Array) -> Array:
        return B - product(self.null, product(self.null.T, B)) if self.null.size else B

    def _has_converged(self, squared_change: float) -> bool:
        """A step leaves eps * condition^2 of the error in ``H W`` that it corrects."""
        return bool(abs(squared_change) * self.condition**2 <= 0.01)

    def _solve_wide(self, B: Array) -> Solved:
        """``W = H.T A``, where ``(H H.T + root^2 I) A = B``."""
        A = self.factor.solve(B)
        W = self.data.transposed_times(A)
        if (error := self._tolerated_error(A * self.factor.smallest**2)) is not None:
            return W, error
        for _ in range(MAX_REFINEMENTS):
            residual = self._reachable(B - self.data.times(W) - self.root**2 * A)
            step = self.factor.solve(residual)
            A += step
            W += self.data.transposed_times(step)
            if self._has_converged(np.square(residual).sum()):
                return W, None
        return None, None

    def _solve_tall(self, B: Array | None = None) -> Solved:
        """``W = (H.T H + root^2 I)^-1 H.T B``. None stands for C, which is read in blocks."""
        data, scale = self.data, self.scale
        moments = data.between() if B is None else data.transposed_times(B)
        W = scale * (first := self.factor.solve(scale * moments))
        if (error := self._tolerated_error(first * self.factor.smallest)) is not None:
            return W, error
        for _ in range(MAX_REFINEMENTS):
            gradient = (
                data.normal_residual(W) if B is None else data.transposed_times(B - data.times(W))
            ) - self.root**2 * W
            step = scale * self.factor.solve(scale * gradient)
            W += step
            if self._has_converged((step * gradient).sum()):
                return W, None
        return None, None


def regress(data: Samples) -> Regression | None:
    """Return ``H^+ C``, or None if the data needs the QR route."""
    system = factorize(data, data.gram()) if is_in_range(data) else None
    return system.regression() if system else None


def is_in_range(data: Samples) -> bool:
    """Whether the Gram matrix is that of the short side, and within float64's range."""
    spreads = data.spreads[data.varying]
    is_short = data.is_wide or data.shape[1] <= data.shape[0]
    return bool(is_short and SAFE_RANGE[0] <= spreads.min() and spreads.max() <= SAFE_RANGE[1])


def factorize(data: Samples, K: Array) -> GramSystem | None:
    """Return the system without a ridge, if its rank and its condition can be trusted."""
    system = GramSystem.of(data, K)
    factor, varying = system.factor, data.varying
    # Bounds on the extreme singular values, with each feature in its own unit.
    units, scale = data.accuracy.units[varying], 1 if data.is_wide else system.scale[varying, 0]
    bounds = np.array([varying.size**0.5, factor.smallest / CLEARLY / (units * scale).max()])
    if not (system.condition <= MAX_CONDITION and resolved(bounds, data.rounding_level)[1]):
        return None
    if not data.is_wide:
        # With dependent features the least-norm solution depends on their units: QR's business.
        return system if factor.kept.size == varying.size else None
    if not factor.dependent.size:
        return system
    null = _sample_dependencies(data, factor)
    return None if null is None else replace(system, null=null)


def _sample_dependencies(data: Samples, factor: PivotedCholesky) -> Array | None:
    """Return an orthonormal N with ``H.T N = 0``, or None if the data does not bear K's rank out.

    K cannot tell a singular value of sqrt(eps) from zero. The data can, feature by feature.
    """
    N, noise = factor.null_vectors(), data.rounding_level * data.accuracy.units
    # Most dependencies are repeated samples, whose exact coefficients need no refining.
    N = np.where(np.abs(N - np.rint(N)) < np.sqrt(EPS), np.rint(N), N)
    for _ in range(MAX_REFINEMENTS + 1):
        N = linalg.qr(N - N.mean(axis=0), mode="economic", check_finite=False)[0]
        correction, is_null = np.zeros_like(N), True
        # A few at a time, so that many dependencies take no more memory than a few.
        for part in np.array_split(np.arange(N.shape[1]), 1 + 32 * N.shape[1] // len(N)):
            if part.size:
                leftover = data.transposed_times(N[:, part])
                if (np.abs(leftover).max(axis=1) > noise).any():
                    correction[:, part], is_null = factor.solve(data.times(leftover)), False
        if is_null:
            return N
        N -= correction
    return None


def _is_balanced(W: Array, data: Samples) -> bool:
    """Whether W's shortest direction survives the rounding errors of its longest.

    Those errors, in ``H.T A``, leave the span of the samples, where refinement cannot see them.
    """
    if W.shape[1] == 1:
        return True
    squares = lapack.dsyev(gram(W.T), compute_v=False)[0]
    return bool(squares[-1] < squares[0] * max(data.shape) ** 2)
