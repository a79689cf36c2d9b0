"""Wide samples with other weights or in other units, as operators that leave X as it is."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import blas

from fast import inputs
from fast.gaussian.kurtosis import as_units
from fast.gaussian.wide_classes import WideClasses, slabs
from fast.kernels.blas import Array, Indices, product, sum_of_grams
from fast.kernels.centring import Centred, centre
from fast.kernels.householder import BlockedQR
from fast.kernels.samples import LongFactors, Samples


class Reweighted(Samples):
    """``H = M H_0``, with ``H.T H = n (S_b + sum(share_i f_i^2 S_i))`` under the samples' weights.

    Sample x of class i, with the share s of all weight, becomes ``f_i (x - c_i) + c_i - c`` times
    ``sqrt(n s)``. A reflection then centres these rows, as the kernels expect. So M is a diagonal
    plus ``L R.T``, of k + 1 columns each, and sparse data stays sparse.
    """

    def __init__(
        self, plain: Samples, classes: WideClasses, factors: Array, P: Array | None = None
    ) -> None:
        """P multiplies the root of S_b that has a row for each class."""
        self._plain, n, k = plain, plain.shape[0], len(factors)
        averaging, E = np.zeros((n, k)), np.zeros((n, k))
        for i, (rows, shares) in enumerate(classes.members):
            averaging[rows, i], E[rows, i] = shares, 1
        roots = np.sqrt(n * (averaging * classes.shares).sum(axis=1, keepdims=True))
        u = (roots + 1) / np.sqrt(np.square(roots + 1).sum() / 2)  # I - u u.T is the reflection.
        self._diagonal = roots * (E * factors).sum(axis=1, keepdims=True)
        L = roots * (E * (1 - factors) - classes.shares)
        if P is not None:
            scales = np.sqrt(classes.shares)
            L += roots * product(E, (P - np.eye(k)) * scales / scales[:, None])
        reflected = self._diagonal * u + product(averaging, product(L.T, u))
        self._L, self._R = np.hstack([L, -u]), np.hstack([averaging, reflected])

        Q = np.sqrt(averaging)
        self.indicators: Array = Q - u * (u * Q).sum(axis=0)
        """An orthonormal column for each class. Outside their span, H is within-class scatter."""
        contrasts = linalg.qr(np.sqrt(classes.shares)[:, None])[0][:, 1:]
        self.C = product(self.indicators, contrasts)

        # Rounding errors are those of the plain samples, times the largest row factor.
        self._gain = float(roots.max())
        self.spreads, self.magnitudes = plain.spreads * self._gain, plain.magnitudes * self._gain

    @property
    def shape(self) -> tuple[int, int]:
        return self._plain.shape

    @property
    def error_scales(self) -> Array:
        return self._plain.error_scales * self._gain

    def gram(self) -> Array:
        K = self._plain.gram()
        KR = blas.dsymm(1.0, K, self._R)
        Z = self._diagonal * KR + product(self._L, product(self._R.T, KR)) / 2
        K *= self._diagonal
        K *= self._diagonal.T
        return blas.dsyr2k(1.0, Z, self._L, beta=1.0, c=K, overwrite_c=True)

    def times(self, W: Array) -> Array:
        return self._mixed(self._plain.times(W))

    def transposed_times(self, A: Array) -> Array:
        mixed = self._diagonal * A + product(self._R, product(self._L.T, A))
        return self._plain.transposed_times(mixed)

    def within(self, W: Array) -> Array:
        """Return a root of ``W.T sum(share_i f_i^2 S_i) W``."""
        scores = self.times(W) / np.sqrt(self.shape[0])
        return scores - product(self.indicators, product(self.indicators.T, scores))

    def for_qr(self) -> Samples:
        copy = self._plain.for_qr()
        if not isinstance(copy, Centred):
            return self
        spreads, magnitudes = copy.spreads * self._gain, copy.magnitudes * self._gain
        H = self._mixed(copy.H)
        return replace(copy, H=H, C=self.C, spreads=spreads, magnitudes=magnitudes)

    def long_qr(self, units: Array) -> LongFactors:
        plain = self._plain.long_qr(units)
        top = BlockedQR(self._mixed(plain.R.T).T)
        return LongFactors(top.R, self.C, lambda B: plain.expand(top.expand(B)))

    def _mixed(self, B: Array) -> Array:
        mixed = product(self._L, product(self._R.T, B))
        mixed += self._diagonal * B
        return mixed


def in_units(X: Any, codes: Indices, units: Array) -> Samples:
    """Return the samples of ``X / units``."""
    if sparse.issparse(X):
        X = sparse.csr_array(X, dtype=np.float64, copy=True)
        X.data /= units[X.indices]
        return inputs.as_samples(X, codes)
    return inputs.as_samples(X / units, codes) if inputs.is_lazy(X) else _Rescaled(X, codes, units)


class _Rescaled(Samples):
    """A wide array that is centred and divided as each block is read."""

    def __init__(self, X: Any, codes: Indices, units: Array) -> None:
        plain = inputs.as_samples(X, codes)
        self._X, self._codes, self._units, self._shift = X, codes, units, plain.mean
        self.spreads, self.magnitudes = plain.spreads / units, plain.magnitudes / units

    @property
    def shape(self) -> tuple[int, int]:
        return self._X.shape

    def gram(self) -> Array:
        return sum_of_grams((block for _, block in self._blocks()), len(self._X))

    def times(self, W: Array) -> Array:
        result = np.zeros((len(self._X), W.shape[1]))
        for columns, block in self._blocks():
            result += product(block, W[columns])
        return result

    def transposed_times(self, A: Array) -> Array:
        result = np.empty((self.shape[1], A.shape[1]), order="F")
        for columns, block in self._blocks():
            result[columns] = product(block.T, A)
        return result

    def for_qr(self) -> Samples:
        return centre(self._X / self._units, self._codes)

    def long_qr(self, units: Array) -> LongFactors:
        return self.for_qr().long_qr(units)

    def _blocks(self) -> Iterator[tuple[slice, Array]]:
        """The mean's rounding error is the same in each row, and ``Reweighted`` takes it out."""
        divisors = as_units(self._units * (self.spreads > 0))
        for columns in slabs(*self.shape):
            block = np.subtract(self._X[:, columns], self._shift[columns], dtype=np.float64)
            block /= divisors[columns]
            yield columns, block
