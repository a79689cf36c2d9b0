"""What shrinkage needs to know of each class of wide data, from one pass over the columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas

from fast.gaussian.shrinkage import fixed_share, ledoit_wolf
from fast.linalg.blas import EPS, Array, Indices, add_gram, column_norms, product
from fast.linalg.rank import as_divisors, rounding_level
from fast.samples import reading
from fast.samples.labelled import Labelled
from fast.samples.moments import TOO_LARGE
from fast.samples.rows import BLOCK_ENTRIES

LEAST_COLUMNS = 256
MOSTLY_MEAN = 0.75
"""Above this share of its mean square, a class's mean is subtracted from a sparse feature.

Without weights that share of the feature's entries is not zero, so few are filled in.
"""

Members = list[tuple[Indices, Array]]
"""Each class's rows, and their shares of its weight."""
Measures = tuple[list[Array], list[Array], list[Array]]
"""The means and the spreads of some blocks of columns, and each class's Gram matrix."""


@dataclass(frozen=True)
class ClassSpreads:
    weights: Array
    members: Members
    means: Array
    spreads: Array
    """Each class's standard deviations; zero where they are all rounding."""
    grams: list[Array]
    """The upper triangles of ``Z Z.T``, where ``Z.T Z`` is a class's correlation matrix.

    They are empty unless the shrinkage is to be estimated.
    """

    @classmethod
    def of(cls, samples: Labelled, *, with_grams: bool) -> "ClassSpreads":
        """All classes must have samples, and all samples a positive weight."""
        given = samples.all_weights
        weights, members = np.bincount(samples.codes, given).astype(np.float64), []
        for code, weight in enumerate(weights):
            rows = np.flatnonzero(samples.codes == code)
            members.append((rows, given[rows] / weight))

        def measured(_: slice, block: Any) -> Measures:
            return (_sparse if sparse.issparse(block) else _dense)(members, with_grams, block)

        *parts, grams = reading.Reader(samples.X).fold(measured, _joined)
        means, spreads = (np.hstack(A) if len(A) > 1 else A[0] for A in parts)
        if not np.isfinite(4 * np.hypot(np.abs(means).max(), spreads.max())):
            raise ValueError(TOO_LARGE)
        return cls(weights, members, means, spreads, grams)

    def shrunk(self, shrinkage: float | str | None) -> tuple[Array, Array]:
        """Return f and r, such that the covariance is ``diag(r^2) + sum(share_i f_i^2 S_i)``."""
        factors, ridges = np.empty(len(self.weights)), np.empty(self.means.shape)
        for i, (_, shares) in enumerate(self.members):
            if isinstance(shrinkage, str):
                fourth = float(shares @ np.square(self.grams[i].diagonal() / as_divisors(shares)))
                level = rounding_level(self.means.shape[1])
                share, target = ledoit_wolf(
                    self.means[i], self.spreads[i], self.weights[i], self.grams[i], fourth, level
                )
            else:
                share, target = fixed_share(self.spreads[i], shrinkage)
            factors[i] = np.sqrt(1 - share)
            ridges[i] = np.sqrt(self.weights[i] / self.weights.sum() * share) * target
        return factors, column_norms(ridges)


def _dense(members: Members, with_grams: bool, X: Any) -> Measures:
    means, spreads, grams = _blank(members, with_grams, X.shape[1])
    for columns in slabs(*X.shape):
        slab = X[:, columns]
        for i, (rows, shares) in enumerate(members):
            means[i, columns], spreads[i, columns] = _measure(slab[rows], shares, grams[i])
    return [means], [spreads], grams


def _sparse(members: Members, with_grams: bool, X: Any) -> Measures:
    means, spreads, grams = _blank(members, with_grams, X.shape[1])
    X = sparse.csr_array(X)
    for i, (rows, shares) in enumerate(members):
        own, roots = X[rows].astype(np.float64, copy=False), np.sqrt(shares)
        weighted = sparse.diags_array(roots) @ own
        means[i], sizes = shares @ own, reading.norms(weighted)
        from_mean = np.square(means[i] / as_divisors(sizes))
        spreads[i] = sizes * np.sqrt(np.where(from_mean > MOSTLY_MEAN, 0, 1 - from_mean))
        if with_grams:
            weighted.data /= as_divisors(spreads[i])[weighted.indices]
            grams[i] = _centred(reading.Reader(weighted).gram(), roots)
        cancelling = np.flatnonzero(from_mean > MOSTLY_MEAN)
        for part in slabs(len(rows), cancelling.size):
            columns = cancelling[part]
            block = own[:, columns].toarray()
            means[i, columns], spreads[i, columns] = _measure(block, shares, grams[i])
    return [means], [spreads], grams


def _measure(block: Any, shares: Array, K: Array) -> tuple[Array, Array]:
    """Return a class's means and spreads in these columns, and add to K. Overwrites the block."""
    deviations, mean = block.astype(np.float64, copy=False), np.zeros(block.shape[1])
    # The second round takes out the first one's rounding error, which has the size of the mean.
    for _ in range(2):
        step = product(deviations.T, shares[:, None])[:, 0]
        deviations -= step
        mean += step
    deviations *= np.sqrt(shares)[:, None]
    spreads = column_norms(deviations)
    spreads[spreads <= EPS * np.abs(mean)] = 0
    if K.size:
        deviations /= as_divisors(spreads)
        add_gram(K, deviations)
    return mean, spreads


def _centred(upper: Array, v: Array) -> Array:
    """Return the upper triangle of ``(I - v v.T) K (I - v v.T)``."""
    t = blas.dsymv(1.0, upper, v)
    return blas.dsyr2(-1.0, t - v * (np.sum(t * v) / 2), v, a=upper, overwrite_a=True)


def _blank(members: Members, with_grams: bool, features: int) -> tuple[Array, Array, list[Array]]:
    grams = [np.zeros((len(rows) * with_grams,) * 2, order="F") for rows, _ in members]
    return np.empty((len(members), features)), np.empty((len(members), features)), grams


def slabs(rows: int, columns: int) -> Iterator[slice]:
    step = max(BLOCK_ENTRIES // rows, LEAST_COLUMNS)
    return (slice(start, start + step) for start in range(0, columns, step))


def _joined(first: Measures, second: Measures) -> Measures:
    grams = [A + B for A, B in zip(first[2], second[2], strict=True)]
    return first[0] + second[0], first[1] + second[1], grams
