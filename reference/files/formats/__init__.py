"""A module a format. The first bytes choose it, since names often say something else."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from reference.files import limits
from reference.files.arrays import Archive
from reference.files.cells import DataError
from reference.files.formats import (
    arff,
    genes,
    libsvm,
    matlab,
    npy,
    others,
    packed,
    parquet,
    text,
    workbook,
)
from reference.files.grid import Grid
from reference.files.reading import Account, Layout

START_BYTES = 512
MOST_LAYERS = 3


@contextmanager
def opened(path: Path, layout: Layout, account: Account) -> Iterator[Grid | Archive]:
    """Yield a file's content, which can be read until the block ends."""
    if path.is_dir() and any(any(path.glob(f"{'*/' * depth}*.parquet")) for depth in range(3)):
        raise others.refusal(*others.PARQUET_FOLDER)
    if not path.is_file():
        raise DataError("it is not a file" if path.exists() else "there is no such file")
    limits.require_bytes(path.stat().st_size)
    with ExitStack() as stack:

        def scratch() -> Path:
            return Path(stack.enter_context(TemporaryDirectory(prefix="lda-oracle-")))

        for _ in range(MOST_LAYERS):
            if not packed.is_one(path, _start(path)):
                break
            path = packed.unpack(path, _start(path), scratch())
        if workbook.is_one(path, start := _start(path)):
            yield workbook.read(path, layout, scratch(), account)
        else:
            yield _binary(path, start) or _text(path, layout, account)


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(START_BYTES)


def _binary(path: Path, start: bytes) -> Grid | Archive | None:
    if start.startswith(packed.ZIP):
        return npy.npz(path)
    if start.startswith(b"\x93NUMPY"):
        return npy.npy(path)
    if re.match(rb"MATLAB \d", start) or (path.suffix.lower() == ".mat" and b"\0" in start[:8]):
        return matlab.read(path)
    if start.startswith(b"PAR1") and b"\0" in start:
        return parquet.read(path)
    others.refuse(start)
    return None


def _text(path: Path, layout: Layout, account: Account) -> Grid | Archive:
    file = text.TextFile.of(path, layout, account)
    if genes.is_gct(file.start):
        return genes.gct(file, account)
    if genes.is_series_matrix(file.start):
        return genes.series_matrix(file, account)
    if arff.is_one(file.start):
        return arff.read(file)
    if libsvm.is_one(file.start):
        return libsvm.read(path, account)
    return text.read(file, account)
