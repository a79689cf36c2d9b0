"""Numbers as people write them, and what else a cell may hold."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from reference.files.cells import PADDING, UNCOMPUTED, Cell, DataError, folded

EMPTY, MISSING, NAME, BOOLEAN, NUMBER = 0, 1, 2, 4, 8
"""The kinds of cell. They are bits, so that "or" gives those that a column holds."""

MISSING_WORDS = {"na", "n/a", "nan", "null", "none", "?", "-", ".", "#n/a", "<na>"}
BOOLEANS = {"true": 1.0, "false": 0.0}
OTHER_MARK = {".": ",", ",": "."}
GROUP_MARKS = " '\u2019\xa0\u2009\u202f"
SPELLINGS = {
    decimal: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{GROUP_MARKS}]\d{{3}})+)(?:[{decimal}]\d*)?"
        rf"|[{decimal}]\d+)(?:[eEdD][+-]?\d+)?"
    )
    for decimal, other in OTHER_MARK.items()
}
QUANTITY = re.compile(rf"\W{{0,3}}\d[\d.,{GROUP_MARKS}]*(?:[eEdD][+\u2212-]?\d+)?\s?[^\d_]{{0,4}}")
"""A number, perhaps with a currency or a unit: not a name, even where it cannot be read."""
ONES = str.maketrans("0123456789", "1" * 10)


def kinds(row: Sequence[Cell]) -> bytes:
    """Return the kind of each cell. With its digits made alike, a row has few different cells."""
    try:
        text = "\0".join(row)  # type: ignore[arg-type]
    except TypeError:
        return bytes(
            [
                _kind(c.translate(ONES)) if isinstance(c, str) else NUMBER if c == c else MISSING
                for c in row
            ]
        )
    found = bytes(map(_kind, text.translate(ONES).split("\0")))
    if row and len(found) != len(row):
        raise DataError("it is damaged: a cell holds a zero byte")
    return found


@lru_cache(maxsize=4096)
def _kind(cell: str) -> int:
    text = cell.strip(PADDING)
    if not text:
        return EMPTY
    if text == UNCOMPUTED or QUANTITY.fullmatch(text):
        return NUMBER
    word = folded(text)
    return MISSING if word in MISSING_WORDS else BOOLEAN if word in BOOLEANS else NAME


def value(cell: Cell, decimal: str) -> float:
    """Return the nearest float64, or NaN if the cell is no number."""
    if not isinstance(cell, str):
        return cell
    # Python reads 1_0 as ten.
    if OTHER_MARK[decimal] not in cell and "_" not in cell:
        try:
            return float(cell.replace(",", "."))
        except ValueError:
            pass
    text = cell.strip(PADDING).replace("\N{MINUS SIGN}", "-")
    if not SPELLINGS[decimal].fullmatch(text):
        return BOOLEANS.get(text.lower(), math.nan)
    digits = re.sub(rf"[^\d{decimal}eEdD+-]", "", text).replace(decimal, ".")
    return float(re.sub("[dD]", "e", digits))


def values(row: Sequence[Cell], decimal: str) -> Sequence[float]:
    """Return the ``value`` of each cell. Most rows hold only what Python reads alike."""
    try:
        if decimal == "." and "_" not in "".join(row):  # type: ignore[arg-type]
            return list(map(float, row))
    except (TypeError, ValueError):
        pass
    return [value(cell, decimal) if isinstance(cell, str) else cell for cell in row]


def marks(cell: Cell) -> list[str]:
    """Return the decimal marks under which a cell is a number."""
    return [mark for mark in OTHER_MARK if math.isfinite(value(cell, mark))]
