"""The quick route to ``H^+ C``: Cholesky of the short side's Gram matrix, then refinement.

The Gram matrix squares the condition number. Refinement against the data wins the digits back
as long as that square stays well below 1 / eps. Whatever this module cannot vouch for, it
declines by returning None.
"""

from dataclasses import dataclass, replace
from typing import Self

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
    def of(cls, K: Array) -> Self:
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


@dataclass(frozen=True)
class GramSystem:
    """The normal equations of ``min ||H W - B||^2 + root^2 ||W||^2``, on H's short side."""

    data: Centred
    factor: PivotedCholesky
    scale: Array
    """For tall data, the column that equilibrates the features; zero for constant ones."""
    null: Array
    """For wide data, an orthonormal basis of the dependencies among the centred samples."""
    root: float

    @classmethod
    def of(cls, data: Centred, K: Array, root: float = 0.0, null: Array | None = None) -> Self:
        """Factor the short side's Gram matrix in place."""
        null = np.zeros((len(data.H), 0)) if null is None else null
        scale = np.zeros((data.H.shape[1], 1))
        if data.is_wide:
            # Centring makes the vector of ones a null vector. Right-hand sides are orthogonal to
            # the null vectors, so giving those an average eigenvalue changes no solution.
            average = np.trace(K) / len(K)
            K += average / len(K)
            if null.size:
                K += gram(null * np.sqrt(average))
        K[np.diag_indices_from(K)] += root**2
        if not data.is_wide:
            scale[data.varying, 0] = 1 / np.hypot(data.spreads[data.varying], root)
            K *= scale
            K *= scale.T
        return cls(data, PivotedCholesky.of(K), scale, null, root)

    @property
    def rank(self) -> int:
        """The rank of H, for a system without a ridge."""
        return self.factor.kept.size - self.data.is_wide

    def solve(self, B: Array) -> tuple[Array, Array] | None:
        """Return W and ``H W``, refined until the error is eps times the condition number."""
        H, factor, scale, ridge = self.data.H, self.factor, self.scale, self.root**2
        if self.null.size:
            B = B - product(self.null, product(self.null.T, B))
        W, A, fitted = np.zeros((H.shape[1], B.shape[1]), order="F"), 0 * B, 0 * B
        for refinements in range(MAX_REFINEMENTS + 1):
            if self.data.is_wide:
                step = factor.solve(B - fitted - ridge * A)
                A += step
                W += product(H.T, step)
            else:
                W += scale * factor.solve(scale * (product(H.T, B - fitted) - ridge * W))
            previous, fitted = fitted, product(H, W)
            # A step leaves eps * condition^2 of the error that it measures.
            change = np.sqrt(np.square(fitted - previous).sum())
            if refinements and change * factor.condition <= 0.1:
                return W, fitted
        return None

    def regression(self) -> Regression | None:
        solved = self.solve(self.data.C)
        if solved is None or (self.data.is_wide and not _is_balanced(solved[0], self.data)):
            return None
        return Regression.of(*solved, self.data.spreads, self.root)


def regress(data: Centred) -> Regression | None:
    """Return ``H^+ C``, or None if the data needs the QR route."""
    system = factorize(data, short_gram(data)) if is_in_range(data) else None
    return system.regression() if system else None


def is_in_range(data: Centred) -> bool:
    spreads = data.spreads[data.varying]
    return bool(SAFE_RANGE[0] <= spreads.min() and spreads.max() <= SAFE_RANGE[1])


def short_gram(data: Centred) -> Array:
    """Return the upper triangle of ``H H.T`` for wide data, and of ``H.T H`` for tall."""
    return gram(data.H if data.is_wide else data.H.T)


def factorize(data: Centred, K: Array) -> GramSystem | None:
    """Return the system without a ridge, if its rank and its condition can be trusted."""
    system = GramSystem.of(data, K)
    factor, varying = system.factor, data.varying
    magnitudes = data.magnitudes * (1 if data.is_wide else system.scale[:, 0])
    noise = data.rounding_level * np.sqrt(varying.size) * magnitudes[varying].max()
    if not (factor.condition <= MAX_CONDITION and factor.smallest > 16 * noise):
        return None
    if not data.is_wide:
        # With dependent features the least-norm solution depends on their units: QR's business.
        return system if factor.kept.size == varying.size else None
    if not factor.dependent.size:
        return system
    null = _sample_dependencies(data, factor)
    return None if null is None else replace(system, null=null)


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


def _is_balanced(W: Array, data: Centred) -> bool:
    """Whether W's shortest direction survives the rounding errors of its longest.

    Those errors, in ``H.T A``, leave the span of the samples, where refinement cannot see them.
    """
    if W.shape[1] == 1:
        return True
    squares = linalg.eigvalsh(gram(W.T), lower=False, check_finite=False)
    return bool(squares[-1] < squares[0] * max(data.H.shape) ** 2)
