"""Squared distances under a singular pooled covariance, ``S = sum(weight_i D_i^T D_i)``.

D_i holds the deviations of class i. Results have a row a point and a column a class.

Every estimate is ``S = H^T W (I - C C^T) H``, where the diagonal W has one weight for each class.

The exact check takes ``S + e S_t`` at ``e = 2^-112`` and ``2^-24``, and so does this one: nothing
is expanded in e. Write ``x - mu_i = H^T z``. For a mean, z is an indicator over its class's size.
For a point it is a refined guess, which misses by at most its residual over sigma. It is free up to
the certificate's null vectors N. With ``t = e / n`` and ``D = (W + t I)^(-1/2)``,

    S + e S_t = H^T A H        A^-1 = D^2 (I - C C^T) + C C^T / t
    squared distance = the least value of (z + N a)^T A^-1 (z + N a)

The class sums of N are integers, so elimination finds exactly which columns N_1 have sums that are
a basis of all. Let ``C^T N_1 U = Q`` be orthonormal, ``L = (I - C C^T) N_1 U``, and
``R = (I - C C^T) - L Q^T C^T``. With N_2 for the other columns, the squared distance splits:

    |(I - Q Q^T) C^T z|^2 / t  +  the least value of |D (R z + sqrt(t) L b + R N_2 c)|^2 + |b|^2

The first term is the distance under S_t in the directions without within-class scatter, over e. The
second is a least-squares residual with as many unknowns as N has columns, and does not grow as e
falls. So an estimate costs no product with X. With independent samples N is one column of ones, and
the limit is the nearest class mean under S_t.

Two classes coincide in those directions if every vector that annihilates N's class sums has the
same entry for both. That is decided in integers. Their first terms are then equal, and are
cancelled before rounding, which leaves their odds to the second. Which points the check keeps, and
which borders it takes for graded, must follow from the intervals, or else the exact route decides.
"""

from dataclasses import dataclass

import numpy as np
from flint import fmpq, fmpz_mat
from numpy.typing import NDArray

from reference.arithmetic.enclosed import factors
from reference.arithmetic.enclosed.intervals import (
    Doubt,
    Floats,
    Interval,
    choose,
    joined,
    rational,
)
from reference.arithmetic.enclosed.matrices import Ball, stacked
from reference.arithmetic.enclosed.span import REFINEMENTS
from reference.problems.enclosed.data import Data
from reference.problems.enclosed.restrictions import Subspace

Weights = tuple[fmpq, ...]


@dataclass(frozen=True)
class Placed:
    """Points, with what does not depend on the weights or on e."""

    sharp: Interval
    """n times the squared distances in the directions that have no within-class scatter."""
    rest: Ball
    """A column a point, for the other directions."""


