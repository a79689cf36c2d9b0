"""A table that stays in its file. Memory holds one byte a cell, which says what kind it is."""

from array import array
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from reference.files import limits, numbers
from reference.files.cells import Cell, DataError, quoted, trimmed

Rows = Generator[tuple[int, Sequence[Cell]], None, None]
"""A file's rows with their numbers, which rise."""
Positions = NDArray[np.intp]
Choice = slice | Sequence[int] | Positions | NDArray[np.bool_]
ALL = slice(None)


@dataclass(frozen=True)
class Form:
    """What a format says of its table."""

    delimiter: str = ""
    has_header: bool = False
    """Whether the first row is certain to be one."""
    annotations: int = 0
    """So many columns, from the first, describe the samples and are no features."""
    label: str | None = None
    """The column of classes, if the user names none."""
    label_prefix: str = ""
    """A pattern for what the reader took off the annotations' names."""
    types: Mapping[int, str] = field(default_factory=dict)
    """By the number of the column."""
    index: Sequence[int] = ()
    """The numbers of the columns that name the rows, by the file's own word."""


@dataclass(frozen=True)
class Grid:
    """Some rows and columns of a file, each with the number that it has there."""

    source: Callable[[], Rows]
    kinds: NDArray[np.uint8]
    rows: Positions
    columns: Positions
    form: Form
    is_transposed: bool = False
    empty_rows: Sequence[int] = ()
    """The numbers of the file's rows that have cells, and nothing in them."""

    @classmethod
    def of(cls, source: Callable[[], Rows], form: Form) -> Self:
        """Return all but the empty rows and columns."""
        found, rows, lengths, width = bytearray(), array("q"), array("i"), 0
        empty = array("q")
        with closing(source()) as numbered:
            for number, row in numbered:
                if kinds := numbers.kinds(row).rstrip(b"\0"):
                    found += kinds
                    rows.append(number)
                    lengths.append(len(kinds))
                    width = max(width, len(kinds))
                    limits.require_cells(len(rows) * width)
                elif row:
                    empty.append(number)
        if not rows:
            raise DataError("it is empty")
        table = np.zeros((len(rows), width), dtype=np.uint8)
        table[np.arange(width) < np.asarray(lengths)[:, None]] = np.asarray(found)
        columns = np.arange(1, width + 1)
        return cls(source, table, np.asarray(rows), columns, form, empty_rows=empty).below(0)

    def part(self, rows: Choice = ALL, columns: Choice = ALL) -> Self:
        kinds = self.kinds[rows][:, columns]
        return replace(self, kinds=kinds, rows=self.rows[rows], columns=self.columns[columns])

    def below(self, start: int) -> Self:
        """Return the rows from this one on, without the columns that are empty in them."""
        return self.part(slice(start, None), np.flatnonzero(self.kinds[start:].any(axis=0)))

    def headed_by(self, i: int) -> Self:
        return self.part(np.r_[i, :i, i + 1 : len(self.rows)])

    def transposed(self) -> Self:
        turned = replace(self, kinds=self.kinds.T, rows=self.columns, columns=self.rows)
        return replace(turned, is_transposed=not self.is_transposed)

    def held(self, axis: int = 0) -> NDArray[np.uint8]:
        """Return the kinds in each column or, along axis 1, in each row."""
        return np.bitwise_or.reduce(self.kinds, axis=axis)

    def lines(self) -> Iterator[tuple[int, list[Cell]]]:
        """Read the file again, and yield the position and the cells of each of its rows."""
        upright = self.transposed() if self.is_transposed else self
        wanted, order = (upright.columns - 1).tolist(), np.argsort(upright.rows)
        width = max(wanted, default=0) + 1
        number: int | None = -1
        with closing(self.source()) as numbered:
            for position, next_number in zip(order.data, upright.rows[order].data, strict=True):
                while number != next_number:
                    if number is None:
                        raise DataError("it changed while it was read")
                    number, row = next(numbered, (None, ()))
                if len(row) < width:
                    row = [*row, *[""] * (width - len(row))]
                yield position, [row[j] for j in wanted]

    def cells(self) -> NDArray[np.object_]:
        """Return the trimmed cells. Take a part first: they need far more memory than numbers."""
        found = np.empty(self.kinds.shape, dtype=object)
        target, shared = found.T if self.is_transposed else found, dict[Cell, Cell]()
        for position, line in self.lines() if found.size else ():
            target[position] = [shared.setdefault(cell, cell) for cell in map(trimmed, line)]
        return found

    def row(self, i: int) -> list[Cell]:
        return self.part([i]).cells()[0].tolist()

    @property
    def row_noun(self) -> str:
        """What a row of this grid is in the file."""
        return "column" if self.is_transposed else "row"

    @property
    def column_noun(self) -> str:
        return "row" if self.is_transposed else "column"

    def column_place(self, j: int, name: Cell = "") -> str:
        return f"{self.column_noun} {self.columns[j]}" + (f" ({quoted(name)})" * (name != ""))

    def place(self, i: int, j: int, name: Cell = "") -> str:
        """Return a cell's place in the file. ``name`` heads its column of this grid."""
        places = [f"{self.row_noun} {self.rows[i]}", self.column_place(j, name)]
        return ", ".join(places[::-1] if self.is_transposed else places)

    def holding(self, i: int, j: int, name: Cell = "") -> tuple[str, Cell]:
        """Return the words for what a cell holds and where, and the cell."""
        cell = self.part([i], [j]).cells()[0, 0]
        return f"{self.place(i, j, name)} holds {quoted(cell)}", cell
