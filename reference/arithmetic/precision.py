"""Working at a precision, and confirming a result at a higher one."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from numbers import Integral
from typing import TypeVar

from mpmath import mp

T = TypeVar("T")

GUARD_DIGITS = 15
DOUBLINGS = 6
"""How often the guard digits double before the answer is "undecided"."""


class Undecided(ArithmeticError):
    """The oracle cannot tell."""


def working(digits: int, lost: int = 0) -> AbstractContextManager[None]:
    """Compute with enough digits that ``digits`` remain when ``lost`` are gone.

    mpmath's precision is restored on the way out. It is per process, so use processes, and not
    threads, to run the reference in parallel.
    """
    if isinstance(digits, bool) or not isinstance(digits, Integral) or digits < 1:
        raise ValueError(f"digits must be a positive integer, not {digits!r}.")
    return mp.workdps(int(digits) + lost + GUARD_DIGITS)


def confirmed(
    compute: Callable[[], T], agree: Callable[[T, T], bool], digits: int, lost: int = 0
) -> T:
    """Run ``compute`` at rising precisions until two runs in a row agree; return the later."""
    with working(digits, lost):
        previous = compute()
    for doubling in range(DOUBLINGS):
        with working(digits, lost + 2 * GUARD_DIGITS * 2**doubling):
            current = compute()
            if agree(previous, current):
                return current
        previous = current
    raise Undecided(f"The result did not settle to {digits} digits as the precision rose.")
