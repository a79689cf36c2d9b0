"""Anyone's projection matrix, seen through enclosures of the projected samples."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.enclosed import factors
from reference.arithmetic.enclosed.intervals import Floats, Interval, choose
from reference.arithmetic.enclosed.matrices import Ball
from reference.problems.enclosed.data import Data

MOST_CANCELLATION = 60
"""In bits. A column that loses more has no scores to speak of."""


class Scores:
    """``H G = Z 2^exponents`` for the data as given, where Z's columns have lengths near 1."""

    def __init__(self, data: Data, G: Floats) -> None:
        self.data, self.G, self.columns = data, G, G.shape[1]
        span = data.span
        H, used, units = span.A.H, G[span.features], span.units[:, None]
        self.is_live: NDArray[np.bool_] = np.asarray(used.any(axis=0))
        """Where this is false, the scores are exactly zero."""
        sizes = np.where(used != 0, np.frexp(used)[1] + units, -(2**20)).max(axis=0)
        sizes = np.where(self.is_live, sizes, 0)
        rough = H.X.mid @ np.ldexp(used, units - sizes)
        lengths = np.linalg.norm(rough - rough.mean(axis=0), axis=0)
        sizes += np.maximum(np.frexp(lengths)[1], -MOST_CANCELLATION)
        self.exponents: NDArray[np.int64] = sizes + span.exponent
        self.Z = H.times(Ball(np.ldexp(used, units - sizes)))

    @cached_property
    def total(self) -> Ball:
        """``Z^T Z``."""
        return self.Z.T @ self.Z

    @cached_property
    def squares(self) -> Interval:
        """The diagonal of ``Z^T Z``."""
        return self.total.entries()[np.diag_indices(self.columns)].at_least(0)

    @cached_property
    def inverse_lengths(self) -> Interval:
        """Zero for a column of zeros."""
        return choose(self.is_live, 1 / choose(self.is_live, self.squares.sqrt(), 1), 0)

    @cached_property
    def directions(self) -> Ball:
        """The G that gives Z from the span's H."""
        return Ball(np.ldexp(self.G, self.data.span.exponent - self.exponents))

    @cached_property
    def spanning(self) -> list[int]:
        return distinct(self.G * self.is_live)

    @cached_property
    def basis(self) -> factors.Basis:
        return factors.basis(self.Z[:, self.spanning])

    @cached_property
    def outside_range(self) -> Interval:
        """The largest share of a column's length that lies in the null space of S_t."""
        G = self.G[:, self.G.any(axis=0)]
        even = Ball(np.ldexp(G, -np.frexp(abs(G).max(axis=0))[1]))
        even = Ball(np.ldexp(even.mid, -np.frexp(even.column_norms().mid)[1]))
        outside = even - self.data.span.in_rows(even)
        return (outside.column_norms() / even.column_norms()).largest()

    @property
    def rank(self) -> int:
        return self.basis.Q.shape[1]

    @cached_property
    def root_gap(self) -> Interval:
        """The root of the share by which the criterion is below its maximum."""
        return self.basis.outside(self.data.Y).norm() / self.data.optimum.sqrt()

    @cached_property
    def sines(self) -> Interval:
        """The norm of the sines of the angles from the optimal scores to the span of Z."""
        return self.basis.outside(self.data.optimal_scores).norm()

    @cached_property
    def leading(self) -> "Scores":
        """The first rank(S_b) columns."""
        return self.first(self.data.between_rank)

    def first(self, count: int) -> "Scores":
        return self if count >= self.columns else Scores(self.data, self.G[:, :count])


def distinct(G: Floats) -> list[int]:
    """Return the columns that are neither zero nor a repetition. They span what all do."""
    firsts: dict[bytes, int] = {}
    for j in np.flatnonzero(G.any(axis=0)).tolist():
        firsts.setdefault(G[:, j].tobytes(), j)
    return list(firsts.values())
