"""Wang's bounds on the distance from ROLDA to OLDA, and the rules for lambda that follow."""

from dataclasses import dataclass

from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.least_eigenvalue import least_nonzero_eigenvalue
from reference.arithmetic.linalg import Matrix, Real
from reference.constructions.triangularization import Triangularization
from reference.problems.problem import Problem


@dataclass(frozen=True)
class Sensitivity:
    """The three norms in Wang's bounds."""

    rho: Real
    """``||R_22^+||``; zero if R_22 is empty."""
    eta_1: Real
    """``||R_12 R_22^+||_2``."""
    eta_2: Real
    """``||R_12 R_22^+||_F``."""
    problem: Problem

    def bound(self, ridge: Real, *, more_columns: bool = False) -> Real:
        """Return the bound of Theorem 5.11, or of 5.10. It is infinite where they do not hold."""
        first, second = self._terms(more_columns)
        slack = 1 - ridge * self.rho**2 * first
        return (1 + mp.sqrt(2)) * ridge * self.rho**2 * second / slack if slack > 0 else mp.inf

    def rule(self, epsilon: Real, *, more_columns: bool = False) -> Real:
        """Return the lambda of equation 5.52, or of 5.51."""
        first, second = self._terms(more_columns)
        if not self.rho * second:  # Erratum wang.degenerate-rule.
            return epsilon * _least_variance(self.problem, outside_between=False)
        return epsilon / (self.rho**2 * (epsilon * first + (1 + mp.sqrt(2)) * second))

    def _terms(self, more_columns: bool) -> tuple[Real, Real]:
        if not more_columns:
            return self.eta_1, self.eta_2
        return 1 + self.eta_1, mp.sqrt(self.problem.n - self.problem.ranks.between) + self.eta_2


def is_degenerate(problem: Problem) -> bool:
    """Whether ``R_12 R_22^+ = 0``: S_t maps the range of S_b into itself."""
    means = problem.centred_means
    return not any(_outside_between(problem, means * problem.H.transpose() * problem.H).entries())


def by_blocks(problem: Problem, form: Triangularization) -> Sensitivity:
    """Return the norms as Wang defines them."""
    if not len(form.R_22):
        return Sensitivity(mp.zero, mp.zero, mp.zero, problem)
    _, sigma, V = linalg.svd(form.R_22)
    coupling = form.R_12 @ V / sigma * int(not is_degenerate(problem))
    return Sensitivity(1 / sigma[-1], linalg.svd(coupling)[1][0], linalg.norm(coupling), problem)


def by_gram(problem: Problem, G: Matrix) -> Sensitivity:
    """Return the same norms at real sizes, from any basis G of the least-norm OLDA solution."""
    if problem.ranks.total == problem.ranks.between:
        return Sensitivity(mp.zero, mp.zero, mp.zero, problem)
    rho = 1 / mp.sqrt(_least_variance(problem, outside_between=True))
    if is_degenerate(problem):
        return Sensitivity(rho, mp.zero, mp.zero, problem)
    directions = exact.rational(G)
    inside = exact.PseudoInverse(problem.centred_means).captured_by_rows(directions)
    outside = directions.transpose() * directions - inside
    # The squared tangents are the eigenvalues of inside^-1 outside.
    squares = inside.solve(outside)
    values, vectors = linalg.eigh(linalg.rounded(inside))
    whitening = vectors / linalg.sqrt(values)
    largest = linalg.eigh(whitening.T @ linalg.rounded(outside) @ whitening)[0][-1]
    return Sensitivity(rho, mp.sqrt(largest), mp.sqrt(linalg.real(exact.trace(squares))), problem)


def _outside_between(problem: Problem, rows: fmpq_mat) -> fmpq_mat:
    """Return ``rows N N^T rows^T``, where N is an orthonormal basis of the null space of S_b."""
    B = problem.centred_means
    moments = B * rows.transpose()
    return rows * rows.transpose() - moments.transpose() * exact.solve(B * B.transpose(), moments)


def _least_variance(problem: Problem, *, outside_between: bool) -> Real:
    """Return the least nonzero eigenvalue of S_t, or of S_t compressed to S_b's null space."""
    H = problem.H
    if problem.n <= problem.m:
        gram = _outside_between(problem, H) if outside_between else H * H.transpose()
    else:
        identity = exact.identity(problem.m)
        projector = _outside_between(problem, identity) if outside_between else identity
        gram = projector * (H.transpose() * H) * projector
    return least_nonzero_eigenvalue(gram, problem.extremes.smallest**2) / problem.n
