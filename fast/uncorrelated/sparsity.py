"""Sparse directions that project the training samples as given ones do."""

from dataclasses import dataclass

import numpy as np

from fast.linalg.blas import Array, Indices, column_norms, product
from fast.solving.qr import TruncatedSVD
from fast.uncorrelated import basis_pursuit

DELTA, TAU = 0.9, 1.0
"""The step sizes of Zhang and Chu 2013, section 5."""
THRESHOLD_FACTOR = 2.0


@dataclass(frozen=True)
class Sparse:
    G: Array
    iterations: int
    converged: bool = True
    vertices: tuple[tuple[Indices, Array], ...] = ()
    """Each column's basis, and its signs there."""


class Programs:
    """The linear programs of Zhang and Chu 2013, equation 9. Only their right sides differ."""

    def __init__(self, factors: TruncatedSVD) -> None:
        self._s, self._units = factors.s, factors.units
        self._V = np.ascontiguousarray(factors.V)
        self._weights = np.maximum(self._units.min() / self._units, 1e-150)
        sizes = factors.data.accuracy.magnitudes[factors.data.varying]
        level = factors.data.rounding_level
        # Ties are settled at the accuracy of the computation, however coarse the data is.
        self._level = level * min(1, (sizes / self._units).max())
        self._error = level * factors.s[0] / factors.s[-1] + self._level / factors.s[-1]

    def solve(self, dense: Array, near: Sparse | None = None) -> Sparse:
        """Return a vertex solution for each column, starting from those of a nearby problem."""
        V, G, iterations, vertices = self._V, np.zeros_like(dense), 0, []
        for j, start in enumerate(dense.T * self._units):
            first = near.vertices[j][0] if near else None
            basis, x, passes = basis_pursuit.least_l1(V, self._weights, start, self._error, first)
            x = basis_pursuit.without_noise(self._s[:, None] * V[basis].T, x, self._level)
            G[basis, j] = x / self._units[basis]
            iterations = max(iterations, passes)
            vertices.append((basis, np.sign(x)))
        return Sparse(G, iterations, vertices=tuple(vertices))

    def prices(self, found: Sparse) -> Array:
        """Return, by column, how the norm on the vertex's basis changes with the dense solution."""
        V, weights = self._V, self._weights
        duals = [basis_pursuit.gradient(V, weights, *vertex) for vertex in found.vertices]
        return product(V, np.column_stack(duals)) / weights[:, None]


def default_threshold(dense: Array) -> float:
    """Return mu. The limit has least l1 norm once mu is several times its largest entry.

    For a least-norm solution g, ``||g||_2^2 / ||g||_inf`` is a lower bound on the least l1 norm,
    and that norm is the sum of all the entries.
    """
    lengths = column_norms(dense)
    return THRESHOLD_FACTOR * float((lengths * (lengths / np.abs(dense).max(axis=0))).max())


def by_bregman(factors: TruncatedSVD, dense: Array, mu: float, tol: float, max_iter: int) -> Sparse:
    """Run Zhang and Chu 2013, Algorithm 1, to ``||H|| ||U_1.T G - Sigma^-1 P_1|| <= tol``.

    The iterates V stay in the span of U_1, so only their coordinates are kept.
    """
    form = factors.triangular
    U_1 = np.asfortranarray(form.expand(np.eye(factors.rank)))
    target = product(U_1.T, dense)
    spread = np.linalg.norm(form.L, 2)
    V = extrapolated = TAU * target
    G = np.zeros_like(dense)
    for k in range(max_iter):
        G = product(U_1, extrapolated)
        G = DELTA * (G - np.clip(G, -mu, mu))
        residual = product(U_1.T, G) - target
        if np.square(spread * residual).sum() <= tol**2:
            return Sparse(G, k + 1)
        previous, V = V, extrapolated - TAU * residual
        extrapolated = V + k / (k + 3) * (V - previous)
    return Sparse(G, max_iter, converged=False)
