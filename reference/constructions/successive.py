"""Maximising Fisher's ratio one direction at a time: Foley and Sammon's way, and Jin's.

Successive directions and principal components are not rational. So ties and zeros are decided at
half the working precision, and the result is confirmed at a higher one.
"""

from collections.abc import Callable
from numbers import Integral

import numpy as np
from flint import fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.arithmetic.subspace import lengths
from reference.constructions import discriminants as rules
from reference.constructions.directions import (
    Directions,
    directions,
    negligible,
    runs,
    unit_columns,
)
from reference.constructions.scatter import exact_scatter, factors
from reference.problems import arguments
from reference.problems.deviations import Deviations
from reference.problems.problem import Problem

Step = Callable[[Matrix], Matrix]
"""From the directions so far to the tied best of those left, at equal variance."""


def foley_sammon(
    X: ArrayLike,
    y: ArrayLike,
    digits: int = 50,
    *,
    n_components: int | None = None,
    route: str = "gram",
) -> Directions:
    """Return the orthonormal G of ``fast.FoleySammonLDA``, by default with rank(S_b) columns.

    ``route="gram"`` works in the range of S_t, at any rank and at real sizes. ``"inverse"`` is
    Duchene and Leclercq's formula (Ye 2005, section 4.2), for small data with nonsingular S_w.

    >>> X, y = [[0, 0], [2, 0], [1, 1], [1, 2], [3, 2], [2, 5]], [0, 0, 0, 1, 1, 1]
    >>> (foley_sammon(X, y, n_components=2).scalings.astype(float) * 89**0.5).round(9)
    array([[ 5.,  8.],
           [ 8., -5.]])
    """
    construct = arguments.route(route, {"gram": by_gram, "inverse": by_inverse})
    problem = arguments.separable(X, y)
    count, t = problem.ranks.between if n_components is None else n_components, problem.ranks.total
    if isinstance(count, bool) or not isinstance(count, Integral) or not 1 <= count <= t:
        raise ValueError(f"n_components must be an integer from 1 to rank(S_t) = {t}: {count!r}.")
    G = rules.confirmed_columns(lambda: construct(problem, int(count)), problem, digits)
    return directions(problem, G, digits)


def successive_ulda(X: ArrayLike, y: ArrayLike, digits: int = 50) -> Directions:
    """Return ULDA's G by Jin's method (Ye 2005, section 4.1), for small data with nonsingular S_w.

    >>> successive_ulda([[-7], [1], [-1], [7]], [0, 0, 1, 1]).scalings.astype(float)
    array([[0.2]])
    """
    problem = arguments.separable(X, y)
    G = rules.confirmed_columns(lambda: by_jin(problem), problem, digits)
    return directions(problem, G, digits)


def by_gram(problem: Problem, count: int) -> Matrix:
    """``g = H^+ (I - W W^+) E v``: scores ``H g`` are orthogonal to ``W = (H^+)^T G``."""
    roots = linalg.sqrt(problem.counts)

    def step(G: Matrix) -> Matrix:
        M, targets = problem.pencil.M, problem.E
        if G.shape[1]:
            W = exact.rational(linalg.rounded(problem.inverse.transposed_times(exact.rational(G))))
            inverse = exact.PseudoInverse(W)
            M, targets = M - inverse.captured(targets), targets - W * inverse.times(targets)
        V = _leading(linalg.rounded(M) / np.outer(roots, roots)) / roots[:, None]
        return linalg.rounded(problem.inverse.times(linalg.combined(targets, V)))

    with mp.extradps(problem.lost_digits):
        return rules.with_fixed_signs(unit_columns(_one_by_one(step, problem.m, count)))


def by_inverse(problem: Problem, count: int) -> Matrix:
    """The leading eigenvector of ``(I - S_w^-1 D^T (D S_w^-1 D^T)^-1 D) S_w^-1 S_b``."""
    return unit_columns(_constrained(problem, exact.identity(problem.m), count))


def by_jin(problem: Problem) -> Matrix:
    """The leading eigenvector of ``S_w^-1 U_j S_b``: the same, with ``D S_t`` in the place of D."""
    G = _constrained(problem, exact_scatter(problem)[0], problem.ranks.between)
    return G / lengths(factors(problem).total @ G)


def _constrained(problem: Problem, metric: fmpq_mat, count: int) -> Matrix:
    """Return successive maximisers that are orthogonal under the metric."""
    if problem.ranks.within < problem.m:
        raise ValueError(
            f"This method inverts S_w, which has rank {problem.ranks.within} of {problem.m}."
        )
    with mp.extradps(problem.lost_digits + Deviations(problem).lost_digits):
        inverse, H_b = linalg.rounded(exact_scatter(problem)[2].inv()), factors(problem).between

        def step(G: Matrix) -> Matrix:
            T = inverse
            if G.shape[1]:
                D = unit_columns(linalg.rounded(metric) @ G).T
                T = inverse - inverse @ D.T @ linalg.solve(D @ inverse @ D.T, D @ inverse)
            # T S_b is not symmetric. H_b T H_b^T is, and has the same nonzero eigenvalues.
            return T @ H_b.T @ _leading(H_b @ T @ H_b.T)

        return rules.with_fixed_signs(_one_by_one(step, problem.m, count))


def _one_by_one(step: Step, features: int, count: int) -> Matrix:
    G = linalg.zeros(features, 0)
    while G.shape[1] < count:
        # Shortest first, a tie is orthogonal under both metrics, so all of it comes next.
        G = np.hstack([G, unit_columns(rules.shortest_first(step(G)))])
    return G[:, :count]


def _leading(M: Matrix) -> Matrix:
    """Return the eigenvectors for the largest eigenvalue of a semidefinite matrix."""
    values, vectors = linalg.eigh(M)
    if values[-1] < negligible():
        raise ValueError("n_components is too large: the directions left do not separate classes.")
    return vectors[:, ::-1][:, runs(values[::-1])[0]]
