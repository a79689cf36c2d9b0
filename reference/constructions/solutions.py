"""What the solution families have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mpmath import mp

from reference.arithmetic import linalg
from reference.arithmetic.linalg import Matrix, Real
from reference.arithmetic.precision import Undecided, working
from reference.problems.problem import Problem
from spec.tolerances import THRESHOLD, WIDEST_DECISIVE_BOUND


class Solutions:
    """A family of solutions for one data set.

    Matrices that are passed in count as accurate to ``digits`` digits; 15 suits float64.
    """

    def __init__(self, problem: Problem, digits: int) -> None:
        problem.require_separation()
        self._problem, self._digits = problem, digits
        with self._working():
            self._rounding: Real = THRESHOLD * problem.size * mp.mpf(10) ** -digits
            weakest = problem.pencil.solved().correlations[-1]
            self._tolerance: Real = self._rounding * problem.extremes.ratio / weakest

    @contextmanager
    def _working(self) -> Iterator[None]:
        with working(self._digits, self._problem.lost_digits):
            yield

    def _candidate(self, G: Any) -> Matrix:
        """Return a matrix whose membership is to be decided."""
        if self._tolerance > WIDEST_DECISIVE_BOUND:
            raise Undecided(
                f"{self._digits} digits cannot tell a solution from other matrices on data of "
                f"condition {mp.nstr(self._tolerance / self._rounding, 2)}."
            )
        return linalg.rounded(self._problem.as_directions(G))

    def _parameter(self, name: str, given: Any, default: Matrix) -> Matrix:
        """Return a free parameter, which has the shape of its default."""
        value = default if given is None else linalg.rounded(given, name)
        if value.shape != default.shape:
            raise ValueError(f"{name} must have the shape {default.shape}, not {value.shape}.")
        return value

    def _require(self, error: Real, requirement: str) -> None:
        if not error <= self._tolerance:
            raise ValueError(f"{requirement}; it is off by {mp.nstr(error, 2)}.")
