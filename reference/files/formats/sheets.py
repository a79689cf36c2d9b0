"""A program that writes each sheet of a workbook as lines of JSON, and prints their names.

It imports nothing of ours, so that it starts at once.
"""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree
from zipfile import ZipFile, is_zipfile

LEAST_MEMORY = 2**30
MEMORY_PER_BYTE = 50


def main(path: Path, folder: Path, size: int, marker: str) -> None:
    from python_calamine import CalamineWorkbook

    _limit_memory(LEAST_MEMORY + MEMORY_PER_BYTE * size)
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    uncomputed = _uncomputed(path)
    for i, name in enumerate(book.sheet_names):
        rows = _rows(book.get_sheet_by_name(name), uncomputed.get(name, {}), marker)
        with (folder / str(i)).open("w", encoding="ascii") as lines:
            lines.writelines(json.dumps(each) + "\n" for each in rows)
    print(json.dumps(book.sheet_names))


def _limit_memory(size: int) -> None:
    """A sheet is held as a full rectangle, however few of its cells are filled."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (size if soft < 0 else min(size, soft), hard))


def _rows(sheet: Any, uncomputed: dict[int, list[int]], marker: str) -> Iterator[Any]:
    # The rows start at the top of the sheet, and at its first filled column.
    rows = sheet.iter_rows() if sheet.start else iter(())
    last = max([sheet.end[0] + 1 if sheet.end else 0, *uncomputed])
    has_begun = False
    for number in range(1, last + 1):
        values = next(rows, ())
        cells = [*[""] * sheet.start[1], *map(_cell, values)] if values else []
        for j in uncomputed.get(number, ()):
            cells += [""] * (j - len(cells))
            cells[j - 1] = marker
        if cells.count("") < len(cells):
            has_begun = True
            yield number, cells
        elif has_begun:
            yield number, [""]


def _cell(value: Any) -> str | float:
    return float(value) if type(value) in (int, float) else str(value)


def _uncomputed(path: Path) -> dict[str, dict[int, list[int]]]:
    """Return the formulas of an xlsx file that have no result, by sheet, row and column."""
    if not is_zipfile(path):
        return {}
    with ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): link.get("Target", "") for link in links}
        is_stale = book.find("{*}calcPr[@fullCalcOnLoad]") is not None
        found = {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            part = next(parts[value] for key, value in sheet.items() if key.endswith("}id"))
            with archive.open(part[1:] if part.startswith("/") else f"xl/{part}") as file:
                found[sheet.get("name", "")] = _without_result(file, is_stale)
        return found


def _without_result(file: IO[bytes], is_stale: bool) -> dict[int, list[int]]:
    """Programs that cannot compute write nothing, or 0 everywhere and a request to recompute."""
    formulas = list(_formulas(file))
    are_placeholders = is_stale and all(result in ("0", None) for _, _, result in formulas)
    found: dict[int, list[int]] = {}
    for row, column, result in formulas:
        if are_placeholders or result is None:
            found.setdefault(row, []).append(column)
    return found


def _formulas(file: IO[bytes]) -> Iterator[tuple[int, int, str | None]]:
    number = 0
    for _, row in ElementTree.iterparse(file):
        if not row.tag.endswith("}row"):
            continue
        number, column, space = int(row.get("r", number + 1)), 0, row.tag.removesuffix("row")
        for cell in row if row.find(f".//{space}f") is not None else ():
            letters = re.sub(r"\d", "", cell.get("r", ""))[::-1]
            column = sum((ord(x) - 64) * 26**i for i, x in enumerate(letters)) or column + 1
            if cell.find(f"{space}f") is not None:
                # A formula may well give empty text.
                yield (
                    number,
                    column,
                    cell.findtext(f"{space}v") or ("" if cell.get("t") == "str" else None),
                )
        row.clear()


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
