"""A search over the rotations Z of Zhang and Chu 2013, equation 9, for a smaller l1 norm.

The least l1 norm with the scores of ``G Z`` is convex in Z, and the duals of the linear programs
give a subgradient. The orthogonal matrices are no convex set, so the search may miss the best.
"""

import numpy as np

from fast.linalg.blas import Array, product
from fast.linalg.householder import svd
from fast.uncorrelated.sparsity import Programs, Sparse

ANGLES = 0.5 * 0.8 ** np.arange(24)
"""The tangents of the turns. The wide ones leave a poor start, and the last is 0.003."""
LEAST_GAIN = 1e-9
"""A smaller share of the norm may be rounding, and is no reason to give up the fixed rotation."""


def search(programs: Programs, dense: Array) -> tuple[Sparse, Array]:
    """Return the sparsest solution met on a walk that starts at the identity, and its Z."""
    Z = np.eye(dense.shape[1])
    found = programs.solve(dense)
    best, unit = (found, Z), np.abs(found.G).max()
    for angle in ANGLES:
        slopes = product(product(dense / unit, Z).T, programs.prices(found))
        turn = slopes - slopes.T
        steepness = svd(turn)[1][0]
        if not steepness > LEAST_GAIN * np.trace(slopes):
            break
        U, _, V = svd(Z - product(Z, turn * (angle / steepness)))
        Z = product(U, V.T)
        found = programs.solve(product(dense, Z), found)
        if np.abs(found.G / unit).sum() < (1 - LEAST_GAIN) * np.abs(best[0].G / unit).sum():
            best = found, Z
    return best
