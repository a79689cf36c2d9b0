"""Discriminant directions under a cost for each pair of classes."""

from typing import Any

import numpy as np
from flint import fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact
from reference.arithmetic.linalg import Matrix
from reference.constructions import discriminants as rules
from reference.constructions import forms, ulda
from reference.constructions.directions import Directions, directions
from reference.problems import arguments
from reference.problems.problem import Problem


def pair_cost_lda(
    X: ArrayLike, y: ArrayLike, digits: int = 50, *, costs: ArrayLike | None = None
) -> Directions:
    """Return the G of ``fast.PairCostLDA``: rank(S_b) eigenvectors of ``S_t^+ S_c``.

    ``costs`` is a matrix in the order of the sorted classes. None makes all costs 1.

    >>> X, y = [[0, 0], [1, 0], [0, 1]], [0, 1, 2]
    >>> G = pair_cost_lda(X, y, costs=[[0, 1, 1], [1, 0, 9], [1, 9, 0]]).scalings
    >>> G[:, 0].astype(float).round(4)
    array([ 1.2247, -1.2247])
    """
    problem = arguments.separable(X, y)
    c = cost_matrix(problem, costs)
    G = rules.confirmed_columns(lambda: solved(problem, c).scalings(problem), problem, digits)
    return directions(problem, G, digits)


def cost_matrix(problem: Problem, costs: Any) -> Matrix:
    """Return symmetric rational costs with a zero diagonal, of which the highest is 1."""
    k = problem.k
    c = exact.entries(exact.rational(np.ones((k, k)) if costs is None else costs, "costs"))
    if c.shape != (k, k) or (c < 0).any():
        raise ValueError(f"costs must be a {k} x {k} matrix of non-negative numbers.")
    c = c + c.T
    np.fill_diagonal(c, exact.number(0))
    if not c.max():
        raise ValueError("costs must be positive for some pair of classes.")
    return c / c.max()


def between(problem: Problem, costs: Matrix) -> forms.Form:
    """``S_c = sum over i < j of c_ij p_i p_j (m_i - m_j) (m_i - m_j)^T``."""
    weights = costs * np.outer(problem.counts, problem.counts).astype(object) / problem.n
    laplacian = exact.diagonal(weights.sum(axis=1)) - exact.rational(weights)

    def form(Z: fmpq_mat) -> fmpq_mat:
        means = problem.inverse_counts * (problem.E.transpose() * Z)
        return problem.E * (problem.inverse_counts * (laplacian * means))

    return form


def solved(problem: Problem, costs: Matrix, *, by_within: bool = False) -> forms.Eigenvectors:
    """Solve ``S_c g = lambda S_t g``, or ``S_c g = lambda (S_w + S_c) g``.

    Outside Fisher's subspace every eigenvalue is zero.
    """
    fisher = problem.once(
        ("fisher scores", mp.dps), lambda: problem.project(exact.rational(ulda.canonical(problem)))
    )
    S_c = between(problem, costs)
    right = forms.plus_within(problem, S_c) if by_within else forms.total
    return forms.eigenvectors(fisher, S_c, right)
