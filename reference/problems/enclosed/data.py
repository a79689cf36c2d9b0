"""Labelled data through enclosures: proved ranks, the optimal scores, and condition numbers."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from reference.arithmetic import conditioning
from reference.arithmetic.enclosed import dependencies, factors, storage
from reference.arithmetic.enclosed.intervals import Doubt, Floats, Interval, hull
from reference.arithmetic.enclosed.matrices import Ball, leading_eigenpair
from reference.arithmetic.enclosed.span import Span
from reference.arithmetic.enclosed.storage import Stored

RESOLVED = 1e-14
"""A Gram matrix has some digits of an eigenvalue down to this share of the largest."""


@dataclass(frozen=True)
class Conditions:
    """Intervals for the two numbers of a ``Condition``."""

    normwise: Interval
    equilibrated: Interval

    @classmethod
    def both(cls, value: Interval) -> "Conditions":
        """Return the condition of an answer that depends on the features' units."""
        return cls(value, value)

    def times(self, factor: Any) -> "Conditions":
        return Conditions(self.normwise * factor, self.equilibrated * factor)

    def or_worse(self, other: "Conditions") -> "Conditions":
        return Conditions(
            self.normwise.at_least(other.normwise), self.equilibrated.at_least(other.equilibrated)
        )


class Data:
    """What ``Problem`` knows exactly, as intervals. ``C = E N^(-1/2)`` has orthonormal columns."""

    def __init__(self, X: Stored, codes: NDArray[np.intp]) -> None:
        self.X, self.codes, self.counts = X, codes, np.bincount(codes)
        self.n, self.m = X.shape
        self.k = len(self.counts)
        self.span = Span(X, centred=True)

    @cached_property
    def E(self) -> Floats:
        return np.eye(self.k)[self.codes]

    @cached_property
    def C(self) -> Ball:
        return Ball(self.E) * (1 / Interval(self.counts).sqrt())

    @cached_property
    def Y(self) -> Ball:
        """``H H^+ C``. Its singular values are the canonical correlations."""
        return self.span.in_columns(self.C)

    @cached_property
    def decomposition(self) -> factors.Decomposition:
        return factors.decomposition(self.Y)

    @cached_property
    def between_rank(self) -> int:
        """rank(S_b): as many correlations are proved positive, and the others zero."""
        positive = int(np.count_nonzero(self.decomposition.values.low))
        if positive < min(self.k - 1, self.span.rank):
            fits = self.Y.mid * np.sqrt(self.counts)
            guess = dependencies.pivoted(fits, 0)
            dependencies.Pivoted(guess.R[:positive], guess.order).null_vectors(self._cancels)
        return positive

    def _cancels(self, weights: Floats) -> NDArray[np.bool_]:
        """Whether ``H^T E w = 0``."""
        contrasts = dependencies.contrasts(weights[self.codes])
        return dependencies.annihilates(self.span.H.X.mid.T, contrasts)

    @cached_property
    def within_rank(self) -> int:
        """rank(S_w): that of S_t, less the number of correlations that are 1."""
        if not self.span.A.is_tall:
            null = self.span.A.certificate.N.astype(np.int64)
            sums = [null[self.codes == code].sum(axis=0).tolist() for code in range(self.k)]
            return self.span.rank - (self.k - int(fmpz_mat(sums).rank()))
        if self.decomposition.values.high[0] < 1:
            return self.span.rank
        both = storage.side_by_side(self.span.A.H.X.mid, self.E)
        return Span(both, centred=True).rank - (self.k - 1)

    @property
    def correlations(self) -> Interval:
        """Those that are not zero, falling."""
        return self.decomposition.values[: self.between_rank]

    @property
    def optimum(self) -> Interval:
        return self.correlations.squared().sum()

    @cached_property
    def optimal_scores(self) -> Ball:
        """An orthonormal basis of Y's span."""
        found = self.decomposition
        leading = found.V.mid[:, : self.between_rank] / found.estimates[: self.between_rank]
        return factors.basis(self.Y @ Ball(leading)).Q

    @cached_property
    def ties(self) -> int:
        """Return how many correlations are 1, after proving that no others are equal."""
        perfect = self.span.rank - self.within_rank
        others = self.correlations[max(perfect - 1, 0) :]
        if (others.high[1:] >= others.low[:-1]).any():
            raise Doubt("correlations may be equal")
        return perfect

    @cached_property
    def condition(self) -> Conditions:
        """kappa."""
        normwise = self.span.largest / self.span.smallest
        equilibrated = self.span.equilibrated_condition
        if equilibrated is None:
            return Conditions.both(normwise)
        if equilibrated.high * conditioning.RESOLVED > 0.5:
            # Where its SVD cannot resolve this one, the exact route takes the other.
            equilibrated = hull([equilibrated, normwise])
        return Conditions(normwise, equilibrated.at_most(normwise))

    def rough_condition_in_own_units(self) -> float:
        """Return an estimate, which only sorts data into everyday and extreme."""
        if self.span.equilibrated_condition is not None:
            return float(self.span.equilibrated_condition.mid)
        X = self.span.A.H.X.mid
        lowest, highest = storage.column_ranges(X)
        lengths = np.sqrt(storage.mapped(X, np.square).sum(axis=0))
        scaled = Ball(
            X * np.divide(1, lengths, out=0 * lengths, where=lengths * (highest - lowest) > 0)
        )
        K = scaled.gram.mid
        if len(K) == self.n:
            centred = K - K.mean(axis=0) - K.mean(axis=1, keepdims=True) + K.mean()
        else:
            mean = scaled.mid.mean(axis=0)
            centred = K - self.n * np.outer(mean, mean)
        largest = leading_eigenpair(K)[0]
        square = np.linalg.eigvalsh(centred)[-self.span.rank]
        return math.sqrt(largest / square) if square > RESOLVED * largest else math.inf

    @property
    def leading_condition(self) -> Conditions:
        return self.condition.times(1 / self.correlations[0])

    @property
    def span_condition(self) -> Conditions:
        return self.condition.times(1 / self.correlations[-1])


@np.errstate(all="ignore")
def certified(X: Stored, codes: NDArray[np.intp]) -> Data | None:
    """Return the data with its ranks and kappa proved, or None if any of them is in doubt."""
    try:
        data = Data(X, codes)
        _ = data.between_rank, data.within_rank, data.condition
    except Doubt:
        return None
    return data
