"""What the two methods with an l1 penalty share: each direction gets what the earlier ones left."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space
from sklearn.exceptions import ConvergenceWarning

from fast.estimator.projection import BatchProjection, SelectsFeatures
from fast.estimator.validation import require_count, require_number
from fast.linalg.blas import Array
from fast.samples.interface import TOO_SMALL, Samples
from fast.solving.directions import NO_SEPARATION, between_class_rank, fix_signs

CALLER_OF_FIT = 5


class Direction(NamedTuple):
    loadings: Array
    """The weights of the standardised features."""
    penalty: float
    steps: int
    residual: float
    """How far the optimality conditions are from holding, on the scale of ``tol``."""


def one_by_one(B: Array, count: int, find: Callable[[Array], Direction | None]) -> list[Direction]:
    """Return up to ``count`` directions, for standardised features with ``S_b = B.T B``.

    ``find`` gets an orthonormal basis of the class contrasts that are left. Once it finds nothing
    there, it never will.
    """
    left, found = np.eye(len(B)), list[Direction]()
    while len(found) < count and (direction := find(left)) is not None:
        found.append(direction)
        left = left @ null_space((B @ direction.loadings @ left)[None])
    return found


def violations(gradient: Array, b: Array, penalty: float) -> Array:
    """Return how far each entry of the gradient is from ``penalty`` times a subgradient of |b|."""
    return np.where(b, abs(gradient - penalty * np.sign(b)), np.maximum(abs(gradient) - penalty, 0))


def as_columns(found: list[Direction]) -> Array:
    return np.column_stack([each.loadings for each in found])


class SparseProjection(SelectsFeatures, BatchProjection):
    """A projection whose directions come from an iteration, and leave features out."""

    tol: float
    max_iter: int

    def _between_rank(self, data: Samples) -> int:
        """Check the options that both methods have, and return rank(S_b)."""
        require_number("tol", self.tol)
        require_count("max_iter", self.max_iter)
        rank = between_class_rank(data) if data.varying.size else 0
        if not rank:
            raise ValueError(NO_SEPARATION)
        self._check_components(rank, "the rank of the between-class scatter")
        return rank

    def _adopt(self, found: list[Direction], deviations: Array, lengths: Array | float) -> Array:
        """Store what was found, and return it for the features in their own units."""
        self.loadings_ = fix_signs(as_columns(found))
        self.n_iter_ = max(each.steps for each in found)
        with np.errstate(over="ignore"):
            G = self.loadings_ / lengths / deviations[:, None]
        if not np.isfinite(G).all():
            raise ValueError(TOO_SMALL)
        if (residual := max(each.residual for each in found)) > self.tol:
            warnings.warn(
                f"{type(self).__name__} did not converge in {self.n_iter_} steps: its optimality "
                f"conditions are off by {residual:.1e}, and tol is {self.tol:g}. Raise max_iter "
                "or tol.",
                ConvergenceWarning,
                stacklevel=CALLER_OF_FIT,
            )
        return G
