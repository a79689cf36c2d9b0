"""The shrinkage under which LDA best predicts each sample from the others, without refitting.

Leaving a sample out changes the within-class scatter by a matrix of rank one, so one
eigendecomposition serves all samples and all shares. The ridge and the priors stay those of all
samples.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import linalg
from scipy.linalg import lapack
from scipy.spatial.distance import cdist
from scipy.special import softmax

from fast.gaussian.whitening import regular_whitening
from fast.linalg.blas import EPS, SAFE_RANGE, Array, Indices, gram, product
from fast.samples.labelled import Labelled
from fast.samples.reading import dense
from fast.samples.rows import BLOCK_ENTRIES, LEAST_ROWS
from fast.samples.slabs import is_lazy

SHARES = np.array([0.99, 0.9, 0.7, 0.5, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-6, 1e-8])
"""The strongest comes first, so that it wins a tie."""


@dataclass(frozen=True)
class Scatter:
    """Samples, or their coordinates in an orthonormal basis, with a root of their S_w."""

    X: Any
    codes: Indices
    weights: Array
    means: Array
    root: Array


def chosen_share(samples: Labelled) -> float:
    """Return the share with the least loss. Zero competes only if S_w is nonsingular."""
    shares, found = losses(samples)
    return float(shares[found.argmin()])


def losses(samples: Labelled) -> tuple[Array, Array]:
    """Return the candidates, and the loss of each on the samples that are left out in turn."""
    if is_lazy(samples.X):
        raise ValueError(
            "shrinkage='cv' does not take a Dask array. Use 'auto', or fit a part of the samples "
            "in memory and pass that model's shrinkage_."
        )
    samples = samples.counted()
    present, codes = np.unique(samples.codes, return_inverse=True)
    if len(present) < 2:
        return SHARES, np.zeros(len(SHARES))
    samples, (n, m) = replace(samples, codes=codes), samples.X.shape
    scatter, whitening = (_wide(samples), None) if n <= m else _tall(samples)
    unit = np.abs(scatter.root).max(initial=0)
    if not unit > SAFE_RANGE[0] ** 3:
        return SHARES, np.zeros(len(SHARES))
    variances, axes = linalg.eigh(gram(scatter.root.T / unit), lower=False, driver="evd")
    shrunk = np.outer(np.maximum(variances, 0), 1 - SHARES) + SHARES * variances.sum() / m
    found = _losses(scatter, axes / unit, 1 / shrunk, 1 - SHARES)
    if whitening is None:
        return SHARES, found
    # Without a ridge the features' units do not matter, and may differ too much for those axes.
    plain = _losses(scatter, whitening, np.ones((whitening.shape[1], 1)), np.ones(1))
    return np.append(SHARES, 0), np.append(found, plain)


def _tall(samples: Labelled) -> tuple[Scatter, Array | None]:
    (moments,) = samples.moments("pooled")
    X = samples.X if isinstance(samples.X, np.ndarray) else samples.X.tocsr()
    scatter = Scatter(X, samples.codes, samples.all_weights, moments.means, moments.root)
    return scatter, regular_whitening(moments.root, moments.between(), moments.accuracy())


def _wide(samples: Labelled) -> Scatter:
    data, codes, weights = samples.in_place(), samples.codes, samples.all_weights
    largest = data.spreads.max()
    if largest and not SAFE_RANGE[0] < largest < SAFE_RANGE[1]:
        data = data.divided(np.full(data.shape[1], largest))
    R, order, rank, _ = lapack.dpstrf(data.gram())
    Z = np.triu(R[:rank]).T[np.argsort(order)]
    members = np.equal.outer(np.arange(codes.max() + 1), codes) * weights
    means = members @ Z / members.sum(axis=1, keepdims=True)
    root = (Z - means[codes]) * np.sqrt(weights / weights.sum())[:, None]
    return Scatter(Z, codes, weights, means, root)


def _losses(scatter: Scatter, axes: Array, precisions: Array, kept: Array) -> Array:
    """Along ``axes``, each column of ``precisions`` inverts ``kept S_w`` plus a ridge."""
    total = np.zeros(len(kept))
    for codes, weights, i, scores in _held_out_scores(scatter, axes, precisions, kept):
        total[i] += weights @ _loss(scores, codes)
    return np.nan_to_num(total / scatter.weights.sum(), nan=np.inf)


def _loss(scores: Array, codes: Indices) -> Array:
    """Return Brier's score. The count of errors is too coarse to tell shares apart."""
    odds = softmax(scores, axis=1)
    odds[np.arange(len(codes)), codes] -= 1
    return np.einsum("ij,ij->i", odds, odds)


def _held_out_scores(
    scatter: Scatter, axes: Array, precisions: Array, kept: Array
) -> Iterator[tuple[Indices, Array, int, Array]]:
    """Yield the classes and weights of some samples, a candidate, and their log posteriors."""
    sizes = np.bincount(scatter.codes, scatter.weights)
    centroids = product(scatter.means - scatter.means.mean(axis=0), axes)
    gaps = [cdist(A, A, "sqeuclidean") for A in centroids * np.sqrt(precisions.T)[:, None]]
    # A weight counts as copies, of which one is left out. A class of one sample says nothing.
    removed = np.minimum(scatter.weights, 1)
    usable = np.flatnonzero(sizes[scatter.codes] > removed * (1 + np.sqrt(EPS)))
    step = max(BLOCK_ENTRIES // scatter.X.shape[1], LEAST_ROWS)
    for start in range(0, len(usable), step):
        rows = usable[start : start + step]
        codes, out = scatter.codes[rows], removed[rows, None]
        own = np.arange(len(rows)), codes
        U = product(dense(scatter.X[rows]) - scatter.means[codes], axes)
        lengths = product(np.square(U), precisions)
        stretch = sizes[codes, None] / (sizes[codes, None] - out)
        for i, length in enumerate(lengths.T[:, :, None]):
            along = product(U, (centroids * precisions[:, i]).T)
            along = along[own][:, None] - along
            squares, inner = length + 2 * along + gaps[i][codes], length + along
            squares[own], inner[own] = (stretch**2 * length)[:, 0], (stretch * length)[:, 0]
            lost = kept[i] * out * stretch / sizes.sum()
            squares += lost * inner**2 / np.maximum(1 - lost * length, EPS)
            yield codes, scatter.weights[rows], i, np.log(sizes) - squares / 2
