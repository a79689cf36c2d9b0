"""LDA's directions for samples that can only be multiplied by: wide sparse ones, and Dask's.

The usual fit keeps a root of the covariance, which for wide data is as large as the dense data.
"""

import numpy as np
from scipy.linalg import lapack

from fast.gaussian.discriminants import Scatter, scaled_to_within
from fast.kernels import gram, qr
from fast.kernels.blas import Array, Indices, column_norms, product
from fast.kernels.directions import NO_SEPARATION, between_class_rank, eigenvectors
from fast.kernels.householder import svd, triangle
from fast.kernels.ridge_rule import ridge_regression
from fast.kernels.samples import Samples


def directions(data: Samples, codes: Indices, shrinkage: float) -> Array:
    """Return the eigenvectors of ``Sigma^-1 S_b``, strongest first, with ``W.T Sigma W = I``."""
    n, m = data.shape
    q = between_class_rank(data)
    if not q:
        return np.empty((m, 0))
    spread = _typical_spread(data) if shrinkage else 0.0
    if not spread:
        return _unshrunk(data, codes)

    # Sigma is a multiple of S_w + lambda I, which has the same eigenvectors as S_t + lambda I.
    ridge = np.sqrt(shrinkage) * spread
    if shrinkage < 1:
        root = ridge * np.sqrt(n / (1 - shrinkage))
        G = eigenvectors(data, ridge_regression(data, root), root, q)[0]
    else:
        G = svd(data.between())[0][:, :q]
    R = triangle(np.sqrt(1 - shrinkage) * _within(data, codes, G), ridge * G)
    W = product(G, lapack.dtrtri(R)[0])
    return product(W, svd(product(data.between().T, W))[2])


def _unshrunk(data: Samples, codes: Indices) -> Array:
    try:
        G, eigenvalues = eigenvectors(data, gram.regress(data) or qr.regress(data))
    except ValueError as error:
        if error.args != (NO_SEPARATION,):
            raise
        return np.empty((data.shape[1], 0))
    magnitudes = data.magnitudes / np.sqrt(data.shape[0])
    scatter = Scatter(data.class_means - data.mean, magnitudes, data.rounding_level, lambda: False)
    return scaled_to_within(G, eigenvalues, _within(data, codes, G), scatter)[0]


def _within(data: Samples, codes: Indices, G: Array) -> Array:
    """Return a root of ``G.T S_w G``."""
    scores, counts = data.times(G), np.bincount(codes)
    means = np.column_stack([np.bincount(codes, column) / counts for column in scores.T])
    return triangle(scores - means[codes]) / np.sqrt(len(codes))


def _typical_spread(data: Samples) -> float:
    """Return the root of ``trace(S_w) / m``; zero where that is all rounding."""
    n, m = data.shape
    unit = data.spreads.max()
    total, between = data.spreads / unit, column_norms(data.between().T) / unit
    within = (total - between) * (total + between)
    within[within <= data.rounding_level * total * (data.magnitudes / unit)] = 0
    return float(unit * np.sqrt(within.sum() / (n * m)))
