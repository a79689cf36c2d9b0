"""Compressed files. Each is unpacked once, to the disk, since a table is read several times."""

import bz2
import gzip
import lzma
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from reference.files import limits
from reference.files.cells import DataError, listed

ZIP = b"PK\x03\x04"
STREAMS: dict[bytes, Callable[[Path], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
BLOCK = 2**20


def members(path: Path) -> list[str]:
    """Return the files in a zip archive, but for those that macOS adds."""
    with ZipFile(path) as archive:
        names = [each.filename for each in archive.infolist() if not each.is_dir()]
    return [name for name in names if not re.search(r"^__MACOSX/|\.DS_Store$", name)]


def is_one(path: Path, start: bytes) -> bool:
    if start.startswith(ZIP):
        return not any(re.search(r"\.npy$|^xl/|^content\.xml$", name) for name in members(path))
    return any(re.match(pattern, start) for pattern in STREAMS)


def unpack(path: Path, start: bytes, folder: Path) -> Path:
    if not start.startswith(ZIP):
        opener = next(STREAMS[pattern] for pattern in STREAMS if re.match(pattern, start))
        with opener(path) as stream:
            return _copy(stream, folder, path.stem)
    if len(names := members(path)) != 1:
        raise DataError(f"it holds {listed(names) or 'nothing'}. Unzip it, and name one file")
    with ZipFile(path) as archive:
        member = archive.getinfo(names[0])
        if member.flag_bits & 1:
            raise DataError("it has a password. Unzip it first")
        limits.require_bytes(member.file_size, "unpacks to")
        with archive.open(member) as stream:
            return _copy(stream, folder, names[0])


def _copy(stream: Any, folder: Path, name: str) -> Path:
    # Only the ending is kept, so that no name in an archive chooses where this is written.
    target = folder / ("data.mat" if name.lower().endswith(".mat") else "data")
    with target.open("wb") as file:
        while block := stream.read(BLOCK):
            limits.require_bytes(file.tell() + len(block), "unpacks to at least")
            file.write(block)
    return target
