"""What a solver needs of labelled samples, wherever and however these are stored."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fast.linalg.blas import EPS, Array, Indices, column_norms
from fast.linalg.rank import Accuracy

if TYPE_CHECKING:
    from fast.samples.centred import Centred

TOO_LARGE = "X is too large: the sum of a feature overflows float64. Scale X down."
TOO_SMALL = "X is too small: the directions that scale it to unit variance overflow. Scale X up."


class Samples(ABC):
    """The centred samples H, (samples, features), as an operator. Constant features are zero.

    C holds orthonormal class contrasts, (samples, classes - 1): ``n S_b = H.T C C.T H``.
    """

    C: Array
    mean: Array
    class_means: Array
    spreads: Array
    """The length of each column of H."""
    accuracy: Accuracy

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]: ...

    @cached_property
    def varying(self) -> Indices:
        """The features that are not constant."""
        return (self.spreads > 0).nonzero()[0]

    @property
    def is_wide(self) -> bool:
        return self.shape[1] >= self.shape[0]

    @property
    def rounding_level(self) -> float:
        return self.accuracy.level

    @property
    def error_scales(self) -> Array:
        """Products with H are exact for columns that are off by about eps times these."""
        return self.spreads

    @abstractmethod
    def gram(self) -> Array:
        """Return the upper triangle of ``H H.T`` for wide data, and of ``H.T H`` for tall."""

    @abstractmethod
    def times(self, W: Array) -> Array:
        """Return ``H W``."""

    @abstractmethod
    def transposed_times(self, A: Array) -> Array:
        """Return ``H.T A``."""

    @abstractmethod
    def condensed(self) -> "Centred":
        """Return samples in memory with the same regression, for an orthogonal factorisation.

        Wide ones keep their rows, and tall ones their features.
        """

    def copied(self) -> "Centred":
        """Return samples in memory with the same rows, and all features that vary."""
        return self.condensed()

    def between(self) -> Array:
        """Return ``H.T C``."""
        return self.transposed_times(self.C)

    def normal_residual(self, W: Array) -> Array:
        """For tall data, return ``H.T (C - H W)``."""
        return self.transposed_times(self.C - self.times(W))

    def scores(self, W: Array) -> Array:
        """Return ``H W`` in some orthonormal basis, which may have fewer rows."""
        return self.times(W)


def class_contrasts(counts: Indices | Array) -> Array:
    """Return C's row for each class, from the reflection of ``sqrt(counts / n)``."""
    v = np.sqrt(counts / counts.sum())
    v[0] += 1
    reflection = np.eye(len(v), len(v) - 1, -1) - v[:, None] * (v[1:] / v[0])
    return reflection / np.sqrt(counts)[:, None]


def sizes(spreads: Array, mean: Array, samples: int) -> tuple[Array, Array]:
    """Return the spreads, with zero where they are all rounding, and the magnitudes."""
    with np.errstate(over="ignore", invalid="ignore"):
        magnitudes = column_norms(np.array([spreads, np.sqrt(samples) * mean]))
    if not np.isfinite(magnitudes).all():
        raise ValueError(TOO_LARGE)
    return np.where(spreads <= EPS * magnitudes, 0, spreads), magnitudes
