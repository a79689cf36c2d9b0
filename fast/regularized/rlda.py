"""Regularised linear discriminant analysis."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from fast.estimator.inputs import TakesSparse, by_rows
from fast.estimator.projection import BatchProjection
from fast.linalg.blas import Array, column_norms, product
from fast.regularized import ridge, selection
from fast.regularized.probabilities import Probabilities
from fast.regularized.scoring import finite
from fast.regularized.span import Span
from fast.samples.interface import Samples
from fast.samples.labelled import Labelled
from fast.solving.directions import NO_SEPARATION, between_class_rank, fix_signs

FACTORS = 1e-200, 1e200
"""Beyond these the probabilities no longer change, and the scores could lose their order."""


class RLDA(TakesSparse, Probabilities, BatchProjection):
    """Discriminant directions under a ridge on the total scatter (Wang 2012, Algorithm 4.2).

    The directions are the eigenvectors of ``(S_t + mu I)^-1 S_b`` with nonzero eigenvalues,
    scaled so that ``G.T (S_t + mu I) G = I``. As mu vanishes they become those of :class:`ULDA`.
    The probabilities are those of equally likely spherical Gaussians in the reduced space, with
    the variance ``1 - eigenvalues_.mean()``: the mean within-class variance there, with the ridge.

    Parameters
    ----------
    regularization : float, sequence of floats or None, default=None
        The ridge mu > 0, in the squared units of X, or candidates for it. None tries eight, from
        10 down to 1e-8 times a typical eigenvalue of S_t.
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    cv : int, splitter or list of (train, test) indices, default=5
        The folds on which several candidates are compared. The first of the most accurate wins.

    Attributes
    ----------
    regularization_ : float
        The ridge in use.
    cv_results_ : dict of ndarrays
        ``"regularization"`` and ``"mean_test_score"`` by candidate. Empty if there was only one.
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, by falling eigenvalue. The largest entry of each is positive.
    eigenvalues_ : ndarray of shape (n_components_,)
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    Each eigenvalue is between ``t / (t + mu)`` times ULDA's and ULDA's, where t is the least
    nonzero eigenvalue of S_t. The default ridges are 10, 1, 0.1, 0.01, 1e-3, 1e-4, 1e-6 and 1e-8
    times ``trace(S_t) / min(n - 1, m)``. A number of folds drops to the size of the largest class
    if that is smaller.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> RLDA([1e4, 100, 0.01]).fit(*load_wine(return_X_y=True)).regularization_
    0.01
    """

    def __init__(
        self,
        regularization: ArrayLike | None = None,
        *,
        n_components: int | None = None,
        cv: Any = 5,
    ) -> None:
        self.regularization = regularization
        self.n_components = n_components
        self.cv = cv

    def _fit(self, samples: Labelled) -> None:
        data = samples.in_place()
        self.xbar_, self.means_ = data.mean, data.class_means
        ridges, span = self._candidates(data), Span(data)
        best, self.cv_results_ = selection.choose(
            {"regularization": ridges},
            self.cv,
            samples,
            lambda fold: ridge.predict_fold(
                span.coordinates, fold, ridges, self.n_components, data.rounding_level
            ),
        )
        self.regularization_ = float(ridges[best])
        self.scalings_ = self._fit_directions(span)

    def _log_densities(self, X: ArrayLike) -> Any:
        Z = self._project(X)
        # 1 - lambda cancels under a small ridge, and is at least the ridge's own share.
        least = np.square(np.sqrt(self.regularization_) * column_norms(self.scalings_))
        variance = np.maximum(1 - self.eigenvalues_, least).mean()
        return by_rows(partial(_spherical, self._project_means(), variance), Z)

    def _candidates(self, data: Samples) -> Array:
        if self.regularization is None:
            return selection.default_ridges("regularization", data)
        wanted = "a positive number (for 0, use ULDA)"
        return selection.candidates("regularization", self.regularization, lambda x: x > 0, wanted)

    def _fit_directions(self, span: Span) -> Array:
        data = span.data
        rank = between_class_rank(data)
        if not rank:
            raise ValueError(NO_SEPARATION)
        path = ridge.RidgePath(span.coordinates, data.C, data.rounding_level)
        G, eigenvalues = path.directions(
            self.regularization_, rank, lambda W: span.expand(product(path.axes, W))
        )
        return fix_signs(self._keep_leading(G, eigenvalues))


@np.errstate(all="ignore")
def _spherical(centroids: Array, variance: float, Z: Array) -> Array:
    """Return the log densities. The distances are found in the unit that ``predict`` takes."""
    unit = np.abs(centroids).max() or 1.0
    distances = finite(cdist(Z / unit, centroids / unit, "sqeuclidean"))
    excess = distances - distances.min(axis=1, keepdims=True)
    factor = np.clip(unit / variance * unit / 2, *FACTORS)
    return -excess * factor
