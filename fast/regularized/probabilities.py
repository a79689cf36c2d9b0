"""Probabilities from class scores that are log densities."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_softmax, softmax

from fast.estimator.inputs import by_rows
from fast.linalg.blas import Array


class Probabilities(ABC):
    """Bayes's formula for a rule that predicts the class with the highest score."""

    def predict_proba(self, X: ArrayLike) -> Array:
        """Return the posterior probabilities, of shape (n_samples, n_classes)."""
        return by_rows(_probabilities, self._log_densities(X))

    def predict_log_proba(self, X: ArrayLike) -> Array:
        """Return the posteriors' logarithms, also where the posteriors themselves underflow."""
        return by_rows(_logarithms, self._log_densities(X))

    @abstractmethod
    def _log_densities(self, X: ArrayLike) -> Any:
        """Return the log posteriors, up to a constant a row."""


@np.errstate(under="ignore")
def _probabilities(scores: Array) -> Array:
    return _led_by(scores, softmax(scores, axis=1))


@np.errstate(under="ignore")
def _logarithms(scores: Array) -> Array:
    return _led_by(scores, log_softmax(scores, axis=1))


def _led_by(scores: Array, values: Array) -> Array:
    """Under a large ridge the best class and an earlier one can round to the same value."""
    best = scores.argmax(axis=1)
    tied = np.flatnonzero(values.argmax(axis=1) != best)
    values[tied, best[tied]] = np.nextafter(values[tied].max(axis=1), np.inf)
    return values
