"""RLDA and penalised LDA: ULDA's eigenproblem with ``T = S_t + Omega`` in the place of S_t."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import conditioning, exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix, Real
from reference.arithmetic.precision import Undecided, working
from reference.arithmetic.spectrum import Pencil
from reference.constructions import discriminants as rules
from reference.constructions import scatter
from reference.problems import arguments
from reference.problems.problem import Problem
from reference.problems.scatter_plus_ridge import Ridged, in_own_unit
from spec.tolerances import FLOAT64_EPS, THRESHOLD


@dataclass(frozen=True, eq=False)
class PenalizedDiscriminants(Frozen):
    """A projection ``(X - mean) @ scalings``. The arrays hold mpmath numbers."""

    scalings: Matrix
    """G, of shape (features, rank(S_b)), with ``G^T T G = I``."""
    eigenvalues: Matrix
    """The nonzero eigenvalues of ``T^+ S_b``, falling."""
    mean: Matrix
    classes: tuple[Any, ...]
    digits: int


class Penalized(ABC):
    """``E^T H (n T)^+ H^T E v = lambda N v`` has the nonzero eigenvalues of ``T^+ S_b``."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def penalty_times(self, G: fmpq_mat) -> fmpq_mat:
        """Return ``Omega G``."""

    @abstractmethod
    def solve(self, B: fmpq_mat) -> fmpq_mat:
        """Return ``T^+ B``."""

    @abstractmethod
    def extremes(self) -> tuple[Real, Real]:
        """Return ``||Omega||`` and the least nonzero eigenvalue of T."""

    @cached_property
    def _class_sums(self) -> fmpq_mat:
        return self.problem.H.transpose() * self.problem.E

    @cached_property
    def W(self) -> fmpq_mat:
        return self.solve(self._class_sums) / self.problem.n

    @cached_property
    def pencil(self) -> Pencil:
        return Pencil(self._class_sums.transpose() * self.W, self.problem.counts)

    def directions(self) -> Matrix:
        """``G = sqrt(n) (n T)^+ H^T E V``, with ULDA's rules for ties and signs."""
        spectrum = self.pencil.solved()
        with mp.extradps(self.pencil.lost_digits):
            G = linalg.rounded(linalg.combined(self.W, spectrum.V * mp.sqrt(self.problem.n)))
        return rules.canonical(G, spectrum.blocks)


class Ridge(Penalized):
    """``Omega = mu I``."""

    def __init__(self, problem: Problem, mu: Any) -> None:
        super().__init__(problem)
        self.mu = arguments.positive("regularization", mu)

    def penalty_times(self, G: fmpq_mat) -> fmpq_mat:
        return G * self.mu

    def solve(self, B: fmpq_mat) -> fmpq_mat:
        return Ridged(self.mu, [(fmpq(1, self.problem.n), self.problem.H)]).solve(B)

    def extremes(self) -> tuple[Real, Real]:
        problem, mu = self.problem, linalg.real(self.mu)
        is_singular = problem.ranks.total < problem.m
        return mu, mu if is_singular else mu + problem.extremes.smallest**2 / problem.n


class Penalty(Penalized):
    """Any Omega that is symmetric and semidefinite, up to float64's rounding."""

    def __init__(self, problem: Problem, penalty: Any) -> None:
        super().__init__(problem)
        given, m = exact.rational(penalty, "penalty"), problem.m
        if (given.nrows(), given.ncols()) != (m, m):
            raise ValueError(f"penalty must be a {m} x {m} matrix, as X has {m} features.")
        floats, unit = in_own_unit(given)
        values = np.linalg.eigvalsh(floats)
        if max(-values[0], abs(floats - floats.T).max()) > THRESHOLD * m * FLOAT64_EPS * values[-1]:
            raise ValueError("penalty must be symmetric and positive semidefinite.")
        self.Omega, self._norm = (given + given.transpose()) / 2, exact.number(values[-1]) * unit
        self._T = problem.H.transpose() * problem.H / problem.n + self.Omega
        # A symmetric T is semidefinite exactly when det(x I + T) has no negative coefficient.
        if any(coefficient < 0 for coefficient in (-self._T).charpoly().coeffs()):
            raise Undecided("Rounding errors in the penalty make S_t + Omega indefinite.")

    @cached_property
    def inverse(self) -> exact.PseudoInverse:
        return exact.PseudoInverse(self._T)

    def penalty_times(self, G: fmpq_mat) -> fmpq_mat:
        return self.Omega * G

    def solve(self, B: fmpq_mat) -> fmpq_mat:
        return exact.solve(self._T, B)

    def extremes(self) -> tuple[Real, Real]:
        return linalg.real(self._norm), self._least_eigenvalue

    @cached_property
    def _least_eigenvalue(self) -> Real:
        floats, unit = in_own_unit(self._T)
        scaled = exact.PseudoInverse(self._T / unit)
        return conditioning.extremes(floats, scaled, centred=False).smallest * linalg.real(unit)


def rlda(
    X: ArrayLike, y: ArrayLike, regularization: Any, digits: int = 50
) -> PenalizedDiscriminants:
    """Return the eigenvectors of ``(S_t + mu I)^-1 S_b``, with ``G^T (S_t + mu I) G = I``.

    >>> result = rlda([[-1], [1]], [0, 1], regularization=3)
    >>> float(result.scalings[0, 0]), float(result.eigenvalues[0])
    (0.5, 0.25)
    """
    return _result(Ridge(Problem(X, y), regularization), digits)


def penalized_lda(
    X: ArrayLike, y: ArrayLike, penalty: Any, digits: int = 50
) -> PenalizedDiscriminants:
    """Return the eigenvectors of ``(S_t + Omega)^+ S_b``, with ``G^T (S_t + Omega) G = I``.

    The solve is exact and m x m, which suits up to about a hundred features.

    >>> result = penalized_lda([[-1, 0], [1, 0]], [0, 1], penalty=[[1, -1], [-1, 1]])
    >>> result.scalings.astype(float).tolist()
    [[1.0], [1.0]]
    """
    return _result(Penalty(Problem(X, y), penalty), digits)


def by_svd(problem: Problem, mu: Real) -> Matrix:
    """``G = U (Sigma^2 + mu I)^(-1/2) U_b`` (Wang 2012, Algorithm 4.2), with q columns."""
    H, t = scatter.factors(problem), problem.ranks.total
    U, sigma, _ = linalg.svd(H.total.T)
    whitening = U[:, :t] / linalg.sqrt(sigma[:t] ** 2 + mu)
    U_b, _, _ = linalg.svd(whitening.T @ H.between.T)
    return whitening @ U_b[:, : problem.ranks.between]


def _result(penalized: Penalized, digits: int) -> PenalizedDiscriminants:
    problem = penalized.problem
    problem.require_separation()
    G = rules.confirmed_columns(penalized.directions, problem, digits)
    with working(digits):
        eigenvalues, mean = penalized.pencil.solved().eigenvalues, linalg.rounded(problem.mean)[0]
    return PenalizedDiscriminants(G, eigenvalues, mean, problem.classes, digits)
