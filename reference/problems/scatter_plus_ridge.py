"""A scatter matrix plus a ridge, in rationals, through the short side of its factors."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Real
from spec.tolerances import FLOAT64_EPS


class Ridged:
    """``C = ridge I + sum(w F^T F)`` over the terms (w, F), for ridge > 0 and w >= 0.

    With fewer rows than columns, stack the F into A and the w F into B. Then
    ``C^-1 = (I - A^T K^-1 B) / ridge`` with ``K = ridge I + B A^T``.
    """

    def __init__(self, ridge: fmpq, terms: Sequence[tuple[fmpq, fmpq_mat]]) -> None:
        self._ridge, self._features = ridge, terms[0][1].ncols()
        self._is_wide = sum(F.nrows() for _, F in terms) < self._features
        if self._is_wide:
            self._A = exact.stacked(*(F for _, F in terms))
            self._B = exact.stacked(*(F * w for w, F in terms))
            scatter = self._B * self._A.transpose()
        else:
            zero = fmpq_mat(self._features, self._features)
            scatter = sum((F.transpose() * F * w for w, F in terms), zero)
        self._K = scatter + exact.identity(scatter.nrows()) * ridge

    def solve(self, Y: fmpq_mat) -> fmpq_mat:
        """Return ``C^-1 Y``."""
        if not self._is_wide:
            return self._K.solve(Y)
        return (Y - self._A.transpose() * self._K.solve(self._B * Y)) / self._ridge

    def form(self, Y: fmpq_mat) -> fmpq_mat:
        """Return ``Y^T C^-1 Y``. Unlike ``solve``, it keeps long numerators to the short side."""
        if not self._is_wide:
            return Y.transpose() * self._K.solve(Y)
        inner = (self._A * Y).transpose() * self._K.solve(self._B * Y)
        return (Y.transpose() * Y - inner) / self._ridge

    @cached_property
    def determinant(self) -> fmpq:
        return self._K.det() * self._ridge ** (self._features - self._K.nrows())

    @cached_property
    def _least_eigenvalue(self) -> fmpq:
        if self._is_wide:
            return self._ridge
        floats, unit = in_own_unit(self._K)
        values = np.linalg.eigvalsh(floats)
        resolved = values[0] - len(values) * FLOAT64_EPS * values[-1]
        return max(self._ridge, exact.number(resolved) * unit)

    @property
    def least_root(self) -> Real:
        """The root of the least eigenvalue, or a lower bound where float64 cannot resolve it."""
        return mp.sqrt(linalg.real(self._least_eigenvalue))


def in_own_unit(A: fmpq_mat) -> tuple[Floats, fmpq]:
    """Return A over its largest magnitude in float64, which cannot overflow, and that magnitude."""
    unit = max(map(abs, A.entries())) or fmpq(1)
    return linalg.rounded(A / unit).astype(np.float64), unit
