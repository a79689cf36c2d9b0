"""The frame of a MATLAB file of version 5 to 7: elements, each with a type and a size.

SciPy is shown one variable at a time. It cannot list a file that holds a string or a table, and it
crashes the process on an element whose type it does not expect.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from reference.files import limits
from reference.files.cells import DataError

HEADER_BYTES, TAG_BYTES, START_BYTES = 128, 8, 4096
MATRIX, COMPRESSED = 14, 15
PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
CELL, SPARSE, OBJECT = 1, 5, 17
PLAIN_CLASSES = range(4, 16)
IS_COMPLEX = 0x800


@dataclass(frozen=True)
class Variable:
    header: bytes
    """Of the file."""
    offset: int
    size: int
    is_compressed: bool

    @property
    def pair(self) -> struct.Struct:
        return _pair(self.header)

    def start(self, file: IO[bytes]) -> bytes:
        """Return enough for the name and the shape."""
        file.seek(self.offset)
        stored = file.read(min(self.size, START_BYTES))
        if self.is_compressed:
            return zlib.decompressobj().decompress(stored[TAG_BYTES:], START_BYTES)
        return stored

    def object_name(self, start: bytes) -> str | None:
        """An object has no shape, so its name comes second."""
        if self.pair.unpack_from(start, 2 * TAG_BYTES)[0] & 0xFF != OBJECT:
            return None
        _, name = next(_elements(memoryview(start)[3 * TAG_BYTES :], self.pair))
        return bytes(name).decode("latin-1")

    def alone(self, file: IO[bytes]) -> io.BytesIO:
        """Return a file of this variable, if it is safe to load."""
        file.seek(self.offset + TAG_BYTES * self.is_compressed)
        plain = file.read(self.size - TAG_BYTES * self.is_compressed)
        if self.is_compressed:
            size = TAG_BYTES + self.pair.unpack_from(self.start(file))[1]
            limits.require_bytes(size, "unpacks to")
            stream = zlib.decompressobj()
            plain = stream.decompress(plain, size + TAG_BYTES)
            _require(stream.eof)
        _require_sound(*next(_elements(memoryview(plain), self.pair)), self.pair)
        return io.BytesIO(self.header + plain)


def variables(file: IO[bytes]) -> list[Variable]:
    end, found = file.seek(0, io.SEEK_END), []
    file.seek(0)
    header = file.read(HEADER_BYTES)
    while (offset := file.tell()) < end:
        kind, size = _pair(header).unpack(file.read(TAG_BYTES))
        if file.seek(size, io.SEEK_CUR) > end:
            raise DataError("it is cut short")
        found.append(Variable(header, offset, TAG_BYTES + size, kind == COMPRESSED))
    return found


def _pair(header: bytes) -> struct.Struct:
    return struct.Struct("<II" if header.endswith(b"IM") else ">II")


def _elements(content: memoryview, pair: struct.Struct) -> Iterator[tuple[int, memoryview]]:
    while len(content) >= TAG_BYTES:
        kind, size = pair.unpack_from(content)
        if kind >> 16:  # Up to four bytes are packed into the tag.
            yield kind & 0xFFFF, content[4:TAG_BYTES][: kind >> 16]
            size = 0
        else:
            _require(TAG_BYTES + size <= len(content))
            yield kind, content[TAG_BYTES:][:size]
        content = content[TAG_BYTES + size + -size % 8 :]


def _require_sound(kind: int, content: memoryview, pair: struct.Struct) -> None:
    _require(kind == MATRIX)
    if not content:
        return
    (_, flags), (_, shape), _name, *parts = _elements(content, pair)
    _require(len(flags) == pair.size <= len(shape))
    word = pair.unpack(flags)[0]
    if word & 0xFF == CELL:
        for part in parts:
            _require_sound(*part, pair)
    elif word & 0xFF in PLAIN_CLASSES:
        expected = (3 if word & 0xFF == SPARSE else 1) + bool(word & IS_COMPLEX)
        _require([kind in PLAIN_TYPES for kind, _ in parts] == [True] * expected)
    else:
        raise DataError("a cell holds neither numbers nor text. Save the labels as cellstr")


def _require(is_sound: bool) -> None:
    if not is_sound:
        raise DataError("it is damaged: a variable does not have the parts that it declares")
