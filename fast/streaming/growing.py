"""Arrays that grow at one end without being copied each time."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fast.linalg.blas import Array

GROWTH = 1.5
SPARE_ROWS = 16


@dataclass
class _Buffer:
    array: Array
    used: int


class Growing:
    """An immutable array. ``append`` returns a longer one, which shares its memory if it can."""

    def __init__(self, array: Array, _buffer: _Buffer | None = None) -> None:
        self.array = array
        self._buffer = _buffer or _Buffer(array, len(array))

    @classmethod
    def start_of(cls, array: Array, rows: int) -> Self:
        """Take an array over. All but its first rows are wiped, and become spare room."""
        array[rows:] = 0
        return cls(array[:rows], _Buffer(array, rows))

    def append(self, rows: Array, limit: int) -> Self:
        """Return the array with more rows. It will never need room for more than ``limit``."""
        buffer, old, new = self._buffer, len(self.array), len(self.array) + len(rows)
        # If another array has grown from this one, the spare room is taken.
        if buffer.used != old or len(buffer.array) < new:
            room = min(limit, int(GROWTH * new) + SPARE_ROWS)
            buffer = _Buffer(np.zeros((room, *rows.shape[1:])), old)
            buffer.array[:old] = self.array
        buffer.array[old:new], buffer.used = rows, new
        return type(self)(buffer.array[:new], buffer)
