"""Samples in a Dask array, split by rows when tall and by columns when wide.

Each operation is one Dask computation, on whichever scheduler is in force. What comes back has
the size of the model, of the labels times the classes, or of the short side's square.
"""

from typing import Any

import dask.array as da
import numpy as np

from fast.kernels.bands import banded
from fast.kernels.blas import Array, Indices, column_norms, gram
from fast.kernels.reading import require_finite
from fast.kernels.samples import LongFactors, Samples, class_contrasts, sizes


class Distributed(Samples):
    """H is a lazy array. As in ``centre``, the mean is taken out twice."""

    def __init__(self, X: Any, codes: Indices) -> None:
        self._shape = n, _ = X.shape
        self._long = int(self.is_wide)
        X = self._H = _in_slabs(X, self._long).astype(np.float64)
        counts = np.bincount(codes)
        self.C = class_contrasts(counts)[codes]
        averaging = (codes[:, None] == np.arange(len(counts))) / counts

        self._H = X.map_blocks(checked, meta=X._meta)
        rough_mean = self.transposed_times(np.full((n, 1), 1 / n))[:, 0]
        self._H = X - self._by_feature(rough_mean)
        norms = self._H.map_blocks(
            _norms, chunks=((1,) * X.numblocks[0], X.chunks[1]), meta=X._meta
        )
        offsets, norms = da.compute(self._H.T @ self._by_sample(averaging), norms)
        correction, norms = offsets @ (counts / n), np.hypot.reduce(norms, axis=0)
        self.mean, self.class_means = rough_mean + correction, rough_mean + offsets.T
        with np.errstate(invalid="ignore"):
            shares = n * np.square(correction / np.where(norms > 0, norms, 1))
            spreads = norms * np.sqrt(np.maximum(1 - shares, 0))
        self.spreads, self.magnitudes = sizes(spreads, self.mean, n)
        self._H = (self._H - self._by_feature(correction)) * self._by_feature(self.spreads > 0)

    @property
    def shape(self) -> tuple[int, int]:
        return self._shape

    def gram(self) -> Array:
        short, size = self._H if self.is_wide else self._H.T, min(self.shape)
        chunks = ((1,) * short.numblocks[1], (size,), (size,))
        parts = short.T.map_blocks(_gram, new_axis=2, chunks=chunks, meta=np.zeros((0, 0, 0)))
        return np.asfortranarray(parts.sum(axis=0).compute())

    def times(self, W: Array) -> Array:
        return (self._H @ self._by_feature(W)).compute()

    def transposed_times(self, A: Array) -> Array:
        return (self._H.T @ self._by_sample(A)).compute()

    def normal_residual(self, W: Array) -> Array:
        return (self._H.T @ (self._by_sample(self.C) - self._H @ W)).compute()

    def for_qr(self) -> Samples:
        if not self.is_wide:
            return self
        return banded(self, lambda features: self._H[:, features].compute(), self._wide_qr)

    def long_qr(self, units: Array) -> LongFactors:
        varying = self.varying
        if self.is_wide:
            return self._wide_qr(varying, units[0])
        ones, C = (self._by_sample(A) for A in (np.ones((len(self.C), 1)), self.C))
        A = da.hstack([ones, self._H[:, varying] / units, C]).rechunk({1: -1})
        return LongFactors.of_tall(da.linalg.tsqr(A)[1].compute(), varying.size)

    def _wide_qr(self, features: Indices, unit: float) -> LongFactors:
        """Zeros in place of the other features leave the chunks as they are."""
        is_wanted = np.isin(np.arange(self.shape[1]), features)
        Q, R = da.linalg.tsqr((self._H * self._by_feature(is_wanted)).T / unit)
        return LongFactors(R.compute(), self.C, lambda B: (Q @ B).compute()[features])

    def _by_feature(self, A: Any) -> Any:
        return da.from_array(A, chunks=(self._H.chunks[1], *A.shape[1:]), name=False)

    def _by_sample(self, A: Array) -> Any:
        return da.from_array(A, chunks=(self._H.chunks[0], A.shape[1]), name=False)


def checked(block: Array) -> Array:
    require_finite(block)
    return block


def _in_slabs(X: Any, long: int) -> Any:
    """Return X in chunks that span the short side, and are no shorter than it."""
    short = X.shape[1 - long]
    if X.numblocks[1 - long] == 1 and min(X.chunks[long]) >= short:
        return X
    length = max(short, int(np.prod(X.chunksize)) // short)
    count = max(1, X.shape[long] // length)
    lengths = (length,) * (count - 1) + (X.shape[long] - length * (count - 1),)
    return X.rechunk({1 - long: -1, long: lengths})


def _norms(block: Array) -> Array:
    return column_norms(block)[None]


def _gram(block: Array) -> Array:
    return gram(block.T)[None]
