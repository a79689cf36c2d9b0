"""Wide samples with weights, as an operator that leaves X as it is."""

from dataclasses import replace

import numpy as np
from scipy.linalg import blas

from fast.linalg.blas import Array, Indices, product
from fast.samples.centred import Centred
from fast.samples.interface import Samples, class_contrasts


class Weighted(Samples):
    """``H = M H_0``, with ``H.T H = n (S_b + sum(share_i f_i^2 S_i))`` under the samples' weights.

    Sample x of class i, with the share s of all weight, becomes ``f_i (x - c_i) + c_i - c`` times
    ``sqrt(n s)``. A reflection then centres these rows, as the solvers expect. So M is a diagonal
    plus ``L R.T``, of k + 1 columns each, and sparse data stays sparse.
    """

    def __init__(
        self, plain: Samples, codes: Indices, weights: Array, factors: Array, P: Array | None = None
    ) -> None:
        """``factors`` are the f_i, and P multiplies ``C.T H``, the root of S_b."""
        self._plain, n, k = plain, len(codes), len(factors)
        class_weights, E = np.bincount(codes, weights), np.eye(k)[codes]
        shares = class_weights / class_weights.sum()
        contrasts = class_contrasts(shares)
        averaging = E * (weights / class_weights[codes])[:, None]
        roots = np.sqrt(n * (weights / class_weights.sum()))[:, None]
        u = (roots + 1) / np.sqrt(np.square(roots + 1).sum() / 2)  # I - u u.T is the reflection.
        self._diagonal = roots * factors[codes, None]
        pulls = np.diag(1 - factors) - shares
        if P is not None:
            pulls += contrasts @ (P - np.eye(k - 1)) @ (contrasts.T * shares)
        L = roots * pulls[codes]
        reflected = self._diagonal * u + product(averaging, product(L.T, u))
        self._L, self._R = np.hstack([L, -u]), np.hstack([averaging, reflected])
        C = roots / np.sqrt(n) * contrasts[codes]
        self.C = C - u * (u * C).sum(axis=0)

        # Rounding errors are those of the plain samples, times the largest row factor.
        self._gain = float(roots.max())
        self.spreads, self.accuracy = plain.spreads * self._gain, plain.accuracy.mapped(self._grown)

    @property
    def shape(self) -> tuple[int, int]:
        return self._plain.shape

    @property
    def error_scales(self) -> Array:
        return self._grown(self._plain.error_scales)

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

    def condensed(self) -> Centred:
        plain = self._plain.condensed()
        spreads, accuracy = self._grown(plain.spreads), plain.accuracy.mapped(self._grown)
        return replace(plain, H=self._mixed(plain.H), C=self.C, spreads=spreads, accuracy=accuracy)

    def _grown(self, errors: Array) -> Array:
        return errors * self._gain

    def _mixed(self, B: Array) -> Array:
        mixed = product(self._L, product(self._R.T, B))
        mixed += self._diagonal * B
        return mixed
