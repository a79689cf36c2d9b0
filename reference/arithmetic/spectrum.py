"""The k x k eigenproblem behind every discriminant analysis, with exact rank and exact ties."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix


@dataclass(frozen=True, eq=False)
class Spectrum(Frozen):
    """The nonzero eigenvalues, falling, and their vectors."""

    eigenvalues: Matrix
    correlations: Matrix
    """The roots of the eigenvalues."""
    V: Matrix
    """k x q, with ``V^T M V = I``."""
    blocks: tuple[range, ...]
    """The runs of equal eigenvalues."""


class Pencil:
    """``M v = lambda N v``, for a rational semidefinite M and the class sizes N."""

    def __init__(self, M: fmpq_mat, counts: list[int]) -> None:
        self.M, self._counts = M, counts
        self._solutions: dict[int, Spectrum] = {}

    @cached_property
    def _basis(self) -> tuple[fmpq_mat, fmpq_mat]:
        """P, which picks independent columns of M, and R with ``M = M P R``."""
        echelon, rank = self.M.rref()
        rows = exact.entries(echelon)[:rank]
        pivots = [next(j for j, entry in enumerate(row) if entry) for row in rows]
        return exact.rational(np.eye(len(self._counts), dtype=int)[:, pivots]), exact.rational(rows)

    @cached_property
    def _reduced(self) -> fmpq_mat:
        """A matrix of the order of the rank, with the nonzero eigenvalues."""
        P, R = self._basis
        return R * (exact.diagonal(fmpq(1, count) for count in self._counts) * (self.M * P))

    @cached_property
    def _polynomial(self) -> fmpq_poly:
        """The characteristic polynomial, without its roots at zero."""
        return self._reduced.charpoly()

    @property
    def rank(self) -> int:
        return self._basis[0].ncols()

    @property
    def ones(self) -> int:
        """How often 1 is an eigenvalue."""
        return self.rank - (self._reduced - exact.identity(self.rank)).rank()

    def share_of(self, A: fmpq_mat) -> fmpq:
        """Return ``trace(M^+ A)``, for a symmetric A whose range lies in M's."""
        P = self._basis[0]
        return exact.trace((P.transpose() * self.M * P).solve(P.transpose() * A * P))

    @cached_property
    def distinct(self) -> int:
        """How many different nonzero eigenvalues there are."""
        return self.rank - self._polynomial.gcd(self._polynomial.derivative()).degree()

    @property
    def inverse_trace(self) -> fmpq:
        """The sum of 1 / lambda over the nonzero eigenvalues."""
        return abs(self._polynomial[1] / self._polynomial[0])

    @cached_property
    def lost_digits(self) -> int:
        """What the smallest eigenvalue loses beside the largest, whatever their scale."""
        if not self.rank:
            return 0
        trace = abs(self._polynomial[self.rank - 1])
        return math.ceil(mp.log10(linalg.real(trace * self.inverse_trace)))

    def solved(self) -> Spectrum:
        """Return the spectrum at the precision in force."""
        if mp.dps not in self._solutions:
            with mp.extradps(self.lost_digits):
                spectrum = self._solve()
            self._solutions[mp.dps] = spectrum
        return self._solutions[mp.dps]

    def _solve(self) -> Spectrum:
        roots = linalg.sqrt(self._counts)
        values, vectors = linalg.leading_eigenpairs(
            lambda i, j: linalg.real(self.M[i, j]) / (roots[i] * roots[j]), len(roots), self.rank
        )
        correlations = linalg.sqrt(values)
        # The number of distinct values is exact, so the widest gaps are the true ones.
        gaps = sorted(range(1, self.rank), key=lambda i: values[i] / values[i - 1])
        edges = [0, *sorted(gaps[: self.distinct - 1]), self.rank]
        blocks = tuple(map(range, edges, edges[1:]))
        return Spectrum(values, correlations, vectors / np.outer(roots, correlations), blocks)
