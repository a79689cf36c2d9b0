"""GCT files and GEO's series matrices: a gene a row, under rows that describe the samples."""

import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from reference.files.cells import Cell, DataError, as_text, quoted
from reference.files.formats.text import TextFile
from reference.files.grid import Form, Grid, Rows
from reference.files.reading import Account

SAMPLE = "(?i)^!?Sample_"
BEGIN, END = "!series_matrix_table_begin", "!series_matrix_table_end"


def is_gct(start: str) -> bool:
    return bool(re.match(r"#1\.[23]\s*\n\d+\s+\d+", start))


def is_series_matrix(start: str) -> bool:
    return bool(re.match(r'\s*"?!(Series_|Sample_|series_matrix)', start))


def gct(file: TextFile, account: Account) -> Grid:
    # Version 1.3 also counts the columns that describe genes, and the rows that describe samples.
    declared = [int(word) for word in file.start.split("\n")[1].split()]
    genes, samples, about_genes, about_samples = (
        declared if len(declared) == 4 else (*declared, 1, 0)
    )
    # A description may hold any quote, unless the program that wrote the file quotes its header.
    is_quoted = re.match(r'.*\n.*\n"', file.start)
    source = partial(file.rows, "\t", '"' if is_quoted else None)
    grid = Grid.of(source, Form("\t")).part(slice(2, None))
    is_about = (grid.columns > 1) & (grid.columns <= 1 + about_genes)
    found = len(grid.rows) - 1 - about_samples, int((grid.columns > 1 + about_genes).sum())
    if found != (genes, samples):
        raise DataError(
            f"it declares {genes:,} genes and {samples:,} samples, and has {found[0]:,} and "
            f"{found[1]:,}"
        )
    account.read_as.append("GCT, with the samples in columns")
    account.leave_out("about the genes", map(quoted, grid.part(columns=is_about).row(0)))
    return _turned(grid.part(columns=~is_about), 1 + about_samples)


def series_matrix(file: TextFile, account: Account) -> Grid:
    marks: dict[str, int] = {}

    def source() -> Rows:
        with closing(file.rows("\t")) as rows:
            for number, row in rows:
                first = as_text(row[0]) if row else ""
                if re.match(SAMPLE, first) and first.startswith("!"):
                    yield number, _annotation(row)
                elif first.startswith("!"):
                    marks[first] = number
                elif BEGIN in marks and number > marks[BEGIN]:
                    yield number, row

    grid = Grid.of(source, Form("\t", label_prefix=SAMPLE))
    if BEGIN not in marks or END not in marks:
        raise DataError(f"it is cut short: there is no {END}")
    top = int(np.searchsorted(grid.rows, marks[BEGIN]))
    if len(grid.rows) < top + 2:
        raise DataError(
            "its table is empty, as GEO's is for sequencing. Use the series' file of counts, and "
            "give the classes with --labels"
        )
    account.read_as.append("a GEO series matrix, with the samples in columns")
    return _turned(grid.headed_by(top), top + 1)


def _annotation(row: Sequence[Cell]) -> list[Cell]:
    """Characteristics share one name, and each cell starts with its own, as in "tissue: lung"."""
    name, *cells = map(as_text, row)
    keys = {cell.partition(": ")[0] if ": " in cell else "" for cell in cells if cell}
    if "characteristics" in name and len(keys) == 1 and "" not in keys:
        return [keys.pop(), *(cell.partition(": ")[2] for cell in cells)]
    return [re.sub(SAMPLE, "", name), *cells]


def _turned(grid: Grid, annotations: int) -> Grid:
    form = replace(grid.form, has_header=True, annotations=annotations)
    return replace(grid, form=form).transposed()
