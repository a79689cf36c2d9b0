"""Users' data files. Nothing in them is run or unpickled.

``formats`` turns a file into a ``grid`` of cells, or into named ``arrays``. In a grid, ``header``
and ``table`` find the samples, and ``block`` reads their ``numbers``. ``samples`` makes a data set
from either, and ``matrix`` a projection matrix. Every choice on the way goes into an ``Account``.
"""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from reference.arithmetic.float_types import Floats
from reference.files import arrays, formats, label_files, matrix, samples, table
from reference.files.cells import DataError
from reference.files.grid import Grid
from reference.files.reading import Account, DataSet, Layout

__all__ = ["Account", "DataError", "DataSet", "Layout", "read_data", "read_matrix"]

OUT_OF_MEMORY = "the memory ran out. Allow more, or take a part of the data"


def read_data(path: Path, layout: Layout) -> DataSet:
    """Return the labelled samples in a file."""
    account = Account()
    given = _read_labels(layout.labels_file, layout, account) if layout.labels_file else None
    with _naming(path), formats.opened(path, layout, account) as content:
        if isinstance(content, Grid):
            found = table.samples(content, layout, given, account)
        else:
            found = arrays.samples(content, layout, given, account)
        return samples.data_set(found, layout, account)


def read_matrix(
    path: Path, data: DataSet, layout: Layout, account: Account | None = None
) -> Floats:
    """Return the projection matrix in a file, with a row for each feature of the data."""
    account = account or Account()
    with _naming(path), formats.opened(path, layout, account) as content:
        if isinstance(content, Grid):
            return matrix.from_grid(content, data, layout, account)
        return matrix.from_arrays(content, data, account)


def _read_labels(path: Path, layout: Layout, account: Account) -> label_files.LabelFile:
    # The other options describe the data's file.
    own, plain = (
        Account(),
        Layout(layout.label, encoding=layout.encoding, drop_missing=layout.drop_missing),
    )
    with _naming(path), formats.opened(path, plain, own) as content:
        account.read_as += [f"{path.name}: {words}" for words in own.read_as]
        for reason, things in own.left_out.items():
            account.leave_out(f"{reason} of {path.name}", things)
        if isinstance(content, Grid):
            found = label_files.from_grid(path.name, content, plain, account)
        else:
            found = label_files.from_arrays(path.name, content, plain)
    return replace(found, samples_in_columns=layout.samples_in_columns)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise DataError(f"Cannot use {path}: {error}.") from error
    except Exception as error:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            cause = OUT_OF_MEMORY
        elif isinstance(error, OSError) and error.strerror and error.errno != errno.EINVAL:
            cause = error.strerror
        else:  # Each library has its own exceptions for a damaged file, and none lists them.
            cause = f"it is damaged ({type(error).__name__}: {str(error)[:200].strip()})"
        raise DataError(f"Cannot read {path}: {cause}.") from error
