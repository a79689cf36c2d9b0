"""Samples that are centred in a dense copy."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast.linalg.blas import Array, Indices, column_norms, gram, product
from fast.linalg.rank import Accuracy
from fast.samples.interface import Samples, class_contrasts, sizes
from fast.samples.reading import require_finite
from fast.samples.resolution import EXACT, Resolution


@dataclass(frozen=True)
class Band:
    """Some features of the source, and the columns that stand for them."""

    features: Indices
    columns: slice
    rotation: Callable[[Array], Array] | None = None
    """Takes weights of the columns to weights of the features. None if they are the same."""


@dataclass(frozen=True)
class Centred(Samples):
    """Labelled samples with their mean taken out."""

    H: Array
    C: Array
    mean: Array
    class_means: Array
    spreads: Array
    accuracy: Accuracy
    bands: tuple[Band, ...] = ()
    """Only if the columns are not the features themselves."""

    @property
    def shape(self) -> tuple[int, int]:
        return self.H.shape[0], self.H.shape[1]

    @property
    def is_wide(self) -> bool:
        return self.varying.size >= len(self.H)

    @cached_property
    def has_one_unit(self) -> bool:
        """Wide data with similar features is not equilibrated, which saves a factorisation."""
        own = self.accuracy.units[self.varying]
        return bool(self.is_wide and own.max() / self.accuracy.similar <= own.min())

    @cached_property
    def units(self) -> Array:
        """What each feature is divided by before a rank is decided; 1 for constant ones."""
        own, units = self.accuracy.units[self.varying], np.ones(self.shape[1])
        if not self.accuracy.is_coarse:  # A power of two divides without rounding.
            own = np.ldexp(0.5, np.frexp(own)[1])
        units[self.varying] = own.max() if self.has_one_unit else own
        return units

    @cached_property
    def noise(self) -> float:
        """A bound on the norm of the errors in ``H / units``, those of factoring it included."""
        return self.rounding_level * max(column_norms((self.spreads / self.units)[:, None])[0], 1)

    def gram(self) -> Array:
        return gram(self.H if self.is_wide else self.H.T)

    def times(self, W: Array) -> Array:
        return product(self.H, W)

    def transposed_times(self, A: Array) -> Array:
        return product(self.H.T, A)

    def condensed(self) -> "Centred":
        return self

    def by_feature(self, W: Array) -> Array:
        """Return the weights of the source's features, given those of the varying columns."""
        if self.varying.size < self.shape[1]:
            W, given = np.zeros((self.shape[1], W.shape[1])), W
            W[self.varying] = given
        if not self.bands:
            return W
        weights = np.zeros((len(self.mean), W.shape[1]))
        for band in self.bands:
            own = W[band.columns]
            weights[band.features] = band.rotation(own) if band.rotation else own
        return weights

    def units_by_feature(self) -> Array:
        """Return ``units`` for the source's features; 0 for constant ones."""
        own = np.where(self.spreads > 0, self.units, 0)
        units = np.zeros(len(self.mean)) if self.bands else own
        for band in self.bands:
            units[band.features] = own[band.columns].max() if band.rotation else own[band.columns]
        return units


def centre(X: NDArray[Any], codes: Indices, resolution: Resolution = EXACT) -> Centred:
    """Centre a copy of X. ``codes`` numbers the classes from 0."""
    n = len(X)
    counts = np.bincount(codes)
    averaging = np.zeros((len(counts), n))
    averaging[codes, np.arange(n)] = 1 / counts[codes]

    # The first mean is off by a rounding error of the data's magnitude, which would pass for
    # one more dimension of the data. The second takes that out.
    with np.errstate(over="ignore", invalid="ignore"):
        rough_mean = X.mean(axis=0, dtype=np.float64)
        if not np.isfinite(rough_mean).all():
            require_finite(X)
        H = np.subtract(X, rough_mean, dtype=np.float64)
        offsets = product(H.T, averaging.T)
        correction = product(offsets, counts[:, None] / n)[:, 0]
        H -= correction
        mean = rough_mean + correction
    spreads, magnitudes = sizes(column_norms(H), mean, n)
    H[:, spreads == 0] = 0
    C, accuracy = class_contrasts(counts)[codes], resolution.accuracy(magnitudes, spreads, n)
    return Centred(H, C, mean, rough_mean + offsets.T, spreads, accuracy)
