"""The quick route to ``H^+ C``: Cholesky of the short side's Gram matrix, then refinement.

The Gram matrix squares the condition number. Refinement against the data wins the digits back
as long as that square stays well below 1 / eps. Whatever this module cannot vouch for, it
declines by returning None.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from fast.kernels.blas import EPS, Array, Indices, gram, product
from fast.kernels.centring import Centred
from fast.kernels.regression import Regression

MAX_CONDITION = 1e6
"""Up to here one step of refinement gains at least three digits."""
MAX_REFINEMENTS = 3
SAFE_RANGE = (1e-100, 1e100)
"""Columns of these lengths neither overflow nor underflow when squared and inverted."""


@dataclass(frozen=True)
class PivotedCholesky:
    """``K[kept][:, kept] = R.T R``; the other rows of K depend on these, as far as K can tell."""

    R: Array
    kept: Indices
    dependent: Indices
    coupling: Array
    """``R^-T K[kept][:, dependent]``."""
    smallest: float
    """An estimate of R's smallest singular value."""
    condition: float

    @classmethod
    def of(cls, K: Array) -> "PivotedCholesky":
        """Factor the upper triangle of K in place."""
        trace = float(np.trace(K))
        floor = len(K) * EPS * K.diagonal().max()
        factor, pivots, rank, _ = lapack.dpstrf(K, tol=floor, overwrite_a=True)
        R = np.asfortranarray(factor[:rank, :rank])
        smallest = float(np.sqrt(lapack.dpocon(R, 1.0)[0]))
        condition = np.sqrt(trace) / smallest if smallest else np.inf
        order = pivots.astype(np.intp) - 1
        return cls(R, order[:rank], order[rank:], factor[:rank, rank:], smallest, condition)

    def solve(self, B: Array) -> Array:
        """Return a solution of ``K A = B``, for B in the range of K."""
        A = np.zeros(B.shape, order="F")
        A[self.kept] = lapack.dpotrs(self.R, B[self.kept])[0]
        return A

    def null_vectors(self) -> Array:
        N = np.zeros((self.kept.size + self.dependent.size, self.dependent.size))
        N[self.kept] = -lapack.dtrtrs(self.R, self.coupling)[0]
        N[self.dependent] = np.eye(self.dependent.size)
        return N


def regress(data: Centred) -> Regression | None:
    """Return ``H^+ C``, or None if the data needs the QR route."""
    spreads = data.spreads[data.varying]
    if spreads.min() < SAFE_RANGE[0] or spreads.max() > SAFE_RANGE[1]:
        return None
    return _wide(data) if data.is_wide else _tall(data)


def _tall(data: Centred) -> Regression | None:
    """``W = (H.T H)^-1 H.T C``, with the features equilibrated."""
    H, varying = data.H, data.varying
    scale = np.zeros((H.shape[1], 1))
    scale[varying, 0] = 1 / data.spreads[varying]
    K = gram(H.T)
    K *= scale
    K *= scale.T
    factor = PivotedCholesky.of(K)
    largest_offset = float((data.magnitudes * scale[:, 0]).max())
    # With dependent features the least-norm solution depends on their units: QR's business.
    if factor.kept.size < varying.size or not _is_trusted(factor, data, largest_offset):
        return None
    return _refine(data, data.C, factor, lambda B: scale * factor.solve(scale * product(H.T, B)))


def _wide(data: Centred) -> Regression | None:
    """``W = H.T (H H.T)^+ C``."""
    H, C = data.H, data.C
    K = gram(H)
    # Centring makes the vector of ones a null vector. C is orthogonal to it, so giving it an
    # average eigenvalue changes no solution.
    K += np.trace(K) / len(K) ** 2
    factor = PivotedCholesky.of(K)
    if not _is_trusted(factor, data, float(data.magnitudes[data.varying].max())):
        return None
    if factor.dependent.size:
        N = _sample_dependencies(data, factor)
        if N is None:
            return None
        C = C - product(N, product(N.T, C))
    result = _refine(data, C, factor, lambda B: product(H.T, factor.solve(B)))
    if result is None:
        return None
    # Rounding in H.T A leaves the span of the samples, where refinement cannot see it. It is
    # in proportion to W's longest direction, and would swamp a far shorter one.
    lengths_squared = linalg.eigvalsh(gram(result.W.T), lower=False, check_finite=False)
    return result if lengths_squared[-1] < lengths_squared[0] * max(H.shape) ** 2 else None


def _is_trusted(factor: PivotedCholesky, data: Centred, magnitude: float) -> bool:
    """Whether refinement converges, and all that was kept is well above the data's rounding."""
    noise = data.rounding_level * np.sqrt(data.varying.size) * magnitude
    return bool(factor.condition <= MAX_CONDITION and factor.smallest > 16 * noise)


def _sample_dependencies(data: Centred, factor: PivotedCholesky) -> Array | None:
    """Return an orthonormal N with ``H.T N = 0``, or None if the data does not bear K's rank out.

    K cannot tell a singular value of sqrt(eps) from zero. The data can, feature by feature.
    """
    H = data.H
    N = factor.null_vectors()
    for _ in range(MAX_REFINEMENTS):
        N -= N.mean(axis=0)
        N -= factor.solve(product(H, product(H.T, N)))
        basis = linalg.qr(N, mode="economic", check_finite=False)[0]
        leftover = np.abs(product(H.T, basis)).max(axis=1)
        if (leftover <= data.rounding_level * data.magnitudes).all():
            return basis
    return None


def _refine(
    data: Centred, C: Array, factor: PivotedCholesky, solve: Callable[[Array], Array]
) -> Regression | None:
    """Correct ``solve(C)`` by its residual until the error is down to eps times the condition."""
    W = solve(C)
    fitted = product(data.H, W)
    for _ in range(MAX_REFINEMENTS):
        W += solve(C - fitted)
        previous, fitted = fitted, product(data.H, W)
        # The step leaves eps * condition^2 of the error that it measures.
        if np.sqrt(np.square(fitted - previous).sum()) * factor.condition <= 0.1:
            return Regression(W, fitted, data.spreads)
    return None
