"""Wide samples that cannot be copied, condensed so that QR can measure features in their own units.

A rotation among features keeps the shortest solution the shortest, but spreads the largest one's
rounding errors over all. So only features of similar magnitude are rotated together.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fast.kernels.blas import Array, Indices, column_norms
from fast.kernels.centring import Centred
from fast.kernels.samples import SIMILAR_UNITS, LongFactors, Samples


@dataclass(frozen=True)
class Band:
    features: Indices
    columns: slice
    """Those that stand for the features in the condensed samples."""
    rotation: Callable[[Array], Array] | None
    """Takes weights of the columns to weights of the features. None if they are the same."""


@dataclass(frozen=True)
class Banded(Centred):
    """H has at most as many columns as rows for each band of the source's features."""

    source: Samples
    bands: list[Band]

    @property
    def rounding_level(self) -> float:
        return self.source.rounding_level

    def by_feature(self, W: Array, error_scales: Array) -> tuple[Array, Array]:
        m = self.source.shape[1]
        weights, scales = np.zeros((m, W.shape[1])), np.zeros(m)
        for band in self.bands:
            own, errors = W[band.columns], error_scales[band.columns]
            weights[band.features] = band.rotation(own) if band.rotation else own
            scales[band.features] = errors.max() if band.rotation else errors
        return weights, scales


def banded(
    data: Samples,
    copy: Callable[[Indices], Array],
    factor: Callable[[Indices, float], LongFactors],
) -> Samples:
    """Return the condensed samples, or the data itself if all its features are similar.

    ``copy`` returns some columns of H, and ``factor`` the QR factorisation of many, over a unit.
    """
    exponents = np.frexp(data.magnitudes[data.varying])[1]
    levels = (exponents - exponents.min()) // SIMILAR_UNITS.bit_length()
    if not levels.any():
        return data
    bands, parts, sizes, start = [], [], [], 0
    for level in np.unique(levels):
        features = data.varying[levels == level]
        magnitudes, rotation = data.magnitudes[features], None
        if len(features) <= data.shape[0]:
            part = copy(features)
        else:
            factors = factor(features, magnitudes.max())
            part, rotation = factors.R.T * magnitudes.max(), factors.expand
            magnitudes = np.full(len(part), magnitudes.max())
        bands.append(Band(features, slice(start, start := start + len(magnitudes)), rotation))
        parts.append(part)
        sizes.append(magnitudes)
    H, magnitudes = np.hstack(parts), np.concatenate(sizes)
    means = np.zeros(0), np.zeros((0, 0))  # QR needs none.
    return Banded(H, data.C, *means, column_norms(H), magnitudes, data, bands)
