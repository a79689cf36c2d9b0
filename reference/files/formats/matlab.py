"""MATLAB's files, through SciPy and h5py."""

import io
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import scipy  # Its submodules load when they are used.

from reference.files.arrays import Archive, Shape
from reference.files.cells import DataError
from reference.files.formats import extra

HEADER_BYTES = 128
START_BYTES = 4096
"""Of a variable: enough for its name and shape."""
COMPRESSED, OBJECT = 15, 17
"""The format's codes for a kind of element, and for a class of array."""


def read(path: Path) -> Archive:
    with path.open("rb") as file:
        version = scipy.io.matlab.matfile_version(file)[0]
        if version == 2:
            return _hdf5(path)
        listing = list(_variables(file)) if version else scipy.io.whosmat(file)
    kinds = {name: kind for name, _, kind in listing}

    def load(name: str) -> Any:
        if kinds[name] in ("struct", "object", "opaque", "function", "unknown"):
            raise DataError(f"{name!r} is a MATLAB {kinds[name]}. Save it as numbers or cellstr")
        with path.open("rb") as file:
            return scipy.io.loadmat(file, variable_names=[name], spmatrix=False)[name]

    shapes = {name: tuple(shape) for name, shape, _ in listing if name != "__function_workspace__"}
    return Archive(shapes, load)


def _variables(file: IO[bytes]) -> Iterator[tuple[str, Shape, str]]:
    """Show SciPy one variable at a time, since it cannot list a string, a table or their kin."""
    end = file.seek(0, io.SEEK_END)
    file.seek(0)
    header = file.read(HEADER_BYTES)
    pair = struct.Struct("<II" if header.endswith(b"IM") else ">II")
    while tag := file.read(pair.size):
        kind, size = pair.unpack(tag)
        if (following := file.tell() + size) > end:
            raise DataError("it is cut short")
        start = file.read(min(size, START_BYTES))
        plain = zlib.decompressobj().decompress(start, 256) if kind == COMPRESSED else tag + start
        if pair.unpack_from(plain, 16)[0] & 0xFF == OBJECT:
            # Its name follows the flags. One of up to four letters is packed into its tag.
            packed, length = pair.unpack_from(plain, 24)
            name = plain[28:][: packed >> 16] if packed >> 16 else plain[32:][:length]
            yield name.decode("latin-1"), (), "object"
        else:
            yield from scipy.io.whosmat(io.BytesIO(header + tag + start))
        file.seek(following)


def _hdf5(path: Path) -> Archive:
    """Version 7.3, which stores each matrix transposed."""
    h5py = extra.load("h5py", "MATLAB's version 7.3")

    def is_plain(stored: Any) -> bool:
        if not hasattr(stored, "shape") or "MATLAB_object_decode" in stored.attrs:
            return False
        is_text = stored.attrs.get("MATLAB_class") == b"char"
        # Those last two would be read from other files.
        return stored.dtype.kind in "biuf" and not (is_text or stored.external or stored.is_virtual)

    def load(name: str) -> Any:
        with h5py.File(path) as file:
            if not is_plain(file[name]):
                raise DataError(f"{name!r} is no plain matrix of numbers. Save it with -v7")
            return file[name][()].T

    with h5py.File(path) as file:
        own = [name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)]
        own = [name for name in own if not name.startswith("#")]
        return Archive({n: file[n].shape[::-1] if is_plain(file[n]) else () for n in own}, load)
