"""Users' data files. Nothing in them is run or unpickled.

``text`` and ``workbook`` turn a file into a ``grid`` of cells, ``table`` finds the samples in it,
and ``numbers`` reads the cells. ``arrays`` reads NumPy's and MATLAB's files, ``matrix`` reads a
projection matrix from any of these, and ``limits`` says how much of each.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from reference.arithmetic.float_types import Floats
from reference.files import arrays, limits, matrix, table, text, workbook
from reference.files.grid import DataError, DataSet, Grid, Layout

__all__ = ["DataError", "DataSet", "Layout", "read_data", "read_matrix"]

OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"\x80\x02": "a pickle",
    b"\x80\x03": "a pickle",
    b"\x80\x04": "a pickle",
    b"\x80\x05": "a pickle",
    b"PAR1": "a Parquet file",
    b"%PDF": "a PDF document",
}


def read_data(path: Path, layout: Layout) -> DataSet:
    """Return the labelled samples in a CSV, TSV, xlsx, npz or MATLAB file."""
    with _naming(path):
        content = _open(path, layout)
        if isinstance(content, Grid):
            data = table.samples(content, layout)
        else:
            data = arrays.samples(content, layout)
        limits.require_classes(len(set(data.y.tolist())))
        return data


def read_matrix(path: Path, data: DataSet, layout: Layout) -> Floats:
    """Return the projection matrix in a file, with a row for each feature of the data."""
    with _naming(path):
        content = _open(path, layout)
        if isinstance(content, Grid):
            return matrix.from_grid(content, data, layout)
        return matrix.from_arrays(content, data)


def _open(path: Path, layout: Layout) -> Grid | arrays.Archive:
    """Go by the first bytes, since names often say something else."""
    if not path.is_file():
        raise DataError("it is not a file" if path.exists() else "there is no such file")
    limits.require_bytes(path.stat().st_size)
    with path.open("rb") as file:
        start = file.read(8)
    if start.startswith(b"PK\x03\x04"):
        return workbook.read(path, layout) if workbook.is_one(path) else arrays.npz(path)
    if start.startswith(b"\x93NUMPY"):
        return arrays.npy(path)
    if start.startswith(b"MATLAB") or (path.suffix.lower() == ".mat" and b"\0" in start):
        return arrays.matlab(path)
    for magic, what in OTHER_FORMATS.items():
        if start.startswith(magic):
            raise DataError(f"it is {what}. Save it as CSV, TSV, xlsx, npz or MATLAB")
    return text.read(path, layout)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise DataError(f"Cannot use {path}: {error}.") from error
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror or error}.") from error
    except Exception as error:
        # Each library has its own exceptions for a damaged file, and none lists them.
        raise DataError(f"Cannot read {path}: it is damaged ({error!r}).") from error
