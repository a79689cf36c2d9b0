"""Going through a Dask array slab by slab, on whichever scheduler is in force."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

T = TypeVar("T")

FAN_IN = 4
"""A worker holds this many results at a time, and each may be as large as a Gram matrix."""


def is_lazy(X: Any) -> bool:
    """Whether X is a Dask array. Asking does not import Dask."""
    return hasattr(X, "__dask_graph__") and hasattr(X, "map_blocks") and hasattr(X, "rechunk")


def as_array(values: Any) -> NDArray[Any]:
    """NumPy alone cannot convert a Dask array with query planning."""
    return np.asarray(values.compute() if is_lazy(values) else values)


def fold_slabs(
    X: Any, axis: int, task: Callable[[slice, Any], T], combine: Callable[[T, T], T]
) -> T:
    """Cut X along ``axis``, apply ``task(positions, slab)`` to each, and combine them in order."""
    from dask import delayed  # Dask is an extra.
    from dask.delayed import Delayed

    X = _in_slabs(X.map_blocks(as_matrix, meta=np.zeros((0, 0), X.dtype)), axis)
    # Arrays with query planning have no ``to_delayed``.
    graph, keys = dict(X.__dask_graph__()), [key for row in X.__dask_keys__() for key in row]
    # As a node of its own, the task and the arrays in it reach each worker once.
    work, run = delayed([task], traverse=False), delayed(_run)
    ends = np.cumsum(X.chunks[axis]).tolist()
    parts = [
        run(work, end - length, end, Delayed(key, graph))
        for key, length, end in zip(keys, X.chunks[axis], ends, strict=True)
    ]
    merge = delayed(partial(_merge, combine))
    while len(parts) > 1:
        parts = [merge(parts[i : i + FAN_IN]) for i in range(0, len(parts), FAN_IN)]
    return parts[0].compute()


def gathered(X: Any) -> Any:
    """Return X in the calling process. It is sparse if any of its chunks is."""
    if not is_lazy(X):
        return X
    return stacked(fold_slabs(X, 0, lambda _, slab: [slab], lambda a, b: a + b))


def stacked(parts: list[Any]) -> Any:
    """Return a copy of these rows, which is sparse if any part is."""
    if not any(map(sparse.issparse, parts)):
        return np.vstack(parts)
    return sparse.vstack([sparse.csr_array(A, dtype=np.float64) for A in parts], format="csr")


def as_matrix(chunk: Any) -> Any:
    """Dask can slice and join SciPy's CSR matrices, but not all of its other formats."""
    if isinstance(chunk, np.ndarray):
        return np.asarray(chunk)
    if hasattr(chunk, "tocsr"):
        return canonical(sparse.csr_matrix(chunk.tocsr()))
    name = type(chunk).__name__
    raise TypeError(f"A Dask array's chunks must be NumPy arrays or sparse matrices, not {name}.")


def canonical(X: Any) -> Any:
    """Return a CSR or CSC matrix with repeated entries added in their own type, as SciPy does."""
    if not X.has_canonical_format:
        X = X.copy()
        X.sum_duplicates()
    return X


def _in_slabs(X: Any, axis: int) -> Any:
    """Return X in chunks that span the other axis, and are no thinner than its short side."""
    least, across = min(X.shape), X.shape[1 - axis]
    if X.numblocks[1 - axis] == 1 and min(X.chunks[axis]) >= least:
        return X
    length = max(least, max(X.chunks[0]) * max(X.chunks[1]) // across)
    count = max(1, X.shape[axis] // length)
    lengths = (length,) * (count - 1) + (X.shape[axis] - length * (count - 1),)
    return X.rechunk({1 - axis: -1, axis: lengths})


def _run(work: list[Callable[[slice, Any], T]], start: int, end: int, slab: Any) -> T:
    """Workers do not inherit the caller's error state. Overflow is found in the results."""
    with np.errstate(all="ignore"):
        return work[0](slice(start, end), slab)


def _merge(combine: Callable[[T, T], T], results: list[T]) -> T:
    with np.errstate(all="ignore"):
        return reduce(combine, results)
