"""Sparse ULDA: the exact linear program, its certificate, and the Bregman iteration."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, islice
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.basis_pursuit import Constraints, Optimum, pivot_columns
from reference.arithmetic.linalg import Frozen, Matrix, Real
from reference.arithmetic.precision import working
from reference.constructions import discriminants as rules
from reference.constructions import ulda
from reference.constructions.diagonalization import diagonalization
from reference.constructions.discriminants import Discriminants
from reference.problems import arguments
from reference.problems.problem import Problem

DELTA, TAU = fmpq(9, 10), fmpq(1)
"""The step sizes of Zhang and Chu 2013, section 5."""
NEARLY_ORTHOGONAL = 1e-6


class SameScores(Constraints):
    """The constraint ``H g = H start``, on independent rows of the centred samples H."""

    def __init__(self, problem: Problem) -> None:
        self.samples = pivot_columns(problem.H.transpose(), problem.ranks.total)
        super().__init__(exact.rational(exact.entries(problem.H)[self.samples]))


@dataclass(frozen=True, eq=False)
class Certificate(Frozen):
    """The proof that ``minimum`` is the least l1 norm with the scores of one column g.

    For the centred samples H: ``H sparsest = H g``, ``||H^T dual||_inf <= 1``, and
    ``dual^T H g = ||sparsest||_1 = minimum``. All entries are fractions.
    """

    norm: Fraction
    minimum: Fraction
    sparsest: Matrix
    dual: Matrix


def l1_certificate(X: ArrayLike, y: ArrayLike, G: Any) -> tuple[Certificate, ...]:
    """Return, for each column of anyone's G, its l1 norm and the least that would do. Exact.

    >>> (proof,) = l1_certificate([[0, 0], [1, 2]], [0, 1], [[1], [1]])
    >>> proof.norm, proof.minimum
    (Fraction(2, 1), Fraction(3, 2))
    """
    problem = arguments.separable(X, y)
    return certificates(problem, problem.as_directions(G))


def certificates(problem: Problem, G: fmpq_mat) -> tuple[Certificate, ...]:
    constraints, found = SameScores(problem), []
    for g in exact.entries(G).T:
        optimum, dual = constraints.least_l1(g), np.full(problem.n, fmpq(0), dtype=object)
        dual[constraints.samples] = optimum.dual
        norm, minimum = (exact.fraction(abs(v).sum()) for v in (g, optimum.g))
        sparsest, dual = (np.array(list(map(exact.fraction, v))) for v in (optimum.g, dual))
        found.append(Certificate(norm, minimum, sparsest, dual))
    return tuple(found)


def sparse_ulda(
    X: ArrayLike, y: ArrayLike, digits: int = 50, *, rotation: ArrayLike | None = None
) -> Discriminants:
    """Return a G of least l1 norm with ``ulda``'s scores (Zhang and Chu 2013, equation 9).

    ``rotation`` turns those scores first. It stands for the nearest orthogonal matrix, so it may be
    the ``rotation_`` of ``fast.SparseULDA``. The eigenvalues stay those of ``S_t^+ S_b``.

    >>> sparse_ulda([[0, 0], [1, 2]], [0, 1]).scalings.astype(float)
    array([[0.],
           [1.]])
    """
    problem = arguments.separable(X, y)
    Z = None if rotation is None else nearest_rotation(problem, rotation, digits)
    return rules.discriminants(problem, least_l1(problem, digits, Z), digits)


def nearest_rotation(problem: Problem, rotation: Any, digits: int) -> Matrix:
    q = problem.ranks.between
    with working(2 * digits, problem.lost_digits):
        Z = linalg.rounded(rotation, "rotation")
        if Z.shape != (q, q) or linalg.orthogonality_error(Z) > NEARLY_ORTHOGONAL:
            raise ValueError(f"rotation must be an orthogonal matrix of order rank(S_b) = {q}.")
        U, _, V = linalg.svd(Z)
        return U @ V.T


def least_l1(problem: Problem, digits: int, Z: Matrix | None = None) -> Matrix:
    constraints, dense = SameScores(problem), dense_columns(problem, digits)
    if Z is not None:
        dense = exact.entries(exact.rational(Z.T) * exact.rational(dense))
    columns = [constraints.least_l1(g).g for g in dense]
    with working(digits, problem.lost_digits):
        G = linalg.rounded(np.column_stack(columns))
        # The scores are irrational. Rounding them turned a degenerate vertex's zeros into noise.
        G[abs(G) < abs(G).max(axis=0) * mp.mpf(10) ** -(digits + problem.lost_digits)] = mp.zero
    return G


def dense_columns(problem: Problem, digits: int) -> Matrix:
    """Return ULDA's directions as rows of rationals."""
    return exact.entries(exact.rational(ulda.by_gram(problem, digits))).T


