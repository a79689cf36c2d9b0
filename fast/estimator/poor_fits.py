"""Warning of a fit that is right by its definition, and likely to predict poorly."""

import warnings
from typing import Any

import numpy as np
from scipy.linalg import lapack, svdvals

from fast.linalg.blas import Array, Indices, column_norms, gram
from fast.linalg.factors import norm
from fast.linalg.rank import as_divisors, row_space
from fast.samples.labelled import Labelled
from fast.samples.reading import dense
from fast.samples.resolution import Resolution
from fast.samples.slabs import gathered

FEWEST, MOST = 0.4, 1.5
"""The degrees of freedom a feature between which held-out accuracy collapses."""
LEAST_FEATURES = 5
"""Below this the data is a worked example."""
GLANCE = 1024
"""At most this many rows and columns are read to recognise data of low rank."""


class PoorFitWarning(UserWarning):
    """The model is likely to predict poorly. The message says why, and what mends it.

    For n samples, k classes and m features that vary, ``fit`` gives it for:

    - ``LDA`` without shrinkage, ``ULDA``, ``OLDA`` and ``SparseULDA``, if n - k is from 0.4 m to
      1.5 times the rank of X, and m is at least 5. Outside that range shrinkage often still gains
      ten points of accuracy. Copies of samples or features can move a poor fit out of it.
    - ``IncrementalLDA``, also in ``partial_fit``, if a feature is lost beside far larger ones.
    - ``KernelLDA``, as it lists. It, ``NonparametricLDA`` and ``PairCostLDA`` also warn in
      ``predict``, if neighbours would do clearly better than the nearest mean.
    - ``SparseFisherLDA``, if it loses a direction, or clearly loses by ignoring correlations.
    - ``QDA`` without shrinkage, if a class is singular where others vary, or its samples less one
      are at most 1.2 times its rank.
    - ``LinearDiscriminantAnalysis``, if a feature is constant within classes of ten or more, and
      differs between them.
    - An estimator whose ``resolution`` is not given, if X fits some number of decimals or digits,
      or a narrower type, and that rounding would explain over 5% of the directions' variance. For
      float32 the last nine bits are tried too. Whole numbers count as exact, and a rounding cannot
      be seen in float64 data that was scaled afterwards.

    ``partial_fit`` gives no other, since a stream may grow out of it.
    ``warnings.simplefilter("ignore", fast.PoorFitWarning)`` silences all.
    """


def warn(message: str | None) -> None:
    """Called by ``fit``, this points at the caller's line."""
    if message:
        warnings.warn(message, PoorFitWarning, stacklevel=3)


def interpolation(model: Any, samples: Labelled, G: Array) -> str | None:
    """Return the warning if the directions G, which nothing regularised, follow the noise."""
    rows = np.flatnonzero(samples.all_weights)
    classes = int(np.count_nonzero(np.bincount(samples.codes[rows])))
    freedom = len(rows) - classes
    # Constant features have no weight. Counting the others need not be paid for on most data.
    if freedom > MOST * len(G) or freedom < FEWEST * np.count_nonzero(G[:, :1]):
        return None
    features = np.flatnonzero(G.any(axis=1))
    if not is_about_square(samples, rows, features, freedom):
        return None
    return (
        f"X has {len(rows)} samples in {classes} classes, and {len(features)} features that vary. "
        f"With about as many samples as features, {type(model).__name__} fits the noise and "
        "predicts poorly. Use LDA(shrinkage='auto')."
    )


def is_about_square(
    samples: Labelled, rows: Indices, features: Indices, freedom: int, most: float = MOST
) -> bool:
    """Whether a covariance of these features, with these degrees of freedom, is mostly noise."""
    if len(features) < LEAST_FEATURES or not FEWEST <= freedom / len(features) <= most:
        return False
    rows, features = _evenly(rows), _evenly(features)
    block = dense(gathered(samples.X[rows][:, features]))
    varies = (block != block[0]).any(axis=0)
    # Features that depend on a few others leave no room for noise, so it is the rank that counts.
    rank = min(freedom, GLANCE * float(varies.mean())) / most
    block, resolution = block[:, varies], samples.resolution.among(features[varies])
    return _reaches_rank(block, rank) and not _rounding_explains(block, resolution, rank)


def _evenly(indices: Indices) -> Indices:
    count = min(len(indices), GLANCE)
    return indices[np.arange(count) * len(indices) // count]


def _reaches_rank(block: Any, rank: float) -> bool:
    if not block.size:
        return True  # The data is so sparse that the glance shows no dependence.
    eps = float(np.finfo(block.dtype if block.dtype.kind == "f" else np.float64).eps)
    scaled = block.astype(np.float64)
    scaled -= scaled[0].copy()
    scaled /= as_divisors(column_norms(scaled))
    # The Gram matrix is much quicker, but hides small singular values, so it can only say yes.
    K = gram(scaled if len(scaled) < scaled.shape[1] else scaled.T)
    if lapack.dpstrf(K, tol=eps**0.5, overwrite_a=True)[2] >= rank:
        return True
    return bool(np.count_nonzero(svdvals(scaled) > eps**0.75 * norm(scaled)) >= rank)


def _rounding_explains(block: Any, resolution: Resolution, rank: float) -> bool:
    """Whether the block has that rank only through an earlier rounding, which the fit ignores."""
    if resolution.is_exact or not block.size:
        return False
    X = block.astype(np.float64)
    H = X - X.mean(axis=0)
    accuracy = resolution.accuracy(column_norms(X), column_norms(H), len(X))
    return len(row_space(H / accuracy.units, accuracy.level)[0]) < rank
