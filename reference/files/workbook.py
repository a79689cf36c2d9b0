"""Excel workbooks, through openpyxl."""

import warnings
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from reference.files import limits
from reference.files.grid import Cell, DataError, Grid, Layout, folded, listed
from reference.files.text import PADDING

INSTALL = 'pip install openpyxl, or install lda-oracle with its extra "tables"'


def is_one(path: Path) -> bool:
    with ZipFile(path) as archive:
        limits.require_bytes(sum(each.file_size for each in archive.infolist()), "unpacks to")
        return any(name.startswith("xl/") for name in archive.namelist())


def read(path: Path, layout: Layout) -> Grid:
    """Return the named sheet, the only one with content, or the only one that has the label."""
    try:
        from openpyxl import load_workbook
    except ImportError as error:
        raise DataError(f"a workbook needs openpyxl: {INSTALL}") from error

    # The warnings are about styles and extensions, which are not read.
    with (
        warnings.catch_warnings(action="ignore"),
        path.open("rb") as file,
        closing(load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        names = [sheet.title for sheet in book.worksheets]
        wanted = [name for name in names if folded(name) == folded(layout.sheet or name)]
        if not wanted:
            raise DataError(f"it has no sheet {layout.sheet!r}, only {listed(names)}")
        counted = [0]
        sheets = {name: rows for name in wanted if (rows := list(_rows(book[name], counted)))}
    labelled = [name for name, rows in sheets.items() if _mentions(rows, layout.label)]
    candidates = labelled or list(sheets)
    if len(candidates) > 1:
        raise DataError(f"the table could be on {listed(candidates)}. Name its --sheet")
    return Grid.of(sheets[candidates[0]] if candidates else [])


def _rows(sheet: Any, counted: list[int]) -> Iterator[tuple[int, list[Cell]]]:
    # Writers often declare a wrong size, and openpyxl would cut or pad the rows to it.
    sheet.reset_dimensions()
    before, rows, width = counted[0], 0, 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        if values.count(None) < len(values):
            rows, width = rows + 1, max(width, len(values))
            counted[0] = before + rows * width
            limits.require_cells(counted[0])
            yield number, [_cell(value) for value in values]


def _cell(value: Any) -> Cell:
    if type(value) in (int, float):
        return float(value)
    return "" if value is None else str(value).strip(PADDING)


def _mentions(rows: list[tuple[int, list[Cell]]], label: str) -> bool:
    names = (cell for _, row in rows for cell in row if isinstance(cell, str))
    return folded(label) in map(folded, names)
