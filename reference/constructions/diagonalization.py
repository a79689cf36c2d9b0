"""Ye's simultaneous diagonalization of the three scatter matrices."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reference.arithmetic import linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import working
from reference.constructions.scatter import factors
from reference.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class Diagonalization(Frozen):
    """``H_t^T = U_1 diag(sigma) V^T``, and P from the SVD of ``diag(sigma)^-1 U_1^T H_b^T``."""

    U_1: Matrix
    """m x t: an orthonormal basis of the range of S_t."""
    sigma: Matrix
    P: Matrix
    """t x t, orthogonal."""
    eigenvalues: Matrix
    """The q nonzero entries of ``Phi^T S_b Phi``, falling."""
    Phi_t: Matrix
    """``U_1 diag(sigma)^-1 P``."""
    _working_digits: int

    @property
    def Phi_q(self) -> Matrix:
        """The columns with nonzero eigenvalues: Ye's X_q."""
        return self.Phi_t[:, : len(self.eigenvalues)]

    @property
    def Phi(self) -> Matrix:
        """All m columns: Ye's X. The last m - t span the null space of S_t."""
        with working(self._working_digits):
            return np.hstack([self.Phi_t, linalg.complete(self.U_1)[:, len(self.sigma) :]])


def diagonalize(X: ArrayLike, y: ArrayLike, digits: int = 50) -> Diagonalization:
    """Return ``Phi = U diag(Sigma_t^-1 P, I)`` of Ye 2005, equation 15.

    ``Phi^T S_t Phi = diag(I_t, 0)`` and ``Phi^T S_b Phi = diag(eigenvalues, 0)``.
    """
    return diagonalization(Problem(X, y), digits)


def diagonalization(problem: Problem, digits: int) -> Diagonalization:
    t, q = problem.ranks.total, problem.ranks.between
    with working(digits, problem.lost_digits):
        H = factors(problem)
        U, sigma, _ = linalg.svd(H.total.T)
        U_1, sigma = U[:, :t], sigma[:t]
        B = (U_1 / sigma).T @ H.between.T
        P, correlations, _ = linalg.svd(B)
        P = linalg.complete(P[:, :q])
        eigenvalues, Phi_t = correlations[:q] ** 2, U_1 / sigma @ P
    return Diagonalization(U_1, sigma, P, eigenvalues, Phi_t, digits + problem.lost_digits)
