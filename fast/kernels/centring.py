"""Samples that are centred in a dense copy."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast.kernels.blas import Array, Indices, column_norms, gram, product
from fast.kernels.householder import BlockedQR
from fast.kernels.samples import LongFactors, Samples, class_contrasts, sizes


@dataclass(frozen=True)
class Centred(Samples):
    """Labelled samples with their mean taken out."""

    H: Array
    C: Array
    mean: Array
    class_means: Array
    spreads: Array
    magnitudes: Array

    @property
    def shape(self) -> tuple[int, int]:
        return self.H.shape[0], self.H.shape[1]

    @property
    def is_wide(self) -> bool:
        return self.varying.size >= len(self.H)

    @property
    def may_equilibrate(self) -> bool:
        return True

    def gram(self) -> Array:
        return gram(self.H if self.is_wide else self.H.T)

    def times(self, W: Array) -> Array:
        return product(self.H, W)

    def transposed_times(self, A: Array) -> Array:
        return product(self.H.T, A)

    def long_qr(self, units: Array) -> LongFactors:
        H = self.H if self.varying.size == self.shape[1] else self.H[:, self.varying]
        if self.is_wide:
            factors = BlockedQR(np.divide(H, units, order="C").T)
            return LongFactors(factors.R, self.C, factors.expand)
        factors = BlockedQR(np.divide(H, units, order="F"))
        return LongFactors(factors.R, factors.coordinates(self.C), lambda B: B)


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
    spreads, magnitudes = sizes(column_norms(H), mean, n)
    H[:, spreads == 0] = 0
    C = class_contrasts(counts)[codes]
    return Centred(H, C, mean, rough_mean + offsets.T, spreads, magnitudes)
