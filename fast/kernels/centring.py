"""Centred samples, and the basis of the class structure that they are regressed on."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast.kernels.blas import EPS, Array, Indices, column_norms, product


@dataclass(frozen=True)
class Centred:
    """Labelled samples with their mean taken out."""

    H: Array
    """The samples minus their mean, (samples, features). Constant features are exactly zero."""
    C: Array
    """Orthonormal class contrasts, (samples, classes - 1): ``n S_b = H.T C C.T H``."""
    mean: Array
    class_means: Array
    spreads: Array
    """The length of each column of H."""
    magnitudes: Array
    """The length of each column before centring, which sets the size of its rounding errors."""

    @property
    def varying(self) -> Indices:
        """The features that are not constant."""
        return np.flatnonzero(self.spreads)

    @property
    def is_wide(self) -> bool:
        return self.varying.size >= len(self.H)

    @property
    def rounding_level(self) -> float:
        """The size that rounding alone can give a singular value, relative to the data."""
        return 4 * float(np.sqrt(max(self.H.shape))) * EPS


def centre(X: NDArray[Any], codes: Indices) -> Centred:
    """Centre a copy of X. ``codes`` numbers the classes from 0."""
    n = len(X)
    counts = np.bincount(codes)
    averaging = np.zeros((len(counts), n))
    averaging[codes, np.arange(n)] = 1 / counts[codes]

    # The first mean is off by a rounding error of the data's magnitude, which would pass for
    # one more dimension of the data. The second takes that out.
    with np.errstate(over="ignore", invalid="ignore"):
        rough_mean = X.mean(axis=0, dtype=np.float64)
        H = np.subtract(X, rough_mean, dtype=np.float64)
        offsets = product(H.T, averaging.T)
        correction = product(offsets, counts[:, None] / n)[:, 0]
        H -= correction
        mean = rough_mean + correction
        spreads = column_norms(H)
        magnitudes = np.hypot(spreads, np.sqrt(n) * mean)
    if not np.isfinite(magnitudes).all():
        raise ValueError("X is too large: the sum of a feature overflows float64. Scale X down.")

    constant = np.flatnonzero(spreads <= EPS * magnitudes)
    H[:, constant] = 0
    spreads[constant] = 0
    return Centred(
        H, class_contrasts(counts)[codes], mean, rough_mean + offsets.T, spreads, magnitudes
    )


def class_contrasts(counts: Indices) -> Array:
    """Return one row a class: the last k - 1 columns of the reflection of sqrt(counts / n)."""
    v = np.sqrt(counts / counts.sum())
    v[0] += 1
    reflection = np.eye(len(counts)) - np.outer(v, v / v[0])
    return reflection[:, 1:] / np.sqrt(counts)[:, None]
