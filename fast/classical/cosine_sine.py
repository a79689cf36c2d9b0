"""Fisher's problem within a subspace, by the cosine-sine decomposition.

A direction's scores make an angle with the class contrasts. Its cosine squared is the eigenvalue
of ``S_t^+ S_b``, and rounds to 1 while the sine is still 1e-8. Fisher's ratio and the null space
of S_w depend on the sine, so the sines are measured on the deviations from the class means.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fast.linalg.blas import Array, column_norms, product
from fast.linalg.householder import BlockedQR, svd
from fast.samples.centred import Centred
from fast.samples.interface import TOO_SMALL
from fast.solving.directions import eigenvectors, regress, shortest_first, ties

WIDEST_TIE = 1e-3
"""Angles further apart stay apart, even where the bound on rounding errors allows anything."""


@dataclass(frozen=True)
class Angles:
    """``G.T S_t G = I``, ``G.T S_b G = diag(cosines)^2`` and ``G.T S_w G = diag(sines)^2``."""

    G: Array
    cosines: Array
    sines: Array
    null: int
    """How many leading directions have no within-class scatter, up to rounding."""
    best: int
    """How many leading directions tie for the smallest angle."""

    def whitened(self) -> tuple[Array, Array]:
        """Return the directions with ``G.T S_w G = I``, and Fisher's ratios."""
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            return _finite(self.G / self.sines), (self.cosines / self.sines) ** 2


def discriminant_angles(data: Centred) -> Angles:
    """Return the generalized SVD of H_b and H_w, as far as the cosines are not zero."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        regression = regress(data)
        basis = eigenvectors(data, regression)[0]
    return angles_within(data, basis, regression.unrefined if regression else 0.0)


def angles_within(data: Centred, basis: Array, unrefined: float = 0.0) -> Angles:
    """Solve Fisher's problem in the span of at most k - 1 columns with independent scores.

    ``unrefined`` is the error of the basis's scores, beside what rounding explains.
    """
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        scores = BlockedQR(product(data.H, _finite(basis)))
        G = _finite(linalg.solve_triangular(scores.R, basis.T, trans="T", check_finite=False).T)
        # H G is orthonormal only to eps times the condition, which a small sine would magnify.
        V, angles = _decompose(scores.expand(np.eye(G.shape[1])), data.C)
        G = product(G, V)

        lengths = column_norms(G * data.units[:, None])
        uncertainty = np.minimum(2 * data.noise * lengths + 8 * unrefined, WIDEST_TIE)
        null = int(np.flatnonzero(angles <= uncertainty).max(initial=-1)) + 1
        runs = [null + tie for tie in ties(angles[null:], uncertainty[null:])]
        best = 1
        for tie in [np.arange(null), *runs] if null > 1 else runs:
            G[:, tie] = shortest_first(G[:, tie], data.rounding_level)
            angles[tie] = angles[tie].mean()
            best = best if tie[0] else tie.size
        return Angles(_finite(G * np.sqrt(len(data.H))), np.cos(angles), np.sin(angles), null, best)


def _decompose(Z: Array, C: Array) -> tuple[Array, Array]:
    """Return V and the rising angles between the columns of ``Z V`` and the span of C."""
    between = product(C.T, Z)
    _, cosines, V = svd(between)
    angles = np.arccos(np.minimum(cosines, 1))
    small = np.count_nonzero(angles < np.pi / 4)
    if small:
        within = product(Z - product(C, between), V[:, :small])
        _, sines, rotation = svd(BlockedQR(within).R)
        V[:, :small] = product(V[:, :small], rotation[:, ::-1])
        angles[:small] = np.arcsin(np.minimum(sines[::-1], 1))
    return V, angles


def _finite(G: Array) -> Array:
    if not np.isfinite(G).all():
        raise ValueError(TOO_SMALL)
    return G
