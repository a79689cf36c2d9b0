"""LDA's directions for wide samples that are only multiplied by: sparse, large or Dask's.

The usual fit works on a root of the covariance, which for wide data is as large as the dense data.
"""

from copy import copy

import numpy as np
from scipy.linalg import lapack

from fast import inputs
from fast.gaussian.chunks import Chunk
from fast.gaussian.discriminants import (
    Directions,
    between_axes,
    narrowed,
    split,
    under_total_scatter,
)
from fast.gaussian.far_classes import drawing_in
from fast.gaussian.moments import centred
from fast.gaussian.reweighting import Reweighted, in_units
from fast.gaussian.wide_classes import WideClasses
from fast.kernels import gram
from fast.kernels.blas import Array, column_norms, product
from fast.kernels.factors import times
from fast.kernels.householder import svd, triangle
from fast.kernels.ridge_rule import ridge_regression
from fast.kernels.samples import Samples


def directions(
    chunk: Chunk, classes: WideClasses, shrinkage: float | str | None, point: Array | None
) -> tuple[Directions, Array | None]:
    """Return the eigenvectors of ``Sigma^-1 S_b``, strongest first, with ``W.T Sigma W = I``.

    Also return ``Sigma^-1 point``, if there is a point and an inverse.
    """
    codes = np.searchsorted(classes.codes, chunk.codes)
    factors, ridge = classes.shrunk(shrinkage)
    mean, offsets = centred(classes.means, classes.shares)
    scales = np.sqrt(classes.shares)[:, None]
    B = offsets * scales
    spreads = np.hypot(column_norms(classes.spreads * (scales * factors[:, None])), ridge)
    if not ridge.all():
        plain = inputs.as_samples(chunk.X, codes)
        P = drawing_in(B, spreads, plain.rounding_level, mean)
        data = Reweighted(plain, classes, np.ones(len(factors)), P)
        parts = split(data, offsets, lambda G: triangle(data.within(G)))
        if P is not None:
            parts = under_total_scatter(parts, B, plain.rounding_level)
        return narrowed(parts, offsets), None

    # In these units the ridge is a multiple of the identity.
    if ridge.min() == ridge.max():
        plain, units, level = inputs.as_samples(chunk.X, codes), np.ones(len(ridge)), ridge[0]
    else:
        plain, units, level = in_units(chunk.X, codes, ridge), ridge, 1.0
    P = drawing_in(B, spreads, plain.rounding_level, mean)
    B /= units
    x = np.empty((len(units), 0)) if point is None else (point / units)[:, None]
    W, solved = _shrunk(Reweighted(plain, classes, factors, P), B, level, x)
    return Directions(W / units[:, None]), None if point is None else solved[:, 0] / units


def _shrunk(data: Reweighted, between: Array, level: float, x: Array) -> tuple[Array, Array]:
    """Return W and ``Sigma^-1 x``, where Sigma is H's within-class scatter plus ``level^2 I``.

    ``T = Sigma + S_b`` is a ridge regression's matrix. ``T^-1`` takes the class means to the span
    of W, and differs from ``Sigma^-1`` only within that span.
    """
    root_n = np.sqrt(data.shape[0])
    between[:, data.spreads == 0] = 0
    axes = between_axes(between, data.magnitudes / root_n, data.rounding_level)
    axes = axes[:, : len(between) - 1]
    q = axes.shape[1]
    if not (q or x.size):
        return x, x
    targets = times(data.indicators, axes)
    if x.size:
        targets = np.hstack([targets, data.times(x / level)])
    G = _ridge_solution(data, targets, level * root_n)
    G[:, q:] = (x / level - G[:, q:]) / level

    R = triangle(data.within(G), level * G)
    if not q:
        return G[:, :0], G
    W = product(G[:, :q], lapack.dtrtri(R[:q, :q])[0])
    solved = G[:, q:] + times(W, times(W.T, x) - R[:q, q:])
    return product(W, svd(product(between, W))[2]), solved


def _ridge_solution(data: Samples, B: Array, root: float) -> Array:
    """Return the minimiser of ``||H W - B||^2 + root^2 ||W||^2``, for centred B."""
    data, lengths = copy(data), column_norms(B)
    data.C = B / np.where(lengths > 0, lengths, 1)
    # H alone is singular where a class is shrunk entirely, so the ridge is added at once.
    if gram.is_in_range(data) and root <= gram.SAFE_RANGE[1]:
        system = gram.GramSystem.of(data, data.gram(), root)
        is_sound = system.condition <= gram.MAX_CONDITION and not system.factor.dependent.size
        if is_sound and (W := system.solve(data.C)) is not None:
            return W * lengths
        del system
    regression = ridge_regression(data, root)
    return regression.W * lengths if regression else np.zeros((data.shape[1], len(lengths)))
