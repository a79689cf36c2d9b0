"""The certified rank of a data matrix, its extreme singular values, and its two projections.

Let A be H or its transpose, whichever is upright. A certificate is a pair T, N with as many columns
together as A has:

- ``|(A T)^T A T - I| <= d <= 0.01``. So the rank is at least the number of T's columns.
- ``A N = 0`` exactly, and N holds integers in echelon form. So the rank is no more.

T and the guess at N come from a pivoted Cholesky factor of the Gram matrix. That squares the
condition number, and serves to about 1e5. Beyond it they come from a QR factorisation, and ``A T``
is formed in blocks. For tall data each feature is first scaled to its own power of two. Features
that are constant are found by comparing entries.

With P the projection that removes N's span, ``A^+ = P T (A T)^+``. So the least nonzero singular
value is ``sqrt(1 +- d) / ||P T||``, which gives kappa.

On A's short side, projecting means removing N's span. On its long side, take any fit ``A x`` to B,
and the residual r. What the fit misses of B's projection is at most ``|T^T A^T r| / sqrt(1 - d)``.
A few steps of refinement make that small.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from reference.arithmetic.enclosed import dependencies, factors, storage
from reference.arithmetic.enclosed.dependencies import Pivoted
from reference.arithmetic.enclosed.intervals import EPS, Doubt, Floats, Interval
from reference.arithmetic.enclosed.matrices import Ball, identity
from reference.arithmetic.enclosed.storage import Stored

LARGEST_DEFECT = 1e-2
NEGLIGIBLE_SQUARE = 1e-11
NEGLIGIBLE_PIVOT = 1e-13
"""These two only choose which dependencies to try to prove."""
BLOCK_ENTRIES = 2**22
LONGEST_OTHER_SIDE = 4000
REFINEMENTS = 8


class Operator:
    """H, which is X or the centred X. It is never formed, so a sparse X stays sparse."""

    def __init__(self, X: Stored, centred: bool) -> None:
        self.X, self.is_centred = Ball(X), centred

    def centre(self, B: Ball) -> Ball:
        return B.centred() if self.is_centred else B

    def times(self, B: Ball) -> Ball:
        return self.centre(self.X @ B)

    def transposed_times(self, B: Ball) -> Ball:
        return self.X.T @ self.centre(B)


@dataclass(frozen=True)
class Certificate:
    """``A N = 0`` exactly and ``||(A T)^T A T - I|| <= defect < 1``, where ``[T N]`` is square.

    N has independent columns, so A's rank is the number of T's.
    """

    T: Ball
    N: Floats
    defect: float


class Upright:
    """A, which is H if its features are to be the short side, and otherwise ``H^T``."""

    def __init__(self, H: Operator, is_tall: bool, units: NDArray[np.int64] | int = 0) -> None:
        self.H, self.is_tall, self._units = H, is_tall, units
        self._uncentred = H.X if is_tall else H.X.T
        self.times: Callable[[Ball], Ball] = H.times if is_tall else H.transposed_times
        self.transposed_times: Callable[[Ball], Ball] = H.transposed_times if is_tall else H.times
        self.certificate = self._certify()

    def inside(self, B: Ball) -> Ball:
        """``A A^+ B``, by least squares. ``(A T)^T`` shows what a residual has left in the span."""
        T, known = self.certificate.T, Ball(B.mid)
        fit = Ball(np.zeros_like(B.mid))
        for step in range(REFINEMENTS):
            residual = known - fit
            left = T.T @ self.transposed_times(Ball(residual.mid))
            if left.size <= max(left.radius, residual.radius) or step == REFINEMENTS - 1:
                break
            fit += self.times(Ball(T.mid @ left.mid))
        missed = left.norm() / (1 - Interval(self.certificate.defect)).sqrt()
        return fit.widened(missed.high + residual.radius + B.radius)

    @cached_property
    def gram(self) -> Ball:
        """The Gram matrix of the short side, before centring."""
        L = self._uncentred
        rows, columns = self.H.X.shape
        return self.H.X.gram if self.is_tall == (rows > columns) else L.T.roughly_times(L)

    def _certify(self) -> Certificate:
        """The Gram matrix squares the condition number. Where that is too much, use the data."""
        with suppress(Doubt):
            return self._prove(self._guess_by_gram(), self._moments_by_gram)
        return self._prove(self._guess_by_qr(), self._moments_by_data)

    def _prove(self, guess: Pivoted, moments: Callable[[Ball, Ball], Ball]) -> Certificate:
        N = guess.null_vectors(self._vanishes, self._units)
        rank, size = guess.R.shape
        inverse = np.zeros((size, rank))
        inverse[guess.kept] = factors.inverse_of_triangle(guess.R[:, :rank])
        T = Ball(inverse)
        # A T = L S - shift, with L the matrix before centring and one row as the shift.
        S = T if self.is_tall else self.H.centre(T)
        defect = float((moments(S, self._shift @ T) - identity(rank)).norm().high)
        if defect > LARGEST_DEFECT:
            raise Doubt("a rank is in doubt")
        return Certificate(T, N, defect)

    def _vanishes(self, N: Floats) -> NDArray[np.bool_]:
        L, is_centred = self._uncentred.mid, self.H.is_centred
        if is_centred and not self.is_tall:
            return dependencies.annihilates(L, dependencies.contrasts(N))
        return dependencies.annihilates(L, N, up_to_constant=is_centred)

    @cached_property
    def _shift(self) -> Ball:
        L = self._uncentred
        return L.mean() if self.is_tall and self.H.is_centred else Ball(np.zeros((1, L.shape[1])))

    def _moments_by_gram(self, S: Ball, shift: Ball) -> Ball:
        shifted = shift.T.roughly_times(shift) * Interval(self._uncentred.shape[0])
        return S.T.roughly_times(self.gram.roughly_times(S)) - shifted

    def _moments_by_data(self, S: Ball, shift: Ball) -> Ball:
        parts = (Ball(block) @ S - shift for block in self._blocks())
        return reduce(Ball.__add__, (W.T.roughly_times(W) for W in parts))

    def _guess_by_gram(self) -> Pivoted:
        K, mean = self.gram.mid, self._shift.mid
        negligible = NEGLIGIBLE_SQUARE * K.diagonal().max()
        K = self._centred_rows(self._centred_rows(K).T) - self._uncentred.shape[0] * mean.T * mean
        R, order, rank, _ = lapack.dpstrf(K, tol=negligible)
        return Pivoted(np.triu(R[:rank]), order - 1)

    def _guess_by_qr(self) -> Pivoted:
        R: Floats = np.zeros((0, self._uncentred.shape[1]))
        for block in self._blocks():
            rows = self._centred_rows(storage.dense(block)) - self._shift.mid
            R = factors.triangle(np.vstack([R, rows]))
        return dependencies.pivoted(R, NEGLIGIBLE_PIVOT * np.sqrt(self.gram.mid.diagonal().max()))

    def _centred_rows(self, A: Floats) -> Floats:
        is_needed = self.H.is_centred and not self.is_tall
        return A - A.mean(axis=1, keepdims=True) if is_needed else A

    def _blocks(self) -> Iterator[Stored]:
        L = self._uncentred.mid
        rows = max(BLOCK_ENTRIES // L.shape[1], 2 * L.shape[1])
        return (L[start : start + rows] for start in range(0, L.shape[0], rows))


class Span:
    """H for the matrix ``X / 2^exponent``, whose entries are below 1, with its rank proved."""

    def __init__(self, X: Stored, centred: bool) -> None:
        n, m = X.shape
        lowest, highest = storage.column_ranges(X)
        sizes = np.maximum(-lowest, highest)
        self.exponent = storage.exponent(sizes)
        self.H = Operator(storage.divided_exactly(X, np.ldexp(np.ones(m), self.exponent)), centred)
        varying = np.flatnonzero(lowest != highest if centred else sizes)
        if not varying.size:
            raise Doubt("no feature varies")

        def orient(is_tall: bool) -> None:
            self.features: NDArray[np.intp] = varying if is_tall else np.arange(m)
            self.units: NDArray[np.int64] = np.zeros(len(self.features), dtype=np.int64)
            H = self.H
            if is_tall:
                self.units += np.frexp(sizes[varying])[1] - self.exponent
                part = H.X.mid if varying.size == m else H.X.mid[:, varying]
                # Without centring constant features remain. As halves they have simple relations.
                mantissas = np.where(lowest == highest, 2 * np.frexp(sizes)[0], 1)[varying]
                self._divisors = np.ldexp(mantissas, self.units)
                H = Operator(storage.divided_exactly(part, self._divisors), centred)
            self.A: Upright = Upright(H, is_tall, self.units if is_tall else 0)

        try:
            orient(varying.size < n)
        except Doubt:
            # Repeated features of wide data, or samples of tall data, are simple on the long side.
            if max(n, varying.size) > LONGEST_OTHER_SIDE:
                raise
            orient(varying.size >= n)
        self.rank: int = self.A.certificate.T.shape[1]

    @cached_property
    def largest(self) -> Interval:
        """``||X||``, before centring."""
        return self.H.X.spectral_norm()

    @cached_property
    def smallest(self) -> Interval:
        """H's least singular value that is not zero."""
        return self._least(self.whitening)

    @cached_property
    def equilibrated_condition(self) -> Interval | None:
        """``largest / smallest`` for features of length 1, if those that vary are independent."""
        lowest, highest = storage.column_ranges(self.A.H.X.mid)
        if self.rank < np.count_nonzero(lowest != highest):
            return None
        if not self.A.is_tall:
            raise Doubt("independent features were not proved to be so")
        lengths = self.A.H.X.column_norms()
        cosines = self.A.gram * (1 / lengths) * (1 / lengths[:, None])
        largest = cosines.spectral_norm().sqrt()
        return largest / self._least(self.A.certificate.T * lengths[:, None])

    def in_columns(self, B: Ball) -> Ball:
        """``H H^+ B``."""
        return self.A.inside(B) if self.A.is_tall else self._null.outside(B)

    def in_rows(self, B: Ball) -> Ball:
        """``H^+ H B``."""
        if not self.A.is_tall:
            return self.A.inside(B)
        return self.with_all_features(self._null.outside(B[self.features]))

    def with_all_features(self, B: Ball) -> Ball:
        """Give the constant features rows of zeros."""
        whole = np.zeros((self.H.X.shape[1], B.shape[1]))
        whole[self.features] = B.mid
        return Ball(whole, B.radius)

    @cached_property
    def whitening(self) -> Ball:
        """T in the data's own units, without its part in A's null space."""
        T = self.A.certificate.T
        if self.A.is_tall:
            T = T * (1 / Interval(self._divisors[:, None]))
        return self._null.outside(T) if self.A.certificate.N.size else T

    @cached_property
    def _null(self) -> factors.Basis:
        N = self.A.certificate.N
        if self.A.is_tall:
            N = N / self._divisors[:, None]
        even = Ball(np.ldexp(N, -np.frexp(abs(N).max(axis=0))[1]))
        return factors.basis(even.widened(EPS * even.size))

    def _least(self, T: Ball) -> Interval:
        """``A^+ = T (A T)^+`` for a T that is orthogonal to the null space."""
        return Interval(1).widened(self.A.certificate.defect).sqrt() / T.spectral_norm()
