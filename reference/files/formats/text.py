"""CSV, TSV and their kin."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import compress, islice
from pathlib import Path
from typing import IO, Self

from reference.files import encoding, limits, numbers
from reference.files.cells import Cell, DataError, trimmed
from reference.files.grid import Form, Grid, Rows
from reference.files.reading import Account, Layout

DELIMITERS = "\t;|, "
"""Of two that split the lines equally well, the earlier wins: commas may be decimal."""
START = 2**16
SAMPLE_LINES = 50
SAMPLE_CELLS = 20


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str

    @classmethod
    def of(cls, path: Path, layout: Layout, account: Account) -> Self:
        name = layout.encoding or encoding.of(path, layout.label_name)
        if not layout.encoding and not name.startswith("utf"):
            account.read_as.append(f"the encoding {name} (if names look wrong, give --encoding)")
        return cls(path, name)

    @contextmanager
    def open(self) -> Iterator[IO[str]]:
        try:
            with self.path.open(encoding=self.encoding) as file:
                yield file
        except UnicodeError as error:
            raise DataError(
                f"it is not in {self.encoding} ({error}). Name its --encoding"
            ) from error

    @property
    def start(self) -> str:
        try:
            with self.open() as file:
                return file.read(START).lstrip("\ufeff")
        except LookupError as error:
            raise DataError(f"there is no encoding {self.encoding!r}") from error

    def rows(self, delimiter: str, quote: str | None = '"') -> Rows:
        with self.open() as file:
            lines = (line.strip(" \n") + "\n" for line in file) if delimiter == " " else file
            reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, quotechar=quote)
            start = 1
            try:
                for row in reader:
                    if reader.line_num > start and _holds_rows(row, delimiter):
                        raise csv.Error(f"a cell runs on to row {reader.line_num}")
                    yield start, row
                    start = reader.line_num + 1
            except csv.Error as error:
                advice = "Look for a quote that is not closed"
                raise DataError(f"row {start}: {error}. {advice}") from error


def read(file: TextFile, account: Account) -> Grid:
    declared = re.match(r'"?sep=(.)"?\n', file.start)
    with file.open() as lines:
        if "\0" in file.start:
            raise DataError("it is neither text nor in a format that can be read")
        delimiter = declared[1] if declared else _delimiter(lines)
    _require_size(file, delimiter)

    def unmended() -> Rows:
        with closing(file.rows(delimiter)) as rows:
            yield from islice(rows, bool(declared), None)

    with closing(unmended()) as rows:
        mended = _aligned_header(rows, delimiter, account)

    def source() -> Rows:
        with closing(unmended()) as rows:
            for number, row in rows:
                yield number, mended.get(number, row)

    return Grid.of(source, Form(delimiter))


def _holds_rows(row: list[str], delimiter: str) -> bool:
    """Whether a stray quote has made one cell of several samples."""
    for cell in row:
        rest = cell.partition("\n")[2]
        pieces = re.split(f"[\n{re.escape(delimiter)}]", rest)
        if cell.count(delimiter) >= len(row) - 1 and any(map(numbers.marks, pieces)):
            return True
    return False


def _delimiter(lines: Iterable[str]) -> str:
    """Return the one that sets the most numbers free, or else splits the most lines alike."""
    freed = dict.fromkeys(DELIMITERS, 0)
    widths = {delimiter: Counter[int]() for delimiter in DELIMITERS}
    filled = (line.strip() for line in islice(lines, 20 * SAMPLE_LINES))
    for line in islice((line for line in filled if line and line[0] != "#"), SAMPLE_LINES):
        bare = re.sub(r'"[^"]*"', "x", line)
        start = re.sub(" +", " ", bare[: 25 * SAMPLE_CELLS])
        for delimiter in (each for each in DELIMITERS if each in bare):
            widths[delimiter][len(bare.split()) if delimiter == " " else bare.count(delimiter)] += 1
            freed[delimiter] += _freed(start.split(delimiter), delimiter) * (delimiter in start)
    return max(DELIMITERS, key=lambda d: (freed[d], max(widths[d].values(), default=0)))


def _freed(cells: list[str], delimiter: str) -> int:
    """Count runs of digits, so that a decimal comma gains nothing by splitting a number."""
    is_number = [bool(numbers.marks(cell)) and not cell.endswith(",") for cell in cells]
    runs = sum(len(re.findall(r"\d+", cell)) for cell in compress(cells, is_number))
    # Names have spaces too, and often end in a number.
    words = "".join(cell for cell, flag in zip(cells, is_number, strict=True) if not flag)
    return runs - (sum(map(words.count, DELIMITERS)) if delimiter == " " else 0)


def _require_size(file: TextFile, delimiter: str) -> None:
    lines = cells = 0
    with file.open() as stream:
        for block in iter(partial(stream.read, START), ""):
            breaks = block.count("\n")
            lines += breaks
            cells += len(block.split()) if delimiter == " " else breaks + block.count(delimiter)
            limits.require_cells(cells)
    limits.require_shape(lines - 1, cells // max(lines, 1) - 2)


def _aligned_header(rows: Rows, delimiter: str, account: Account) -> dict[int, Sequence[Cell]]:
    """Return the header by its number, if it has a cell more or less than the rows below it."""
    number, header, widths, firsts = 0, list[Cell](), set(), list[Cell]()
    for each, row in rows:
        is_comment = bool(row) and str(row[0]).startswith("#")
        if len(row) - row.count("") < 2:
            continue
        if not header or (not firsts and str(header[0]).startswith("#") and is_comment):
            number, header = each, list(row)
            continue
        widths.add(len(row) if trimmed(row[-1]) != "" else 0)
        firsts.append(row[0])
        if len(firsts) == SAMPLE_LINES:
            break
    # NumPy writes its header as a comment, and R writes no heading over the row names.
    if widths == {len(header) - 1} and header[0] == "#" and delimiter == " ":
        return {number: [f"# {header[1]}", *header[2:]]}
    if widths == {len(header) + 1} and len(set(firsts)) == len(firsts):
        if str(header[0]).startswith("#"):
            return {}
        account.read_as.append(f"row {number}, which is one cell short, starts at column 2")
        return {number: ["", *header]}
    return {}
