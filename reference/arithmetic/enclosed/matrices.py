"""Matrices that are known to within a distance, and their products.

A ``Ball`` is a float matrix with one radius: the true matrix is within that Frobenius distance. One
radius suits the orthonormal matrices that dominate here, since they do not stretch it. Columns are
first brought to similar lengths by powers of two. The radius gains, in a

- sum, or scaling: ``eps`` times the result's norm
- plain product, inner size p: ``p eps |A| |B|``, by the usual bound on a dot product and
  Cauchy-Schwarz
- product of any kind: ``||A|| r_B + r_A ||B|| + r_A r_B``, for the factors' radii
- projection: the error of projecting the midpoint; the radius is not stretched

Split products. Following Ozaki, Ogita, Oishi and Rump (2012), write ``A = A_1 + A_2``, where
``A_1`` holds integers up to 2^b times one power of two, and B likewise. With ``p 2^(2b) <= 2^53``
every partial sum of ``A_1 B_1`` is a float, so that product is exact in any order. Only
``A_1 B_2 + A_2 B`` is rounded, and it is about 2^-b of the whole. Three products so give a result
that is right to about ``eps`` times its own size, even after cancellation. X is split once.

Underflow. Every radius and every bound on a norm gains 2^-400. One operation loses at most 2^-1022
to underflow, so this covers any matrix that fits in memory, under a square root too. No product of
two radii can underflow. X is scaled by a power of two to entries below 1, and the scaling is
checked to be exact.

Overflow gives an infinite or NaN norm, which raises ``Doubt``. The radius's own formula has a few
terms, none negative, and is multiplied by ``1 + 2^-40``.

Spectral norms. For the Gram matrix K, any Rayleigh quotient is a lower bound on its largest
eigenvalue. For any t and R, ``t + |t I - K - R R^T|`` is an upper bound. Lanczos steps supply the
vector and t, and a Cholesky factorisation supplies R.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.linalg import ArpackError, eigsh

from reference.arithmetic.enclosed import storage
from reference.arithmetic.enclosed.intervals import EPS, Doubt, Floats, Interval, summed
from reference.arithmetic.enclosed.storage import Stored

TINY_EXPONENT = -400
TINY = 2.0**TINY_EXPONENT
"""More than all that underflow can take from one operation, even under a square root."""
SLACK = 1 + 2.0**-40
"""Covers the few roundings in the formula of a radius, whose terms are never negative."""
SHARPNESS = 1.001
"""How far apart the ends of a spectral norm are. It sets kappa's width."""
LARGEST_FULL_EIGENPROBLEM = 64


class Ball:
    """A matrix A with ``||A - mid||_F <= radius``. Only a factor of a product may be sparse.

    One radius serves all entries, so scale the columns to similar lengths first.
    """

    __array_ufunc__ = None

    def __init__(self, mid: Stored, radius: Any = 0.0) -> None:
        self.mid, self.radius = mid, float(radius) * SLACK + TINY
        self.shape: tuple[int, int] = mid.shape
        self._transposes: Ball | None = None
        if not math.isfinite(self.radius):
            raise Doubt("a bound overflows")

    @property
    def T(self) -> "Ball":
        transposed = Ball(self.mid.T, self.radius)
        transposed._transposes = self
        return transposed

    def __getitem__(self, index: Any) -> "Ball":
        """Return some rows or columns, none of them twice."""
        return Ball(self.mid[index], self.radius)

    def widened(self, distance: Any) -> "Ball":
        return Ball(self.mid, self.radius + distance)

    def __add__(self, other: "Ball") -> "Ball":
        return self._combined(np.add, other)

    def __sub__(self, other: "Ball") -> "Ball":
        return self._combined(np.subtract, other)

    def _combined(self, operation: np.ufunc, other: "Ball") -> "Ball":
        """A single row stands for as many copies as are needed."""
        mid = operation(self.mid, other.mid)
        radii = (A.radius * math.sqrt(mid.size / max(A.mid.size, 1)) for A in (self, other))
        return _rounded(mid, sum(radii))

    def __mul__(self, factors: Interval) -> "Ball":
        """Scale by a number, by a row of numbers, or by a column of them."""
        middle = factors.mid
        spread = np.maximum(abs(factors - middle).high, TINY)
        inherited = self.radius * max(abs(factors).high.max(initial=0), TINY)
        return _rounded(self.mid * middle, inherited + _size(self.mid * spread))

    def __matmul__(self, other: "Ball") -> "Ball":
        """Multiply the leading bits exactly, so that only a small rest is rounded."""
        (A_1, A_2), (B_1, B_2) = self._halves, other._halves
        rest = A_1.mid @ B_2.mid + A_2.mid @ other.mid
        rounding = _dot_rounding(self.shape[1] + 1) * (A_1.size * B_2.size + A_2.size * other.size)
        return _rounded(A_1.mid @ B_1.mid + rest, rounding + self._inherited(other, rounding))

    def roughly_times(self, other: "Ball") -> "Ball":
        """Multiply at a third of the cost, with a radius that grows with the inner size."""
        rounding = _dot_rounding(self.shape[1]) * self.size * other.size
        return Ball(
            storage.dense(self.mid @ other.mid), rounding + self._inherited(other, rounding)
        )

    def _inherited(self, other: "Ball", rounding: float) -> float:
        """What the factors' radii add. A term below the rounding needs no spectral norm."""

        def stretched(A: Ball, radius: float) -> float:
            is_negligible = radius * A.size <= rounding or radius < math.sqrt(TINY)
            return radius * (A.size if is_negligible else float(A._spectral_norm.high))

        both = self.radius * other.radius
        return stretched(self, other.radius) + stretched(other, self.radius) + both

    @cached_property
    def size(self) -> float:
        """An upper bound on ``||mid||_F``."""
        return self._transposes.size if self._transposes else _size(self.mid)

    @cached_property
    def _halves(self) -> tuple["Ball", "Ball"]:
        """``mid = A_1 + A_2``, where A_1 holds small multiples of one power of two."""
        if self._transposes:
            A_1, A_2 = self._transposes._halves
            return A_1.T, A_2.T
        unit = 2.0 ** (max(storage.exponent(self.mid), TINY_EXPONENT) - _bits(max(self.shape)))

        def leading(entries: Floats) -> Floats:
            multiples = entries / unit
            return np.multiply(np.rint(multiples, out=multiples), unit, out=multiples)

        first = storage.mapped(self.mid, leading)
        return Ball(first), Ball(self.mid - first)

    @cached_property
    def gram(self) -> "Ball":
        """The rough Gram matrix of the midpoint's short side; of its rows, if it is square."""
        A = Ball(self.mid if self.shape[0] <= self.shape[1] else self.mid.T)
        return A.roughly_times(A.T)

    def entries(self) -> Interval:
        return Interval(self.mid).widened(self.radius)

    def norm(self) -> Interval:
        """The Frobenius norm."""
        return _frobenius(self.mid).widened(self.radius).at_least(0)

    def column_norms(self) -> Interval:
        squares = storage.mapped(self.mid, np.square)
        if isinstance(squares, np.ndarray):
            norms = (summed(squares) * Interval(1).widened(EPS)).sqrt()
        else:
            norms = _root(squares.sum(axis=0), self.shape[0])
        return norms.widened(self.radius).at_least(0)

    def spectral_norm(self) -> Interval:
        return self._spectral_norm.widened(self.radius).at_least(0)

    @cached_property
    def _spectral_norm(self) -> Interval:
        if self._transposes:
            return self._transposes._spectral_norm
        whole, rank = _frobenius(self.mid), max(min(self.shape), 1)
        crude = Interval((whole / Interval(rank).sqrt()).low, whole.high)
        if rank == 1 or whole.low < math.sqrt(TINY):
            return crude
        shift = storage.exponent(self.gram.mid)
        try:
            square = _largest_eigenvalue(self.gram * Interval(2.0**-shift))
        except (np.linalg.LinAlgError, ArpackError):
            return crude
        return square.ldexp(shift).sqrt()

    def mean(self) -> "Ball":
        """The mean of the rows."""
        rows = self.shape[0]
        return (Ball(np.ones((1, rows))) @ self) * (1 / Interval(rows))

    def centred(self) -> "Ball":
        """Subtract the mean of the rows. That is a projection, which stretches no error."""
        known = Ball(self.mid)
        return (known - known.mean()).widened(self.radius)


