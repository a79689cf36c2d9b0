"""Each fold's ridge regression of its class contrasts on its training samples.

Every linear rule is a function of this. Treder (2018) cross-validates the regression in the same
way, from the hat matrix of all samples.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fast.cross_validation.downdates import Downdates, Inverses
from fast.cross_validation.folds import Batch
from fast.cross_validation.spectrum import Spectrum
from fast.linalg.blas import EPS, Array


class Training:
    """What the folds of a batch train on, in terms of the spectrum's U."""

    def __init__(self, spectrum: Spectrum, batch: Batch, classes: int) -> None:
        self.spectrum, self.tested = spectrum, batch.tested
        self.whole_rows = spectrum.basis.take(batch.dropped, axis=0)
        self.rows = self.whole_rows[:, :, :-1]
        self.indicators = np.eye(classes).take(batch.codes, axis=0)
        whole = np.eye(classes).take(batch.labellings, axis=0)
        self.whole_sums = (spectrum.U.T @ whole)[batch.owners]
        self.counts = np.bincount(batch.labellings[0]) - np.einsum("bdk->bk", self.indicators)
        self.size = len(spectrum.U) - batch.dropped.shape[1]

    @cached_property
    def sums(self) -> Array:
        """(folds, axes, classes)."""
        return self.whole_sums - self.rows.mT @ self.indicators

    @cached_property
    def contrasts(self) -> Array:
        """Each class's row of the orthonormal contrasts, as ``class_contrasts`` has them."""
        v = np.sqrt(self.counts / self.size)
        v[:, 0] += 1
        k = v.shape[1]
        reflection = np.eye(k, k - 1, -1) - v[:, :, None] * (v[:, 1:] / v[:, :1])[:, None]
        return reflection / np.sqrt(self.counts)[:, :, None]

    @property
    def rounding(self) -> Array:
        """That of sums over all samples, beside the smallest class. Infinite if one is lost."""
        return EPS * len(self.spectrum.U) / self.counts.min(axis=1)

    def within_scatter(self) -> tuple[Array, Array]:
        """Return the trace of ``n S_w``, and its relative error."""
        squares = self.spectrum.s**2
        between = (squares @ np.square(self.sums) / self.counts).sum(axis=1)
        within = squares.sum() - (np.square(self.rows) @ squares).sum(axis=1) - between
        return within, self.rounding * squares.sum() / np.maximum(within, 0)


@dataclass(frozen=True)
class Regression:
    predicted: Array
    """The contrasts of the test samples: (folds, test samples, classes - 1)."""
    residual: Array
    """The matrix of the least sums of squares, with the penalty. Its eigenvalues are at most 1."""
    solution: Array
    """Without a ridge, the fitted values of all samples are ``U @ solution`` plus a constant."""
    error: Array
    residual_error: Array


def regress(training: Training, ridges: Array) -> Regression:
    """``ridges`` holds what each fold adds to ``n S_t``, or one number for all."""
    shifted = training.spectrum.s**2 + ridges[:, None]
    return (_wide if training.spectrum.is_wide else _tall)(training, shifted, ridges)


def _tall(training: Training, shifted: Array, ridges: Array) -> Regression:
    """Take the dropped rows out of the normal equations. The intercept is their last unknown."""
    spectrum, scales = training.spectrum, training.spectrum.s / np.sqrt(shifted)
    Y = training.whole_rows
    if ridges.any():
        Y = Y * np.column_stack([scales, np.ones(len(scales))])[:, None]
    B = np.zeros((len(Y), Y.shape[2], training.contrasts.shape[2]))
    B[:, :-1] = scales[:, :, None] * (training.sums @ training.contrasts)
    downdates = Downdates(Y)
    solution, growth = downdates.times(B), downdates.growth
    error = spectrum.error(shifted[:, -1]) * np.sqrt(growth) + training.rounding * growth
    error[growth > spectrum.most_growth] = np.inf
    residual = np.eye(B.shape[2]) - B.mT @ solution
    return Regression(Y[:, : training.tested] @ solution, residual, solution[:, :-1], error, error)


def _wide(training: Training, shifted: Array, ridges: Array) -> Regression:
    """If P inverts the shifted Gram matrix, the fit misses the rows D by ``P_DD^-1 (P C)_D``."""
    least = shifted[:, -1]
    scales, whole = np.sqrt(least[:, None] / shifted), training.whole_sums @ training.contrasts
    Y, B = training.rows * scales[:, None], scales[:, :, None] * whole
    inverses, at_rows = Inverses(Y @ Y.mT), Y @ B
    misses = inverses.times(at_rows)
    predicted = (training.indicators @ training.contrasts - misses)[:, : training.tested]
    penalty, rounding = ridges / least, training.rounding * inverses.growth
    residual = penalty[:, None, None] * (B.mT @ B - at_rows.mT @ misses)
    error = training.spectrum.error(least) + rounding
    solution = whole - training.rows.mT @ misses
    return Regression(predicted, residual, solution, error, penalty * rounding)
