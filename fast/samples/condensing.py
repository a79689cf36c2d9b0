"""Bringing samples that are read in blocks into memory, small enough to be factored.

Tall samples are rotated among their rows, and wide ones among their features. That keeps the
shortest solution the shortest, but spreads the largest feature's errors over all. So only features
of similar units, a band, are rotated together.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fast.linalg.blas import Array, Indices, column_norms
from fast.linalg.householder import BlockedQR, triangle
from fast.linalg.memory import require_room
from fast.samples.centred import Band, Centred
from fast.samples.interface import Samples, class_contrasts
from fast.samples.reading import Reader, dense


def tall(data: Samples, reader: Reader, offset: Array, codes: Indices) -> Centred:
    """Return the triangle of ``[1, H, C]``. The column of ones centres the rest once more."""
    m, contrasts = data.shape[1], class_contrasts(np.bincount(codes))

    def factor(rows: slice, block: Array) -> Array:
        ones = np.ones((len(block), 1))
        return triangle(np.hstack([ones, block - offset, contrasts[codes[rows]]]))

    R = reader.fold(factor, triangle, 8 * (m + len(contrasts)))[1:, 1:]
    H = R[:, :m] * (data.spreads > 0)
    return Centred(H, R[:, m:], data.mean, data.class_means, data.spreads, data.accuracy)


def wide(data: Samples, reader: Reader, offset: Array) -> Centred:
    """Return samples with at most as many columns as rows for each band."""
    exponents = np.frexp(data.accuracy.units[data.varying])[1]
    levels = (exponents - exponents.min()) // data.accuracy.similar.bit_length()
    bands, parts, start = [], [], 0
    for level in np.unique(levels):
        features, rotation = data.varying[levels == level], None
        if len(features) <= data.shape[0]:
            parts.append(_columns(reader, offset, features))
        else:
            R, rotation = _rotated(reader, offset, features)
            parts.append(R.T)
        bands.append(Band(features, slice(start, start := start + parts[-1].shape[1]), rotation))
    return _banded(data, np.hstack(parts), bands)


def copied(data: Samples, reader: Reader, offset: Array) -> Centred:
    """Return the features that vary. Some column has to stand for data that has none."""
    features = data.varying if data.varying.size else np.arange(1)
    sides = data.shape[0], len(features)
    require_room(data.shape, "a dense copy of its features in use", sides, "ULDA needs none.")
    H = _columns(reader, offset, features) * bool(data.varying.size)
    return _banded(data, H, [Band(features, slice(0, len(features)))])


def divided(data: Centred, divisors: Array) -> Centred:
    """Return a dense copy of the features in other units. Its own H is used up."""
    H, accuracy = np.divide(data.H, divisors, out=data.H), data.accuracy
    accuracy = accuracy.mapped(lambda units: units / divisors)
    return replace(data, H=H, spreads=data.spreads / divisors, accuracy=accuracy)


def _banded(data: Samples, H: Array, bands: list[Band]) -> Centred:
    def by_column(by_feature: Array) -> Array:
        result = np.empty(H.shape[1])
        for band in bands:
            own = by_feature[band.features]
            result[band.columns] = own.max() if band.rotation else own
        return result

    accuracy = data.accuracy.mapped(by_column)
    return Centred(H, data.C, data.mean, data.class_means, column_norms(H), accuracy, tuple(bands))


def _columns(reader: Reader, offset: Array, features: Indices) -> Array:
    """Return these rising features of H."""
    is_wide = reader.shape[1] >= reader.shape[0]

    def picked(part: slice, block: Array) -> list[Array]:
        own = _among(features, part) if is_wide else features
        return [dense(block[:, own - part.start if is_wide else own]) - offset[own]]

    H = np.concatenate(reader.fold(picked), axis=int(is_wide))
    return H - H.mean(axis=0)


def _rotated(
    reader: Reader, offset: Array, features: Indices
) -> tuple[Array, Callable[[Array], Array]]:
    """Return R of ``H[:, features].T = Q R``, and the product with Q.

    Each block is factored, and then their triangles. A block's Q is recomputed when it is needed.
    """
    n, length = reader.shape[0], math.isqrt(reader.shape[0] * reader.shape[1])

    def factor(part: slice, block: Array) -> list[tuple[Indices, BlockedQR]]:
        own = _among(features, part)
        A = np.zeros((max(len(own), n), n), order="F")
        np.subtract(block[:, own - part.start].T, offset[own, None], out=A[: len(own)])
        A -= A.mean(axis=1, keepdims=True)
        return [(own, BlockedQR(A))] if own.size else []

    def triangles(part: slice, block: Array) -> list[tuple[int, Array]]:
        return [(part.start, each.R) for _, each in factor(part, block)]

    starts, Rs = zip(*reader.fold(triangles, dense_length=length), strict=True)
    top = BlockedQR(np.vstack(Rs))

    def expand(B: Array) -> Array:
        pieces = dict(zip(starts, np.split(top.expand(B), len(starts)), strict=True))

        def expanded(part: slice, block: Array) -> list[Array]:
            return [
                each.expand(pieces[part.start])[: len(own)] for own, each in factor(part, block)
            ]

        return np.vstack(reader.fold(expanded, dense_length=length))

    return top.R, expand


def _among(features: Indices, part: slice) -> Indices:
    return features[slice(*np.searchsorted(features, [part.start, part.stop]))]
