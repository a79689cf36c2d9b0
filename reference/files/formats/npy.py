"""NumPy's files. Shapes come from the headers."""

import math
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

import numpy as np
from numpy.lib import format as npy_format

from reference.files import limits
from reference.files.arrays import Archive, Shape
from reference.files.cells import DataError
from reference.files.formats import others


def npz(path: Path) -> Archive:
    headers = {}
    with ZipFile(path) as archive:
        for member in (name for name in archive.namelist() if name.endswith(".npy")):
            with archive.open(member) as file:
                headers[member.removesuffix(".npy")] = _header(file)
    if {"format", "shape", "data"} <= headers.keys() and headers.keys() & {
        "indptr",
        "row",
        "coords",
        "offsets",
    }:
        raise others.refusal(*others.SPARSE)

    def load(name: str) -> Any:
        _require_plain(name, *headers[name])
        with ZipFile(path) as archive, archive.open(f"{name}.npy") as file:
            array = npy_format.read_array(file, allow_pickle=False)
            # The checksum is tested at the end.
            if file.read(1):
                raise DataError(f"it is damaged: {name!r} is longer than its header says")
            return array

    return Archive({name: shape for name, (shape, _) in headers.items()}, load)


def npy(path: Path) -> Archive:
    with path.open("rb") as file:
        shape, dtype = _header(file)
    _require_plain(path.stem, shape, dtype)
    if dtype.names:
        raise others.refusal(*others.RECORDS)
    return Archive({path.stem: shape}, lambda _: np.load(path, allow_pickle=False))


def _header(file: IO[bytes]) -> tuple[Shape, np.dtype[Any]]:
    is_first = npy_format.read_magic(file) == (1, 0)
    read = npy_format.read_array_header_1_0 if is_first else npy_format.read_array_header_2_0
    shape, _, dtype = read(file)
    return shape, dtype


def _require_plain(name: str, shape: Shape, dtype: np.dtype[Any]) -> None:
    if dtype.hasobject:
        raise DataError(
            f"{name!r} holds Python objects, and nothing is ever unpickled. Save it with "
            ".astype(str) or .astype(float)"
        )
    limits.require_bytes(math.prod(shape) * dtype.itemsize, "unpacks to")
