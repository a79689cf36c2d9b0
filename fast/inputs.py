"""Arrays, memory-mapped files, sparse matrices and Dask arrays as an estimator's input."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.base import BaseEstimator
from sklearn.utils import get_tags
from sklearn.utils.validation import validate_data

from fast.kernels.blas import Array, Indices
from fast.kernels.blocks import Blocks
from fast.kernels.reading import BLOCK_BYTES, require_finite
from fast.kernels.samples import Samples


def is_lazy(X: Any) -> bool:
    """Whether X is a Dask array. Asking does not import Dask."""
    return hasattr(X, "__dask_graph__") and hasattr(X, "map_blocks") and hasattr(X, "rechunk")


def read(estimator: BaseEstimator, X: Any, *, reset: bool) -> Any:
    """Return X as a matrix of real numbers, uncopied. Its users find NaN as they pass over it."""
    # scikit-learn's checks take longer than a small fit, or than predicting one sample.
    if _is_plain(X) and not hasattr(estimator, "feature_names_in_"):
        if reset:
            estimator.n_features_in_ = X.shape[1]
        if X.shape[1] == estimator.n_features_in_:
            return X
    if is_lazy(X):
        X = X.copy().compute_chunk_sizes() if np.isnan(X.size) else X
        if not _is_real_matrix(X):
            raise ValueError(f"X must be a matrix of real numbers, not {X.shape} of {X.dtype}.")
        return validate_data(estimator, X, reset=reset, skip_check_array=True)
    formats = ("csr", "csc") if get_tags(estimator).input_tags.sparse else False
    X = validate_data(estimator, X, reset=reset, accept_sparse=formats, ensure_all_finite=False)
    return X if _is_real_matrix(X) else X.astype(np.float64)


def as_samples(X: Any, codes: Indices) -> Samples:
    if not is_lazy(X):
        return Blocks(X, codes)
    from fast.kernels.distributed import Distributed  # Dask is an extra.

    return Distributed(X, codes)


def affine(X: Any, centre: Array, G: Array, *, centre_first: bool = True) -> Any:
    """Return ``(X - centre) @ G``, lazily for a Dask array.

    Sparse X is multiplied first, and so is a large one unless ``centre_first`` is set. That is
    quicker, and costs as much accuracy as rounding X did.
    """
    if is_lazy(X):
        from fast.kernels.distributed import checked

        return (X.map_blocks(checked, meta=X._meta) - centre) @ G
    if sparse.issparse(X):
        require_finite(X.data)
        return X @ G - centre @ G
    step = max(16, BLOCK_BYTES // (8 * X.shape[1]))
    if len(X) <= step:
        require_finite(X)
        return (X - centre) @ G
    # A column of ones sums each row, which shows a NaN without another pass over X.
    widened = np.column_stack([G, np.ones(len(G))])

    def multiplied(block: Any) -> Array:
        with np.errstate(invalid="ignore", over="ignore"):
            scores = widened.T @ (block - centre if centre_first else block).T
        if not np.isfinite(scores[-1]).all():
            require_finite(block)
        if not centre_first:
            scores[:-1] -= (centre @ G)[:, None]
        return scores[:-1].T

    if not centre_first and X.dtype == np.float64:
        return multiplied(X)  # There is no copy to keep small.
    result = np.empty((len(X), G.shape[1]))
    for start in range(0, len(X), step):
        result[start : start + step] = multiplied(X[start : start + step])
    return result


def by_rows(function: Callable[[Array], NDArray[Any]], scores: Any) -> Any:
    """Apply a function that treats each row on its own, lazily for a Dask array."""
    if not is_lazy(scores):
        return function(scores)
    example, scores = function(np.zeros((1, scores.shape[1]))), scores.rechunk({1: -1})
    chunks = (scores.chunks[0], *example.shape[1:])
    dropped = [] if example.ndim == 2 else [1]
    return scores.map_blocks(function, chunks=chunks, drop_axis=dropped, meta=example[:0])


def _is_plain(X: Any) -> bool:
    return type(X) is np.ndarray and _is_real_matrix(X)


def _is_real_matrix(X: Any) -> bool:
    return X.ndim == 2 and 0 not in X.shape and X.dtype.kind in "fiub" and X.dtype.itemsize <= 8
