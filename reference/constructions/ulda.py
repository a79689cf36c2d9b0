"""Uncorrelated LDA by three routes, and the family of all its solutions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import working
from reference.constructions import discriminants as rules
from reference.constructions.diagonalization import diagonalization
from reference.constructions.discriminants import Discriminants
from reference.constructions.scatter import householder
from reference.constructions.solutions import Solutions
from reference.problems import arguments
from reference.problems.problem import Problem


def ulda(X: ArrayLike, y: ArrayLike, digits: int = 50, *, route: str = "gram") -> Discriminants:
    """Return an optimal G with ``G^T S_t G = I``, in the range of S_t.

    ``route="gram"`` works at real sizes, and returns the unique G of ``fast.ULDA``. For small
    data, ``"svd"`` is Ye 2005, Algorithm 1, and ``"qr"`` is Wang 2012, Algorithm 3.2. They
    return the basis that their steps lead to; the columns from ``"qr"`` are in no order.

    >>> result = ulda([[0, 1], [1, 0], [2, 2], [4, 1]], [0, 0, 1, 1], digits=30)
    >>> result.optimum, mp.nstr(result.scalings[0, 0], 30)
    (Fraction(65, 66), '0.488563853241967435912769419162')
    """
    construct = arguments.route(route, {"gram": by_gram, "svd": by_svd, "qr": by_qr})
    problem = arguments.separable(X, y)
    return rules.discriminants(problem, construct(problem, digits), digits)


def by_gram(problem: Problem, digits: int) -> Matrix:
    """``G = sqrt(n) H^+ E V``, where V solves the k x k eigenproblem."""
    return rules.confirmed_columns(lambda: canonical(problem), problem, digits)


def canonical(problem: Problem) -> Matrix:
    spectrum = problem.pencil.solved()
    V = spectrum.V * mp.sqrt(problem.n)
    G = linalg.rounded(problem.inverse.times(problem.E, lambda A: linalg.combined(A, V)))
    return rules.canonical(G, spectrum.blocks)


def by_svd(problem: Problem, digits: int) -> Matrix:
    """``G = U_1 Sigma_t^-1 P_1`` (Ye 2005, Algorithm 1)."""
    return diagonalization(problem, digits).Phi_q


def by_qr(problem: Problem, digits: int) -> Matrix:
    """``G = U Q Delta^-T V`` (Wang 2012, Algorithm 3.2)."""
    k, t, q = problem.k, problem.ranks.total, problem.ranks.between
    with working(digits, problem.lost_digits):
        U, R = linalg.qr(linalg.rounded(problem.X).T / mp.sqrt(problem.n))
        R_23 = R @ householder(problem).basis[:, 1:]
        Q, reduced = linalg.qr(R_23, pivoting=True)
        P, Delta_transposed = linalg.qr(reduced[:t].T)
        V, _ = linalg.qr(P[: k - 1].T, pivoting=True)
        Y = linalg.solve_upper(Delta_transposed, V[:, :q])
        return U @ (Q[:, :t] @ Y)


@dataclass(frozen=True, eq=False)
class UldaParameters(Frozen):
    """The free parameters of Zhang and Chu 2013, equation 6."""

    M_1: Matrix
    M_2: Matrix
    Z: Matrix


class UldaSolutions(Solutions):
    """``G = (U_1 Sigma_t^-1 [P_1 M_1] + M_2) Z`` (Zhang and Chu 2013, Theorem 1, Corollary 2)."""

    def __init__(self, problem: Problem, digits: int) -> None:
        super().__init__(problem, digits)
        self.diagonalization = diagonalization(problem, digits)

    def member(self, M_1: Any = None, M_2: Any = None, Z: Any = None) -> Matrix:
        """Return the solution with l columns that has these parameters.

        M_1 is t x (l - q), with orthonormal columns orthogonal to P_1; without it l = q. M_2 is
        m x l with ``U_1^T M_2 = 0``, by default zero. Z is orthogonal, by default the identity.
        """
        d, ranks = self.diagonalization, self._problem.ranks
        with self._working():
            extra = 0 if M_1 is None else exact.rational(M_1, "M_1").ncols()
            columns = ranks.between + extra
            M_1 = self._parameter("M_1", M_1, linalg.zeros(ranks.total, extra))
            M_2 = self._parameter("M_2", M_2, linalg.zeros(self._problem.m, columns))
            Z = self._parameter("Z", Z, linalg.eye(columns))
            basis = np.hstack([d.P[:, : ranks.between], M_1])
            leak = linalg.norm((d.U_1 * d.sigma).T @ M_2)
            self._require(linalg.orthogonality_error(basis), "[P_1 M_1] must be orthonormal")
            self._require(leak, "M_2 must lie in the null space of S_t")
            self._require(linalg.orthogonality_error(Z), "Z must be orthogonal")
            return (d.U_1 / d.sigma @ basis + M_2) @ Z

    def parameters(self, G: Any) -> UldaParameters | None:
        """Return parameters that build G if it is a solution, and None otherwise."""
        d, q = self.diagonalization, self._problem.ranks.between
        with self._working():
            G = self._candidate(G)
            whitened = (d.U_1 * d.sigma).T @ G
            Z_1 = d.P[:, :q].T @ whitened
            # P_1's part outside G's span is linear in the error, as the length of Z_1 is not.
            missing = linalg.norm(d.P[:, :q] - whitened @ Z_1.T)
            if max(linalg.orthogonality_error(whitened), missing) > self._tolerance:
                return None
            Z = linalg.complete(Z_1.T).T
            return UldaParameters(whitened @ Z[q:].T, (G - d.U_1 @ (d.U_1.T @ G)) @ Z.T, Z)


def ulda_solutions(X: ArrayLike, y: ArrayLike, digits: int = 50) -> UldaSolutions:
    """Return all solutions of ULDA, with the methods ``member`` and ``parameters``.

    >>> family = ulda_solutions([[-1, 0], [1, 0]], [0, 1])
    >>> family.parameters([[1], [5]]) is None, family.parameters([[2], [0]]) is None
    (False, True)
    """
    return UldaSolutions(Problem(X, y), digits)
