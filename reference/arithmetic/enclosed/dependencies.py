"""Exact linear dependencies: guessed in float64, rounded to integers, and proved.

A guessed null vector is rounded to integers through continued fractions. ``A N = 0`` is then
checked in exact integer arithmetic, on the BLAS: X's digits are peeled off a few bits at a time,
and the partial results are carried from the top. If the product vanishes, each partial result
cancels what the remaining digits can add, so it stays small enough to be exact. One that grows
disproves it.

This proves duplicate samples, totals, one-hot blocks, and the relations between three or four
documents that term counts have. rank(S_b) is proved in the same way, from null vectors of
``H^T E``, where E holds the indicators. rank(S_w) follows from N, or from the rank of ``[X E]``.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr, solve_triangular

from reference.arithmetic.enclosed import storage
from reference.arithmetic.enclosed.intervals import Doubt, Floats
from reference.arithmetic.enclosed.storage import Stored

NEARLY_WHOLE = 1e-5
LARGEST_DENOMINATOR = 2**16
HEAVIEST = 2.0**44
"""The largest sum of a null vector's magnitudes. It leaves the data's digits 6 bits."""


@dataclass(frozen=True)
class Pivoted:
    """A guess: the first ``len(R)`` columns in this order span the rest, and R is their factor."""

    R: Floats
    order: NDArray[np.intp]

    @property
    def kept(self) -> NDArray[np.intp]:
        return self.order[: len(self.R)]

    def null_vectors(
        self, vanishes: Callable[[Floats], NDArray[np.bool_]], units: NDArray[np.int64] | int = 0
    ) -> Floats:
        """Return an integer vector that ``vanishes`` accepts for each column that is not kept.

        Each is zero at the other such columns, so they are independent. Coefficients may be simple
        as they are, or as they were before column j was divided by ``2^units[j]``.
        """
        rank, size = self.R.shape
        dropped, each = self.order[rank:], np.arange(size - rank)
        guesses = np.zeros((size, size - rank))
        guesses[dropped, each] = 1
        if rank:
            R = self.R
            guesses[self.kept] = -solve_triangular(R[:, :rank], R[:, rank:], check_finite=False)
        found, is_open = np.zeros_like(guesses), np.ones(size - rank, dtype=bool)
        choices = [np.zeros(size, dtype=np.int64), np.broadcast_to(units, size)]
        while choices:
            for j in each[is_open]:
                tried = (_whole(guesses[:, j], own - own[dropped[j]]) for own in choices)
                vector = next((v for v in tried if v[dropped[j]]), None)
                if vector is None:
                    raise Doubt("a rank is in doubt")
                found[:, j] = vector
            is_open[is_open] = ~vanishes(found[:, is_open])
            if not is_open.any():
                return found
            choices.pop(0)
        raise Doubt("a rank is in doubt")


def pivoted(A: Floats, negligible: float) -> Pivoted:
    """Guess from a QR factorisation, in which pivots up to ``negligible`` count as zero."""
    R, order = qr(A, mode="r", pivoting=True, check_finite=False)
    return Pivoted(R[: np.count_nonzero(abs(R.diagonal()) > negligible)], order)


def annihilates(A: Stored, N: Floats, *, up_to_constant: bool = False) -> NDArray[np.bool_]:
    """Return for each column v of integers whether ``A v`` is exactly zero, or exactly constant.

    A's entries are below 1. Their digits are multiplied a few bits at a time, from the top. If
    the product vanishes, the sum so far cancels what the later digits add, and so stays small.
    """
    weights = abs(N).sum(axis=0)
    holds = weights <= HEAVIEST
    N = np.where(holds, N, 0)
    involved = np.flatnonzero(N.any(axis=1))
    rest, N = A[:, involved], N[involved]
    base = 2.0 ** (51 - int(weights[holds].max(initial=1)).bit_length())
    carried = np.zeros((A.shape[0], N.shape[1]))
    while storage.values(rest).any():
        rest = rest * base
        digits = storage.mapped(rest, np.trunc)
        rest = rest - digits
        step = digits @ N
        carried = carried * base + (step - step[0] if up_to_constant else step)
        holds &= abs(carried).max(axis=0) <= 2 * weights
        carried[:, ~holds] = 0
    return holds & ~carried.any(axis=0)


def contrasts(N: Floats) -> Floats:
    """Return integer multiples of the centred columns, or NaN where those would not be exact."""
    is_small = abs(N).sum(axis=0) * len(N) <= 2.0**51
    whole = np.where(is_small, N, 0).astype(np.int64)
    centred = whole * len(N) - whole.sum(axis=0)
    return np.where(is_small, centred // np.maximum(np.gcd.reduce(centred, axis=0), 1), np.nan)


def _whole(guess: Floats, exponents: NDArray[np.int64]) -> Floats:
    """Return integers nearly in proportion to the guess, or zeros if none are found."""
    simple, denominator = np.ldexp(guess, -exponents), 1
    while denominator <= LARGEST_DENOMINATOR and (abs(simple) < HEAVIEST).all():
        multiple = simple * denominator
        whole = np.rint(multiple)
        worst = np.argmax(abs(multiple - whole))
        if abs(multiple - whole)[worst] <= NEARLY_WHOLE:
            lowest = exponents[whole != 0].min()
            return np.ldexp(whole, exponents - lowest)
        denominator *= _denominator(multiple[worst])
    return np.zeros_like(guess)


def _denominator(value: float) -> int:
    """Return the denominator of a simple fraction near a number that is not nearly whole."""
    for bits in range(4, LARGEST_DENOMINATOR.bit_length(), 2):
        near = Fraction(value).limit_denominator(2**bits)
        if abs(value * near.denominator - near.numerator) <= NEARLY_WHOLE:
            return max(near.denominator, 2)
    return 2 * LARGEST_DENOMINATOR
