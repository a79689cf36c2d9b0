"""Telling whether a memory-mapped file still holds what it did."""

from contextlib import suppress
from dataclasses import dataclass
from mmap import mmap
from typing import Any, Self

import numpy as np

from fast.linalg.blas import Array


@dataclass(frozen=True)
class Stamp:
    file_size: int
    row_sums: Array

    @classmethod
    def of(cls, X: Any) -> Self | None:
        """Return None unless X is a read-only view of a file."""
        size = None if X.flags.writeable else _file_size(X)
        return None if size is None else cls(size, _row_sums(X))

    def matches(self, X: Any) -> bool:
        # The size comes first, since reading past the end of a shortened file kills the process.
        return _file_size(X) == self.file_size and _row_sums(X).tobytes() == self.row_sums.tobytes()


def _file_size(X: Any) -> int | None:
    while isinstance(X, np.ndarray):
        X = X.base
    with suppress(OSError, ValueError):  # The mapping has no file, or is closed.
        return X.size() if isinstance(X, mmap) else None
    return None


def _row_sums(X: Any) -> Array:
    with np.errstate(all="ignore"):
        return X.sum(axis=1, dtype=np.float64)
