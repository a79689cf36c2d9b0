"""Rational matrices. A float is a rational, so nothing here rounds or needs a threshold."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat, nmod_mat
from numpy.typing import NDArray

WORD_BITS = 62
PRIME = 2**61 - 1


def rational(values: Any, name: str = "the matrix") -> fmpq_mat:
    """Return a matrix of floats, integers, fractions or mpmath numbers exactly.

    >>> rational([[0.5, 3]])
    [1/2, 3]
    """
    if isinstance(values, fmpq_mat):
        return values
    A = np.asarray(listed(values))
    if A.ndim != 2:
        raise ValueError(f"{name} must have two dimensions, not the shape {A.shape}.")
    if A.dtype.kind == "f" and A.dtype.itemsize <= 8:
        if not np.isfinite(A).all():
            raise ValueError(f"{name} contains NaN or infinity.")
        numerators, denominator = integers(A.astype(np.float64, copy=False))
        return fmpq_mat(numerators) / denominator
    if A.dtype.kind in "iu":
        return fmpq_mat(fmpz_mat(*A.shape, A.ravel().tolist()))
    try:
        return fmpq_mat(*A.shape, [number(entry) for entry in A.ravel().tolist()])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold finite real numbers: {error}") from error


def listed(values: Any) -> Any:
    """Return an mpmath matrix as lists, which NumPy can read, and anything else as it is."""
    # Each of its contexts has a class of its own.
    return values.tolist() if type(values).__module__.startswith("mpmath.") else values


def integers(A: NDArray[np.float64]) -> tuple[fmpz_mat, fmpq]:
    """Return finite floats as integers over one power of two.

    Large matrices are far cheaper in this form: a rational matrix reduces every entry.

    >>> integers(np.array([[0.5, 3]]))
    ([1, 6], 2)
    """
    if np.array_equal(A, np.round(A)) and np.abs(A).max(initial=0) < 2**WORD_BITS:
        return fmpz_mat(*A.shape, A.astype(np.int64).ravel().tolist()), fmpq(1)
    mantissas, exponents = np.frexp(A[A != 0])
    whole = np.ldexp(mantissas, 53).astype(np.int64)
    lowest = int((exponents + np.frexp(whole & -whole)[1]).min()) - 54
    # FLINT takes machine words many times faster than Python's long integers. Each step is exact.
    numerators, rest = fmpz_mat(*A.shape), A.ravel()
    with np.errstate(under="ignore"):
        for position in reversed(range(lowest, int(exponents.max()), WORD_BITS)):
            words = np.trunc(np.ldexp(rest, -position))
            rest = rest - np.ldexp(words, position)
            digits = fmpz_mat(*A.shape, words.astype(np.int64).tolist())
            numerators = numerators * 2**WORD_BITS + digits
    return numerators, fmpq(2) ** -lowest


def number(value: Any) -> fmpq:
    """Return a float, integer, fraction or mpmath number exactly."""
    if isinstance(value, fmpq):
        return value
    if isinstance(value, Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        negative, mantissa, exponent, _ = value._mpf_
        if exponent and not mantissa:
            raise ValueError(f"{value} is not finite")
        return int(-mantissa if negative else mantissa) * fmpq(2) ** int(exponent)
    if not hasattr(value, "as_integer_ratio"):
        raise TypeError(f"{value!r} is not a real number")
    return fmpq(*value.as_integer_ratio())


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def entries(A: fmpq_mat) -> NDArray[np.object_]:
    """Return A as an array of rationals, for slicing and stacking."""
    return np.array(A.entries(), dtype=object).reshape(A.nrows(), A.ncols())


def stacked(*blocks: fmpq_mat) -> fmpq_mat:
    """Return the rows of all blocks, one block under the other."""
    listed = [entry for block in blocks for entry in block.entries()]
    return fmpq_mat(sum(block.nrows() for block in blocks), blocks[0].ncols(), listed)


def diagonal(values: Iterable[Any]) -> fmpq_mat:
    listed = list(values)
    D = fmpq_mat(len(listed), len(listed))
    for i, value in enumerate(listed):
        D[i, i] = value
    return D


def identity(size: int) -> fmpq_mat:
    return diagonal([1] * size)


def ones(rows: int, columns: int) -> fmpq_mat:
    return fmpq_mat(rows, columns, [1] * (rows * columns))


def trace(A: fmpq_mat) -> fmpq:
    return sum((A[i, i] for i in range(A.nrows())), fmpq(0))


def rank(A: fmpq_mat) -> int:
    """Return the rank. Full rank modulo a prime proves it, at a small part of the cost."""
    numerators, most = A.numer_denom()[0], min(A.nrows(), A.ncols())
    return most if nmod_mat(numerators, PRIME).rank() == most else int(numerators.rank())


def squared_norm(A: fmpq_mat) -> fmpq:
    """Return the square of the Frobenius norm."""
    return sum((entry * entry for entry in A.entries()), fmpq(0))


class PseudoInverse:
    """The action of ``A^+``, through the Gram matrix of A's short side.

    >>> PseudoInverse(rational([[1, 1], [1, 1]])).times(rational([[4], [0]])).transpose()
    [1, 1]
    """

    def __init__(self, A: fmpq_mat | fmpz_mat, denominator: fmpq | int = 1) -> None:
        """Invert ``A / denominator``."""
        self._A, common = (A, 1) if isinstance(A, fmpz_mat) else A.numer_denom()
        self._denominator = denominator * common
        self._transposed = self._A.transpose()
        self._wide = A.nrows() <= A.ncols()
        self._gram = self._A * self._transposed if self._wide else self._transposed * self._A

        null_vectors, nullity = self._gram.nullspace()
        size = self._gram.nrows()
        self.rank: int = size - nullity
        null = [null_vectors[i, j] for j in range(nullity) for i in range(size)]
        # The echelon form has small entries, and its pivots name the dependent rows.
        self._null = fmpq_mat(nullity, size, null).rref()[0]

    @cached_property
    def _core(self) -> fmpq_mat:
        """A nonsingular matrix whose solutions solve the Gram system, where that has any."""
        core = fmpq_mat(self._gram)
        for row in self._null.tolist():
            # The null vectors are independent on their pivots, so each solution is zero there.
            pivot = next(j for j, entry in enumerate(row) if entry)
            core[pivot, pivot] += 1
        return core

    def times(self, B: fmpq_mat, shorten: Callable[[fmpq_mat], fmpq_mat] = fmpq_mat) -> fmpq_mat:
        """Return ``A^+ B``.

        The Gram system's solution has very long numerators. ``shorten`` may round or combine its
        columns before they enter the long product.
        """
        if self._wide:
            return product(self._transposed, shorten(self._solve_gram(B)) * self._denominator)
        return shorten(self._solve_gram(product(self._transposed, B))) * self._denominator

    def transposed_times(self, B: fmpq_mat) -> fmpq_mat:
        """Return ``(A^+)^T B``."""
        if self._wide:
            return self._solve_gram(product(self._A, B)) * self._denominator
        return product(self._A, self._solve_gram(B) * self._denominator)

    def captured(self, B: fmpq_mat) -> fmpq_mat:
        """Return ``B^T A A^+ B``: the Gram matrix of B's part in the span of A's columns."""
        return self._captured(B, None if self._wide else self._transposed)

    def captured_by_rows(self, B: fmpq_mat) -> fmpq_mat:
        """Return ``B^T A^+ A B``: the same for the span of A's rows."""
        return self._captured(B, self._A if self._wide else None)

    def _captured(self, B: fmpq_mat, to_short_side: fmpz_mat | None) -> fmpq_mat:
        if to_short_side is None:
            return B.transpose() * self._without_null(B)
        moments = product(to_short_side, B)
        return moments.transpose() * self._solve_gram(moments)

    def _solve_gram(self, B: fmpq_mat) -> fmpq_mat:
        return self._without_null(self._core.solve(self._without_null(B)))

    def _without_null(self, B: fmpq_mat) -> fmpq_mat:
        N = self._null
        if not N.nrows():
            return B
        return B - N.transpose() * (N * N.transpose()).solve(N * B)


def pseudo_inverse(A: fmpq_mat) -> fmpq_mat:
    """Return ``A^+`` in full, for a small A."""
    return PseudoInverse(A).times(identity(A.nrows()))


def solve(A: fmpq_mat, B: fmpq_mat) -> fmpq_mat:
    """Return ``A^+ B`` for a square A."""
    try:
        return A.solve(B)
    except ZeroDivisionError:
        return PseudoInverse(A).times(B)


def product(A: fmpz_mat, B: fmpq_mat) -> fmpq_mat:
    """Return ``A B`` without making A rational."""
    numerators, denominator = B.numer_denom()
    return fmpq_mat(A * numerators) / denominator
