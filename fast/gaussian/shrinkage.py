"""Covariance estimates as low rank plus diagonal, which needs no features x features matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import linalg, sparse
from sklearn.base import clone

from fast.linalg.blas import EPS, Array, column_norms, gram
from fast.linalg.cholesky import smallest_singular_value
from fast.linalg.memory import require_room
from fast.linalg.rank import as_divisors, resolved, rounding_level
from fast.linalg.records import Record
from fast.samples.labelled import Labelled
from fast.samples.moments import MAX_CONDITION, Moments
from fast.samples.reading import is_small
from fast.samples.slabs import is_lazy


@dataclass(frozen=True)
class Covariance(Record, kind="covariance"):
    """``diag(ridge^2)`` plus the sum of ``factor^2 root.T root``. The roots are not copied."""

    terms: tuple[tuple[float, Array], ...]
    ridge: Array
    """Positive throughout, or zero throughout."""

    @property
    def is_shrunk(self) -> bool:
        return bool(self.ridge.all())

    def towards_identity(self, share: float) -> "Covariance":
        kept = np.sqrt(1 - share)
        terms = tuple((kept * factor, root) for factor, root in self.terms)
        return Covariance(terms, np.hypot(kept * self.ridge, np.sqrt(share)))

    def low_rank_root(self) -> Array:
        """Return the terms as one new matrix."""
        edges = np.cumsum([0, *(len(root) for _, root in self.terms)])
        stacked = np.empty((edges[-1], len(self.ridge)))
        for (factor, root), start in zip(self.terms, edges, strict=False):
            np.multiply(root, factor, out=stacked[start : start + len(root)])
        return stacked

    def full_root(self) -> Array:
        """Return a root of the whole. With a ridge it is as large as the matrix."""
        root = self.low_rank_root()
        return np.vstack([root, np.diag(self.ridge)]) if self.is_shrunk else root

    def matrix(self) -> Array:
        upper = gram(self.low_rank_root().T)
        matrix = np.ascontiguousarray(upper + np.triu(upper, 1).T)
        matrix[np.diag_indices(len(matrix))] += self.ridge**2
        return matrix


def shrunk(moments: Moments, shrinkage: float | str | None) -> Covariance:
    """Return the covariance of the moments, shrunk by a share or by the estimated one."""
    if isinstance(shrinkage, str):
        assert moments.kurtosis is not None
        spreads, fourth = moments.kurtosis.spreads, moments.kurtosis.average()
        upper = gram(moments.root / as_divisors(spreads))
        share, target = ledoit_wolf(
            moments.means[0],
            spreads,
            moments.weights[0],
            upper,
            fourth,
            rounding_level(moments.size),
            moments.kurtosis.error,
        )
    else:
        share, target = fixed_share(column_norms(moments.root), shrinkage)
    return Covariance(((np.sqrt(1 - share), moments.root),), np.sqrt(share) * target)


def pooled(
    parts: Sequence[Moments], shrinkage: float | str | None, shares: Array | None = None
) -> Covariance:
    """Return the average of the parts' shrunk covariances, by these shares or by weight."""
    weights = np.array([part.weights.sum() for part in parts]) if shares is None else shares
    scales, estimates = np.sqrt(weights / weights.sum()), [shrunk(p, shrinkage) for p in parts]
    terms = [
        (scale * factor, root)
        for estimate, scale in zip(estimates, scales, strict=True)
        for factor, root in estimate.terms
    ]
    ridges = np.array([estimate.ridge for estimate in estimates])
    return Covariance(tuple(terms), column_norms(ridges * scales[:, None]))


