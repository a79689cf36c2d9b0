"""Sparse directions that project the training samples as given ones do."""

from dataclasses import dataclass

import numpy as np

from fast.linalg.blas import Array, column_norms, product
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


def by_simplex(factors: TruncatedSVD, dense: Array) -> Sparse:
    """Return, for each column, a vertex solution of Zhang and Chu 2013, equation 9."""
    units, level = factors.units, factors.data.rounding_level
    sizes = factors.data.accuracy.magnitudes[factors.data.varying]
    V = np.ascontiguousarray(factors.V)
    weights = np.maximum(units.min() / units, 1e-150)
    # Ties are settled at the accuracy of the computation, however coarse the data is.
    level *= min(1, (sizes / units).max())
    error = factors.data.rounding_level * factors.s[0] / factors.s[-1] + level / factors.s[-1]
    G, iterations = np.zeros_like(dense), 0
    for j, start in enumerate(dense.T * units):
        basis, x, passes = basis_pursuit.least_l1(V, weights, start, error)
        x = basis_pursuit.without_noise(factors.s[:, None] * V[basis].T, x, level)
        G[basis, j] = x / units[basis]
        iterations = max(iterations, passes)
    return Sparse(G, iterations)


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
