"""What the readers pass to each other."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats

Cell = str | float
"""Only a workbook has cells that are numbers already."""
LONGEST_QUOTE = 40


class DataError(ValueError):
    """A file cannot be used. The message says where and why."""


@dataclass(frozen=True)
class Layout:
    """What a file does not say about itself."""

    label: str = "y"
    samples_in_columns: bool = False
    ignored: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class DataSet:
    X: Floats
    y: NDArray[np.intp]
    """0 to k - 1, in the order of the sorted labels."""
    features: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    stored_as: str = "float64"
    """The type of X in a file that has types."""


@dataclass(frozen=True)
class Grid:
    """Trimmed cells without the empty rows and columns, and where each is in its file."""

    cells: Sequence[Sequence[Cell]]
    rows: Sequence[int]
    columns: Sequence[int]
    delimiter: str = ""
    is_transposed: bool = False

    @classmethod
    def of(cls, numbered: Iterable[tuple[int, list[Cell]]], delimiter: str = "") -> Self:
        kept = [(number, row) for number, row in numbered if row.count("") < len(row)]
        if not kept:
            raise DataError("it is empty")
        width = max(len(row) for _, row in kept)
        for _, row in kept:
            row.extend([""] * (width - len(row)))
        rows, cells = zip(*kept, strict=True)
        return cls(cells, rows, range(1, width + 1), delimiter).below(0)

    def below(self, start: int) -> Self:
        """Return the rows from this one on, without the columns that are empty in them."""
        cells = self.cells[start:]
        used = [j for j in range(len(self.columns)) if any(row[j] != "" for row in cells)]
        if len(used) < len(self.columns):
            cells = [[row[j] for j in used] for row in cells]
        columns = [self.columns[j] for j in used]
        return replace(self, cells=cells, rows=self.rows[start:], columns=columns)

    def headed_by(self, i: int) -> Self:
        order = [i, *range(i), *range(i + 1, len(self.rows))]
        cells, rows = [self.cells[i] for i in order], [self.rows[i] for i in order]
        return replace(self, cells=cells, rows=rows)

    def transposed(self) -> Self:
        cells = list(zip(*self.cells, strict=True))
        return replace(self, cells=cells, rows=self.columns, columns=self.rows, is_transposed=True)

    def place(self, i: int, j: int, name: Cell = "") -> str:
        """Return a cell's place in the file. ``name`` heads its column of this grid."""
        first, second = f"{self.rows[i]}", f"{self.columns[j]}"
        second += f" ({quoted(name)})" if name != "" else ""
        row, column = (second, first) if self.is_transposed else (first, second)
        return f"row {row}, column {column}"


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def folded(name: Cell) -> str:
    """Return a name without the differences that people do not mean."""
    return " ".join(unicodedata.normalize("NFKC", as_text(name)).casefold().split())


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return repr(text if len(text) <= LONGEST_QUOTE else f"{text[:LONGEST_QUOTE]}...")


def listed(names: Sequence[Cell], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more