class Limit:
    """``S + e S_t`` on wide data, through the coefficients z of ``x - mean = H^T z``.

    Those are free up to H^T's null vectors N. The columns N_1 of N have class sums that are a
    basis of all of N's, and ``C^T N_1 U = Q`` is orthonormal.
    """

    def __init__(self, data: Data) -> None:
        if data.span.A.is_tall:
            raise Doubt("the covariance of tall data is singular")
        self._data, N = data, data.span.A.certificate.N
        whole = N.astype(np.int64).astype(object)
        sums = fmpz_mat([whole[data.codes == code].sum(axis=0).tolist() for code in range(data.k)])
        echelon, _, rank = sums.rref()
        pivots = [np.flatnonzero(row)[0] for row in echelon.tolist()[:rank]]
        even = Ball(np.ldexp(N, -np.frexp(abs(N).max(axis=0))[1]))
        self._sums = factors.basis(data.C.T @ even[:, pivots])
        self._lifted = _deviations(data, even[:, pivots]) @ self._sums.U
        self._free = self._rest(even[:, np.setdiff1d(np.arange(N.shape[1]), pivots)])
        self._means = Ball(data.E) * (1 / Interval(data.counts))
        # The scores that are constant in each class, in integers: a row a class.
        values = np.array(sums.transpose().nullspace()[0].tolist(), dtype=object)
        self._coincide = (values[:, None] == values).all(axis=2)

    def place(self, points: Floats) -> Placed:
        z = self._coefficients(points)
        at, means = (self._sums.outside(self._data.C.T @ each) for each in (z, self._means))
        return Placed(_squared_distances(at, means) * self._data.n, self._rest(z))

    def distances(self, placed: Placed, weights: Weights, bits: int) -> tuple[Interval, Interval]:
        """Return the sharp part of the distances for ``e = 2^-bits``, and the rest."""
        data, rank = self._data, self._lifted.shape[1]
        ridge = Interval(1).ldexp(-bits) / data.n
        scales = 1 / (joined(map(rational, weights)) + ridge).sqrt()[data.codes][:, None]

        def weighted(A: Ball) -> Ball:
            return stacked(A * scales, Ball(np.zeros((rank, A.shape[1]))))

        costly = stacked(self._lifted * (scales * ridge.sqrt()), Ball(np.eye(rank)))
        free = factors.basis(stacked(costly.T, weighted(self._free).T).T)
        at, means = (free.outside(weighted(A)) for A in (placed.rest, self._rest(self._means)))
        return placed.sharp.ldexp(bits), _squared_distances(at, means)

    def beyond_the_nearest(self, sharp: Interval, is_possible: NDArray[np.bool_]) -> Interval:
        """Subtract a number from each row, such that what coinciding classes share cancels."""
        nearest = np.where(is_possible, sharp.mid, np.inf).argmin(axis=1)
        differences = sharp - sharp[np.arange(len(sharp)), nearest][:, None]
        return choose(self._coincide[nearest], 0, differences)

    def _rest(self, z: Ball) -> Ball:
        """Return the deviations of ``z + N_1 a``, for the a that leaves the least class sums."""
        data = self._data
        return _deviations(data, z) - self._lifted @ (self._sums.Q.T @ (data.C.T @ z))

    def _coefficients(self, points: Floats) -> Ball:
        """Return a z for each point. A guess misses it by ``(H^T)^+`` times the residual."""
        span = self._data.span
        H, T = span.H, span.whitening.mid
        offsets = (Ball(np.ldexp(points, -span.exponent)) - H.X.mean()).T
        z, residual = np.zeros((self._data.n, len(points))), offsets
        for _ in range(REFINEMENTS):
            z, before = z + T @ (T.T @ H.times(Ball(residual.mid)).mid), residual.size
            residual = offsets - H.transposed_times(Ball(z))
            if residual.size <= residual.radius or residual.size > before / 2:
                break
        return Ball(z, (residual.norm() / span.smallest).high)


class InSubspace:
    """S in the subspace of a named construction, where it is proved nonsingular."""

    def __init__(self, data: Data, rows: Floats | None, weights: Floats | None) -> None:
        self._data, self._subspace = data, Subspace(data, rows, weights)
        Z = self._subspace.of_samples()
        self._centre = Ball(Z.mid.mean(axis=0, keepdims=True))
        Z = Z - self._centre
        self._means = (Ball(data.E).T @ Z) * (1 / Interval(data.counts[:, None]))
        self._deviations = _deviations(data, Z)
        self._bases: dict[Weights, factors.Basis] = {}

    def place(self, points: Floats) -> Ball:
        return self._subspace.of(points) - self._centre

    def distances(self, placed: Ball, weights: Weights) -> Interval:
        # Weights in the same proportions share a factorisation.
        top = max(weights)
        shares = tuple(weight / top for weight in weights)
        if shares not in self._bases:
            roots = joined(map(rational, shares)).sqrt()[self._data.codes][:, None]
            self._bases[shares] = factors.basis(self._deviations * roots)
        basis = self._bases[shares]
        at, means = ((rows @ basis.T).T for rows in (placed, self._means))
        return _squared_distances(at, means) / (basis.stretch * rational(top))


def _deviations(data: Data, A: Ball) -> Ball:
    """``(I - C C^T) A``. That is a projection, which stretches no error."""
    known = Ball(A.mid)
    means = (Ball(data.E).T @ known) * (1 / Interval(data.counts[:, None]))
    # A class's mean is subtracted from each of its members.
    radius = (means.radius * Interval(data.counts.max()).sqrt()).high
    return (known - Ball(means.mid[data.codes], radius)).widened(A.radius)


def _squared_distances(at: Ball, means: Ball) -> Interval:
    """Between columns. Each is within its ball's radius, however many others there are."""
    known, radius = Ball(at.mid), (Interval(at.radius) + means.radius).high
    lengths = ((known - Ball(mean[:, None])).column_norms()[:, None] for mean in means.mid.T)
    return joined(lengths).widened(radius).at_least(0).squared()
