"""CSV, TSV and their kin: the encoding and the delimiter."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from reference.files import limits
from reference.files.grid import Cell, DataError, Grid, Layout, folded

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "mac-roman", "cp932", "gb18030", "cp949")
DELIMITERS = "\t;|, "
"""Of two that split the lines equally well, the earlier wins: commas may be decimal."""
BLOCK = 2**20
SAMPLE_LINES = 50
PADDING = " \t\r\n\x1a\xa0\u2009\u200b\u202f\u3000\ufeff"


def read(path: Path, layout: Layout) -> Grid:
    encoding = layout.encoding or _encoding(path, layout.label)
    try:
        with path.open(encoding=encoding, newline="") as file:
            sample = file.read(BLOCK)
            if "\0" in sample:
                raise DataError("it is neither text nor an xlsx, npz or MATLAB file")
            declared = re.match(r'\ufeff?"?sep=(.)"?[\r\n]', sample)
            delimiter = declared[1] if declared else _delimiter(sample)
            file.seek(0)
            _require_size(iter(partial(file.read, BLOCK), ""), delimiter)
            file.seek(0)
            rows = list(islice(_rows(file, delimiter), bool(declared), None))
    except UnicodeError as error:
        raise DataError(f"it is not in {encoding} ({error}). Name its --encoding") from error
    except LookupError as error:
        raise DataError(f"there is no encoding {encoding!r}") from error
    # Short rows are filled up, which a count of the delimiters does not foresee.
    limits.require_cells(len(rows) * max((len(row) for _, row in rows), default=0))
    _align_header([row for _, row in rows])
    return Grid.of(rows, delimiter)


def decode(content: bytes) -> str:
    """Return the text of a small file."""
    try:
        return content.decode(_marked(content) or "utf-8")
    except UnicodeDecodeError:
        return content.decode(CODE_PAGES[0], errors="replace")


def _marked(start: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    # Digits and delimiters in UTF-16 have a zero in every other byte.
    even, odd = (start[offset:4096:2].count(0) for offset in (0, 1))
    if max(even, odd) > max(len(start[:4096]) / 4, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _encoding(path: Path, label: str) -> str:
    """A code page changes names alone, so any will do that spells the label's name."""
    with path.open("rb") as file:
        start = file.read(BLOCK)
    if marked := _marked(start):
        return marked
    if _decodes(path, "utf-8"):
        return "utf-8"
    for page in CODE_PAGES:
        if folded(label) in folded(start.decode(page, errors="replace")) and _decodes(path, page):
            return page
    return "latin-1"


def _decodes(path: Path, encoding: str) -> bool:
    try:
        with path.open(encoding=encoding, newline="") as file:
            while file.read(BLOCK):
                pass
    except UnicodeDecodeError:
        return False
    return True


def _delimiter(sample: str) -> str:
    """Return the one that splits the most lines into the same number of cells."""
    lines = [line for line in re.split(r"[\r\n]+", sample, maxsplit=SAMPLE_LINES) if line.strip()]
    lines = lines[:-1] if len(lines) > 2 else lines

    def agreement(delimiter: str) -> float:
        unquoted = (re.sub(r'"[^"]*"', "x", line) for line in lines)
        widths = Counter(len(line.split(delimiter.strip(" ") or None)) for line in unquoted)
        shared = max((count for width, count in widths.items() if width > 1), default=0)
        # Names have spaces, and decimal commas come as regularly as delimiters do.
        return shared * {" ": 0.4, ",": 0.7}.get(delimiter, 1)

    return max(DELIMITERS, key=agreement)


def _require_size(blocks: Iterator[str], delimiter: str) -> None:
    lines = cells = 0
    for block in blocks:
        breaks = max(block.count("\n"), block.count("\r"))
        lines += breaks
        cells += len(block.split()) if delimiter == " " else breaks + block.count(delimiter)
        limits.require_cells(cells)
    limits.require_shape(lines - 1, cells // max(lines, 1) - 2)


def _rows(lines: Iterator[str], delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    trimmed = (line.strip(" \r\n") + "\n" for line in lines) if delimiter == " " else lines
    reader = csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if row:
                yield start, [cell.strip(PADDING) for cell in row]
            start = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f"row {start}: {error}. Look for a quote that is not closed") from error


def _align_header(rows: list[list[Cell]]) -> None:
    """R writes no heading over the row names, so its header is one cell short."""
    header, *body = [row for row in rows if len(row) - row.count("") > 1] or [[]]
    is_short = body and all(len(row) == len(header) + 1 and row[-1] != "" for row in body)
    if is_short and len({row[0] for row in body}) == len(body):
        header.insert(0, "")
