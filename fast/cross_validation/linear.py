"""LDA, ULDA, OLDA and RLDA from a fold's regression. They differ in the metric of its outputs."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from fast.cross_validation.downdates import Inverses
from fast.cross_validation.folds import Batch
from fast.cross_validation.regression import Regression, Training, regress
from fast.cross_validation.scores import Scores
from fast.cross_validation.spectrum import Spectrum
from fast.gaussian.discriminants import NARROW
from fast.linalg.blas import EPS, Array


@dataclass(frozen=True)
class Canonical:
    """A fold's leading directions, at unit length under its total scatter with the ridge."""

    rotation: Array
    """It takes the regression's outputs to these coordinates."""
    points: Array
    centroids: Array
    within: Array
    """The share of each direction's scatter that is not between the classes."""
    error: Array

    @classmethod
    def of(cls, training: Training, fit: Regression, count: int | None = None) -> "Canonical":
        is_finite = np.isfinite(fit.residual.sum(axis=(1, 2)))
        within, V = np.linalg.eigh(np.where(is_finite[:, None, None], fit.residual, 1))
        most = min(within.shape[1], len(training.spectrum.s))
        q = min(count or most, most)
        between = np.column_stack([1 - within, np.zeros(len(within))])
        gap = np.maximum(between[:, q - 1] - np.maximum(between[:, q], 0), 0) * is_finite
        correlations, V = np.sqrt(between[:, None, :q]), V[:, :, :q]
        rotation, centroids = V / correlations, training.contrasts @ (V * correlations)
        return cls(rotation, fit.predicted @ rotation, centroids, within[:, :q], fit.error / gap)


@dataclass(frozen=True)
class LinearRule(ABC):
    spectrum: Spectrum

    def scores(self, batch: Batch, classes: int) -> Scores:
        points, centroids, offsets, error = self._space(Training(self.spectrum, batch, classes))
        squares = np.einsum("bkq,bkq->bk", centroids, centroids)
        values = points @ centroids.mT + (offsets - squares / 2)[:, None]
        largest = squares.max(axis=1) + np.abs(offsets).max(axis=1)
        sizes = np.einsum("btq,btq->bt", points, points) + largest[:, None]
        return Scores.of(values, sizes[:, :, None], error)

    @abstractmethod
    def _space(self, training: Training) -> tuple[Array, Array, Array, Array]:
        """Return the projected test samples and class means, the log priors, and the errors."""


@dataclass(frozen=True)
class Uncorrelated(LinearRule):
    """ULDA, and with a ridge RLDA."""

    components: int | None
    ridge: float = 0.0

    def _space(self, training: Training) -> tuple[Array, Array, Array, Array]:
        fit = regress(training, np.array([self.ridge * training.size]))
        found = Canonical.of(training, fit, self.components)
        return found.points, found.centroids, 0 * training.counts, found.error


@dataclass(frozen=True)
class Orthogonal(LinearRule):
    """OLDA."""

    components: int | None

    def _space(self, training: Training) -> tuple[Array, Array, Array, Array]:
        fit, weights = regress(training, np.zeros(1)), self.spectrum.weights
        found = Canonical.of(training, fit, self.components)
        G = fit.solution @ found.rotation
        size = np.sqrt(np.einsum("brq,brq->b", G, G))[:, None, None]
        if weights is None:
            G = G * (self.spectrum.s[-1] / self.spectrum.s)[:, None] / size
        else:
            G = weights / np.linalg.norm(weights) @ G / size
        inverses = Inverses(G.mT @ G)
        error = found.error * np.sqrt(inverses.growth) + EPS * inverses.growth
        T = inverses.roots.mT
        return found.points @ T, found.centroids @ T, 0 * training.counts, error


@dataclass(frozen=True)
class Gaussian(LinearRule):
    """LDA. Its shrinkage is a ridge that goes with each fold's trace of S_w."""

    shrinkage: float
    priors: Array | None

    def _space(self, training: Training) -> tuple[Array, Array, Array, Array]:
        share, ridges, error = self.shrinkage, np.zeros(1), np.zeros(1)
        if share:
            trace, error = training.within_scatter()
            ridges = share / (1 - share) * trace / self.spectrum.features
        fit = regress(training, ridges)
        found = Canonical.of(training, fit)
        error = error + found.error
        if self.spectrum.is_wide and not share:
            scales = _narrowing(training.counts)[:, None, None]
        else:
            scales = np.sqrt(training.size / (1 - share) / found.within)[:, None]
            error += fit.residual_error / np.maximum(found.within[:, 0], 0)
        priors = training.counts / training.size
        if self.priors is not None:
            priors = np.broadcast_to(self.priors, priors.shape)
        origin = priors[:, None] @ found.centroids
        points, centroids = ((A - origin) * scales for A in (found.points, found.centroids))
        return points, centroids, np.log(priors), error


def _narrowing(counts: Array) -> Array:
    """Independent samples have no within-class scatter, and the two largest classes are nearest."""
    return 1 / (NARROW * np.sqrt((1 / np.sort(counts, axis=1)[:, -2:]).sum(axis=1)))
