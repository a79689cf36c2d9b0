"""Arrays of intervals. Every operation rounds outward.

Sums are taken in pairs, so their rounding grows with the logarithm of their length.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from flint import arb, fmpq
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

EPS = 2.0**-52
"""Twice the unit roundoff, so ``p * EPS`` covers p roundings in a row, with their products."""


class Doubt(ArithmeticError):
    """Float64 cannot prove what is needed. The exact route takes over."""


class Interval:
    """``low <= x <= high``, entry by entry. Plain numbers that meet one are taken as exact.

    >>> third = 1 / Interval(3)
    >>> bool(third.low < third.high)
    True
    """

    __array_ufunc__ = None

    def __init__(self, low: ArrayLike, high: ArrayLike | None = None) -> None:
        self.low: Floats = np.asarray(low, dtype=np.float64)
        self.high: Floats = self.low if high is None else np.asarray(high, dtype=np.float64)
        # Written so that NaN is a doubt.
        if not (self.low <= self.high).all():
            raise Doubt("a bound is not a number")

    def __repr__(self) -> str:
        return f"Interval({self.low.tolist()}, {self.high.tolist()})"

    def __len__(self) -> int:
        return len(self.low)

    def __getitem__(self, index: Any) -> "Interval":
        return Interval(self.low[index], self.high[index])

    @property
    def mid(self) -> Floats:
        """An estimate. No bound relies on its lying halfway."""
        return self.low / 2 + self.high / 2

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def __abs__(self) -> "Interval":
        low = np.maximum(np.maximum(self.low, -self.high), 0)
        return Interval(low, np.maximum(-self.low, self.high))

    def __add__(self, other: Any) -> "Interval":
        other = _interval(other)
        return _outward(self.low + other.low, self.high + other.high)

    def __sub__(self, other: Any) -> "Interval":
        return self + -_interval(other)

    def __rsub__(self, other: Any) -> "Interval":
        return -self + other

    def __mul__(self, other: Any) -> "Interval":
        return self._at_corners(np.multiply, _interval(other))

    def __truediv__(self, other: Any) -> "Interval":
        other = _interval(other)
        if not abs(other).low.all():
            raise Doubt("a divisor may be zero")
        return self._at_corners(np.divide, other)

    def __rtruediv__(self, other: Any) -> "Interval":
        return _interval(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def _at_corners(self, operation: np.ufunc, other: "Interval") -> "Interval":
        corners = [operation(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        return _outward(np.minimum.reduce(corners), np.maximum.reduce(corners))

    def squared(self) -> "Interval":
        size = abs(self)
        return (size * size).at_least(0)

    def sqrt(self) -> "Interval":
        """The root of a number that is known not to be negative."""
        square = self.at_least(0)
        return _outward(np.sqrt(square.low), np.sqrt(square.high)).at_least(0)

    def exp(self) -> "Interval":
        return self._rising(arb.exp).at_least(0)

    def log(self) -> "Interval":
        return self._rising(arb.log)

    def _rising(self, function: Callable[[Any], Any]) -> "Interval":
        """NumPy promises no accuracy for such functions, and Arb does."""
        low = np.vectorize(lambda x: float(function(arb(x)).lower()), otypes=[float])
        high = np.vectorize(lambda x: float(function(arb(x)).upper()), otypes=[float])
        return _outward(low(self.low), high(self.high))

    def ldexp(self, exponents: Any) -> "Interval":
        return _outward(np.ldexp(self.low, exponents), np.ldexp(self.high, exponents))

    def widened(self, radius: ArrayLike) -> "Interval":
        return _outward(self.low - np.asarray(radius), self.high + np.asarray(radius))

    def at_least(self, other: Any) -> "Interval":
        """``max(self, other)``."""
        other = _interval(other)
        return Interval(np.maximum(self.low, other.low), np.maximum(self.high, other.high))

    def at_most(self, other: Any) -> "Interval":
        """``min(self, other)``."""
        return -(-self).at_least(-_interval(other))

    def largest(self, axis: int | None = None) -> "Interval":
        """The largest entry, or zero if that is more."""
        return Interval(self.low.max(axis, initial=0), self.high.max(axis, initial=0))

    def sum(self, axis: int | None = None) -> "Interval":
        low, high = (
            summed(x.ravel() if axis is None else np.moveaxis(x, axis, 0))
            for x in (self.low, self.high)
        )
        return Interval(low.low, high.high)

    def norm(self) -> "Interval":
        return self.squared().sum().sqrt()


def summed(terms: Floats) -> Interval:
    """Enclose the sum of the rows. They are added in pairs, so each is rounded only a few times."""
    depth, sizes = len(terms).bit_length(), abs(terms).sum(axis=0)
    while len(terms) > 1:
        half = len(terms) // 2
        terms = np.concatenate([terms[:half] + terms[half : 2 * half], terms[2 * half :]])
    return Interval(terms.sum(axis=0)).widened((Interval(sizes) * (depth * EPS)).high)


def rational(value: fmpq) -> Interval:
    """Python's division of integers rounds correctly."""
    nearest = np.float64(int(value.p) / int(value.q))
    return _outward(nearest, nearest)


def joined(parts: Iterable[Any]) -> Interval:
    """Return numbers and vectors one after the other, or matrices side by side."""
    listed = [_interval(part) for part in parts]
    return Interval(np.hstack([x.low for x in listed]), np.hstack([x.high for x in listed]))


def hull(parts: Iterable[Interval]) -> Interval:
    every = joined(parts)
    return Interval(every.low.min(), every.high.max())


def choose(mask: Any, chosen: Any, otherwise: Any) -> Interval:
    a, b = _interval(chosen), _interval(otherwise)
    return Interval(np.where(mask, a.low, b.low), np.where(mask, a.high, b.high))


def _interval(value: Any) -> Interval:
    return value if isinstance(value, Interval) else Interval(value)


def _outward(low: ArrayLike, high: ArrayLike) -> Interval:
    return Interval(np.nextafter(low, -np.inf), np.nextafter(high, np.inf))
