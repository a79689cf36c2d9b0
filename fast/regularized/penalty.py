"""A penalty as further samples: ``n (S_t + Omega)`` is the Gram matrix of H stacked on a root."""

from typing import Any

import numpy as np
from scipy import linalg, sparse
from sklearn.utils import check_array

from fast.linalg.blas import EPS, Array, column_norms, product
from fast.linalg.householder import svd
from fast.linalg.rank import inverse_root
from fast.samples.centred import Centred
from fast.samples.interface import TOO_SMALL
from fast.solving.directions import NO_SEPARATION, between_class_rank, settle_ties

TOLERATED = 16 * EPS
"""Times the size: the asymmetry or negative eigenvalue that computing a penalty may leave."""


def checked(penalty: Any, features: int) -> Array:
    """Return a symmetric copy of the caller's penalty."""
    if sparse.issparse(penalty):
        raise ValueError("penalty is sparse, and its factor would not be. Pass penalty.toarray().")
    if np.shape(penalty) != (features, features):
        raise ValueError(
            f"penalty must be a {features} x {features} matrix, as X has {features} features; "
            f"it has the shape {np.shape(penalty)}. For a multiple of the identity, use RLDA."
        )
    Omega = check_array(penalty, dtype=np.float64, input_name="penalty")
    skew = Omega / 2 - Omega.T / 2
    if np.abs(skew).max() > TOLERATED * features * np.abs(Omega).max():
        raise ValueError("penalty must be symmetric. For the penalty ||D g||^2, pass D.T @ D.")
    return Omega - skew


def penalized_directions(data: Centred, Omega: Array) -> tuple[Array, Array]:
    """Return the eigenvectors of ``T^+ S_b`` with ``G.T T G = I``, and their eigenvalues.

    The class means meet the whitening as a product. Regressing the class contrasts on the stack,
    as ULDA does, would lose the small correlations of a heavy penalty.
    """
    count = between_class_rank(data)
    if not count:
        raise ValueError(NO_SEPARATION)
    root_n = np.sqrt(len(data.H))
    L, errors = _root(Omega)
    accuracy = data.accuracy.mapped(lambda own: np.hypot(own * (data.spreads > 0), root_n * errors))
    with np.errstate(over="ignore", invalid="ignore"):
        W = inverse_root(np.vstack([data.H, root_n * L]), accuracy)
        if not W.size:
            raise ValueError(NO_SEPARATION)
        if not np.isfinite(W * root_n).all():
            raise ValueError(TOO_SMALL)
    B = product(W.T, product(data.H.T, data.C))
    P, correlations, _ = (part[..., :count] for part in svd(B))
    G = product(W, P)
    uncertainty = 2 * data.rounding_level * column_norms(data.spreads[:, None] * G)
    settle_ties(G, correlations, uncertainty, data.rounding_level)
    return G * root_n, np.minimum(correlations, 1) ** 2


def _root(Omega: Array) -> tuple[Array, Array]:
    """Return L of full row rank with ``L.T L = Omega``, and its columns' errors over eps."""
    m = len(Omega)
    largest = np.sqrt(np.abs(Omega).max())
    if not largest:
        return np.zeros((0, m)), np.zeros(m)
    penalized = Omega.any(axis=0)
    own_units = np.sqrt(np.abs(Omega.diagonal()))
    # Each feature's own unit resolves a graded penalty. It also magnifies rounding errors in a
    # row that should be zero, and then a common unit has to do.
    for choice in (np.where(own_units > EPS**4 * largest, own_units, largest), np.full(m, largest)):
        values, vectors = linalg.eigh(Omega / choice / choice[:, None], driver="evd")
        if values[0] >= -TOLERATED * m * values[-1]:
            units = choice * penalized
            kept = values > 4 * np.sqrt(m) * EPS * values[-1]
            # A null vector is off by eps over the gap to the next eigenvalue.
            error = np.sqrt(values[-1]) if kept.all() else values[-1] / np.sqrt(values[kept][0])
            return (vectors[:, kept] * np.sqrt(values[kept])).T * units, error * units
    raise ValueError(
        "penalty must be positive semidefinite, but it has the eigenvalue "
        f"{float(values[0]) * float(largest) ** 2:.3g}."
    )
