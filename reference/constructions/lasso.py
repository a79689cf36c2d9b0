"""Fisher's discriminant and optimal scoring with an l1 penalty, by their authors' iterations.

Both take one direction at a time from B, a root of the standardised features' S_b, and then
project ``B b`` out of B's columns.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np
from flint import fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix, Real
from reference.arithmetic.precision import Undecided, working
from reference.constructions.discriminants import with_fixed_signs
from reference.problems import arguments
from reference.problems.problem import Problem

MOST_STEPS = 20_000
SPARE_DIGITS = 8
"""The limit is farther off than the last step is long, by a factor that is below MOST_STEPS."""


@dataclass(frozen=True, eq=False)
class SparseDirections(Frozen):
    """Where an iteration ends. The arrays hold mpmath numbers."""

    loadings: Matrix
    """The weights of the standardised features, (features, directions), with exact zeros."""
    deviations: Matrix
    """What each centred feature is divided by. It is 0 for a constant one, which has no weight."""
    classes: tuple[Any, ...]
    digits: int


class Iteration(ABC):
    """Features over the root mean squares of the columns of ``spread``."""

    def __init__(self, problem: Problem, spread: fmpq_mat) -> None:
        self.problem = problem
        squares = (exact.entries(spread) ** 2).sum(axis=0) / problem.n
        self.deviations = linalg.sqrt(map(linalg.real, squares))
        self.factors = np.array([1 / each if each else each for each in self.deviations])
        shares = linalg.sqrt(mp.mpf(count) / problem.n for count in problem.counts)
        self.B = linalg.rounded(problem.centred_means) * self.factors * shares[:, None]

    @abstractmethod
    def iterates(self, B: Matrix) -> Iterator[Matrix]:
        """Yield b after each step, for what is left of B."""

    def directions(self, digits: int) -> SparseDirections:
        B, found = self.B, list[Matrix]()
        for _ in range(self.problem.ranks.between):
            if not (b := _limit(self.iterates(B), digits + SPARE_DIGITS)).any():
                break
            found.append(b)
            t = unit(B @ b)
            B = B - np.outer(t, t @ B)
        if not found:
            raise ValueError("The penalty removes every feature.")
        loadings = with_fixed_signs(np.column_stack(found))
        return SparseDirections(loadings, self.deviations, self.problem.classes, digits)


class Fisher(Iteration):
    """Raises ``||B b||^2 - alpha ||B||^2 ||b||_1`` in the unit ball."""

    def __init__(self, problem: Problem, alpha: Real) -> None:
        if has_a_marker(problem):
            raise ValueError("A feature differs between the classes and within none of them.")
        super().__init__(problem, problem.deviations)
        self.alpha = alpha

    def iterates(self, B: Matrix) -> Iterator[Matrix]:
        """The first is the start."""
        values, vectors = linalg.eigh(B @ B.T)
        b = unit(vectors[:, -1] @ B)
        while True:
            yield b
            b = unit(shrunk(B @ b @ B, self.alpha * values[-1] / 2))


class Scoring(Iteration):
    """Lowers ``b^T A b / 2 - t^T B b + lambda ||b||_1`` over b and a unit vector t.

    That is the loss less 1 / 2, with ``A = Z^T Z / n + ridge I`` and t standing for the scores.
    """

    def __init__(self, problem: Problem, alpha: Real, ridge: Real) -> None:
        super().__init__(problem, problem.H)
        S_t = linalg.rounded(problem.H.transpose() * problem.H / problem.n)
        self.A = S_t * np.outer(self.factors, self.factors) + linalg.eye(problem.m) * ridge
        self.alpha = alpha

    def penalty(self, B: Matrix) -> Real:
        """Return alpha times the least lambda at which b = 0 for every t."""
        return self.alpha * max(map(linalg.norm, B.T))

    def iterates(self, B: Matrix) -> Iterator[Matrix]:
        penalty, b = self.penalty(B), linalg.zeros(1, self.problem.m)[0]
        t = linalg.eigh(B @ _solve(self.A, B.T))[1][:, -1]
        if abs(t @ B).max() <= penalty:
            t = unit(max(B.T, key=linalg.norm))
        while True:
            b = elastic_net(self.A, t @ B, penalty, b)
            yield b
            t = unit(B @ b)


def elastic_net(A: Matrix, c: Matrix, penalty: Real, b: Matrix) -> Matrix:
    """Return the minimiser of ``b^T A b / 2 - c^T b + penalty ||b||_1``, from any b.

    For fixed signs it solves a linear system. It goes towards that solution until an entry
    reaches zero; once there, it lets in the feature with the steepest slope.
    """
    if not penalty:
        return _solve(A, c[:, None])[:, 0]
    b, signs = b.copy(), np.array([int(mp.sign(x)) for x in b])
    for _ in range(MOST_STEPS):
        if (used := np.flatnonzero(signs)).size:
            goal = _solve(A[np.ix_(used, used)], (c - signs * penalty)[used, None])[:, 0]
            pairs = zip(used, b[used], goal, strict=True)
            share, leaving = min(
                ((x / (x - to), i) for i, x, to in pairs if to * int(signs[i]) < 0), default=(1, -1)
            )
            b[used] += (goal - b[used]) * share
            if leaving >= 0:
                b[leaving], signs[leaving] = mp.zero, 0
                continue
        slopes = (c - A @ b) * (signs == 0)
        entering = abs(slopes).argmax()
        if abs(slopes[entering]) <= penalty * (1 + 2**20 * mp.eps):
            return b
        signs[entering] = int(mp.sign(slopes[entering]))
    raise Undecided("The elastic net did not settle.")


def has_a_marker(problem: Problem) -> bool:
    """Whether some feature differs between the classes and within none."""
    varies, within = (exact.entries(A) != 0 for A in (problem.H, problem.deviations))
    return bool((varies.any(axis=0) & ~within.any(axis=0)).any())


def shrunk(v: Matrix, threshold: Real) -> Matrix:
    return np.array([mp.sign(x) * max(abs(x) - threshold, 0) for x in v])


def unit(v: Matrix) -> Matrix:
    """Zero stays zero."""
    return v / (linalg.norm(v) or 1)


def sparse_fisher(X: ArrayLike, y: ArrayLike, alpha: Any, digits: int = 50) -> SparseDirections:
    """Return the stationary points at which the iteration of ``fast.SparseFisherLDA`` ends.

    Where singular values tie, the start is any one of their vectors. This suits small data.

    >>> X = [[0, 0], [2, 2], [8, 1], [10, 3]]
    >>> sparse_fisher(X, [0, 0, 1, 1], alpha=0.5).loadings.astype(float).tolist()
    [[1.0], [0.0]]
    """
    weight = arguments.number("alpha", alpha, lambda x: x >= 0, "a number of at least 0")
    problem = arguments.separable(X, y)
    with working(digits, problem.lost_digits):
        return Fisher(problem, linalg.real(weight)).directions(digits)


def sparse_optimal_scoring(
    X: ArrayLike, y: ArrayLike, alpha: Any, ridge: Any, digits: int = 50
) -> SparseDirections:
    """Return the stationary points at which the iteration of ``fast.SparseOptimalScoring`` ends.

    The ridge must be positive. Where eigenvalues tie, the start is any one of their vectors. Each
    step solves a system in the features that it uses, which suits a few dozen.

    >>> X = [[-1, -1], [-1, 1], [1, -1], [1, 1]]
    >>> result = sparse_optimal_scoring(X, [0, 0, 1, 1], alpha=0.5, ridge=1)
    >>> result.loadings.astype(float).tolist()
    [[0.25], [0.0]]
    """
    share = arguments.number("alpha", alpha, lambda x: 0 <= x < 1, "at least 0 and below 1")
    gamma, problem = arguments.positive("ridge", ridge), arguments.separable(X, y)
    with working(digits, problem.lost_digits + max(0, -mp.mag(linalg.real(gamma)) // 3)):
        return Scoring(problem, linalg.real(share), linalg.real(gamma)).directions(digits)


def _limit(iterates: Iterator[Matrix], digits: int) -> Matrix:
    for before, after in pairwise(islice(iterates, MOST_STEPS)):
        if linalg.distance(before, after) < mp.mpf(10) ** -digits:
            return after
    raise Undecided(f"The iteration did not settle in {MOST_STEPS} steps.")


def _solve(A: Matrix, B: Matrix) -> Matrix:
    """FLINT's exact solve is far quicker than mpmath's loops."""
    return linalg.rounded(exact.solve(exact.rational(A), exact.rational(B)))
