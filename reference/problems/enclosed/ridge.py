"""What a ridge does to the optimal span, and the norms in Wang's bound on that."""

from dataclasses import dataclass
from functools import cached_property

from reference.arithmetic.enclosed import factors, least_squares, storage
from reference.arithmetic.enclosed.intervals import Floats, Interval
from reference.arithmetic.enclosed.matrices import Ball, stacked
from reference.problems.enclosed.data import Data
from reference.problems.enclosed.scores import Scores, distinct


@dataclass(frozen=True)
class Ridges:
    """A ridge is a lambda for ``S_t``, in the units of the data as given."""

    data: Data

    def sines(self, scores: Scores, ridge: Interval) -> Interval:
        """Return the angle from the optimal span to G's, under ``S_t + ridge I``."""
        if not ridge.high:
            return scores.sines
        weight = self._weight(ridge)
        best = least_squares.solve(self.data.span, self.data.optimal_scores, weight)
        optimal = factors.basis(stacked(best.fitted, best.G * weight.sqrt()))
        found = stacked(scores.Z, scores.directions * weight.sqrt())[:, distinct(scores.G)]
        return factors.basis(found).outside(optimal.Q).norm()

    def distance(self, G: Floats) -> Interval:
        """Return the least ``||G - Q||_F`` over the orthonormal bases Q of OLDA's span."""
        cosines = factors.decomposition(self._olda.Q.T @ Ball(G)).values
        outside = self._olda.outside(Ball(G)).norm()
        return (outside.squared() + (cosines - 1).squared().sum()).sqrt()

    def rule(self, epsilon: float) -> Interval:
        """Return the ridge of Wang's equation 5.52."""
        weight = self._least_square * epsilon / (self.eta_1 * epsilon + self._gain)
        return weight.ldexp(2 * self.data.span.exponent) / self.data.n

    def bound_share(self, ridge: Interval) -> Interval:
        """Return ``b / (1 + b)`` for the bound b of Theorem 5.11, which may be infinite."""
        size = self._weight(ridge) / self._least_square
        return size * self._gain / ((1 - size * self.eta_1).at_least(0) + size * self._gain)

    @property
    def eta_1(self) -> Interval:
        return self._tangents.largest()

    @property
    def eta_2(self) -> Interval:
        return self._tangents.norm()

    @property
    def _gain(self) -> Interval:
        return (1 + Interval(2).sqrt()) * self.eta_2

    def _weight(self, ridge: Interval) -> Interval:
        return (ridge * self.data.n).ldexp(-2 * self.data.span.exponent)

    @cached_property
    def _olda(self) -> factors.Basis:
        data = self.data
        return factors.basis(least_squares.solve(data.span, data.optimal_scores, Interval(0)).G)

    @cached_property
    def _between(self) -> factors.Basis:
        """The range of S_b, which is that of ``H^T C``."""
        data = self.data
        leading = Ball(data.decomposition.V.mid[:, : data.between_rank])
        return factors.basis(data.span.H.transposed_times(data.C @ leading))

    @cached_property
    def _tangents(self) -> Interval:
        """Of the angles between OLDA's span and the range of S_b."""
        sines = factors.decomposition(self._between.outside(self._olda.Q)).values
        cosines = factors.decomposition(self._between.Q.T @ self._olda.Q).values
        return sines / cosines[::-1]

    @cached_property
    def _least_square(self) -> Interval:
        """``n / rho^2``. The rule needs all its digits, so this takes an SVD of the dense H."""
        span = self.data.span
        H = Ball(storage.dense(span.H.X.mid)).centred()
        values = factors.decomposition(self._between.outside(H.T)).values
        return values[span.rank - self.data.between_rank - 1].squared()
