"""Fisher's problem in the subspace of a named construction, for a singular S_w."""

import numpy as np
from scipy.linalg import lapack

from reference.enclosures import factors, storage
from reference.enclosures.data import Data
from reference.enclosures.intervals import Doubt, Floats, Interval, joined
from reference.enclosures.matrices import Ball
from reference.enclosures.scores import Scores


class Restricted:
    """The subspace is that of ``rows``, or else the range of S_w times the ``weights``."""

    def __init__(self, data: Data, rows: Floats | None, weights: Floats | None) -> None:
        if rows is None:
            Z = _in_within_range(data, np.ones(data.m) if weights is None else weights)
        else:
            Z = data.span.H.times(Ball(rows.T))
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


def _in_within_range(data: Data, weights: Floats) -> Ball:
    """Return H times a basis. Any rank(S_w) independent differences within classes span the range.

    Each feature is in about the unit that its weight gives it, and all factors are exact.
    """
    units, rank = np.frexp(np.sqrt(weights))[1], data.within_rank
    rest = np.ldexp(weights, -2 * units)
    X = np.ldexp(storage.dense(data.span.H.X.mid) * (weights > 0), units)
    partners = np.unique(data.codes, return_index=True)[1][data.codes]
    rough = (X - X[partners]) * np.sqrt(rest)
    if data.n > data.m:
        kept = lapack.dgeqp3(rough.T)[1][:rank] - 1
    else:
        kept = lapack.dpstrf(rough @ rough.T, tol=0)[1][:rank] - 1
    T = factors.inverse_of_triangle(factors.triangle(rough[kept].T))
    B = Ball(X[np.append(kept, partners[kept])]).T @ Ball(np.vstack([T, -T]))
    return (Ball(X) @ (B * Interval(rest[:, None]))).centred()
