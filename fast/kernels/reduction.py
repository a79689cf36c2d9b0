"""Summarising a Dask array slab by slab, in one computation on the scheduler in force."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

Summary = TypeVar("Summary")

FAN_IN = 4
"""A worker holds this many summaries at a time, and each may be as large as a Gram matrix."""


def reduce_slabs(
    X: Any,
    axis: int,
    task: Callable[[slice], Callable[[Any], Summary]],
    combine: Callable[[Sequence[Summary]], Summary],
) -> Summary:
    """Cut X along ``axis``, apply ``task(positions)`` to each slab, and combine them in order."""
    from dask import delayed  # Dask is an extra.

    if X.numblocks[1 - axis] > 1:
        length = max(X.chunksize[0] * X.chunksize[1] // X.shape[1 - axis], min(X.shape))
        X = X.rechunk({axis: length, 1 - axis: -1})
    edges, run = np.cumsum([0, *X.chunks[axis]]), delayed(_quietly)
    parts = [
        run(task(slice(start, end)), slab)
        for (start, end), slab in zip(pairwise(edges), X.to_delayed().flat, strict=True)
        if end > start
    ]
    while len(parts) > 1:
        parts = [run(combine, parts[i : i + FAN_IN]) for i in range(0, len(parts), FAN_IN)]
    return parts[0].compute()


def _quietly(function: Callable[[Any], Summary], argument: Any) -> Summary:
    """Workers do not inherit the caller's error state. Overflow is found in the results."""
    with np.errstate(all="ignore"):
        return function(argument)
