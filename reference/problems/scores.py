"""Anyone's projection matrix, seen through exact small matrices."""

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_mat

from reference.arithmetic import exact
from reference.problems.problem import Problem


@dataclass(frozen=True)
class Scores:
    """The projected samples ``Z = H G``."""

    problem: Problem
    G: fmpq_mat

    @property
    def columns(self) -> int:
        return self.G.ncols()

    @cached_property
    def Z(self) -> fmpq_mat:
        return self.problem.project(self.G)

    @cached_property
    def total(self) -> fmpq_mat:
        """``Z^T Z = n G^T S_t G``."""
        return self.Z.transpose() * self.Z

    @cached_property
    def class_sums(self) -> fmpq_mat:
        """``E^T Z``."""
        return self.problem.E.transpose() * self.Z

    @cached_property
    def between(self) -> fmpq_mat:
        """``n G^T S_b G``."""
        return self.class_sums.transpose() * self.problem.inverse_counts * self.class_sums

    @cached_property
    def inverse(self) -> exact.PseudoInverse:
        """``Z^+``."""
        return exact.PseudoInverse(self.Z)

    @cached_property
    def missed(self) -> fmpq_mat:
        """``E^T (H H^+ - Z Z^+) E``: what the data can fit of the classes, and Z cannot."""
        return self.problem.pencil.M - self.inverse.captured(self.problem.E)

    @property
    def gap(self) -> fmpq:
        """How far the criterion is below its maximum, as a share of the maximum."""
        return exact.trace(self.problem.inverse_counts * self.missed) / self.problem.optimum

    @cached_property
    def squared_sines(self) -> fmpq:
        """Summed over the principal angles between the optimal scores and the span of Z."""
        return self.problem.pencil.share_of(self.missed)

    def first(self, count: int) -> "Scores":
        if count >= self.columns:
            return self
        return Scores(self.problem, exact.rational(exact.entries(self.G)[:, :count]))

    @cached_property
    def gram_schmidt(self) -> fmpq_mat:
        """The unit upper triangular U for which ``Z U`` has orthogonal columns."""
        T, U = exact.entries(self.total), exact.entries(exact.identity(self.columns))
        for j in range(self.columns):
            for later in range(j + 1, self.columns if T[j, j] else 0):
                multiple = T[j, later] / T[j, j]
                U[:, later] -= U[:, j] * multiple
                T[j:, later] -= T[j:, j] * multiple
        return exact.rational(U)
