"""The result of a projection method, and the rules that make it unique."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import confirmed, working
from reference.problems.problem import Problem, Ranks

SIGN_MARGIN = 1e-6


@dataclass(frozen=True, eq=False)
class Discriminants(Frozen):
    """A projection ``(X - mean) @ scalings``. The arrays hold mpmath numbers."""

    scalings: Matrix
    """G, of shape (features, rank(S_b))."""
    eigenvalues: Matrix
    """The nonzero eigenvalues of ``S_t^+ S_b``, falling."""
    mean: Matrix
    classes: tuple[Any, ...]
    optimum: Fraction
    """``trace(S_t^+ S_b)``, exactly."""
    ranks: Ranks
    digits: int


def discriminants(problem: Problem, G: Matrix, digits: int) -> Discriminants:
    with working(digits):
        eigenvalues, mean = problem.pencil.solved().eigenvalues, linalg.rounded(problem.mean)[0]
    optimum = exact.fraction(problem.optimum)
    return Discriminants(G, eigenvalues, mean, problem.classes, optimum, problem.ranks, digits)


def confirmed_columns(compute: Callable[[], Matrix], problem: Problem, digits: int) -> Matrix:
    """Return a uniquely defined matrix, each column right to ``digits`` digits."""

    def agree(A: Matrix, B: Matrix) -> bool:
        return max(map(linalg.distance, A.T, B.T)) < mp.mpf(10) ** -digits

    return confirmed(compute, agree, digits, problem.lost_digits)


def shortest_first(G: Matrix) -> Matrix:
    """Rotate a tied block to orthogonal columns of growing length.

    Where lengths tie too, feature j of m is weighted by exp(j / m). These weights are
    transcendental, so that rational data cannot tie again.
    """
    if G.shape[1] == 1:
        return G
    squares, rotation = linalg.eigh(linalg.long_product(G.T, G))
    G = linalg.long_product(G, rotation)
    apart = squares[1:] - squares[:-1] > squares[1:] * mp.sqrt(mp.eps)
    for tie in np.split(np.arange(len(squares)), np.flatnonzero(apart) + 1):
        if tie.size > 1:
            weights = np.array([[mp.exp(mp.mpf(j) / len(G))] for j in range(len(G))])
            weighted = weights * G[:, tie]
            G[:, tie] = G[:, tie] @ linalg.eigh(weighted.T @ weighted)[1]
    return G


def leading_entries(G: Matrix) -> Matrix:
    """Return each column's first entry within a millionth of its largest magnitude."""
    leading = []
    for column in G.T:
        floor = (1 - SIGN_MARGIN) * max(abs(column))
        leading.append(next(entry for entry in column if abs(entry) >= floor))
    return np.array(leading)


def with_fixed_signs(G: Matrix) -> Matrix:
    return G * np.where(leading_entries(G) < 0, -1, 1).astype(object)


def canonical(G: Matrix, blocks: Iterable[Any]) -> Matrix:
    """Return G with each tied block of columns shortest first, and its signs fixed."""
    return with_fixed_signs(np.hstack([shortest_first(G[:, block]) for block in blocks]))
