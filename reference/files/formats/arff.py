"""Weka's ARFF.

SciPy's reader is not used: it drops the cells that a row has too many, and refuses strings, sparse
rows, and classes whose names are not ASCII.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from reference.files.cells import DataError
from reference.files.formats.text import TextFile
from reference.files.grid import Form, Grid, Rows

QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
ATTRIBUTE = re.compile(rf"@attribute\s+({QUOTED}|[^\s{{]+)\s*(.+)", re.IGNORECASE)
WORD = re.compile(rf"{QUOTED}|%.*|[^\s,]+")


def is_one(start: str) -> bool:
    lines = (line.strip().lower() for line in start.splitlines())
    return next((x for x in lines if x and x[0] != "%"), "").startswith("@relation")


def read(file: TextFile) -> Grid:
    grid = Grid.of(partial(_rows, file), Form())
    # By Weka's convention the class comes last.
    form = Form(has_header=True, label=str(grid.row(0)[-1]))
    return replace(grid, form=form)


def _rows(file: TextFile) -> Rows:
    with file.open() as stream:
        stripped = enumerate(map(str.strip, stream), start=1)
        lines = ((number, line) for number, line in stripped if line and line[0] != "%")
        number, names, zeros = _header(lines)
        yield number, names
        for number, line in lines:
            row = _sparse(line, zeros, number) if line[0] == "{" else _words(line)
            if len(row) != len(names):
                raise DataError(f"row {number} has {len(row)} values for {len(names)} attributes")
            yield number, row


def _header(lines: Iterator[tuple[int, str]]) -> tuple[int, list[str], list[str]]:
    """Return the last line's number, the names, and the values that a sparse row leaves out."""
    names, zeros = list[str](), list[str]()
    for number, line in lines:
        if line.lower().startswith("@data"):
            return number, names, zeros
        if found := ATTRIBUTE.match(line):
            if found[2].lower().startswith("relational"):
                raise DataError(f"row {number} declares a table within the table")
            names.append(_unquoted(found[1]))
            zeros.append(_words(found[2].strip("{}"))[0] if found[2][0] == "{" else "0")
    raise DataError("it is cut short: there is no @data")


def _sparse(line: str, zeros: list[str], number: int) -> list[str]:
    words, row = _words(line[1:-1]), list(zeros)
    indices = words[::2]
    is_known = all(index.isdecimal() and int(index) < len(row) for index in indices)
    if not line.endswith("}") or len(words) % 2 or not is_known:
        raise DataError(f"row {number} is not a list of attributes' numbers and values in braces")
    for index, value in zip(indices, words[1::2], strict=True):
        row[int(index)] = value
    return row


def _words(line: str) -> list[str]:
    return [_unquoted(word) for word in WORD.findall(line) if word[0] != "%"]


def _unquoted(word: str) -> str:
    return re.sub(r"\\(.)", r"\1", word[1:-1]) if word[0] in "'\"" else word
