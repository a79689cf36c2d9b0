"""Numbers as people write them. One file has one decimal mark."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from reference.arithmetic.float_types import Floats
from reference.files.grid import Cell, DataError, Grid, folded, quoted

MISSING = {"", "na", "n/a", "nan", "null", "none", "?", "-", ".", "#n/a", "<na>"}
GROUP_MARKS = " '\u2019\xa0\u2009\u202f"
SPELLINGS = {
    decimal: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{GROUP_MARKS}]\d{{3}})+)(?:[{decimal}]\d*)?"
        rf"|[{decimal}]\d+)(?:[eEdD][+-]?\d+)?"
    )
    for decimal, other in (".,", ",.")
}
QUANTITY = re.compile(r"\W{0,3}\d[\d.,' ]*(?:[eE][+-]?\d+)?\s?\D{0,4}")
"""A number, perhaps with a currency or a unit: not a name, even where it cannot be read."""


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and folded(cell) in MISSING


def is_name(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_missing(cell) and not QUANTITY.fullmatch(cell)


def is_text(cells: Iterable[Cell]) -> bool:
    """Whether these are names or remarks. One number among them makes them a spoiled feature."""
    has_a_name = False
    for cell in cells:
        if not is_missing(cell):
            if not is_name(cell):
                return False
            has_a_name = True
    return has_a_name


def value(cell: Cell, decimal: str) -> float | None:
    """Return the nearest float64, or None if the cell is no number."""
    if not isinstance(cell, str):
        return cell
    text = cell.replace("\N{MINUS SIGN}", "-")
    if not SPELLINGS[decimal].fullmatch(text):
        return None
    digits = re.sub(rf"[^\d{decimal}eEdD+-]", "", text).replace(decimal, ".")
    return float(re.sub("[dD]", "e", digits))


def block(
    grid: Grid, rows: Sequence[int], columns: Sequence[int], decimal: str | None, advice: str = ""
) -> Floats:
    """Return these cells as numbers. If row 0 is not among them, it names the columns."""

    def place(i: int, j: int) -> str:
        name = grid.cells[0][j] if rows[0] else ""
        return f"{grid.place(i, j, name)} holds {quoted(grid.cells[i][j])}"

    decimal = decimal or _decimal_mark(grid, rows, columns, place)
    numbers = np.empty((len(rows), len(columns)))
    for target, i in zip(numbers, rows, strict=True):
        cells = [grid.cells[i][j] for j in columns]
        if _fill_quickly(target, cells, decimal):
            continue
        for position, (j, cell) in enumerate(zip(columns, cells, strict=True)):
            number = value(cell, decimal)
            if number is None or not math.isfinite(number):
                raise DataError(f"{place(i, j)}: {_objection(cell, decimal, advice)}")
            target[position] = number
    return numbers


def _fill_quickly(target: Floats, cells: list[Cell], decimal: str) -> bool:
    """Most rows are spelled as Python spells numbers. float() takes a few more forms than we do."""
    with suppress(ValueError, TypeError):
        if decimal == "." and "_" not in "".join(cells):  # type: ignore[arg-type]
            target[:] = list(map(float, cells))
            return bool(np.isfinite(target).all())
    return False


def _objection(cell: Cell, decimal: str, advice: str) -> str:
    if is_missing(cell):
        return "the value is missing. Fill it in, or remove the sample"
    if value(cell, decimal) is not None or folded(cell).lstrip("+-") in ("inf", "infinity"):
        return "that is not finite in float64"
    if value(cell, "." if decimal == "," else ",") is not None:
        return f"that is not a number, since the file's decimal mark is {decimal!r}"
    return f"that is not a number{advice}"


def _decimal_mark(
    grid: Grid, rows: Sequence[int], columns: Sequence[int], place: Callable[[int, int], str]
) -> str:
    """Return the mark of the first cell that can be read in one way only."""
    ambiguous = None
    for i, j, cell in _marked_cells(grid, rows, columns):
        readings = [mark for mark in SPELLINGS if value(cell, mark) is not None]
        if len(readings) == 1:
            return readings[0]
        # Points are decimal unless the delimiter hints at a locale where they group thousands.
        if readings and not ambiguous and ("," in cell or grid.delimiter == ";"):
            ambiguous = place(i, j)
    if ambiguous:
        raise DataError(
            f"{ambiguous}: its mark may be decimal or group thousands, and no other cell tells. "
            "Say which with --decimal point or --decimal comma"
        )
    return "."


def _marked_cells(
    grid: Grid, rows: Sequence[int], columns: Sequence[int]
) -> Iterable[tuple[int, int, str]]:
    for i in rows:
        row = grid.cells[i]
        for j in columns:
            cell = row[j]
            if isinstance(cell, str) and ("." in cell or "," in cell):
                yield i, j, cell
