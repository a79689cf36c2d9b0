"""A theorem on one data set, with the random choices that its free parameters need."""

from dataclasses import dataclass
from random import Random

from flint import fmpq_mat

from reference.arithmetic import linalg
from reference.arithmetic.linalg import Matrix
from reference.problems.problem import Problem


@dataclass(frozen=True)
class Study:
    problem: Problem
    random: Random
    digits: int = 30

    def integers(self, rows: int, columns: int) -> fmpq_mat:
        """Return a matrix of small integers, of any rank."""
        return fmpq_mat(rows, columns, [self.random.randint(-3, 3) for _ in range(rows * columns)])

    def full_rank(self, rows: int, columns: int) -> fmpq_mat:
        while True:
            A = self.integers(rows, columns)
            if A.rank() == min(rows, columns):
                return A

    def matrix(self, rows: int, columns: int) -> Matrix:
        return linalg.rounded(self.integers(rows, columns))

    def orthonormal(self, rows: int, columns: int) -> Matrix:
        return linalg.qr(linalg.rounded(self.full_rank(rows, columns)))[0]
