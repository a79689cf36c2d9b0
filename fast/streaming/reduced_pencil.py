"""Fisher's eigenproblem in a subspace, from factors of the two scatter matrices."""

import numpy as np
from scipy import linalg

from fast.linalg.blas import Array, column_norms
from fast.linalg.factors import append_rows, times
from fast.linalg.householder import right_singular
from fast.samples.running_means import RunningMeans
from fast.solving.directions import fix_signs, settle_ties


def eigenvectors(R: Array, B: Array) -> tuple[Array, Array]:
    """Return all X with ``B.T B x = tan(angle)^2 R.T R x``, and the angles, falling.

    R is triangular and nonsingular. X has unit scatter under ``R.T R + B.T B``: whitening by that
    sum keeps the errors linear in its condition number, however small R is.
    """
    if not R.size:
        return R, np.zeros(0)
    T = append_rows(R, B)
    sines, V = right_singular(linalg.solve_triangular(T, B.T, trans="T", check_finite=False).T)
    V = np.hstack([V, linalg.qr(V, check_finite=False)[0][:, len(sines) :]])
    sines = np.append(sines, np.zeros(len(V) - len(sines)))
    X = linalg.solve_triangular(T, V, check_finite=False)

    # Sines near 1 cannot tell their angles apart. The cosines can.
    steep = sines > np.sqrt(0.5)
    X[:, steep] = times(X[:, steep], right_singular(times(R, X[:, steep]))[1][:, ::-1])
    return X, np.arctan2(sines, column_norms(times(R, X)))


def reproducible(G: Array, strengths: Array, means: RunningMeans) -> Array:
    """Return a stream's directions under ULDA's rules: shortest first in a tie, then signs."""
    G = G.copy()
    settle_ties(G, strengths.copy(), means.noise * column_norms(G), means.rounding_level)
    return fix_signs(G)
