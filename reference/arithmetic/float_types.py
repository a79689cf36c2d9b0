"""The floating-point types that an implementation may work in, and data that one has rounded."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq_mat
from numpy.typing import NDArray
from scipy.linalg import qr, solve_triangular

from reference.arithmetic import exact
from reference.arithmetic.enclosed import storage
from spec.tolerances import FLOAT32_EPS, FLOAT64_EPS, THRESHOLD

Floats = NDArray[np.float64]

LEAST_SINGLE_SIZE = 4.0
CLEAR_GAP = 30.0
"""Signal must stand so far above the rounding level for the two to be told apart."""
GRID = 2.0**-32


@dataclass(frozen=True)
class Precision:
    name: str
    eps: float

    def size(self, longest_side: int) -> float:
        """Return the size in the tolerance formula.

        Single precision has no digits to spare for a generous one. It is allowed what the usual
        rank threshold, ``longest_side * eps``, takes for rounding.
        """
        if self.eps == FLOAT64_EPS:
            return longest_side
        return max(longest_side / THRESHOLD, LEAST_SINGLE_SIZE)

    def holds(self, X: storage.Stored) -> bool:
        """Whether the type has the range for X. Single precision needs it for the squares, too."""
        if self.eps == FLOAT64_EPS:
            return True
        sizes = storage.dense(abs(X).max(axis=0))
        return bool(((sizes == 0) | ((sizes > 1e-15) & (sizes < 1e15))).all())


DOUBLE, SINGLE = Precision("float64", FLOAT64_EPS), Precision("float32", FLOAT32_EPS)
PRECISIONS = {each.name: each for each in (DOUBLE, SINGLE)}


def precision(given: Any) -> Precision:
    """Return the precision that a name or a NumPy type stands for."""
    name = given if isinstance(given, str) else getattr(given, "__name__", str(given))
    if name not in PRECISIONS:
        raise ValueError(f"precision must be 'float64' or 'float32', not {given!r}.")
    return PRECISIONS[name]


def before_rounding(X: NDArray[np.float64]) -> fmpq_mat | None:
    """Return data of lower rank that X could be the float32 rounding of. None if there is none.

    Rounding moves each entry by at most eps times itself. With each feature at length 1, that
    moves no singular value by more than ``eps sqrt(m)``. The result keeps a basis of the features
    as it is, and rebuilds the others from it.
    """
    varying = np.flatnonzero((X[0] != X).any(axis=0))
    if len(varying) < 2 or not SINGLE.holds(X):
        return None
    units = np.ldexp(1.0, np.frexp(np.linalg.norm(X[:, varying], axis=0))[1])
    scaled = X[:, varying] / units
    mean = scaled.mean(axis=0)
    s = np.linalg.svd(scaled - mean, compute_uv=False)[: len(X) - 1]
    level = FLOAT32_EPS * np.sqrt(len(varying))
    rank = int(np.count_nonzero(s > level))
    is_exact = rank == len(s) or s[rank] < level * np.sqrt(FLOAT64_EPS / FLOAT32_EPS)
    if not rank or is_exact or s[rank - 1] < CLEAR_GAP * level:
        return None

    R, order = qr(scaled - mean, mode="r", pivoting=True)
    basis = order[:rank]
    weights = np.zeros((rank, len(varying)))
    weights[:, order] = np.round(solve_triangular(R[:rank, :rank], R[:rank]) / GRID) * GRID
    combination = np.zeros((rank + 1, X.shape[1]))
    combination[:-1, varying], combination[-1] = weights * units, X[0]
    combination[-1, varying] = (mean - mean[basis] @ weights) * units
    kept = np.column_stack([scaled[:, basis], np.ones(len(X))])
    return exact.rational(kept) * exact.rational(combination)
