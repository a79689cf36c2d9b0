"""Whether the nearest class mean wastes what a projection has found."""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from fast.linalg.blas import Array, Indices

GLANCE = 512
"""At most this many samples are compared."""
NEIGHBOURS = 5
LEAST_GAIN = 0.05
"""In the mean over the classes, since neighbours gain from a large class by its size alone."""
DEVIATIONS = 2
"""By so many standard deviations the wins must outnumber the losses."""


def outdone(model: Any, Z: Array, codes: Indices) -> str | None:
    """Return the warning if each sample's neighbours in Z tell its class clearly better.

    It is for ``predict`` to give: a pipeline that follows the advice calls only ``transform``.
    """
    Z = Z / (np.abs(Z).max() or 1.0)
    sums = np.column_stack([np.bincount(codes, column) for column in Z.T])
    means = sums / np.bincount(codes)[:, None]
    # At random, since evenly spaced rows may all be of one class.
    rows = np.random.RandomState(0).permutation(len(Z))[:GLANCE]
    Z, codes = Z[rows], codes[rows]
    by_mean = cdist(Z, means).argmin(axis=1) == codes
    if by_mean.all() or len(Z) <= NEIGHBOURS:
        return None
    by_vote = _votes(Z, codes) == codes
    gains, sizes = by_vote.astype(int) - by_mean, np.bincount(codes)
    gain = (gains / sizes[codes]).sum() / np.count_nonzero(sizes)
    if gain < LEAST_GAIN or gains.sum() <= DEVIATIONS * np.sqrt(np.abs(gains).sum()):
        return None
    name = type(model).__name__
    return (
        f"{name} predicts the nearest class mean, which is right for {by_mean.mean():.0%} of its "
        f"training samples. Their neighbours in the same projection are right for "
        f"{by_vote.mean():.0%}. Use make_pipeline({name}(...), KNeighborsClassifier())."
    )


def _votes(Z: Array, codes: Indices) -> Indices:
    """A sample and its copies have no vote on its own class."""
    distances = cdist(Z, Z)
    distances[distances == 0] = np.inf
    nearest = codes[np.argpartition(distances, NEIGHBOURS, axis=1)[:, :NEIGHBOURS]]
    support = (nearest[:, :, None] == nearest[:, None]).sum(axis=2)
    return nearest[np.arange(len(Z)), support.argmax(axis=1)]
