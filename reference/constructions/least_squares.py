"""Least-squares LDA, and its updates LS-ILDA (Wang 2012, section 2.3)."""

from collections.abc import Iterable, Sequence

import numpy as np
from flint import fmpq_mat
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.arithmetic.precision import working
from reference.constructions import streams
from reference.constructions.directions import Directions, directions
from reference.problems.problem import Problem


def least_squares_lda(
    X: ArrayLike, y: ArrayLike, digits: int = 50, *, chunks: Sequence[int] | None = None
) -> Directions:
    """Return ``G = H^+ E N^-1/2``, with a column for each class (Wang 2012, Algorithm 2.9).

    With ``chunks``, a list of sizes, Algorithms 2.10 to 2.12 compute it.

    >>> least_squares_lda([[0], [4]], ["a", "b"]).scalings.astype(float)
    array([[-0.25,  0.25]])
    """
    problem, parts = streams.prepare(X, y, chunks)
    with working(digits):
        if len(parts) == 1:
            return directions(problem, batch(problem), digits)
        streams.require_affine_independence(problem)
        G = linalg.rounded(by_updates(problem, range(problem.n))[1]) / linalg.sqrt(problem.counts)
        return directions(problem, G, digits)


def batch(problem: Problem) -> Matrix:
    """``G = H^+ E N^-1/2``."""
    return linalg.rounded(problem.inverse.times(problem.E)) / linalg.sqrt(problem.counts)


def by_updates(problem: Problem, order: Iterable[int]) -> tuple[fmpq_mat, fmpq_mat]:
    """Return ``H^+``, with the samples in this order, and ``H^+ E`` (Algorithms 2.10 to 2.12).

    The scaling by ``N^-1/2`` commutes with the updates. Without it they are rational, and a new
    class is just a column that was zero so far.
    """
    X, E = (exact.entries(A)[list(order)] for A in (problem.X, problem.E))
    c, H = X[0], X[:1] * 0
    inverse, G = H.T, exact.entries(fmpq_mat(problem.m, problem.k))
    for n in range(1, problem.n):
        d = X[n] - c
        weights = d @ inverse
        outside = d - weights @ H
        h = outside / (outside @ d)
        G = G + np.outer(h, E[n] - d @ G - E[:n].sum(axis=0) / n)
        inverse = np.column_stack([inverse - np.outer(h, weights) - h[:, None] / n, h])
        H = np.vstack([H - d / (n + 1), d * n / (n + 1)])
        c = c + d / (n + 1)
    return exact.rational(inverse), exact.rational(G)
