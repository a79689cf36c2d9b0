"""The constants of the one tolerance rule, and the condition numbers that claims refer to.

ratio = error / (size * eps * condition), with size = max(samples, features).
"""

from spec.model import Tolerance

THRESHOLD = 30.0
"""A claim fails when its ratio is above this, or is NaN. LAPACK's tests use 20 to 60."""

WIDEST_DECISIVE_BOUND = 1e-2
"""Errors are relative. Where float64 allows a larger one than this, a pass would mean nothing."""

FLOAT64_EPS = 2.0**-52
FLOAT32_EPS = 2.0**-23

DATA = "kappa"
"""||X|| over the smallest nonzero singular value of the centred X."""
LEADING = "kappa / c_1"
"""c_1 is the largest canonical correlation: the root of the first eigenvalue."""
SPAN = "kappa / c_q"
"""c_q is the smallest canonical correlation that is not zero."""
NONE = "1"

AGAIN = Tolerance(
    "the error of each claim that holds on the plain fit and needs no other, judged again",
    "that claim's condition",
)
"""For the claims that fit in another way, and must then find what the contract asks for."""


def exact(what: str) -> Tolerance:
    """The tolerance of a claim that is decided in rational arithmetic, or by inspection."""
    return Tolerance(what, None)


def to_all_digits(error: str) -> Tolerance:
    """The tolerance of a theorem. eps is 10^-digits, and guard digits absorb the condition."""
    return Tolerance(error, NONE)
