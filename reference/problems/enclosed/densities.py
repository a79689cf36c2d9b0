"""The terms of Gaussian densities, through an orthonormal basis of the covariance's factor.

For the Gaussian classifiers, a covariance is ``F^T F``, where F stacks the weighted deviations and
the root of any ridge. F's T gives each squared distance as ``|(x - mu) T|^2 / (1 +- d)``, and the
log of the determinant from T's diagonal, to within ``2 d sqrt(m)``. With a ridge and more features
than samples, the distance is a least-squares residual on the short side, in units of the ridge.
There ``[F; I]`` shortens no vector, so a radius r of F changes the covariance by a factor of at
most ``(1 +- r)^2``. The gradients in the condition number follow from the same vectors. Where the
intervals leave open which way of estimating the covariance fits a model best, the enclosure holds
all that may.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from flint import fmpq

from reference.arithmetic.enclosed import factors
from reference.arithmetic.enclosed.intervals import Doubt, Floats, Interval, joined, rational
from reference.arithmetic.enclosed.matrices import Ball, identity, stacked
from reference.problems.enclosed.covariances import Classes, Covariance
from reference.problems.enclosed.data import Conditions


class Sphering:
    """For a row x, ``x S^+ x^T`` is the squared length of ``apply(x)``, over ``stretch``.

    Without a ridge, S is proved nonsingular in the span of the samples. The logarithm of its
    determinant there is right up to a term that depends on the data alone.
    """

    def __init__(self, classes: Classes, S: Covariance) -> None:
        self._classes, self._S = classes, S
        n, m = S.factor.shape
        self._is_wide, self._slack = S.ridge is not None and n < m, 0.0
        if S.ridge is None:
            self._scales = Interval(np.ones(m))
            self._basis = factors.basis(self._reduced(S.factor))
        elif self._is_wide:
            self._scales = 1 / S.ridge.sqrt()
            F = self._reduced(S.factor)
            self._basis = factors.basis(stacked(Ball(F.mid.T), identity(n)))
            # [F; I] shortens no vector, so F's radius changes a length by at most that share.
            self._slack = F.radius
            if self._slack > factors.LARGEST_DEFECT:
                raise Doubt("the ridge is too small")
        else:
            self._scales = Interval(np.ldexp(1.0, -np.frexp(S.ridge.sqrt().mid + 1)[1]))
            roots = identity(m) * (S.ridge.sqrt() * self._scales)
            self._basis = factors.basis(stacked(self._reduced(S.factor), roots))
        lengths = Interval(1).widened(self._slack)
        self.stretch = lengths.squared() if self._is_wide else self._basis.stretch

    def apply(self, rows: Ball) -> Ball:
        if not self._is_wide:
            return self._reduced(rows) @ self._basis.T
        # z (I + F^T F)^-1 z^T is the least value of ||z - a F||^2 + ||a||^2.
        zeros = Ball(np.zeros((self._basis.T.shape[1], rows.shape[0])))
        return self._basis.outside(stacked(self._reduced(rows).T, zeros)).T

    def gradient(self, sphered: Ball, lengths: Interval) -> Interval:
        """Return ``||x S^+ diag(lengths)||`` for each row x, from ``apply(x)``."""
        if self._is_wide:
            solved = sphered[:, : len(lengths)].widened(4 * self._slack * sphered.norm().high)
            return (solved * (self._scales * lengths)).T.column_norms()
        solved = sphered.widened(2 * self._basis.defect * sphered.norm().high)
        return ((self._axes * lengths[:, None]) @ solved.T).column_norms()

    @cached_property
    def _axes(self) -> Ball:
        return self.apply(identity(self._classes.data.m))

    @cached_property
    def log_determinant(self) -> Interval:
        slack = 4 * self._slack * Interval(self._basis.T.shape[1]).sqrt()
        return self._basis.log_determinant.widened(slack.high) - 2 * self._scales.log().sum()

    @cached_property
    def condition(self) -> Conditions:
        """kappa_w."""
        classes, data = self._classes, self._classes.data

        def reach(lengths: Interval) -> Interval:
            """Return ``||diag(lengths) S^+ diag(lengths)||^(1/2)``."""
            if self._is_wide:
                return (lengths * self._scales).largest()
            sphered = self._axes * lengths[:, None]
            return sphered.spectral_norm() / self.stretch.sqrt()

        sizes = classes.sizes
        sizes = sizes if self._is_wide else np.where(sizes > 0, sizes, sizes.max())
        normwise = reach(classes.common_size)
        own = reach(Interval(sizes).ldexp(-classes.units)) * Interval(data.m).sqrt()
        extra = 1 + self._S.share_condition
        return Conditions(normwise + extra, own.at_most(normwise) + extra)

    def _reduced(self, rows: Ball) -> Ball:
        """Return coordinates in which S is nonsingular."""
        span = self._classes.data.span
        if self._S.ridge is not None:
            return rows * self._scales
        if not span.A.is_tall:
            raise Doubt("the covariance may be singular in the span of the samples")
        varying = rows[:, span.features]
        if not span.A.certificate.N.size:
            return varying
        return varying @ (span.whitening * Interval(np.ldexp(1.0, span.units)[:, None]))


class Gaussians:
    """Densities about the class means, with one covariance for all or with one a class."""

    def __init__(self, classes: Classes, estimated: Sequence[Covariance]) -> None:
        if len({S.ridge is None for S in estimated}) > 1:
            raise Doubt("some covariances have a ridge, and some have none")
        self.classes, self.spherings = classes, [Sphering(classes, S) for S in estimated]
        self.share_condition = joined(S.share_condition for S in estimated).largest()

    @property
    def condition(self) -> Conditions:
        return reduce(Conditions.or_worse, (each.condition for each in self.spherings))

    @property
    def log_determinants(self) -> Interval:
        if len(self.spherings) == 1:
            return Interval(np.zeros(self.classes.data.k))
        return joined(S.log_determinant for S in self.spherings)

    def offsets(self, points: Floats) -> "Offsets":
        means, at, k = self.classes.means, self.classes.scaled(points), self.classes.data.k
        if len(self.spherings) > 1:
            pairs = enumerate(self.spherings)
            return Offsets([(S.apply(at - means[i : i + 1]), S) for i, S in pairs])
        (shared,) = self.spherings
        at, means = (shared.apply(rows - means[:1]) for rows in (at, means))
        return Offsets([(at - means[i : i + 1], shared) for i in range(k)])


@dataclass(frozen=True)
class Offsets:
    """From each class's mean to some points. Results have a row a point and a column a class."""

    sphered: list[tuple[Ball, Sphering]]

    @cached_property
    def squared_distances(self) -> Interval:
        return joined((A.T.column_norms().squared() / S.stretch)[:, None] for A, S in self.sphered)

    def gradients(self, lengths: Interval) -> Interval:
        return joined(S.gradient(A, lengths)[:, None] for A, S in self.sphered)


def scores(log_densities: Interval, priors: Sequence[fmpq]) -> Interval:
    """Add the log priors, and leave out the classes whose prior is zero."""
    log_priors = joined(rational(prior).log() for prior in priors if prior)
    return log_densities[:, [bool(prior) for prior in priors]] + log_priors


def with_priors(log_densities: Interval, priors: Sequence[fmpq]) -> Interval:
    """Return the posteriors of all classes."""
    is_possible = np.array([bool(prior) for prior in priors])
    likely = posterior(scores(log_densities, priors))
    padded = joined([likely, np.zeros((len(likely), 1))])
    return padded[:, np.where(is_possible, np.cumsum(is_possible) - 1, -1)]


def posterior(scores: Interval) -> Interval:
    """Return probabilities in proportion to the exponentials of each row.

    Each is least where its own score is least and all others are greatest.
    """
    weights = (scores - scores.high.max(axis=1, keepdims=True)).exp()

    def share(own: Floats, rivals: Floats) -> Interval:
        others = (Interval(rivals).sum(axis=1)[:, None] - rivals).at_least(0)
        return own / (others + own)

    least, most = share(weights.low, weights.high), share(weights.high, weights.low)
    return Interval(least.low, most.high).at_least(0).at_most(1)
