"""The numbers in a grid. One file has one decimal mark."""

import math
from collections.abc import Sequence

import numpy as np

from reference.arithmetic.float_types import Floats
from reference.files.cells import UNCOMPUTED, Cell, DataError
from reference.files.grid import Grid
from reference.files.numbers import MISSING, NAME, OTHER_MARK, marks, value, values

NEVER_COMPUTED = "the formula was never computed. Open the workbook, recalculate it, and save it"


def read(grid: Grid, names: Sequence[Cell], decimal: str | None, advice: str = "") -> Floats:
    """Return the cells as numbers, with NaN for the missing ones. ``names`` head the columns."""
    decimal = decimal or decimal_mark(grid, names)
    found = np.empty(grid.kinds.shape)
    target = found.T if grid.is_transposed else found
    for position, line in grid.lines():
        target[position] = values(line, decimal)
    is_read = np.isfinite(found)
    is_read |= grid.kinds <= MISSING
    if not is_read.all():
        i, j = map(int, np.unravel_index(is_read.argmin(), is_read.shape))
        words, cell = grid.holding(i, j, names[j])
        others = is_read.size - np.count_nonzero(is_read) - 1
        more = f" (and {others:,} more cannot be read)" if others else ""
        if len(names) > 1 and not np.isfinite(found[i]).any() and (grid.kinds[i] == NAME).any():
            where = f"{grid.row_noun} {grid.rows[i]}"
            advice = f". Nor is the rest of {where}: if it is a second header or remark, delete it"
        raise DataError(f"{words}{more}: {_objection(cell, decimal, advice)}")
    return found


def _objection(cell: Cell, decimal: str, advice: str) -> str:
    if cell == UNCOMPUTED:
        return NEVER_COMPUTED
    if math.isinf(value(cell, decimal)):
        return f"that is not finite in float64{advice}"
    if OTHER_MARK[decimal] in marks(cell):
        return f"that is not a number, since the file's decimal mark is {decimal!r}"
    return f"that is not a number{advice}"


def decimal_mark(grid: Grid, names: Sequence[Cell]) -> str:
    """Return the mark of the first cell that can be read in one way only."""
    doubtful = None
    for position, line in grid.lines():
        for k, cell in enumerate(line):
            if not isinstance(cell, str) or not ("." in cell or "," in cell):
                continue
            readings = marks(cell)
            if len(readings) == 1:
                return readings[0]
            # Points are decimal unless the delimiter hints at a locale where they group thousands.
            if readings and not doubtful and ("," in cell or grid.form.delimiter == ";"):
                doubtful = (k, position) if grid.is_transposed else (position, k)
    if doubtful:
        raise DataError(
            f"{grid.holding(*doubtful, names[doubtful[1]])[0]}: its mark may be decimal or group "
            "thousands, and no other cell tells. Say which with --decimal point or --decimal comma"
        )
    return "."
