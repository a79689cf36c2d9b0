"""LDA's directions W: they span the class differences, and ``W.T Sigma W = I``."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.spatial.distance import cdist

from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.factors import times
from fast.linalg.householder import svd, triangle
from fast.samples.interface import Samples
from fast.solving.directions import NO_SEPARATION, eigenvectors, regress, shortest_first

NARROW = 2.0**-13
"""The spread given to a direction that has none, as a share of a distance along it.

Its square is the root of eps. Scores then keep half their digits for the other directions.
"""
LEAD = 2.0**6
"""Classes that such directions separate are at least this many times further apart in them than in
the others. More would cost ``coef_`` digits."""
MOST_NOISE = 2.0**-10
"""A share of the total spread above this is never put down to rounding."""


@dataclass(frozen=True)
class Directions:
    W: Array
    separating: int = 0
    """How many of the first have no within-class scatter."""
    leaders: Indices | None = None
    """For each class, the first that coincides with it in all of those."""
    common: Array | None = None
    """``Sigma^+ x``, for a point x that the caller gave."""

    def centroids(self, offsets: Array) -> Array:
        """Project the class means. Rounding must not part those that coincide."""
        centroids = times(offsets, self.W)
        if self.leaders is not None:
            centroids[:, : self.separating] = centroids[self.leaders, : self.separating]
        return centroids


@dataclass(frozen=True)
class Split:
    """The span of ULDA's directions, in two parts that are orthogonal under S_t."""

    null: Array
    """Without within-class scatter, and orthonormal under S_t."""
    regular: Array
    """Orthonormal under S_w, strongest first."""
    are_apart: NDArray[np.bool_]
    """For each pair of classes, whether their means differ along the null directions."""


def split(
    data: Samples,
    offsets: Array,
    within: Callable[[Array], Array],
    scale: float = 1.0,
) -> Split:
    """Find ULDA's directions, and tell those with a small within-class spread from those with none.

    ``offsets`` are the class means minus the mean. ``within`` returns a root of ``G.T S_w G``.
    ULDA's directions times ``scale`` have unit variance.
    """
    pairs = ~np.eye(len(offsets), dtype=bool)
    try:
        regression = regress(data)
        G, eigenvalues = eigenvectors(data, regression)
    except ValueError as error:
        if error.args != (NO_SEPARATION,):
            raise
        nothing = np.empty((data.shape[1], 0))
        return Split(nothing, nothing, pairs)
    assert regression is not None
    if regression.is_perfect:
        G *= scale
        return Split(G, G[:, :0], pairs)

    # The data is rounded feature by feature, but a route may spread a large one's errors over all.
    noise = data.accuracy.noise(G, regression.error_scales) / np.sqrt(data.shape[0])
    noise = min(noise + 8 * regression.unrefined, MOST_NOISE)
    G *= scale
    # Zero rows make the SVD below complete, however few rows the root has.
    root = np.vstack([within(G), np.zeros((G.shape[1], G.shape[1]))])
    spreads = column_norms(root)

    # Eigenvalues near 1 cannot tell a small spread from another or from none, so their directions
    # may be mixed.
    strong = np.flatnonzero(eigenvalues > 0.5)
    are_mixed = strong.size > 1 and spreads[strong].max() > noise
    if are_mixed:
        _, s, V = svd(root[:, strong])
        G[:, strong], spreads[strong] = product(G[:, strong], V[:, ::-1]), s[::-1]
    is_null = spreads <= noise
    null, regular = G[:, is_null], G[:, ~is_null] / spreads[~is_null]
    if not null.size:
        return Split(null, regular, pairs)
    if are_mixed and null.shape[1] > 1:
        null = shortest_first(null, data.rounding_level)
    # A null direction may hold this much of each regular one, and so of the gaps along those. At
    # unit variance some two classes are at least 2 apart, so not all can coincide.
    blur = np.minimum(8 * noise * (1 + _gaps(offsets, regular)), 1)
    return Split(null, regular, _gaps(offsets, null) > blur)


def narrowed(parts: Split, offsets: Array) -> Directions:
    """Give the null directions a spread so small that they decide first."""
    if not parts.null.size:
        return Directions(parts.regular)
    wanted = np.maximum(1 / NARROW, LEAD * _gaps(offsets, parts.regular))
    spread = (_gaps(offsets, parts.null) / wanted)[parts.are_apart].min()
    W = np.hstack([parts.null / spread, parts.regular])
    return Directions(W, parts.null.shape[1], parts.are_apart.argmin(axis=1))


def _gaps(offsets: Array, W: Array) -> Array:
    """Return the distances between the projected class means."""
    centroids = times(offsets, W)
    return cdist(centroids, centroids)


def under_total_scatter(parts: Split, B: Array, rounding_level: float) -> Split:
    """Return the split for the between-class root B, given that for another with the same span."""
    null, regular = parts.null, parts.regular
    if null.size:
        R = triangle(product(B, null))
        null = linalg.solve_triangular(R, null.T, trans="T", check_finite=False).T
        null = shortest_first(null, rounding_level)
        regular = regular - times(null, times(product(B, null).T, times(B, regular)))
    if regular.size:
        regular = product(regular, svd(product(B, regular))[2])
    return Split(null, regular, parts.are_apart)
