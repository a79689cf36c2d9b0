"""The one factorisation: the principal axes of all samples, which no label enters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from fast.linalg.blas import EPS, SAFE_RANGE, Array
from fast.linalg.factors import norm
from fast.linalg.householder import svd, triangle
from fast.samples import reading
from fast.samples.in_place import InPlace
from fast.samples.labelled import Labelled


@dataclass(frozen=True)
class Spectrum:
    """The centred samples are ``U diag(s)`` in some orthonormal basis."""

    U: Array
    s: Array
    features: int
    is_wide: bool
    """Whether U spans all centred vectors."""
    noise: float
    """The size of the errors in the samples."""
    squared_noise: float = 0.0
    """That of the errors in their Gram matrix, if they come from it."""
    weights: Array | None = None
    """For tall samples, ``||weights @ b||`` is the length of the direction with scores ``U b``."""
    log_units: float = 0.0
    """The sum of the logarithms of what the features were divided by."""
    most_growth: float = np.inf
    """A fold that magnifies errors more might find a dimension that was taken for rounding here."""

    @cached_property
    def basis(self) -> Array:
        """U and a constant column, stored row by row."""
        return np.ascontiguousarray(
            np.column_stack([self.U, np.full(len(self.U), len(self.U) ** -0.5)])
        )

    def error(self, smallest: Array | float) -> Array:
        """Return the relative error of solving with a scatter matrix of this least eigenvalue."""
        return self.noise / np.sqrt(smallest) + self.squared_noise / smallest


def spectrum(samples: Labelled, *, keeps_units: bool) -> Spectrum | None:
    """Return None for samples that are too large to copy, or too extreme to square."""
    data = samples.in_place()
    spreads = data.spreads[data.varying]
    if not spreads.size or spreads.min() < SAFE_RANGE[0] or spreads.max() > SAFE_RANGE[1]:
        return None
    if len(spreads) >= data.shape[0]:
        return _wide(data)
    if not (reading.is_in_memory(samples.X) or reading.is_small(samples.X)):
        return None
    H = reading.dense(samples.X)[:, data.varying].astype(np.float64, copy=False)
    # The second round takes out the first one's rounding error, which has the size of the mean.
    for _ in range(2):
        H -= H.mean(axis=0)
    magnitudes = data.accuracy.magnitudes[data.varying]
    if keeps_units:
        return Spectrum(*svd(H)[:2], data.shape[1], False, EPS * norm(magnitudes))
    return _unitless(H, magnitudes, data)


def _wide(data: InPlace) -> Spectrum:
    # Adding a constant to all entries makes the vector of ones the last eigenvector.
    K, size = data.gram(), norm(data.error_scales[data.varying]) ** 2
    squares, U = linalg.eigh(K + 2 * size / len(K), lower=False, driver="evd", check_finite=False)
    s, U = np.sqrt(np.maximum(squares[-2::-1], 0)), U[:, -2::-1].copy()
    noise = EPS * norm(data.accuracy.magnitudes[data.varying])
    return Spectrum(U, s, data.shape[1], True, noise, EPS * size)


def _unitless(H: Array, magnitudes: Array, data: InPlace) -> Spectrum:
    """Features that depend on others are left out, if they clearly do."""
    H /= magnitudes
    U, s, V = svd(H)
    rank = max(int(np.count_nonzero(s > data.rounding_level / 4)), 1)
    noise, shape = EPS * np.sqrt(len(s)), (data.shape[1], False)
    if rank < len(s):
        most = (data.rounding_level / 2 / max(s[rank], EPS)) ** 2
        return Spectrum(U[:, :rank], s[:rank], *shape, noise, most_growth=most)
    weights = triangle(V / s / magnitudes[:, None])
    return Spectrum(U, s, *shape, noise, weights=weights, log_units=np.log(magnitudes).sum())
