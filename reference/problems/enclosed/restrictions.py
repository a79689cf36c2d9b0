"""Fisher's problem in the subspace of a named construction, for a singular S_w.

With Z for the samples in a basis of the subspace, S has the factor ``F = W^(1/2) (I - C C^T) Z``.
Its T proves that S is nonsingular there, and gives the distances as in ``densities``. Both routes
take the subspace's weights or axes, its condition number, and the deviations' least singular value
from the same float64 SVDs: those define the check, and are not enclosed.
"""

import numpy as np
from scipy.linalg import lapack

from reference.arithmetic.enclosed import factors, storage
from reference.arithmetic.enclosed.intervals import Doubt, Floats, Interval, joined
from reference.arithmetic.enclosed.matrices import Ball
from reference.problems.enclosed.data import Data
from reference.problems.enclosed.scores import Scores


class Subspace:
    """That of ``rows``, or else the range of S_w times the ``weights``. Coordinates are uncentred.

    With weights each feature is in about the unit that its own gives it, and all factors are exact.
    """

    def __init__(self, data: Data, rows: Floats | None, weights: Floats | None) -> None:
        self._exponent, self._X = data.span.exponent, data.span.H.X
        self._units, self._is_used = np.zeros(data.m, dtype=int), np.ones(data.m, dtype=bool)
        if rows is not None:
            self._axes = Ball(rows.T)
            return
        weights = np.ones(data.m) if weights is None else weights
        self._units, self._is_used = np.frexp(np.sqrt(weights))[1], weights > 0
        self._X = Ball(np.ldexp(storage.dense(self._X.mid) * self._is_used, self._units))
        self._axes = _within_range(data, self._X.mid, np.ldexp(weights, -2 * self._units))

    def of_samples(self) -> Ball:
        return self._X @ self._axes

    def of(self, points: Floats) -> Ball:
        return Ball(np.ldexp(points * self._is_used, self._units - self._exponent)) @ self._axes


class Restricted:
    """The subspace is that of ``rows``, or else the range of S_w times the ``weights``."""

    def __init__(self, data: Data, rows: Floats | None, weights: Floats | None) -> None:
        Z = Subspace(data, rows, weights).of_samples().centred()
        Y = factors.basis(Z).inside(data.C)
        self._decomposition = found = factors.decomposition(Y)
        rank = min(data.between_rank, Z.shape[1])
        self.correlations = found.values[:rank]
        if not self.correlations.low.all():
            raise Doubt("class means may be equal in a construction's subspace")
        if rows is not None and found.values.high[0] >= 1:
            raise Doubt("S_w may be singular in a construction's subspace")
        self._optimal = factors.basis(Y @ Ball(found.V.mid[:, :rank] / found.estimates[:rank]))

    def stray(self, scores: Scores, in_order: bool) -> Interval:
        """Follow ``checks.measures.stray``."""
        c, found = self.correlations, self._decomposition
        scores = scores.first(len(c))
        if scores.rank < len(c):
            return Interval(1)
        missed = self._optimal.outside(scores.basis.Q).norm()
        if not in_order:
            return missed
        parts = (found.U[:, : len(c)].T @ (scores.Z * scores.inverse_lengths)).entries()
        weights = abs(c[:, None] - c) / c[:, None].at_least(c)
        strays = (weights * parts).squared().sum(axis=0).sqrt()
        # The weights are a function of the modulus, with a slope of at most 1 / c_q.
        return joined([missed, strays.widened((3 * found.distance / c[-1]).high)]).largest()


def _within_range(data: Data, X: Floats, rest: Floats) -> Ball:
    """Return a basis. Any rank(S_w) independent differences within classes span the range."""
    rank = data.within_rank
    partners = np.unique(data.codes, return_index=True)[1][data.codes]
    rough = (X - X[partners]) * np.sqrt(rest)
    if data.n > data.m:
        kept = lapack.dgeqp3(rough.T)[1][:rank] - 1
    else:
        kept = lapack.dpstrf(rough @ rough.T, tol=0)[1][:rank] - 1
    T = factors.inverse_of_triangle(factors.triangle(rough[kept].T))
    B = Ball(X[np.append(kept, partners[kept])]).T @ Ball(np.vstack([T, -T]))
    return B * Interval(rest[:, None])
