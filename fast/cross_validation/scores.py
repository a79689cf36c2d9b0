"""What a shortcut finds for a batch of folds, and whether a refit would surely agree."""

from dataclasses import dataclass
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_softmax, softmax

from fast.cross_validation.folds import Batch
from fast.cross_validation.spectrum import Spectrum
from fast.linalg.blas import Array

MOST_ERROR = 1e-7
"""A fold is refitted if the estimate of its relative error is larger. Estimates err upwards."""
MOST_GRADED_ERROR = 1e-9
"""The same where scores are read, not only compared. Log odds are differences of larger terms."""
SAFETY = 32
"""Scores must differ by this many times their estimated errors, to be in the same order."""


@dataclass(frozen=True)
class Scores:
    values: Array
    """(folds, test samples, classes). The highest wins."""
    slack: Array
    """How far a refit's may be from each."""
    errors: Array
    """Each fold's relative error. Infinite or NaN if it has no answer."""

    @classmethod
    def of(cls, values: Array, sizes: Array, errors: Array) -> Self:
        """``errors`` has one entry a fold, relative to the ``sizes`` of the values' terms."""
        slack = SAFETY * errors[:, None, None] * sizes
        return cls(values, np.broadcast_to(slack, values.shape), errors)

    def are_sure(self) -> NDArray[np.bool_]:
        """Return for each fold whether it is accurate, and all its samples have a clear winner."""
        # Reducing is many times quicker over the first axis than over a short last one.
        values, slack = (np.moveaxis(A, 2, 0).copy() for A in (self.values, self.slack))
        with np.errstate(invalid="ignore"):
            beaten = values + slack < (values - slack).max(axis=0)
        return (beaten.sum(axis=0) == len(values) - 1).all(axis=1) & (self.errors <= MOST_ERROR)

    def are_fine(self) -> NDArray[np.bool_]:
        """Return for each fold whether it is accurate enough for graded outputs."""
        return self.errors <= MOST_GRADED_ERROR

    def __getitem__(self, folds: Any) -> "Scores":
        return Scores(self.values[folds], self.slack[folds], self.errors[folds])

    def response(self, method: str) -> Any:
        """Return what this method of a Gaussian classifier does, with codes for the labels."""
        values = self.values
        if method == "predict":
            return values.argmax(axis=-1)
        if method == "decision_function":
            return values[..., 1] - values[..., 0] if values.shape[-1] == 2 else values
        with np.errstate(under="ignore"):
            return (softmax if method == "predict_proba" else log_softmax)(values, axis=-1)


class Rule(Protocol):
    @property
    def spectrum(self) -> Spectrum: ...

    def scores(self, batch: Batch, classes: int) -> Scores: ...
