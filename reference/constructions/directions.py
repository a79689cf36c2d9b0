"""The result of a method that need not reach the optimum, and ties without exact eigenvalues."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import working
from reference.problems.problem import Problem
from reference.problems.scores import Scores


@dataclass(frozen=True, eq=False)
class Directions(Frozen):
    """A projection ``(X - mean) @ scalings``. The arrays hold mpmath numbers."""

    scalings: Matrix
    """G, of shape (features, directions)."""
    between: Matrix
    """Each direction's between-class variance: the diagonal of ``G^T S_b G``."""
    within: Matrix
    """The diagonal of ``G^T S_w G``."""
    mean: Matrix
    classes: tuple[Any, ...]
    digits: int


def directions(problem: Problem, G: Matrix, digits: int) -> Directions:
    scores = Scores(problem, exact.rational(G))
    with working(digits):
        between, within = (
            linalg.rounded(S / problem.n).diagonal().copy()
            for S in (scores.between, scores.total - scores.between)
        )
        mean = linalg.rounded(problem.mean)[0]
    return Directions(G, between, within, mean, problem.classes, digits)


def negligible() -> Any:
    """Return what counts as zero in a quantity of size 1 that is not rational.

    Callers confirm their result at a higher precision, where this is smaller.
    """
    return mp.eps ** mp.mpf(0.5)


def runs(values: Matrix) -> list[range]:
    """Return the runs of positive, falling values that the precision in force cannot tell apart."""
    apart = [i for i in range(1, len(values)) if values[i] < values[i - 1] * (1 - negligible())]
    edges = [0, *apart, len(values)]
    return list(map(range, edges, edges[1:]))


def unit_columns(A: Matrix) -> Matrix:
    """Return A's columns at length 1. Zero columns stay zero."""
    return A / np.array([linalg.norm(column) or mp.one for column in A.T], dtype=object)
