"""The criterion, its optimum, and Ye's family of maximisers."""

from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.constructions.diagonalization import diagonalization
from reference.constructions.directions import unit_columns
from reference.constructions.solutions import Solutions
from reference.problems.problem import Problem


def criterion(X: ArrayLike, y: ArrayLike, G: Any) -> Fraction:
    """Return ``trace((G^T S_t G)^+ G^T S_b G)`` exactly (Ye 2005, equation 9).

    >>> criterion([[0, 1], [1, 0], [2, 2], [4, 1]], [0, 0, 1, 1], [[1], [0]])
    Fraction(5, 7)
    """
    problem = Problem(X, y)
    return exact.fraction(exact_criterion(problem, problem.as_directions(G)))


def optimum(X: ArrayLike, y: ArrayLike) -> Fraction:
    """Return ``trace(S_t^+ S_b)`` exactly: the criterion's maximum (Wang 2012, Lemma 5.3).

    >>> optimum([[0, 1], [1, 0], [2, 2], [4, 1]], [0, 0, 1, 1])
    Fraction(65, 66)
    """
    return exact.fraction(Problem(X, y).optimum)


def exact_criterion(problem: Problem, G: fmpq_mat, ridge: Any = 0) -> fmpq:
    """Return ``trace((G^T (S_t + ridge I) G)^+ G^T S_b G)``."""
    Z = problem.H * G
    total = Z.transpose() * Z + G.transpose() * G * (problem.n * exact.number(ridge))
    sums = Z.transpose() * problem.E
    return exact.trace(problem.inverse_counts * sums.transpose() * exact.solve(total, sums))


class Maximisers(Solutions):
    """The matrices ``Phi_q M`` with M of rank q (Ye 2005, Theorem 3.1).

    These are the maximisers of rank q in the range of S_t, and not all there are.
    """

    def __init__(self, problem: Problem, digits: int) -> None:
        super().__init__(problem, digits)
        self.diagonalization = diagonalization(problem, digits)

    def member(self, M: Any) -> Matrix:
        """Return ``Phi_q M``. M has q rows, and q or more columns."""
        q, exactly = self._problem.ranks.between, exact.rational(M, "M")
        if exactly.nrows() != q or exactly.rank() != q:
            raise ValueError(f"M must have rank(S_b) = {q} rows, and they must be independent.")
        with self._working():
            return self.diagonalization.Phi_q @ linalg.rounded(exactly)

    def parameters(self, G: Any) -> Matrix | None:
        """Return ``M = Phi_q^T S_t G`` if G is a member, and None otherwise."""
        d, q = self.diagonalization, self._problem.ranks.between
        with self._working():
            G = self._candidate(G)
            whitened = (d.U_1 * d.sigma).T @ G
            M = d.P[:, :q].T @ whitened
            # Within the range of S_t, errors count by what they do to the scores.
            errors = [
                *map(linalg.distance, (d.P[:, :q] @ M).T, whitened.T),
                *map(linalg.distance, (d.U_1 @ (d.U_1.T @ G)).T, G.T),
            ]
            if max(errors, default=0) > self._tolerance:
                return None
            strengths = linalg.svd(unit_columns(G))[1]
            return M if len(strengths) >= q and strengths[q - 1] > self._rounding else None


def maximisers(X: ArrayLike, y: ArrayLike, digits: int = 50) -> Maximisers:
    """Return Ye's family ``Phi_q M``, with the methods ``member`` and ``parameters``.

    >>> family = maximisers([[0, 1], [1, 0], [2, 2], [4, 1]], [0, 0, 1, 1])
    >>> float(family.parameters(family.member([[3]]))[0, 0])
    3.0
    >>> family.parameters([[1], [0]]) is None
    True
    """
    return Maximisers(Problem(X, y), digits)