def estimated(estimator: Any, samples: Labelled) -> tuple[Moments, ...]:
    """Return each class's moments, with the covariance that a copy of the estimator finds."""
    X, (n, m) = samples.X, samples.X.shape
    if not is_small(X) and (is_lazy(X) or (sparse.issparse(X) and n <= m)):
        raise ValueError(
            "A covariance_estimator takes each class as a dense array, and returns a "
            f"{m:,} x {m:,} matrix. If those fit, convert X; otherwise use shrinkage."
        )
    if (samples.all_weights % 1).any():
        raise ValueError(
            "A covariance_estimator gets a sample as often as its sample_weight says, so the "
            "weights must be whole numbers. Use shrinkage for others."
        )
    return tuple(
        replace(part, root=_root(clone(estimator, safe=False), _copies(samples, part.codes[0])))
        for part in samples.moments("separate")
    )


def _copies(samples: Labelled, code: int) -> Array:
    counts = samples.all_weights[samples.codes == code]
    sides = int(counts.sum()), samples.X.shape[1]
    require_room(samples.X.shape, "the copies that its weights stand for", sides, "Use shrinkage.")
    return samples.members(code).repeat(counts.astype(np.intp), axis=0)


def _root(estimator: Any, X: Array) -> Array:
    estimator.fit(X)
    name, m = type(estimator).__name__, X.shape[1]
    if not hasattr(estimator, "covariance_"):
        raise ValueError(f"{name} does not have a covariance_ attribute.")
    matrix = np.atleast_2d(np.asarray(estimator.covariance_, dtype=np.float64))
    if matrix.shape != (m, m) or not np.isfinite(matrix).all():
        raise ValueError(f"The covariance_ of {name} must be a finite {m} x {m} matrix.")
    spreads = np.sqrt(np.abs(matrix.diagonal()))
    units = np.where(spreads > 0, spreads, 1)
    matrix = matrix / units / units[:, None]
    L, failed = linalg.lapack.dpotrf(matrix, lower=True)
    if not failed and smallest_singular_value(L.T) * MAX_CONDITION > 1:
        return L.T * spreads
    values, vectors = linalg.eigh(matrix)
    if values[0] < -np.sqrt(EPS) * values[-1]:
        raise ValueError(f"The covariance_ of {name} is not positive semidefinite.")
    values[::-1] *= resolved(values[::-1], m * EPS, units=0)
    return (vectors * np.sqrt(np.abs(values))).T * spreads


def fixed_share(spreads: Array, shrinkage: float | None) -> tuple[float, Array]:
    """Return the share, and the target's spreads: the root of the mean variance, throughout."""
    typical = column_norms(spreads[:, None] / np.sqrt(len(spreads)))
    return float(shrinkage or 0), np.full(len(spreads), typical[0])


def ledoit_wolf(
    mean: Array,
    spreads: Array,
    weight: float,
    upper: Array,
    fourth: float,
    level: float,
    error: float = 0.0,
) -> tuple[float, Array]:
    """Return the share for one class's standardised features z, and the target's spreads.

    With C their covariance and mu its mean variance, the share is
    ``(mean ||z||^4 - ||C||^2) / (n ||C - mu I||^2)``, at most 1 (Ledoit and Wolf 2004).
    ``fourth`` is that mean, and ``upper`` the triangle of a matrix with C's nonzero eigenvalues.
    ``error`` is that of ``fourth``, beyond the rounding of one fit.
    """
    m, varying = len(spreads), np.count_nonzero(spreads)
    # scikit-learn leaves a feature without spread in the data's unit.
    target = np.sqrt(varying / m) * np.where(spreads > 0, spreads, 1)
    if m == 1 or not varying:
        return 0.0, target
    squared_norm = 2 * np.square(upper).sum() - np.square(upper.diagonal()).sum()
    # Samples at two opposite points give exactly zero, which must not turn into a tiny ridge.
    standardised_size = np.max(np.abs(mean) / as_divisors(spreads)) + 1
    if fourth - squared_norm <= level * standardised_size * fourth + error:
        return 0.0, target
    noise = (fourth - squared_norm) / weight
    return noise / max(squared_norm - varying**2 / m, noise), target
