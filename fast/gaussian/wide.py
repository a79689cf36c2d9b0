"""LDA's directions for wide samples, which are only multiplied by."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy.linalg import lapack

from fast.gaussian.class_spreads import ClassSpreads
from fast.gaussian.discriminants import Directions, narrowed, split, under_total_scatter
from fast.gaussian.far_classes import drawing_in
from fast.gaussian.summarised import with_common_term
from fast.linalg.blas import SAFE_RANGE, Array, column_norms, product
from fast.linalg.factors import times
from fast.linalg.householder import svd, triangle
from fast.samples.interface import Samples
from fast.samples.labelled import Labelled
from fast.samples.moments import centred, contrasted
from fast.samples.reading import is_small
from fast.samples.weighted import Weighted
from fast.solving import gram, qr
from fast.solving.directions import between_axes

MOSTLY_BETWEEN = 0.999
"""Only a feature with this share of its spread between the classes can have a far class."""


class WideClasses:
    """The classes of samples whose weights are all positive."""

    def __init__(self, samples: Labelled, shrinkage: float | str | None) -> None:
        is_present = np.bincount(samples.codes) > 0
        self.codes, self._shrinkage = is_present.nonzero()[0], shrinkage
        self._samples = samples = replace(samples, codes=(is_present.cumsum() - 1)[samples.codes])
        self._plain = samples.in_place()
        self.weights: Array = np.bincount(samples.codes, samples.weights).astype(np.float64)
        self.means = self._plain.class_means if samples.weights is None else self._spreads.means

    @property
    def parts(self) -> list["WideClasses"]:
        return [self]

    def directions(self, point: Array | None) -> Directions:
        """Return the eigenvectors of ``Sigma^-1 S_b``, and ``Sigma^+ point`` if there is one."""
        samples, plain, shares = self._samples, self._plain, self.weights / self.weights.sum()
        mean, offsets = centred(self.means, shares)
        B = contrasted(offsets, shares)
        factors, ridge, P = np.ones(len(shares)), np.zeros(1), None
        if self._shrinkage:
            factors, ridge = self._spreads.shrunk(self._shrinkage)
        if (column_norms(B) * np.sqrt(plain.shape[0]) > MOSTLY_BETWEEN * plain.spreads).any():
            within = column_norms(self._spreads.spreads * (np.sqrt(shares) * factors)[:, None])
            P = drawing_in(B, np.hypot(within, ridge), plain.rounding_level, mean)
        weighted = partial(Weighted, codes=samples.codes, weights=samples.all_weights, P=P)

        if ridge.all():
            # In these units the ridge is a multiple of the identity.
            level = ridge[0] if ridge.min() == ridge.max() else 1.0
            units = ridge[:, None] / level
            data = weighted(plain if (units == 1).all() else plain.divided(ridge), factors=factors)
            x = units[:, :0] if point is None else point[:, None] / units
            del offsets
            W, solved = _shrunk(data, np.divide(B, units.T, out=B), level, x)
            return Directions(W / units, common=None if point is None else (solved / units)[:, 0])

        is_plain = samples.weights is None and P is None
        rows = plain if is_plain else weighted(plain, factors=np.ones(len(shares)))
        parts = split(rows, offsets, lambda G: triangle(_within(rows, G)))
        parts = parts if P is None else under_total_scatter(parts, B, plain.rounding_level)
        found = narrowed(parts, offsets)
        if point is None or found.separating or not _may_be_summarised(samples):
            return found
        return with_common_term(found, samples.moments("pooled")[0], point)

    @cached_property
    def _spreads(self) -> ClassSpreads:
        return ClassSpreads.of(self._samples, with_grams=isinstance(self._shrinkage, str))


def _may_be_summarised(samples: Labelled) -> bool:
    return isinstance(samples.X, np.ndarray) and is_small(samples.X)


def _within(data: Samples, W: Array) -> Array:
    """Return a root of ``W.T S_w W``."""
    scores, C = data.times(W) / np.sqrt(data.shape[0]), data.C
    return scores - product(C, product(C.T, scores))


def _shrunk(data: Samples, between: Array, level: float, x: Array) -> tuple[Array, Array]:
    """Return W and ``Sigma^-1 x``, where Sigma is H's within-class scatter plus ``level^2 I``.

    ``T = Sigma + S_b`` is a ridge regression's matrix. ``T^-1`` takes the class means to the span
    of W, and differs from ``Sigma^-1`` only within that span.
    """
    root_n = np.sqrt(data.shape[0])
    between[:, data.spreads == 0] = 0
    axes = between_axes(between, data.accuracy.mapped(lambda units: units / root_n))
    q = axes.shape[1]
    if not (q or x.size):
        return x, x
    targets = times(data.C, axes)
    if x.size:
        targets = np.hstack([targets, data.times(x / level)])
    G = _ridge_solution(data, targets, level * root_n)
    G[:, q:] = (x / level - G[:, q:]) / level

    R = triangle(_within(data, G), level * G)
    if not q:
        return G[:, :0], G
    W = product(G[:, :q], lapack.dtrtri(R[:q, :q])[0])
    solved = G[:, q:] + times(W, times(W.T, x) - R[:q, q:])
    return product(W, svd(product(between, W))[2]), solved


def _ridge_solution(data: Samples, B: Array, root: float) -> Array:
    """Return the minimiser of ``||H W - B||^2 + root^2 ||W||^2``, for centred B."""
    lengths = column_norms(B)
    B = B / np.where(lengths > 0, lengths, 1)
    if not data.varying.size:
        return np.zeros((data.shape[1], len(lengths)))
    # H alone is singular where a class is shrunk entirely, so the ridge is added at once.
    if gram.is_in_range(data) and root <= SAFE_RANGE[1]:
        system = gram.GramSystem.of(data, data.gram(), root)
        is_sound = system.condition <= gram.MAX_CONDITION and not system.factor.dependent.size
        if is_sound and (W := system.solve(B)) is not None:
            return W * lengths
        del system
    factors = qr.TruncatedSVD(replace(data.condensed(), C=B))
    if not factors.rank:
        return np.zeros((data.shape[1], len(lengths)))
    return factors.regression(root).W * lengths
