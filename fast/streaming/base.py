"""What the streaming methods share: labels that arrive at any time, and the running means."""

import warnings
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fast.estimator import inputs
from fast.estimator.projection import Projection
from fast.estimator.rounding import warn_of_rounding
from fast.estimator.state import all_or_nothing
from fast.estimator.validation import encode, joined_labels, require_two_classes
from fast.linalg.blas import Array, Indices
from fast.samples.running_means import RunningMeans
from fast.solving.directions import NO_SEPARATION


class StreamingProjection(Projection, ABC):
    """A projection that is brought up to date by each chunk of samples."""

    _NO_DIRECTIONS = NO_SEPARATION

    _means: RunningMeans
    _arrivals: NDArray[Any]
    """The labels in their order of arrival, which is the kernels' order."""

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Forget all earlier samples and learn these. If this raises, the model stays as it was.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Finite real numbers, of any rank. The computation is in float64.
        y : array-like of shape (n_samples,)
            Class labels of any type.

        Returns
        -------
        self
        """
        with all_or_nothing(self):
            samples = self._learn(X, y, is_first=True)
            require_two_classes(self.classes_)
            if not self._means.rank(self._means.between):
                raise ValueError(NO_SEPARATION)
            if not self.n_components_:
                raise ValueError(self._NO_DIRECTIONS)
            warn_of_rounding(self, samples, self.scalings_)
        return self

    def partial_fit(self, X: ArrayLike, y: ArrayLike, classes: ArrayLike | None = None) -> Self:
        """Learn one sample or a chunk. If this raises, the model stays as it was.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : array-like of shape (n_samples,)
            Labels may be new at any time, and the first chunk may hold a single class.
        classes : ignored
            Accepted for tools that pass it to every ``partial_fit``.

        Returns
        -------
        self
        """
        with all_or_nothing(self):
            self._learn(X, y, is_first=not hasattr(self, "_means"))
        return self

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Return the class whose mean is nearest in the reduced space.

        While a stream has given no direction, that is the largest class.
        """
        if hasattr(self, "scalings_") and not self.scalings_.any():
            return self.classes_[np.full(len(self._project(X)), self.class_count_.argmax())]
        return super().predict(X)

    def _learn(self, X: ArrayLike, y: ArrayLike, *, is_first: bool) -> Array:
        self._check_parameters()
        given, labels, resolution = inputs.chunk(self, X, y, reset=is_first)
        samples = inputs.local(self, given).astype(np.float64, copy=False)
        before = (RunningMeans.about(samples[0]) if is_first else self._means).centred_for(samples)
        before = replace(before, resolution=before.resolution.coarsest(resolution))

        self.classes_, codes = encode(labels if is_first else joined_labels(self._arrivals, labels))
        by_arrival = np.argsort(np.unique(codes, return_index=True)[1])
        self._arrivals, places = self.classes_[by_arrival], np.argsort(by_arrival)
        codes = places[codes[-len(labels) :]]

        self._means = means = before.plus(samples, codes)
        if means.hidden.size:
            warnings.warn(
                f"Feature {means.hidden[0]} varies by less than the rounding errors of larger "
                "features, and is ignored. Bring the features to similar units.",
                stacklevel=3,
            )
        self.class_count_, self.n_samples_seen_ = means.counts[places], means.n
        self.xbar_, self.means_ = means.origin + means.offset, means.origin + means.offsets[places]
        self._absorb(before, samples, codes)
        self.scalings_ = self._directions(places)
        self.n_components_ = self.scalings_.shape[1]
        return given

    def _check_parameters(self) -> None:
        """Raise a ValueError for a constructor argument that makes no sense."""

    @abstractmethod
    def _absorb(self, before: RunningMeans, X: Array, codes: Indices) -> None:
        """Replace the method's own state. ``_means`` has the chunk already; ``before`` has not."""

    @abstractmethod
    def _directions(self, places: Indices) -> Array:
        """Return ``scalings_``. ``classes_[i]`` is the kernels' class ``places[i]``."""
