"""SCRDA's ``(alpha S_w + (1 - alpha) I)^-1 c_i`` for any alpha, from one SVD of the deviations."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np

from fast.estimator.inputs import affine
from fast.linalg.blas import Array, Indices, product
from fast.linalg.householder import BlockedQR, svd
from fast.linalg.rank import resolved
from fast.regularized.scoring import finite
from fast.regularized.selection import Fold
from fast.regularized.span import Span
from fast.samples.centred import centre


class WithinScatter:
    """The axes of S_w within the span of the samples, and the centred class means on them."""

    def __init__(self, span: Span, rows: Indices, codes: Indices, rounding_level: float) -> None:
        data = centre(span.coordinates[rows], codes)
        n, width = data.H.shape
        means = data.class_means - data.mean
        # Rows of zeros make the SVD return the null space of S_w too, where the means have a part.
        deviations = np.zeros((max(n, width), width))
        deviations[:n] = data.H - means[codes]
        _, s, self._axes = svd(BlockedQR(deviations).R)
        self._spreads = (s * resolved(s, rounding_level, units=0))[:, None] / np.sqrt(n)
        self._span, self._means = span, product(self._axes.T, means.T)
        self.centre: Array = span.expand(data.mean[:, None])[:, 0]
        self.means: Array = span.expand(means.T)
        counts = np.bincount(codes)
        # Equal classes get exactly 0, which cannot swamp small scores.
        self._log_priors = np.log(counts / counts.max())

    def coefficients(self, alpha: float) -> Array:
        """Return ``S_alpha^-1 c_i`` in column i."""
        roots = np.hypot(np.sqrt(alpha) * self._spreads, np.sqrt(1 - alpha))
        return finite(self._span.expand(product(self._axes, self._means / roots / roots)))

    def intercepts(self, shrunken: Array) -> Array:
        return finite(self._log_priors - np.einsum("ij,ij->j", self.means, shrunken) / 2)


def soft_threshold(B: Array, delta: float) -> Array:
    return B - np.clip(B, -delta, delta)


def predict_fold(
    X: Any, span: Span, fold: Fold, alphas: Array, deltas: Array, rounding_level: float
) -> Iterator[Indices]:
    """Yield the predictions of each pair of alpha and delta."""
    scatter = WithinScatter(span, fold.train, fold.codes, rounding_level)
    points, origin = X[fold.test], span.data.mean + scatter.centre
    for alpha, pairs in groupby(zip(alphas, deltas, strict=True), key=lambda pair: pair[0]):
        B = scatter.coefficients(alpha)
        shrunken = [soft_threshold(B, delta) for _, delta in pairs]
        scores = np.hsplit(affine(points, origin, np.hstack(shrunken)), len(shrunken))
        for each, own in zip(shrunken, scores, strict=True):
            yield finite(own + scatter.intercepts(each)).argmax(axis=1)
