"""What the kernels need of labelled samples, wherever and however these are stored."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fast.kernels.blas import EPS, Array, Indices, column_norms

TOO_LARGE = "X is too large: the sum of a feature overflows float64. Scale X down."
SIMILAR_UNITS = 2**10
"""Wide data whose features differ by less is not equilibrated, which saves a factorisation."""


@dataclass(frozen=True)
class LongFactors:
    """A QR factorisation of the long side of ``A = H[:, varying] / units``."""

    R: Array
    contrasts: Array
    """For wide data C, and for tall data ``Q.T C``."""
    expand: Callable[[Array], Array]
    """For wide data, where ``A.T = Q R``, this multiplies by Q. For tall data it does nothing."""

    @classmethod
    def of_tall(cls, R: Array, features: int) -> Self:
        """Read the factors off R of ``[1, A, C]``. The column of ones has centred the rest."""
        inner = np.pad(R, ((0, R.shape[1] - len(R)), (0, 0)))[1 : 1 + features, 1:]
        return cls(inner[:, :features], inner[:, features:], lambda B: B)


class Samples(ABC):
    """The centred samples H, (samples, features), as an operator. Constant features are zero.

    C holds orthonormal class contrasts, (samples, classes - 1): ``n S_b = H.T C C.T H``.
    """

    C: Array
    mean: Array
    class_means: Array
    spreads: Array
    """The length of each column of H."""
    magnitudes: Array
    """The length of each column before centring, which sets the size of its rounding errors."""

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]: ...

    @cached_property
    def varying(self) -> Indices:
        """The features that are not constant."""
        return np.flatnonzero(self.spreads)

    @property
    def is_wide(self) -> bool:
        return self.shape[1] >= self.shape[0]

    @property
    def rounding_level(self) -> float:
        """The size that rounding alone can give a singular value, relative to the data."""
        return 4 * float(np.sqrt(max(self.shape))) * EPS

    @property
    def error_scales(self) -> Array:
        """Products with H are exact for columns that are off by about eps times these."""
        return self.spreads

    @property
    def may_equilibrate(self) -> bool:
        """Whether QR may scale each feature. For wide data that takes H in memory."""
        return not self.is_wide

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
    def long_qr(self, units: Array) -> LongFactors: ...

    def for_qr(self) -> "Samples":
        """Return the samples in the form that suits the QR route best."""
        return self

    def by_feature(self, W: Array, error_scales: Array) -> tuple[Array, Array]:
        """Return a solution and its error scales for the samples whose ``for_qr`` these are."""
        return W, error_scales

    def between(self) -> Array:
        """Return ``H.T C``."""
        return self.transposed_times(self.C)

    def normal_residual(self, W: Array) -> Array:
        """For tall data, return ``H.T (C - H W)``."""
        return self.transposed_times(self.C - self.times(W))

    def scores(self, W: Array) -> Array:
        """Return ``H W`` in some orthonormal basis, which may have fewer rows."""
        return self.times(W)


def class_contrasts(counts: Indices) -> Array:
    """Return C's row for each class, from the reflection of ``sqrt(counts / n)``."""
    v = np.sqrt(counts / counts.sum())
    v[0] += 1
    reflection = np.eye(len(counts)) - np.outer(v, v / v[0])
    return reflection[:, 1:] / np.sqrt(counts)[:, None]


def sizes(spreads: Array, mean: Array, samples: int) -> tuple[Array, Array]:
    """Return the spreads, with zero where they are all rounding, and the magnitudes."""
    with np.errstate(over="ignore", invalid="ignore"):
        magnitudes = column_norms(np.stack([spreads, np.sqrt(samples) * mean]))
    if not np.isfinite(magnitudes).all():
        raise ValueError(TOO_LARGE)
    return np.where(spreads <= EPS * magnitudes, 0, spreads), magnitudes
