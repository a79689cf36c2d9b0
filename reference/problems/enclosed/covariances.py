"""Covariance estimates as weighted deviations plus a diagonal, each feature in its own unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.enclosed import storage
from reference.arithmetic.enclosed.intervals import EPS, Doubt, Floats, Interval, choose, summed
from reference.arithmetic.enclosed.matrices import Ball, stacked
from reference.problems.enclosed.data import Data


class Classes:
    """The classes' means and deviations, with feature j over ``2^units[j]``."""

    def __init__(self, data: Data) -> None:
        self.data, X = data, storage.dense(data.X)
        self.sizes = abs(X).max(axis=0)
        self.units = np.where(self.sizes > 0, np.frexp(self.sizes)[1], data.span.exponent)
        members = [X[data.codes == code] for code in range(data.k)]
        self.means = stacked(*(self.scaled(rows).mean() for rows in members))
        self.covariances = [self._covariance(rows) for rows in members]

    def _covariance(self, members: Floats) -> "Covariance":
        """About a rough mean first, so that no rounding is relative to an offset."""
        rows, n = self.scaled(members), len(members)
        shifted = rows - Ball(rows.mid.mean(axis=0, keepdims=True))
        # Each entry was rounded once, so each feature's error is a share of its own length.
        lengths = Ball(shifted.mid).column_norms()
        drift = summed(shifted.mid).squared() / n
        spreads = (lengths.squared() - drift).sqrt().widened((lengths * EPS + rows.radius).high)
        varies = np.asarray((members != members[0]).any(axis=0))
        sizes = Interval(abs(members).max(axis=0)).ldexp(-self.units)
        terms = ((1 / Interval(n), shifted.centred()),)
        return Covariance(terms, spreads.squared() * varies / n, varies, sizes)

    def scaled(self, points: Floats) -> Ball:
        return Ball(np.ldexp(points, -self.units))

    @property
    def identity(self) -> Interval:
        """The diagonal of the identity, for the data over ``2^exponent``."""
        return Interval(1).ldexp(2 * (self.data.span.exponent - self.units))

    @property
    def common_size(self) -> Interval:
        """``||X|| / sqrt(n)``, in each feature's unit."""
        return self.identity.sqrt() * self.data.span.largest / Interval(self.data.n).sqrt()

    @cached_property
    def own_sizes(self) -> Interval:
        """Each feature's root mean square, or the common size for a feature of zeros."""
        lengths = self.scaled(storage.dense(self.data.X)).column_norms()
        return choose(self.sizes > 0, lengths / Interval(self.data.n).sqrt(), self.common_size)

    @property
    def unit(self) -> Interval:
        """The same for the data as given."""
        return Interval(1).ldexp(-2 * self.units)


@dataclass(frozen=True, eq=False)
class Covariance:
    """``sum(weight A^T A) + diag(ridge)``. A ridge is positive throughout."""

    terms: tuple[tuple[Interval, Ball], ...]
    variances: Interval
    """The diagonal, without the ridge."""
    varies: NDArray[np.bool_]
    sizes: Interval
    """The largest magnitude of each feature, before the means were subtracted."""
    ridge: Interval | None = None
    share_condition: Interval = Interval(0)  # noqa: RUF009

    @cached_property
    def factor(self) -> Ball:
        """F, with ``F^T F = sum(weight A^T A)``."""
        return stacked(*(A * weight.sqrt() for weight, A in self.terms))

    def times(self, factor: Interval) -> "Covariance":
        terms = tuple((weight * factor, A) for weight, A in self.terms)
        ridge = self.ridge and self.ridge * factor
        return replace(self, terms=terms, variances=self.variances * factor, ridge=ridge)

    def towards(self, diagonal: Interval, share: Interval) -> "Covariance":
        kept = self.times(1 - share)
        return replace(kept, ridge=diagonal * share + (kept.ridge or 0))

    def shrunk(self, share: Interval, identity: Interval) -> "Covariance":
        """Return ``(1 - share) S + share (trace(S) / m) I``."""
        return self.towards(self._target(identity), share) if self.varies.any() else self

    def ledoit_wolf(self, classes: Classes, standardise: bool) -> "Covariance":
        """Follow ``constructions.covariances.ledoit_wolf``."""
        n, m = self.factor.shape
        # With two samples at most, z takes two opposite values.
        if m == 1 or (n <= 2 and len(self.terms) == 1) or not self.varies.any():
            return self
        if standardise:
            target = choose(self.varies, self.variances, classes.unit) * self.varies.sum() / m
        else:
            target = self._target(classes.identity)
        Z = self.factor * (1 / target.sqrt())
        short = Z @ Z.T if n < m else Z.T @ Z
        fourth = Z.T.column_norms().squared().squared().sum() * n
        squared_norm = short.column_norms().squared().sum()
        b, d = (fourth - squared_norm) / n, squared_norm - m
        if b.low <= 0 or (b.low < d.high and b.high >= d.low):
            raise Doubt("Ledoit and Wolf's share may be 0 or 1")
        share, cancellation = Interval(1), Interval(1)
        if b.high < d.low:
            share, cancellation = b / d, fourth / (n * b) + (d + m) / d
        offset = (self.sizes / target.sqrt())[self.varies].largest()
        return replace(self.towards(target, share), share_condition=cancellation * offset)

    def _target(self, identity: Interval) -> Interval:
        return identity * (self.variances / identity).sum() / len(identity)


def pooled(parts: Sequence[Covariance], shares: Sequence[Interval]) -> Covariance:
    """Return ``sum(share_i Sigma_i)``."""
    scaled = [part.times(share) for part, share in zip(parts, shares, strict=True)]
    ridges = [part.ridge for part in scaled if part.ridge]
    return Covariance(
        tuple(term for part in scaled for term in part.terms),
        reduce(Interval.__add__, (part.variances for part in scaled)),
        np.any([part.varies for part in parts], axis=0),
        reduce(Interval.at_least, (part.sizes for part in parts)),
        reduce(Interval.__add__, ridges) if ridges else None,
        reduce(Interval.at_least, (part.share_condition for part in parts)),
    )