def identity(size: int) -> Ball:
    return Ball(np.eye(size))


def stacked(*blocks: Ball) -> Ball:
    radius = Interval([block.radius for block in blocks]).norm().high
    return Ball(np.vstack([block.mid for block in blocks]), radius)


def leading_eigenpair(K: Floats) -> tuple[float, Floats]:
    """Return a guess at a symmetric matrix's largest eigenvalue and its vector."""
    if len(K) <= LARGEST_FULL_EIGENPROBLEM:
        values, vectors = np.linalg.eigh(K)
    else:
        start = np.random.default_rng(0).normal(size=len(K))
        values, vectors = eigsh(K, 1, which="LA", v0=start, tol=(SHARPNESS - 1) / 10)
    return float(values[-1]), vectors[:, -1]


def _largest_eigenvalue(K: Ball) -> Interval:
    """Enclose ``lambda_max(K)`` from a guess at it, for a ball that holds a symmetric K.

    No ``R R^T`` has a negative eigenvalue. So K has none above ``top + ||top I - K - R R^T||``.
    """
    value, vector = leading_eigenpair(K.mid)
    top, x = value * SHARPNESS, Ball(vector[:, None])
    rest = Ball(top * np.eye(len(vector))) - K
    R = Ball(np.linalg.cholesky(rest.mid))
    quotient = (x.T @ K.roughly_times(x)).entries()[0, 0] / x.norm().squared()
    return Interval(quotient.low, (top + (rest - R.roughly_times(R.T)).norm()).high)


def _bits(terms: int) -> int:
    """Return a b for which a sum of so many products of integers up to ``2^b`` is exact."""
    return (53 - terms.bit_length()) // 2


def _dot_rounding(terms: int) -> float:
    """Bound the error of ``x . y`` in any order of summation, as a share of ``|x| . |y|``."""
    return terms * EPS


def _rounded(mid: Floats, radius: float) -> Ball:
    """Return the ball about a matrix whose entries were each rounded once."""
    size = _size(mid)
    ball = Ball(mid, radius + EPS * size)
    ball.size = size
    return ball


def _size(A: Stored) -> float:
    entries = storage.values(A)
    size = math.sqrt(entries @ entries) * (1 + _dot_rounding(entries.size + 4)) + TINY
    if not math.isfinite(size):
        raise Doubt("a matrix overflows")
    return size


def _frobenius(A: Stored) -> Interval:
    entries = storage.values(A)
    return _root(entries @ entries, entries.size)


def _root(squares: Any, terms: int) -> Interval:
    """Enclose the roots of computed sums of squares."""
    roots = np.sqrt(squares)
    return Interval(roots).widened(roots * _dot_rounding(terms + 4) + TINY).at_least(0)
