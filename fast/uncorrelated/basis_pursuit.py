"""The least weighted l1 norm subject to ``V.T x = b``, by a simplex method on a working set.

With free signs every nonsingular basis is feasible, and a step may carry several coefficients
through zero (Barrodale and Roberts 1973).
"""

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack

from fast.linalg.blas import EPS, Array, Indices, column_norms, product

PERTURBATIONS = (1e-7, 1e-10, 1e-13)
"""A perturbed b has no zero coefficients to cycle on. Each stage starts from the one before."""
CANDIDATES = 3
"""The working set holds this many promising features for each one in the basis."""
STALLED_ROUNDS = 3
TILT = 2.0**-20
"""Ties are settled by raising each weight by its own fixed share, which is at most this."""


def least_l1(
    V: Array, weights: Array, start: Array, error: float = 0.0, first: Indices | None = None
) -> tuple[Indices, Array, int]:
    """Minimise ``weights @ abs(x)`` subject to ``V.T x = V.T start``; V is orthonormal.

    Return the optimal basis, x on it, and the number of passes over V. Of several optima it is
    the one that the tilted weights prefer, whatever the basis of V's span. A saving counts as a
    tie if an ``error`` in that span could explain it. ``first`` is a basis to start from.
    """
    b = product(V.T, start[:, None])[:, 0]
    basis, passes = _first_basis(V, np.abs(start)) if first is None else first, 0
    x, random = np.zeros(0), np.random.default_rng(0)
    tilted = weights * (1 + TILT * random.random(len(weights)))
    for size in PERTURBATIONS:
        x = _Basis(V[basis]).solve(b)
        # Sized in the objective, so that a costly feature's small coefficient is not swamped.
        nudge = size * (weights[basis] @ np.abs(x)) / len(x) / weights[basis]
        nudge = np.minimum(nudge, size * np.abs(x).max()) * random.uniform(0.5, 1, len(x))
        perturbed = b + product(V[basis].T, np.copysign(nudge, x)[:, None])[:, 0]
        basis, _, count = _optimize(V, tilted, perturbed, basis)
        # The tilt may have outweighed a small but real saving.
        basis, signs, further = _optimize(V, weights, perturbed, basis, error)
        passes += count + further - 1
        x = _Basis(V[basis]).solve(b)
        if weights[basis] @ (np.abs(x) - signs * x) <= 4 * EPS * (weights[basis] @ np.abs(x)):
            break
    return basis, x, passes


def gradient(V: Array, weights: Array, basis: Indices, signs: Array) -> Array:
    """Return the gradient in b of the objective on a basis, where x has these signs."""
    return _Basis(V[basis]).solve(signs * weights[basis], transposed=True)


class _Basis:
    """The LU factors of the square matrix B whose columns are the basic rows of V."""

    def __init__(self, rows: Array) -> None:
        self._lu, self._pivots, _ = lapack.dgetrf(rows.T)

    def solve(self, b: Array, *, transposed: bool = False) -> Array:
        return lapack.dgetrs(self._lu, self._pivots, b, trans=transposed)[0]

    def inverse(self) -> Array:
        return lapack.dgetri(self._lu, self._pivots)[0]


def _first_basis(V: Array, promise: Array) -> Indices:
    """Let partial pivoting pick independent features, with a liking for promising ones."""
    weighted = V * (promise / promise.max() + 1e-3)[:, None]
    order = np.arange(len(V))
    for i, pivot in enumerate(lapack.dgetrf(weighted, overwrite_a=True)[1]):
        order[[i, pivot]] = order[[pivot, i]]
    return order[: V.shape[1]]


