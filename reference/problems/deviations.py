"""The range and the null space of S_w, exactly, and what the class means do in each."""

import math
from functools import cached_property

from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import conditioning, exact, linalg
from reference.arithmetic.linalg import Real
from reference.arithmetic.spectrum import Pencil
from reference.problems.problem import Problem


class Deviations:
    """D holds the samples minus their class means, so ``n S_w = D^T D``.

    A holds the class sums of the centred samples in its columns, so ``n S_b = A N^-1 A^T``.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.A: fmpq_mat = problem.H.transpose() * problem.E
        self.inverse = exact.PseudoInverse(problem.deviations)

    @cached_property
    def whitened(self) -> fmpq_mat:
        """``(D^+)^T A``."""
        return self.inverse.transposed_times(self.A)

    @cached_property
    def ratios(self) -> Pencil:
        """It has the nonzero eigenvalues of ``S_w^+ S_b``."""
        return Pencil(self.whitened.transpose() * self.whitened, self.problem.counts)

    @cached_property
    def outside(self) -> fmpq_mat:
        """A's part in the null space of S_w."""
        return self.A - self.problem.deviations.transpose() * self.whitened

    @cached_property
    def null(self) -> Pencil:
        """It has the nonzero eigenvalues of ``n S_b`` on the null space of S_w."""
        M = self.A.transpose() * self.A - self.inverse.captured_by_rows(self.A)
        return Pencil(M, self.problem.counts)

    @cached_property
    def smallest(self) -> Real:
        """D's smallest nonzero singular value; infinite if D is zero."""
        if not self.inverse.rank:
            return mp.inf
        with mp.workdps(20):
            D = linalg.rounded(self.problem.deviations).astype(float)
        return conditioning.extremes(D, self.inverse, centred=False).smallest

    @property
    def condition(self) -> Real:
        """kappa_w; 1 if D is zero."""
        return max(self.problem.extremes.largest / self.smallest, 1)

    @cached_property
    def lost_digits(self) -> int:
        """What a construction that inverts D may lose, beyond the problem's own."""
        return 4 * math.ceil(mp.log10(self.condition)) + self.ratios.lost_digits
