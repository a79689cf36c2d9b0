"""What a Gaussian model needs to know of its samples, and how two such summaries merge."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np
from scipy.linalg import lapack

from fast.linalg.blas import EPS, SAFE_RANGE, Array, Indices, column_norms, product
from fast.linalg.factors import compressed
from fast.linalg.rank import Accuracy, inverse_root
from fast.linalg.records import Record
from fast.samples.interface import class_contrasts
from fast.samples.kurtosis import Kurtosis
from fast.samples.resolution import Resolution
from fast.samples.rows import Rows, mean_sizes
from fast.samples.wear import Wear
from fast.samples.witness import Witness

TOO_LARGE = "X is too large: the spread of a feature overflows float64. Scale X down."
MAX_CONDITION = 1e3
"""A Gram matrix loses the square of this. Beyond it, or beyond the data's size, QR takes over."""


@dataclass(frozen=True)
class Moments(Record, kind="moments"):
    """The weights and means of some classes, and their pooled covariance."""

    samples: int
    codes: Indices
    """These classes' positions in ``classes_``, rising."""
    weights: Array
    means: Array
    root: Array
    """``root.T root`` is the covariance. It has from 1 to min(samples, features) rows."""
    resolution: Resolution
    kurtosis: Kurtosis | None = None
    """Only for a single class whose shrinkage is to be estimated."""
    witness: Witness | None = None
    """Only if samples may be forgotten later."""
    wear: Wear | None = None
    drift: Array | None = None
    """Once some were: the bound on the errors, and the spread that they can give each feature."""

    @cached_property
    def shares(self) -> Array:
        return self.weights / self.weights.sum()

    @property
    def size(self) -> int:
        return max(self.samples, self.means.shape[1])

    def accuracy(self) -> Accuracy:
        """Return that of the root, and of the root of S_b."""
        spreads = column_norms(self.root)
        sizes = np.hypot(spreads, mean_sizes(self.means, self.shares))
        if not self.resolution.is_exact:
            spreads = np.hypot(
                spreads, mean_sizes(centred(self.means, self.shares)[1], self.shares)
            )
        found = self.resolution.accuracy(sizes, spreads, self.samples, are_means=True)
        if self.drift is None:
            return found
        return replace(found, units=found.units + self.drift / found.level)

    def between(self) -> Array:
        return between_root(self.means, self.shares, self.drift)

    def renumbered(self, moved: Indices) -> "Moments":
        wear = self.wear and replace(self.wear, codes=moved[self.wear.codes])
        return replace(self, codes=moved[self.codes], wear=wear)

    def has_full_rank(self) -> bool:
        m = self.root.shape[1]
        return len(self.root) >= m and inverse_root(self.root, self.accuracy()).shape[1] == m


def between_root(means: Array, shares: Array, drift: Array | None = None) -> Array:
    """Return a root of S_b, with one row less than classes: ``C.T H / sqrt(n)``."""
    offsets = centred(means, shares)[1]
    offsets[:, column_norms(offsets) <= EPS * mean_sizes(means, shares)] = 0
    if drift is not None:
        offsets[:, mean_sizes(offsets, shares) <= drift] = 0
    return contrasted(offsets, shares)


def contrasted(offsets: Array, shares: Array) -> Array:
    """Return that root for offsets that are taken as they are."""
    return product(offsets.T, class_contrasts(shares) * shares[:, None]).T


def centred(means: Array, shares: Array) -> tuple[Array, Array]:
    """Return the average of the means and their offsets from it, zero where all agree."""
    differences = means - means[0]
    shift = np.einsum("i,ij->j", shares, differences)
    differences -= shift
    return means[0] + shift, differences


def summarise(
    samples: Rows,
    codes: Indices,
    resolution: Resolution,
    with_kurtosis: bool = False,
    *,
    with_witness: bool = False,
) -> Moments:
    """Return the moments of samples whose classes have these positions in ``classes_``."""
    rough = samples.rough_means()
    if len(samples.rows) - len(codes) <= samples.features:
        means = samples.class_means(rough)
        root = samples.short_root(means)
    else:
        K, means = samples.covariance(rough)
        quick = _cholesky_root(K, means, samples)
        root = samples.triangular_root(means) if quick is None else quick
    terms = len(samples.rows), codes, samples.class_weights, means, root, resolution
    moments = _cleaned(Moments(*terms, witness=Witness.of(samples) if with_witness else None))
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
    resolution = reduce(Resolution.coarsest, (part.resolution for part in parts))
    root = compressed(np.vstack(rows))
    moments = _cleaned(
        _with_history(Moments(count, codes, weights, means, root, resolution), parts)
    )
    fourths = [part.kurtosis for part in parts if part.kurtosis]
    if not fourths or len(codes) > 1:
        return moments
    return replace(moments, kurtosis=Kurtosis.merge(fourths, means[0], column_norms(moments.root)))


def merged(pools: bool, *summaries: Sequence[Moments]) -> tuple[Moments, ...]:
    """Return the moments of all these samples: of all classes together, or of each."""
    groups: dict[int, list[Moments]] = {}
    for summary in summaries:
        for part in summary:
            groups.setdefault(0 if pools else part.codes[0], []).append(part)
    return tuple(merge(groups[key]) for key in sorted(groups))


def largest_drift(parts: Sequence[Moments]) -> Array | None:
    drifts = [part.drift for part in parts if part.drift is not None]
    return np.max(drifts, axis=0) if drifts else None


def _with_history(whole: Moments, parts: Sequence[Moments]) -> Moments:
    """Hand on what forgetting needs. In a stream, only the first part can have any wear."""
    total = whole.weights.sum()
    terms = [
        (part.witness, np.searchsorted(whole.codes, part.codes), part.weights.sum() / total)
        for part in parts
        if part.witness
    ]
    witness = Witness.combined(terms, len(whole.codes)) if len(terms) == len(parts) else None
    return replace(whole, witness=witness, wear=parts[0].wear, drift=largest_drift(parts))


def _cholesky_root(K: Array, means: Array, samples: Rows) -> Array | None:
    """Return a root of K, or None if K has lost digits that the samples hold."""
    spreads = np.sqrt(np.maximum(K.diagonal(), 0))
    sizes = samples.sizes(means)
    if not spreads.max() < SAFE_RANGE[1]:
        return None
    underflowed = (np.maximum(spreads, EPS * sizes) < SAFE_RANGE[0]).nonzero()[0]
    if underflowed.size and not samples.are_zero(underflowed):
        return None
    varying = (spreads > EPS * sizes).nonzero()[0]
    root = np.zeros((varying.size, len(K)))
    if varying.size:
        units = spreads[varying]
        R, failed = lapack.dpotrf(K[varying][:, varying] / (units[:, None] * units))
        smallest_squared = 0 if failed else lapack.dpocon(R, 1.0)[0]
        if smallest_squared * min(len(samples.rows), MAX_CONDITION) ** 2 < 1:
            return None
        root[:, varying] = R * units
    return root


def _cleaned(moments: Moments) -> Moments:
    """Give the features whose spread is all rounding none. This changes the root in place."""
    if not len(moments.root):  # BLAS refuses empty matrices.
        moments = replace(moments, root=np.zeros_like(moments.means[:1]))
    spreads, sizes = column_norms(moments.root), mean_sizes(moments.means, moments.shares)
    if not np.isfinite(4 * np.hypot(spreads, sizes)).all():
        raise ValueError(TOO_LARGE)
    moments.root[:, spreads <= EPS * sizes + (0 if moments.drift is None else moments.drift)] = 0
    return moments