def _optimize(
    V: Array, weights: Array, b: Array, basis: Indices, error: float = 0.0
) -> tuple[Indices, Array, int]:
    """Price all features from fresh factors, and pivot among the best, until none is of use."""
    best, stalled, passes = np.inf, 0, 0
    lengths = column_norms(V.T)
    while True:
        passes += 1
        factors = _Basis(V[basis])
        x = factors.solve(b)
        signs = np.where(x < 0, -1.0, 1.0)
        dual = factors.solve(signs * weights[basis], transposed=True)
        noise = 4 * EPS * np.sqrt(len(b)) * column_norms(dual[:, None])[0] * lengths
        excess = (np.abs(product(V, dual[:, None])[:, 0]) - noise) / weights
        excess[basis] = 0
        if error and (doubtful := np.flatnonzero(excess > 1)).size:
            # A price inherits the errors of the basic features, times its coefficients on them.
            terms = 1 + np.abs(factors.solve(V[doubtful].T)).sum(axis=0)
            slack = error * column_norms(dual[:, None])[0] * terms
            noise[doubtful] += slack
            excess[doubtful] -= slack / weights[doubtful]
        objective = float(weights[basis] @ np.abs(x))
        stalled = 0 if objective < best * (1 - 4 * EPS) else stalled + 1
        best = min(best, objective)
        if not excess.max() > 1 or stalled == STALLED_ROUNDS:
            return basis, signs, passes
        outside = np.argsort(-excess, kind="stable")[: CANDIDATES * len(b)]
        chosen = np.concatenate([basis, outside[excess[outside] > 0]])
        basis = chosen[_pivot(V[chosen], weights[chosen], noise[chosen], factors.inverse(), x)]


def _pivot(V: Array, weights: Array, noise: Array, inverse: Array, x: Array) -> Indices:
    """Return a better basis among the rows of V, of which the first make up the present one."""
    basis, columns = np.arange(len(x)), np.asfortranarray(V.T)
    # The inverse gathers rounding errors with each update, so the caller refactors it now and then.
    for _ in range(max(len(x), 20)):
        costs = weights[basis]
        dual = blas.dgemv(1.0, inverse, np.where(x < 0, -costs, costs), trans=1)
        prices = blas.dgemv(1.0, columns, dual, trans=1)
        savings = np.abs(prices) - weights
        savings[basis] = 0
        entering = int(np.argmax((savings - noise) / weights))
        if savings[entering] <= noise[entering]:
            break
        column = blas.dgemv(1.0, inverse, columns[:, entering])
        descent = column if prices[entering] > 0 else -column

        # Each coefficient that passes zero takes twice its rate off the saving.
        shrinking = np.flatnonzero(np.where(x < 0, descent < 0, descent > 0))
        shrinking = shrinking[np.argsort(x[shrinking] / descent[shrinking], kind="stable")]
        losses = np.cumsum(2 * np.abs(descent[shrinking]) * costs[shrinking])
        turn = np.searchsorted(losses, savings[entering])
        if turn == len(shrinking):
            break
        leaving = shrinking[turn]

        step = x[leaving] / column[leaving]
        x = x - step * column
        x[leaving], basis[leaving] = step, entering
        row = inverse[leaving] / column[leaving]
        inverse = blas.dger(-1.0, column, row, a=inverse, overwrite_a=True)
        inverse[leaving] = row
    return basis


def without_noise(A: Array, x: Array, level: float) -> Array:
    """Return x with exact zeros where ``A x`` does as well without the entry."""
    sizes = np.abs(x) / np.abs(x).max()
    b = product(A, x[:, None])
    for threshold in (np.sqrt(EPS), level):
        kept = sizes > threshold
        if kept.all():
            break
        Q, R = linalg.qr(A[:, kept], mode="economic", check_finite=False)
        cleaned = np.where(kept, x, 0)
        dropped = b - product(A, cleaned[:, None])
        cleaned[kept] += lapack.dtrtrs(R, product(Q.T, dropped))[0][:, 0]
        residual = column_norms(b - product(A, cleaned[:, None]))[0]
        if residual <= level * column_norms(A).max() * np.abs(x).max():
            return cleaned
    return x
