"""Scatter matrices as forms ``H^T K H / n`` on the samples, and the eigenproblem of two of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.basis_pursuit import pivot_columns
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import Undecided
from reference.constructions import discriminants as rules
from reference.constructions.directions import negligible
from reference.problems.problem import Problem

Form = Callable[[fmpq_mat], fmpq_mat]
"""Multiplies centred scores, one row a sample, by a symmetric semidefinite K."""


def total(Z: fmpq_mat) -> fmpq_mat:
    return Z


def within(problem: Problem) -> Form:
    return lambda Z: Z - problem.E * (problem.inverse_counts * (problem.E.transpose() * Z))


def plus_within(problem: Problem, form: Form) -> Form:
    return lambda Z: form(Z) + within(problem)(Z)


def whitening(T: fmpq_mat) -> Matrix:
    """Return the upper triangular W with ``W^T T W = I``, for a definite T."""
    R = linalg.rounded(T)
    for j in range(len(R)):
        R[j, :j] = mp.zero
        R[j, j:] -= R[:j, j] @ R[:j, j:]
        if not R[j, j] > 0:
            raise Undecided("a scatter matrix is too near to singular for this precision")
        R[j, j:] /= mp.sqrt(R[j, j])
    return linalg.solve_upper(R, linalg.eye(len(R)))


def whitened(Y: fmpq_mat, form: Form) -> fmpq_mat:
    """Return combinations of Y's columns that are orthonormal under a form, as many as can be."""
    T = Y.transpose() * form(Y)
    kept = pivot_columns(T, exact.rank(T))
    W = linalg.zeros(Y.ncols(), len(kept))
    W[kept] = whitening(exact.rational(exact.entries(T)[np.ix_(kept, kept)]))
    return Y * exact.rational(W)


@dataclass(frozen=True, eq=False)
class Eigenvectors(Frozen):
    """Scores that are orthonormal under the right form, and diagonalise the left one."""

    scores: fmpq_mat
    values: Matrix
    """Falling."""
    right: Form

    def scalings(self, problem: Problem) -> Matrix:
        """Return the G of least norm with these scores, for forms that are divided by n."""
        G = linalg.rounded(problem.inverse.times(self.scores)) * mp.sqrt(problem.n)
        gaps = self.values[:-1] - self.values[1:]
        edges = np.flatnonzero(gaps > negligible() * self.values[0]) + 1
        return rules.canonical(G, np.split(np.arange(len(self.values)), edges))


def eigenvectors(Y: fmpq_mat, left: Form, right: Form) -> Eigenvectors:
    """Solve ``left(z) = lambda right(z)`` in the span of the scores Y."""
    Q = whitened(Y, right)
    values, V = linalg.eigh(linalg.rounded(Q.transpose() * left(Q)))
    return Eigenvectors(Q * exact.rational(V[:, ::-1]), abs(values[::-1]), right)
