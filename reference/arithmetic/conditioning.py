"""How much the data magnifies a rounding error."""

import math
from dataclasses import dataclass
from random import Random
from typing import Any

import numpy as np
from flint import fmpq_mat
from mpmath import mp
from numpy.typing import NDArray

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Real

RESOLVED = 1e-12
"""Float64 gets a singular value right to several digits down to this share of the largest."""
POWER_STEPS = 3


@dataclass(frozen=True)
class Condition:
    """A condition number, as it is and with each feature in its own unit."""

    normwise: float = 1.0
    """What any backward stable method is entitled to."""
    equilibrated: float = 1.0
    """Smaller where the answer does not depend on the units."""

    def times(self, factor: Any) -> "Condition":
        return Condition(float(self.normwise * factor), float(self.equilibrated * factor))

    def or_worse(self, other: "Condition") -> "Condition":
        return Condition(
            max(self.normwise, other.normwise), max(self.equilibrated, other.equilibrated)
        )


@dataclass(frozen=True)
class Extremes:
    """``||X||``, and the smallest nonzero singular value of the matrix that gets inverted."""

    largest: Real
    smallest: Real

    @property
    def ratio(self) -> Real:
        return self.largest / self.smallest


def extremes(X: NDArray[np.float64], inverse: exact.PseudoInverse, centred: bool) -> Extremes:
    """Return the extreme singular values. ``inverse`` belongs to X, or to the centred X.

    The largest is that of X as given: rounding errors grow with an offset, too.
    """
    exponent = int(np.frexp(np.abs(X).max())[1])
    largest, smallest = _float_extremes(np.ldexp(X, -exponent), inverse.rank, centred)
    return Extremes(
        mp.ldexp(largest, exponent),
        mp.ldexp(smallest, exponent) if smallest else _smallest_by_iteration(inverse, len(X)),
    )


def condition(X: NDArray[np.float64], spread: Extremes, rank: int, centred: bool) -> Condition:
    """Return kappa. Where the features that vary are independent, their units do not matter."""
    normwise = float(spread.ratio)
    if _varying(X, centred).shape[1] != rank:
        return Condition(normwise, normwise)
    return Condition(normwise, min(normwise, in_own_units(X, rank, centred)))


def in_own_units(X: NDArray[np.float64], rank: int, centred: bool) -> float:
    """Return kappa with each feature that varies scaled to length 1."""
    varying = _varying(X, centred)
    scaled = np.ldexp(varying, -np.frexp(np.abs(varying).max(axis=0))[1])
    largest, smallest = _float_extremes(scaled / np.linalg.norm(scaled, axis=0), rank, centred)
    return largest / smallest if smallest else math.inf


def _varying(X: NDArray[np.float64], centred: bool) -> NDArray[np.float64]:
    return X[:, np.not_equal(X, X[0] if centred else 0).any(axis=0)]


def _float_extremes(X: NDArray[np.float64], rank: int, centred: bool) -> tuple[float, float]:
    """Return zero for the smallest if float64 cannot resolve it."""
    given = inverted = np.linalg.svd(X, compute_uv=False)
    if centred:
        H = X - X.mean(axis=0)
        inverted = np.linalg.svd(H - H.mean(axis=0), compute_uv=False)
    smallest = float(inverted[rank - 1])
    return float(given[0]), smallest if smallest > RESOLVED * given[0] else 0.0


def _smallest_by_iteration(inverse: exact.PseudoInverse, rows: int) -> Real:
    """Return ``1 / ||A^+||`` by power iteration on the exact pseudo-inverse."""
    random = Random(0)
    u = fmpq_mat(rows, 1, [random.randint(-(2**20), 2**20) for _ in range(rows)])
    with mp.workdps(15):
        for _ in range(POWER_STEPS):
            v = exact.rational(linalg.rounded(inverse.times(u)))
            u = exact.rational(linalg.rounded(inverse.transposed_times(v)))
        return mp.sqrt(linalg.real(exact.squared_norm(v) / exact.squared_norm(u)))


def worst(*errors: Any) -> float:
    """Return the largest error. Unlike ``max``, this never passes over a NaN."""
    values = [float(error) for error in errors]
    return math.nan if any(map(math.isnan, values)) else max(values, default=0.0)
