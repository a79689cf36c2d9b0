"""LDA's directions W: they span the class differences, and ``W.T Sigma W = I``."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.spatial.distance import cdist

from fast.gaussian.far_classes import drawing_in
from fast.gaussian.kurtosis import as_units
from fast.gaussian.moments import Moments, centred
from fast.gaussian.whitening import Whitening
from fast.kernels.blas import Array, Indices, column_norms, product
from fast.kernels.centring import Centred
from fast.kernels.directions import NO_SEPARATION, eigenvectors, regress, shortest_first
from fast.kernels.factors import times
from fast.kernels.householder import svd, triangle
from fast.kernels.samples import Samples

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
class _Condensed(Centred):
    """Few rows with the scatter matrices of many samples, and with those samples' rounding."""

    level: float

    @property
    def rounding_level(self) -> float:
        return self.level


@dataclass(frozen=True)
class Directions:
    W: Array
    separating: int = 0
    """How many of the first have no within-class scatter."""
    leaders: Indices | None = None
    """For each class, the first that coincides with it in all of those."""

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


def between_axes(B: Array, magnitudes: Array, rounding_level: float) -> Array:
    """Return an orthonormal basis of B's columns, without what rounding could explain."""
    _, s, V = svd((B / as_units(magnitudes)).T)
    return V[:, s > rounding_level * max(s[0], 1)]


def whitened_directions(moments: Moments, whitening: Whitening) -> Array:
    """Return the eigenvectors of ``Sigma^-1 S_b``, strongest first."""
    B = moments.between_root()
    rank = between_axes(B, moments.magnitudes(), moments.rounding_level).shape[1]
    if not rank:
        return np.empty((B.shape[1], 0))
    return whitening.times(svd(whitening.whiten(B).T)[0][:, :rank])


def unshrunk_directions(moments: Moments) -> Directions:
    """Return Fisher's directions, those without within-class scatter first.

    They are ULDA's, along which S_w is diagonal, each divided by its within-class spread. Going
    through S_t keeps the directions that inverting S_w would have to drop.
    """
    B = moments.between_root()
    mean, offsets = centred(moments.means, moments.shares)
    P = drawing_in(B, column_norms(moments.root), moments.rounding_level, mean)
    data = _condensed(B, P, moments)
    within = partial(product, moments.root)
    parts = split(data, offsets, within, moments.has_full_rank, len(data.H) ** -0.5)
    if P is not None:
        parts = under_total_scatter(parts, B, moments.rounding_level)
    return narrowed(parts, offsets)


def split(
    data: Samples,
    offsets: Array,
    within: Callable[[Array], Array],
    has_full_rank: Callable[[], bool] = lambda: False,
    scale: float = 1.0,
) -> Split:
    """Find ULDA's directions, and tell those with a small within-class spread from those with none.

    ``offsets`` are the class means minus the mean. ``within`` returns a root of ``G.T S_w G``, and
    ``has_full_rank`` whether S_w is known to be nonsingular. ULDA's directions times ``scale`` have
    unit variance.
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
        return Split(G * scale, G[:, :0], pairs)

    # The data is rounded feature by feature, but a route may spread a large one's errors over all.
    errors = data.rounding_level * np.maximum(8 * data.magnitudes, regression.error_scales)
    noise = column_norms(errors[:, None] * G).max() / np.sqrt(data.shape[0])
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
    if is_null.any() and has_full_rank():
        is_null = spreads == 0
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


def _condensed(B: Array, P: Array | None, moments: Moments) -> _Condensed:
    """Return centred rows H with ``H.T H = S_t``, with ``P B`` for B, and their contrasts."""
    H = np.vstack([np.zeros_like(B[:1]), B if P is None else product(P, B), moments.root])
    C = np.eye(len(H), len(B), -1)
    spreads = column_norms(H)
    for A in (H, C):
        # The reflection that takes the first axis to the vector of ones centres the columns.
        sums = A.sum(axis=0)
        A -= sums / (len(A) + np.sqrt(len(A)))
        A[0] = -sums / np.sqrt(len(A))
    mean = centred(moments.means, moments.shares)[0]
    magnitudes = np.hypot(spreads, mean) if P is None else moments.magnitudes()
    return _Condensed(H, C, mean, moments.means, spreads, magnitudes, moments.rounding_level)
