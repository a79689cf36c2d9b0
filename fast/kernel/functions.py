"""A kernel with one of its arguments fixed at some training samples, the landmarks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.metrics.pairwise import pairwise_kernels

from fast.linalg.blas import Array, Indices, column_norms
from fast.linalg.records import Record
from fast.samples.interface import Samples
from fast.samples.reading import dense

BY_DISTANCE = ("rbf", "laplacian")
WITH_GAMMA = (*BY_DISTANCE, "chi2", "poly", "polynomial", "sigmoid")
NAMES = (*WITH_GAMMA, "additive_chi2", "cosine", "linear", "precomputed")
BLOCK_ENTRIES = 2**20
LEAST_ROWS = 256
"""scikit-learn passes over all landmarks for each block, which fewer rows would not repay."""
MEDIAN_OF = 15
FAR = 1e3
"""Beyond this gamma times a squared length, no origin is near all landmarks. The rbf kernel of
dense samples then takes differences, which is slower than products and does not cancel."""


@dataclass(frozen=True)
class Kernel(Record, kind="kernel"):
    function: Any
    """One of ``NAMES``, or a callable."""
    parameters: dict[str, Any]
    indices: Indices
    """The landmarks' places among the training samples."""
    landmarks: Any = None
    origin: Array | None = None
    """What is subtracted from every sample, the landmarks too."""

    @classmethod
    def at(cls, X: Any, indices: Indices, function: Any, parameters: dict[str, Any]) -> Self:
        kernel = cls(function, parameters, indices)
        if kernel.is_precomputed:
            return kernel
        if function == "rbf":
            # scikit-learn expands the squared distance, which cancels far from the origin. A
            # median ignores outliers, and is zero for a sparse feature.
            some = dense(X[indices[:: math.ceil(len(indices) / MEDIAN_OF)]]).astype(np.float64)
            kernel = replace(kernel, origin=np.sort(some, axis=0)[len(some) // 2])
        return replace(kernel, landmarks=kernel._moved(X[indices]))

    @property
    def is_precomputed(self) -> bool:
        return isinstance(self.function, str) and self.function == "precomputed"

    def mapped(self, X: Any, change: Callable[[Array], Array], width: int) -> Array:
        """Return ``change`` of the values between X and the landmarks, a few rows at a time."""
        step = max(LEAST_ROWS, BLOCK_ENTRIES // len(self.indices))
        result = np.empty((X.shape[0], width))
        for start in range(0, len(result), step):
            result[start : start + step] = change(self._values(X[start : start + step]))
        return result

    def _values(self, X: Any) -> Array:
        if self.is_precomputed:
            return dense(X[:, self.indices]).astype(np.float64)
        # A callable gets its samples in the form that they had in the fit.
        X = sparse.csr_array(X) if sparse.issparse(self.landmarks) else dense(X)
        with np.errstate(all="ignore"):
            K = self._evaluated(self._moved(X))
        if not np.isfinite(K).all():
            raise ValueError(
                "The kernel gives NaN or infinity on these samples. Scale X down, or check the "
                "kernel and its parameters."
            )
        return K

    def _evaluated(self, X: Any) -> Array:
        if self.origin is not None and not sparse.issparse(X):
            gamma = self.parameters["gamma"]
            if gamma * column_norms(self.landmarks.T).max() ** 2 > FAR:
                return np.exp(-gamma * cdist(X, self.landmarks, "sqeuclidean"))
        return pairwise_kernels(
            X, self.landmarks, self.function, filter_params=True, **self.parameters
        )

    def _moved(self, X: Any) -> Any:
        X = X.astype(np.float64)
        if not sparse.issparse(X):
            return X if self.origin is None else X - self.origin
        if self.origin is not None:
            X = X - sparse.csr_array(np.ones((X.shape[0], 1))) @ sparse.csr_array(self.origin[None])
        if self.function == "laplacian":  # scikit-learn takes no longer indices for it.
            X.indices, X.indptr = sparse.safely_cast_index_arrays(X, np.int32)
        return X


@np.errstate(all="ignore")
def default_gamma(name: str, data: Samples) -> float:
    """Return the gamma that makes the kernel's argument about 1, whatever the unit of X."""
    variances = np.square(data.spreads) / data.shape[0]
    if name == "rbf":
        size = variances.sum()
    elif name == "laplacian":
        size = data.spreads.sum() / np.sqrt(data.shape[0])
    elif name == "chi2":
        size = (variances / np.abs(data.mean))[data.mean != 0].sum() or 1.0
    else:
        size = variances.sum() + np.square(data.mean).sum()
    if not 1e-300 < size < 1e300:
        raise ValueError(
            f"X is too {'small' if size < 1 else 'large'} for the {name} kernel: its gamma would "
            "leave the range of float64. Scale X, as StandardScaler does."
        )
    return float(1 / size)
