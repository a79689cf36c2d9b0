"""Scatter matrices, their factors, and Wang's Householder basis."""

from dataclasses import dataclass

import numpy as np
from flint import fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import working
from reference.problems.problem import Problem, Ranks


@dataclass(frozen=True, eq=False)
class Scatter(Frozen):
    """One matrix each for the total, the between-class and the within-class scatter."""

    total: Matrix
    between: Matrix
    within: Matrix


@dataclass(frozen=True, eq=False)
class HouseholderBasis(Frozen):
    """An orthogonal n x n ``basis``, and ``basis^T X / sqrt(n)`` in three groups of rows."""

    basis: Matrix
    mean: Matrix
    """1 x m: the mean of the samples."""
    between: Matrix
    """(k - 1) x m: a factor of S_b."""
    within: Matrix
    """(n - k) x m: a factor of S_w."""


def ranks(X: ArrayLike, y: ArrayLike) -> Ranks:
    """Return the exact ranks of S_t, S_b and S_w.

    >>> ranks([[1, 0, 0], [0, 1, 0], [0, 0, 1]], ["a", "a", "b"])
    Ranks(total=2, between=1, within=1)
    """
    return Problem(X, y).ranks


def scatter_matrices(X: ArrayLike, y: ArrayLike, digits: int = 50) -> Scatter:
    """Return the m x m matrices S_t, S_b and S_w, divided by n (Ye 2005, equation 1)."""
    with working(digits):
        return Scatter(*map(linalg.rounded, exact_scatter(Problem(X, y))))


def scatter_factors(X: ArrayLike, y: ArrayLike, digits: int = 50) -> Scatter:
    """Return H_t, H_b and H_w, with ``S = H^T H`` for each (Ye 2005, equation 2)."""
    with working(digits):
        return factors(Problem(X, y))


def householder_basis(X: ArrayLike, y: ArrayLike, digits: int = 50) -> HouseholderBasis:
    """Return ``diag(H_1, ..., H_k) P diag(H, I)`` of Wang 2012, Corollary 3.4.

    The samples may come in any order: the basis's rows follow them.
    """
    problem = Problem(X, y)
    with working(digits, problem.lost_digits):
        return householder(problem)


def exact_scatter(problem: Problem) -> tuple[fmpq_mat, fmpq_mat, fmpq_mat]:
    """Return S_t, S_b and S_w in rationals."""
    H, means, deviations = problem.H, problem.centred_means, problem.deviations
    return (
        H.transpose() * H / problem.n,
        means.transpose() * exact.diagonal(problem.counts) * means / problem.n,
        deviations.transpose() * deviations / problem.n,
    )


def factors(problem: Problem) -> Scatter:
    root = mp.sqrt(problem.n)
    return Scatter(
        linalg.rounded(problem.H) / root,
        linalg.rounded(problem.centred_means) * linalg.sqrt(problem.counts)[:, None] / root,
        linalg.rounded(problem.deviations) / root,
    )


def householder(problem: Problem) -> HouseholderBasis:
    firsts, others = [], []
    for code, count in enumerate(problem.counts):
        H_i = linalg.zeros(problem.n, count)
        H_i[problem.codes == code] = reflection([1] * count)
        firsts.append(H_i[:, :1])
        others.append(H_i[:, 1:])
    basis = np.hstack([np.hstack(firsts) @ reflection(problem.counts), *others])
    A = basis.T @ linalg.rounded(problem.X) / mp.sqrt(problem.n)
    return HouseholderBasis(basis, A[:1], A[1 : problem.k], A[problem.k :])


def reflection(sizes: list[int]) -> Matrix:
    """Return the reflection that takes ``sqrt(sizes)`` to the first axis."""
    if len(sizes) == 1:  # The printed formula is 0 / 0: erratum wang.singleton-reflection.
        return linalg.eye(1)
    n = sum(sizes)
    v = linalg.sqrt(sizes)
    v[0] -= mp.sqrt(n)
    return linalg.eye(len(sizes)) - np.outer(v, v) / (n - mp.sqrt(n * sizes[0]))
