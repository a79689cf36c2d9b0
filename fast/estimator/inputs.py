"""Arrays, memory-mapped files, sparse matrices and Dask arrays as an estimator's input."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from sklearn.utils import Tags, get_tags
from sklearn.utils.validation import validate_data

from fast.estimator.state import Estimator
from fast.estimator.validation import class_labels, encode, require_two_classes
from fast.linalg.blas import Array
from fast.linalg.memory import require_room_for_gram
from fast.samples.labelled import Labelled
from fast.samples.reading import BLOCK_BYTES, require_finite
from fast.samples.resolution import Resolution
from fast.samples.slabs import as_matrix, canonical, gathered, is_lazy


class TakesSparse:
    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.input_tags.sparse = True
        return tags


def read(estimator: Estimator, X: Any, *, reset: bool) -> Any:
    """Return X as a matrix of real numbers, uncopied. Its users find NaN as they pass over it."""
    # scikit-learn's checks take longer than a small fit, or than predicting one sample.
    if _is_plain(X) and not hasattr(estimator, "feature_names_in_"):
        if reset:
            estimator.n_features_in_ = X.shape[1]
        if X.shape[1] == getattr(estimator, "n_features_in_", None):
            return X
    if is_lazy(X):
        X = _with_known_chunks(X)
        if not _is_real_matrix(X):
            raise ValueError(f"X must be a matrix of real numbers, not {X.shape} of {X.dtype}.")
        return validate_data(estimator, X, reset=reset, skip_check_array=True)
    if np.ma.is_masked(X):
        raise ValueError("X has masked entries. Drop or impute those values.")
    if hasattr(X, "columns") and hasattr(X, "sparse") and any(t.fill_value != 0 for t in X.dtypes):
        X = X.sparse.to_dense()
    X = _in_a_form_taken(estimator, X)
    X = validate_data(
        estimator, X, reset=reset, accept_sparse=("csr", "csc"), ensure_all_finite=False
    )
    X = _in_a_form_taken(estimator, X)  # A DataFrame of sparse columns is sparse only now.
    X = X if isinstance(X, np.ndarray) else canonical(X)
    return X if _is_real_matrix(X) else X.astype(np.float64)


def local(estimator: Estimator, X: Any) -> Any:
    """Return what ``read`` did in the calling process, with NaN and infinity refused."""
    X = _in_a_form_taken(estimator, gathered(X))
    require_finite(X)
    return X


def chunk(
    estimator: Estimator, X: Any, y: ArrayLike | None, *, reset: bool
) -> tuple[Any, NDArray[Any], Resolution]:
    """Return the samples as ``read`` does, their labels, and how finely they are resolved."""
    samples = read(estimator, X, reset=reset)
    dtypes = list(X.dtypes) if hasattr(X, "columns") and hasattr(X, "dtypes") else [samples.dtype]
    resolution = Resolution.of(estimator.resolution, samples, dtypes)
    return samples, class_labels(estimator, y, samples.shape[0]), resolution


def labelled(estimator: Estimator, X: Any, y: ArrayLike, *, may_be_lazy: bool = False) -> Labelled:
    """Return the samples of a ``fit``, and set ``classes_``."""
    samples, labels, resolution = chunk(estimator, X, y, reset=True)
    estimator.classes_, codes = encode(labels)
    require_two_classes(estimator.classes_)
    require_room_for_gram(samples.shape)
    if is_lazy(samples) and not may_be_lazy:
        samples = local(estimator, samples)
    return Labelled(samples, codes, None, resolution)


def affine(X: Any, centre: Array, G: Array, *, centre_first: bool = True) -> Any:
    """Return ``(X - centre) @ G``, lazily for a Dask array.

    Sparse X is multiplied first, and so is a large one unless ``centre_first`` is set. That is
    quicker, and costs as much accuracy as rounding X did.
    """
    if is_lazy(X):
        chunks, meta = (X.chunks[0], (1,) * X.numblocks[1], (G.shape[1],)), np.zeros((0, 0, 0))
        share = partial(_affine_share, np.cumsum([0, *X.chunks[1]]), centre, G)
        return X.map_blocks(share, new_axis=2, chunks=chunks, meta=meta).sum(axis=1)
    if sparse.issparse(X):
        require_finite(X)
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


def _affine_share(
    edges: NDArray[Any], centre: Array, G: Array, block: Any, block_id: tuple[int, ...] = (0, 0)
) -> Array:
    own = slice(edges[block_id[1]], edges[block_id[1] + 1])
    return affine(as_matrix(block), centre[own], G[own])[:, None]


def _with_known_chunks(X: Any) -> Any:
    if not np.isnan(X.size):
        return X
    if not hasattr(X, "compute_chunk_sizes"):
        raise ValueError("The Dask array's chunks have unknown sizes. Make it from known ones.")
    return X.copy().compute_chunk_sizes()


def _in_a_form_taken(estimator: Estimator, X: Any) -> Any:
    if sparse.issparse(X) and not get_tags(estimator).input_tags.sparse:
        raise TypeError(
            f"X is sparse, and {type(estimator).__name__} needs dense data. Pass X.toarray(), or "
            "use an estimator that takes sparse input, such as ULDA, LDA or RLDA."
        )
    return X


def _is_plain(X: Any) -> bool:
    return type(X) is np.ndarray and _is_real_matrix(X)


def _is_real_matrix(X: Any) -> bool:
    return X.ndim == 2 and 0 not in X.shape and X.dtype.kind in "fiub" and X.dtype.itemsize <= 8
