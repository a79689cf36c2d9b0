"""What RDA and SCRDA do once they can score each class."""

from abc import abstractmethod
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from fast.estimator import inputs
from fast.estimator.state import Estimator, all_or_nothing
from fast.linalg.blas import Array
from fast.regularized.probabilities import Probabilities
from fast.samples.interface import Samples
from fast.samples.labelled import Labelled


def finite(values: Array) -> Array:
    if not np.isfinite(values).all():
        raise ValueError("X is too large: the class scores overflow float64. Scale X down.")
    return values


class ScoringClassifier(Probabilities, ClassifierMixin, Estimator):
    """Predicts the class with the highest score."""

    classes_: NDArray[Any]
    means_: Array
    xbar_: Array

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Choose the parameters and fit the rule. If this raises, the model stays as it was.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : array-like of shape (n_samples,)

        Returns
        -------
        self
        """
        with all_or_nothing(self), np.errstate(over="ignore", invalid="ignore"):
            samples = inputs.labelled(self, X, y)
            data = samples.in_place()
            self.xbar_, self.means_ = data.mean, data.class_means
            self._fit(samples, data)
        return self

    def decision_function(self, X: ArrayLike) -> Array:
        """Return each class's score, up to a term that all classes share.

        The shape is (n_samples, n_classes); for two classes, (n_samples,) with the second score
        minus the first.
        """
        scores = self._log_densities(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Return the class with the highest score, of shape (n_samples,)."""
        best = self._log_densities(X).argmax(axis=1)
        return self.classes_[best]

    def _log_densities(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        samples = inputs.local(self, inputs.read(self, X, reset=False))
        with np.errstate(over="ignore", invalid="ignore"):
            return finite(self._scores(samples))

    @abstractmethod
    def _fit(self, samples: Labelled, data: Samples) -> None:
        """Set the attributes that only this method has."""

    @abstractmethod
    def _scores(self, X: Any) -> Array:
        """Return one column a class."""
