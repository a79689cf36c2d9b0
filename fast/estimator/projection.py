"""What every projection method does once it has its directions."""

from abc import ABC, abstractmethod
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.distance import cdist, pdist
from sklearn.base import ClassifierMixin, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from fast.estimator import inputs, poor_fits
from fast.estimator.rounding import warn_of_rounding
from fast.estimator.state import Estimator, all_or_nothing
from fast.estimator.validation import require_count
from fast.linalg.blas import Array, product
from fast.samples.labelled import Labelled

MANY_ROWS = 1000
WELL_APART = 1e-2
"""Linear scores are quicker than distances, but cancel between means that are close together."""


class Projection(ClassNamePrefixFeaturesOutMixin, ClassifierMixin, TransformerMixin, Estimator):
    """Projects by ``(X - xbar_) @ scalings_``, and predicts the nearest projected class mean."""

    classes_: NDArray[Any]
    means_: Array
    xbar_: Array
    scalings_: Array

    def transform(self, X: ArrayLike) -> Array:
        """Return ``(X - xbar_) @ scalings_``, of shape (n_samples, n_components_), in float64."""
        return self._project(X)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Return each sample's class: the one whose mean is nearest in the reduced space."""
        samples, centroids = self._read_new(X), getattr(self, "_centroids", None)
        centroids = self._project_means() if centroids is None else centroids
        # In the data's own unit, squared distances may overflow or underflow.
        unit = np.abs(centroids).max() or 1.0
        centroids = centroids / unit
        if samples.shape[0] >= MANY_ROWS and pdist(centroids).min(initial=1) > WELL_APART:
            weights = self.scalings_ / unit @ centroids.T
            scores = inputs.affine(samples, self.xbar_, weights, centre_first=False)
            scores -= np.square(centroids).sum(axis=1) / 2
            return inputs.by_rows(partial(_highest, self.classes_), scores)
        scores = inputs.affine(samples, self.xbar_, self.scalings_) / unit
        return inputs.by_rows(partial(nearest_class, self.classes_, centroids), scores)

    def _project(self, X: ArrayLike) -> Array:
        return inputs.affine(self._read_new(X), self.xbar_, self.scalings_)

    def _read_new(self, X: ArrayLike) -> Any:
        if not hasattr(self, "scalings_"):
            check_is_fitted(self, "scalings_")
        return inputs.read(self, X, reset=False)

    def _project_means(self) -> Array:
        return product(self.means_ - self.xbar_, self.scalings_)

    @property
    def _n_features_out(self) -> int:
        return self.scalings_.shape[1]


class BatchProjection(Projection, ABC):
    """A projection that is fitted to all samples at once, and can keep its leading directions."""

    _interpolates = False
    """Whether to warn of about as many samples as features."""

    def __init__(self, n_components: int | None = None, *, resolution: Any = None) -> None:
        self.n_components = n_components
        self.resolution = resolution

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Find the discriminant directions. If this raises, the model stays as it was.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Finite real numbers, of any rank. The computation is in float64. The guide on input
            says which estimators take a sparse matrix, and read a Dask array in place.
        y : array-like of shape (n_samples,)
            Class labels of any type.

        Returns
        -------
        self
        """
        with all_or_nothing(self):
            samples = inputs.labelled(self, X, y, may_be_lazy=isinstance(self, ScalableProjection))
            self._check_components(len(self.classes_) - 1, "the number of classes minus one")
            self._fit(samples)
            self.n_components_ = self.scalings_.shape[1]
            self._centroids = self._project_means()
            warn_of_rounding(self, samples.X, self.scalings_)
            if self._interpolates:
                poor_fits.warn(poor_fits.interpolation(self, samples, self.scalings_))
        return self

    def _fit(self, samples: Labelled) -> None:
        data = samples.in_place() if isinstance(self, ScalableProjection) else samples.centred()
        self.xbar_, self.means_ = data.mean, data.class_means
        self.scalings_ = self._fit_directions(data)

    @abstractmethod
    def _fit_directions(self, data: Any) -> Array:
        """Return ``scalings_`` for the centred samples, and set this method's own attributes."""

    def _keep_leading(self, G: Array, eigenvalues: Array) -> Array:
        """Return the first ``n_components`` directions, and store their eigenvalues."""
        self._check_components(G.shape[1], "the rank of the between-class scatter")
        self.eigenvalues_ = eigenvalues[: self.n_components]
        return G[:, : self.n_components]

    def _check_components(self, limit: int, reason: str) -> None:
        require_components(self.n_components, limit, reason)


class ScalableProjection(inputs.TakesSparse, BatchProjection):
    """A projection that reads its samples where they are: sparse, mapped or in a Dask array."""


class SelectsFeatures:
    """For a projection whose directions leave features out."""

    scalings_: Array

    def get_support(self, indices: bool = False) -> NDArray[Any]:
        """Return the features that some direction uses, as a mask or as indices."""
        check_is_fitted(self)
        mask = np.asarray(self.scalings_.any(axis=1))
        return np.flatnonzero(mask) if indices else mask


def require_components(wanted: int | None, limit: int, reason: str) -> None:
    require_count("n_components", wanted, may_be_none=True)
    if wanted is not None and wanted > limit:
        raise ValueError(
            f"n_components={wanted} is too many components: {reason} is {limit}. "
            "Ask for fewer, or pass None to keep all."
        )


def nearest_class(classes: NDArray[Any], centroids: Array, scores: Array) -> NDArray[Any]:
    return classes[cdist(scores, centroids, "sqeuclidean").argmin(axis=1)]


def _highest(classes: NDArray[Any], scores: Array) -> NDArray[Any]:
    return classes[scores.argmax(axis=1)]
