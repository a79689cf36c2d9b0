"""Parquet, through pyarrow."""

from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import Any

from reference.files import limits
from reference.files.cells import Cell
from reference.files.formats import extra
from reference.files.grid import Form, Grid, Rows

BATCH_CELLS = 2**18
NARROW_TYPES = {"float": "float32"} | {
    f"{sign}int{bits}": f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32)
}


def read(path: Path) -> Grid:
    with _open(path) as file:
        limits.require_cells(file.metadata.num_rows * file.metadata.num_columns)
        types = [NARROW_TYPES.get(str(each), "float64") for each in file.schema_arrow.types]
        index, ranges = _index(file)
        names = [*file.schema_arrow.names, *ranges]
    numbers = [j for j, name in enumerate(names, start=1) if name in index or j > len(types)]
    form = Form(has_header=True, types=dict(enumerate(types, start=1)), index=numbers)
    return Grid.of(partial(_rows, path, ranges), form)


def _index(file: Any) -> tuple[set[str], dict[str, range]]:
    """Return pandas' index: the columns that hold it, or the range that it describes instead."""
    levels = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    ranges = {
        str(each["name"] or f"__index_level_{i}__"): range(
            each["start"], each["stop"], each["step"]
        )
        for i, each in enumerate(levels)
        if isinstance(each, dict)
    }
    # A program that filters the rows, or makes a column of the index, may leave the description.
    return {each for each in levels if isinstance(each, str)}, {
        name: numbers
        for name, numbers in ranges.items()
        if len(numbers) == file.metadata.num_rows and name not in file.schema_arrow.names
    }


def _open(path: Path) -> Any:
    parquet = extra.load("pyarrow.parquet", "Parquet")
    return parquet.ParquetFile(
        path, page_checksum_verification=True, pre_buffer=False, buffer_size=4096
    )


def _rows(path: Path, ranges: dict[str, range]) -> Rows:
    with _open(path) as file:
        names, numbers = file.schema_arrow.names, count(1)
        index = [map(str, each) for each in ranges.values()]
        yield 0, [*names, *ranges]
        # Each batch costs some time for every column, so a wide table gets larger ones.
        for batch in file.iter_batches(max(BATCH_CELLS // len(names), 32), use_threads=False):
            batch.validate(full=True)
            described = [islice(each, len(batch)) for each in index]
            for row in zip(*map(_cells, batch.columns), *described, strict=True):
                yield next(numbers), row


def _cells(column: Any) -> list[Cell]:
    if str(column.type) in ("double", "float", "halffloat"):
        return column.cast("double").fill_null(float("nan")).to_numpy().tolist()
    if str(column.type).startswith(("timestamp", "time", "date")):
        column = column.cast("string")
    return ["" if value is None else str(value) for value in column.to_pylist()]
