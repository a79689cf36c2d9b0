"""LDA's directions W: they span the class differences, and ``W.T Sigma W = I``."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist

from fast.gaussian.kurtosis import as_units
from fast.gaussian.moments import Moments, centred
from fast.gaussian.whitening import Whitening
from fast.kernels.blas import Array, column_norms, product
from fast.kernels.centring import Centred
from fast.kernels.directions import NO_SEPARATION, uncorrelated_directions
from fast.kernels.householder import svd
from fast.kernels.samples import Samples

NARROW = 2.0**-13
"""The spread given to a direction that has none, as a share of a distance along it.

Its square is the root of eps. Scores then keep half their digits for the other directions.
"""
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
class Scatter:
    """What it takes to tell a small within-class spread from none."""

    offsets: Array
    """The class means minus the mean."""
    magnitudes: Array
    """Each feature's root mean square."""
    rounding_level: float
    has_full_rank: Callable[[], bool]
    """Whether S_w is known to be nonsingular."""


def between_axes(B: Array, magnitudes: Array, rounding_level: float) -> Array:
    """Return an orthonormal basis of B's columns, without what rounding could explain."""
    _, s, V = svd((B / as_units(magnitudes)).T)
    return V[:, s > rounding_level * max(s[0], 1)]


def separating_basis(data: Samples) -> tuple[Array, Array]:
    """Return ULDA's directions and eigenvalues; none if the class means are equal."""
    try:
        return uncorrelated_directions(data)
    except ValueError as error:
        if error.args != (NO_SEPARATION,):
            raise
        return np.empty((data.shape[1], 0)), np.empty(0)


def whitened_directions(moments: Moments, whitening: Whitening) -> Array:
    """Return the eigenvectors of ``Sigma^-1 S_b``, strongest first."""
    B = moments.between_root()
    rank = between_axes(B, moments.magnitudes(), moments.rounding_level).shape[1]
    if not rank:
        return np.empty((B.shape[1], 0))
    return whitening.times(svd(whitening.whiten(B).T)[0][:, :rank])


def unshrunk_directions(moments: Moments) -> tuple[Array, int]:
    """Return Fisher's directions, and how many of the first have no within-class scatter.

    They are ULDA's, along which S_w is diagonal, each divided by its within-class spread. Going
    through S_t keeps the directions that inverting S_w would have to drop.
    """
    data = _condensed(moments)
    G, eigenvalues = separating_basis(data)
    if not G.size:
        return G, 0
    G /= np.sqrt(len(data.H))
    offsets = centred(moments.means, moments.shares)[1]
    scatter = Scatter(offsets, data.magnitudes, moments.rounding_level, moments.has_full_rank)
    return scaled_to_within(G, eigenvalues, product(moments.root, G), scatter)


def scaled_to_within(
    G: Array, eigenvalues: Array, within: Array, scatter: Scatter
) -> tuple[Array, int]:
    """Divide ULDA's directions by their spreads, given a root of ``G.T S_w G``."""
    cancelled = column_norms(scatter.magnitudes[:, None] * G).max()
    noise = min(8 * scatter.rounding_level * cancelled, MOST_NOISE)

    # Zero rows make the SVD below complete, however few rows the root has.
    within = np.vstack([within, np.zeros((G.shape[1], G.shape[1]))])
    spreads = column_norms(within)
    if spreads.min() <= noise and scatter.has_full_rank():
        noise = 0.0
    # Eigenvalues near 1 cannot tell small spreads apart, so their directions may be mixed.
    strong = np.flatnonzero((eigenvalues > 0.5) & np.logical_or.accumulate(spreads > noise))
    if strong.size > 1:
        _, s, V = svd(within[:, strong])
        G[:, strong], spreads[strong] = product(G[:, strong], V[:, ::-1]), s[::-1]

    separating = spreads <= noise
    if separating.any():
        gaps = pdist(product(scatter.offsets, G[:, separating]))
        spreads[separating] = max(NARROW * gaps[gaps > 8 * noise].min(), noise)
    return G / spreads, int(separating.sum())


def _condensed(moments: Moments) -> _Condensed:
    """Return centred rows H with ``H.T H = S_t``, and their contrasts."""
    B = moments.between_root()
    H = np.vstack([np.zeros_like(B[:1]), B, moments.root])
    C = np.eye(len(H), len(B), -1)
    spreads = column_norms(H)
    for A in (H, C):
        # The reflection that takes the first axis to the vector of ones centres the columns.
        sums = A.sum(axis=0)
        A -= sums / (len(A) + np.sqrt(len(A)))
        A[0] = -sums / np.sqrt(len(A))
    mean = centred(moments.means, moments.shares)[0]
    magnitudes = np.hypot(spreads, mean)
    return _Condensed(H, C, mean, moments.means, spreads, magnitudes, moments.rounding_level)