def bregman_limit(X: ArrayLike, y: ArrayLike, digits: int = 50, *, mu: Any) -> Matrix:
    """Return the minimiser of ``mu ||G||_1 + ||G||_F^2 / (2 delta)`` with ``ulda``'s scores.

    It is the limit of ``bregman`` (Zhang and Chu 2013, Theorem 3). For small data.
    """
    problem = arguments.separable(X, y)
    optima = penalised(problem, dense_columns(problem, digits), arguments.positive("mu", mu))
    with working(digits):
        return linalg.rounded(np.column_stack([optimum.g for optimum in optima]))


def penalised(problem: Problem, starts: Matrix, mu: fmpq, delta: fmpq = DELTA) -> list[Optimum]:
    constraints = SameScores(problem)
    return [constraints.least_penalty(g, mu, delta) for g in starts]


@dataclass(frozen=True, eq=False)
class Iterate(Frozen):
    """One step of Zhang and Chu 2013, equation 12."""

    scalings: Matrix
    V: Matrix
    residual: Real
    """``||U_1^T G - Sigma_t^-1 P_1||_F``, on which Algorithm 1 stops."""
    orthogonality_bound: Real
    """Equation 15's bound on ``||G^T S_t G - I||_F / sqrt(q)``."""


class Bregman:
    """The accelerated linearized Bregman iteration, towards the scores of a dense solution."""

    def __init__(
        self, problem: Problem, digits: int, mu: fmpq, delta: fmpq = DELTA, tau: fmpq = TAU
    ) -> None:
        d = diagonalization(problem, digits)
        self._U_1, self._largest, self._mu = d.U_1, d.sigma[0], linalg.real(mu)
        self._delta, self._tau = linalg.real(delta), linalg.real(tau)
        self._target = d.U_1.T @ ulda.by_gram(problem, digits)
        self.start: Matrix = self._U_1 @ self._target * self._tau

    def shrink(self, V: Matrix) -> Matrix:
        """Return ``delta S_mu(V)``."""
        return (V - np.clip(V, -self._mu, self._mu)) * self._delta

    def step(self, V: Matrix) -> Iterate:
        G = self.shrink(V)
        residual = self._U_1.T @ G - self._target
        size = linalg.norm(residual) * self._largest
        bound = size * (2 + size) / mp.sqrt(G.shape[1])
        return Iterate(G, V - self._U_1 @ residual * self._tau, linalg.norm(residual), bound)

    def __iter__(self) -> Iterator[Iterate]:
        V = extrapolated = self.start
        for k in count():
            iterate = self.step(extrapolated)
            yield iterate
            alpha = mp.mpf(2 * k + 3) / (k + 3)
            V, extrapolated = iterate.V, iterate.V * alpha + V * (1 - alpha)


def bregman(X: ArrayLike, y: ArrayLike, digits: int = 50, *, mu: Any, iterations: int) -> Iterate:
    """Return an iterate of Zhang and Chu 2013, Algorithm 1, with delta = 0.9 and tau = 1.

    For small data.

    >>> bregman([[0, 0], [1, 2]], [0, 1], mu=10, iterations=99).scalings.astype(float).round(9)
    array([[0.],
           [1.]])
    """
    problem = arguments.separable(X, y)
    if not isinstance(iterations, int) or iterations < 1:
        raise ValueError(f"iterations must be a positive integer, not {iterations!r}.")
    with working(digits, problem.lost_digits):
        return next(
            islice(Bregman(problem, digits, arguments.positive("mu", mu)), iterations - 1, None)
        )
