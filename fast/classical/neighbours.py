"""Fukunaga's between-class factor, from each sample's nearest neighbours in the other classes."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fast.linalg.blas import Array, Indices
from fast.linalg.householder import triangle

TIE = 2.0**-30
"""Distances this near, relatively, are equal. Rounding must not choose between them."""
BLOCK = 1024
"""Samples are looked up so many at a time, since each may tie with a whole class."""


def local_factor(
    Z: Array, codes: Indices, neighbours: int, alpha: float, noise: float
) -> tuple[Array, int]:
    """Return a triangular root of ``n S_n``, and how many samples have only copies as neighbours.

    Samples within ``noise`` of each other are copies.
    """
    trees = [KDTree(Z[codes == code]) for code in range(codes.max() + 1)]
    own = np.full(len(Z), np.nan)
    for code, tree in enumerate(trees):
        if tree.n > 1:  # The nearest is the sample itself.
            own[codes == code] = tree.query(tree.data, [min(neighbours + 1, tree.n)])[0][:, 0]
    R = Z[:0]
    for code, tree in enumerate(trees):
        others, count = np.flatnonzero(codes != code), min(neighbours, tree.n)
        for rows in np.split(others, range(BLOCK, len(others), BLOCK)):
            means, radii = _local_means(tree, Z[rows], count, count + 1)
            weights = _boundary_weights(own[rows], radii, alpha, noise) / (len(trees) - 1)
            R = triangle(R, np.sqrt(weights)[:, None] * (Z[rows] - means))
    return R, int(np.count_nonzero(own <= noise))


def _local_means(tree: KDTree, points: Array, count: int, asked: int) -> tuple[Array, Array]:
    """Return the mean of each point's neighbours, and the distance of the last of them.

    Those that tie for the last places share them, so the order of the samples does not matter.
    """
    asked = min(asked, tree.n)
    distances, found = tree.query(points, range(1, asked + 1))
    radii = distances[:, count - 1 : count]
    inside = distances < radii * (1 - TIE)
    tied = ~inside & (distances <= radii * (1 + TIE))
    shares = inside + tied * ((count - inside.sum(axis=1)) / tied.sum(axis=1))[:, None]
    layout = shares.ravel() / count, found.ravel(), asked * np.arange(len(points) + 1)
    means = sparse.csr_array(layout, shape=(len(points), tree.n)) @ tree.data
    if asked < tree.n and (crowded := tied[:, -1]).any():
        means[crowded] = _local_means(tree, points[crowded], count, 4 * asked)[0]
    return means, radii[:, 0]


def _boundary_weights(own: Array, other: Array, alpha: float, noise: float) -> Array:
    """Return ``min(own, other)^alpha / (own^alpha + other^alpha)``, or 1/2 where undefined."""
    near, far = np.minimum(own, other), np.maximum(own, other)
    odds = np.divide(near * (near > noise), far, out=np.ones(len(far)), where=far > noise) ** alpha
    return odds / (1 + odds)
