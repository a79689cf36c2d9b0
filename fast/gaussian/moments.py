"""What a Gaussian model needs to know of its samples, and how two such summaries merge."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from fast.gaussian.kurtosis import Kurtosis, as_units
from fast.gaussian.rows import Rows
from fast.kernels.blas import EPS, Array, Indices, column_norms
from fast.kernels.factors import compressed
from fast.kernels.gram import SAFE_RANGE

TOO_LARGE = "X is too large: the spread of a feature overflows float64. Scale X down."
MAX_CONDITION = 1e3
"""A Gram matrix loses the square of this. Beyond it, or beyond the data's size, QR takes over."""


@dataclass(frozen=True)
class Moments:
    """The weights and means of some classes, and their pooled covariance."""

    samples: int
    codes: Indices
    """These classes' positions in ``classes_``, rising."""
    weights: Array
    means: Array
    root: Array
    """``root.T root`` is the covariance. It has from 1 to min(samples, features) rows."""
    kurtosis: Kurtosis | None = None
    """Only for a single class whose shrinkage is to be estimated."""

    @property
    def shares(self) -> Array:
        return self.weights / self.weights.sum()

    @property
    def size(self) -> int:
        return max(self.samples, self.means.shape[1])

    @property
    def rounding_level(self) -> float:
        """The size that rounding alone can give a singular value, relative to the data."""
        return 4 * float(np.sqrt(self.size)) * EPS

    def magnitudes(self) -> Array:
        """Return each feature's root mean square, which sets the size of its rounding errors."""
        return np.hypot(column_norms(self.root), _mean_sizes(self.means, self.shares))

    def has_full_rank(self) -> bool:
        """Whether rounding can explain no singular value of the root, in any units."""
        if len(self.root) < self.root.shape[1]:
            return False
        s = linalg.svdvals(self.root / as_units(self.magnitudes()), check_finite=False)
        return bool(s[-1] > self.rounding_level * max(s[0], 1))

    def between_root(self) -> Array:
        """Return a root of S_b, with one row less than classes."""
        offsets = centred(self.means, self.shares)[1]
        offsets[:, column_norms(offsets) <= EPS * _mean_sizes(self.means, self.shares)] = 0
        return Rows.one_class(offsets, self.weights).short_root(np.zeros_like(offsets[:1]))


def centred(means: Array, shares: Array) -> tuple[Array, Array]:
    """Return the average of the means and their offsets from it, zero where all agree."""
    differences = means - means[0]
    shift = np.einsum("i,ij->j", shares, differences)
    differences -= shift
    return means[0] + shift, differences


def summarise(samples: Rows, codes: Indices, *, with_kurtosis: bool = False) -> Moments:
    """Return the moments of samples whose classes have these positions in ``classes_``."""
    rough = samples.rough_means()
    if len(samples.rows) - len(codes) <= samples.features:
        means = samples.class_means(rough)
        root = samples.short_root(means)
    else:
        K, means = samples.covariance(rough)
        quick = _cholesky_root(K, means, samples)
        root = samples.triangular_root(means) if quick is None else quick
    moments = _cleaned(Moments(len(samples.rows), codes, samples.class_weights, means, root))
    if not with_kurtosis:
        return moments
    return replace(moments, kurtosis=Kurtosis.of(samples, means[0], column_norms(moments.root)))


def merge(parts: Sequence[Moments]) -> Moments:
    """Return the moments of all these samples together, as ``summarise`` would find them."""
    if len(parts) == 1:
        return parts[0]
    codes = np.unique(np.concatenate([part.codes for part in parts]))
    total = sum(part.weights.sum() for part in parts)
    weights, means = np.zeros(len(codes)), np.zeros((len(codes), parts[0].means.shape[1]))
    rows = []
    for part in parts:
        at = np.searchsorted(codes, part.codes)
        earlier, gaps = weights[at], part.means - means[at]
        weights[at] += part.weights
        pull = part.weights / weights[at]
        # Stepping from the heavier side keeps a light one's distance out of the rounding error.
        means[at] = np.where(
            pull[:, None] < 0.5,
            means[at] + gaps * pull[:, None],
            part.means - gaps * (earlier / weights[at])[:, None],
        )
        if part.root.any():
            rows.append(part.root * np.sqrt(part.weights.sum() / total))
        rows.append((gaps * np.sqrt(pull * earlier / total)[:, None])[earlier > 0])
    count = sum(part.samples for part in parts)
    moments = _cleaned(Moments(count, codes, weights, means, compressed(np.vstack(rows))))
    fourths = [part.kurtosis for part in parts if part.kurtosis]
    if not fourths or len(codes) > 1:
        return moments
    return replace(moments, kurtosis=Kurtosis.merge(fourths, means[0], column_norms(moments.root)))


def _cholesky_root(K: Array, means: Array, samples: Rows) -> Array | None:
    """Return a root of K, or None if K has lost digits that the samples hold."""
    spreads = np.sqrt(np.maximum(K.diagonal(), 0))
    sizes = _mean_sizes(means, samples.class_weights / samples.class_weights.sum())
    if not spreads.max() < SAFE_RANGE[1]:
        return None
    underflowed = np.flatnonzero(np.maximum(spreads, EPS * sizes) < SAFE_RANGE[0])
    if underflowed.size and not samples.are_zero(underflowed):
        return None
    varying = np.flatnonzero(spreads > EPS * sizes)
    root = np.zeros((varying.size, len(K)))
    if varying.size:
        units = spreads[varying]
        R, failed = lapack.dpotrf(K[np.ix_(varying, varying)] / np.outer(units, units))
        smallest_squared = 0 if failed else lapack.dpocon(R, 1.0)[0]
        if smallest_squared * min(len(samples.rows), MAX_CONDITION) ** 2 < 1:
            return None
        root[:, varying] = R * units
    return root


def _cleaned(moments: Moments) -> Moments:
    """Give the features whose spread is all rounding none. This changes the root in place."""
    if not len(moments.root):  # BLAS refuses empty matrices.
        moments = replace(moments, root=np.zeros_like(moments.means[:1]))
    spreads, sizes = column_norms(moments.root), _mean_sizes(moments.means, moments.shares)
    if not np.isfinite(4 * np.hypot(spreads, sizes)).all():
        raise ValueError(TOO_LARGE)
    moments.root[:, spreads <= EPS * sizes] = 0
    return moments


def _mean_sizes(means: Array, shares: Array) -> Array:
    return column_norms(means * np.sqrt(shares)[:, None])
