"""Our figures beside the published ones, for a terminal and as Markdown."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import rich.table
from rich import box
from rich.console import Group, RenderableType
from rich.text import Text

from reference.command.reproduction.agreement import LIMIT, agrees, standard_errors
from reference.command.reproduction.run import Figures
from spec.published import SPLITS, Column, Figure, Measure, Table

MARK = "!"
DIGITS = {
    Measure.DISTANCE: (".2e", ".0e"),
    Measure.ORTHOGONALITY: (".2e", ".2e"),
    Measure.SPARSITY: (".3f", ".3f"),
}


@dataclass(frozen=True)
class Grid:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


def grids(tables: Sequence[Table], results: Mapping[str, Figures]) -> list[Grid]:
    """Return each table that has one of the sets, and then the cells that do not agree."""
    filled = [_grid(table, results) for table in tables if results.keys() & table.rows.keys()]
    cells = [
        (table, name, column, results[name][column], theirs)
        for table in tables
        for name, row in table.rows.items()
        if table.source and row and name in results
        for column, theirs in zip(table.columns, row, strict=True)
    ]
    if not cells:
        return filled
    apart = [
        (
            table.name,
            name,
            column.heading,
            _ours(column, ours),
            _theirs(column, theirs),
            f"{standard_errors(ours, theirs):+.1f}",
        )
        for table, name, column, ours, theirs in cells
        if not agrees(ours, theirs)
    ]
    title = f"{len(cells) - len(apart)} of {len(cells)} cells agree within {LIMIT} standard errors"
    headings = ("table", "set", "column", "ours", "published", "standard errors")
    return [
        *filled,
        Grid(title + (f"; the others are marked {MARK}" if apart else ""), headings, apart),
    ]


def terminal(shown: Sequence[Grid]) -> RenderableType:
    parts: list[RenderableType] = [
        Text("Each cell is a mean over the splits (standard deviation).")
    ]
    for grid in shown:
        table = rich.table.Table(
            box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True
        )
        for heading in grid.headings:
            table.add_column(heading, overflow="fold")
        for row in grid.rows:
            table.add_row(*(Text(cell, "bold red" if MARK in cell else "") for cell in row))
        parts += [Text(""), Text(grid.title, "bold"), *([table] if grid.rows else [])]
    return Group(*parts)


def markdown(shown: Sequence[Grid]) -> str:
    blocks = []
    for grid in shown:
        lines = [f"| {' | '.join(row)} |" for row in (grid.headings, *grid.rows)]
        lines.insert(1, "|---" * len(grid.headings) + "|")
        blocks += [f"### {grid.title}", *(["\n".join(lines)] if grid.rows else [])]
    return "\n\n".join(blocks) + "\n"


def _grid(table: Table, results: Mapping[str, Figures]) -> Grid:
    title = f"{table.source}: {table.title}" if table.source else table.title
    headings = ("set", "splits", *(column.heading for column in table.columns))
    rows = [
        row for name in table.rows if name in results for row in _rows(table, name, results[name])
    ]
    return Grid(title[0].upper() + title[1:], headings, rows)


def _rows(table: Table, name: str, figures: Figures) -> Iterator[list[str]]:
    counts = "/".join(dict.fromkeys(str(len(figures[column])) for column in table.columns))
    if not table.rows[name]:
        yield [name, counts, *(_ours(column, figures[column]) for column in table.columns)]
        return
    pairs = list(zip(table.columns, table.rows[name], strict=True))
    marked = [
        _ours(column, figures[column]) + ("" if agrees(figures[column], theirs) else f" {MARK}")
        for column, theirs in pairs
    ]
    yield [name, counts, *marked]
    yield ["  published", str(SPLITS), *(_theirs(*pair) for pair in pairs)]


def _ours(column: Column, values: Sequence[float]) -> str:
    mean, deviation = DIGITS.get(column.measure, (".2f", ".2f"))
    return f"{np.mean(values):{mean}} ({np.std(values, ddof=1):{deviation}})"


def _theirs(column: Column, figure: Figure) -> str:
    if column.measure not in (Measure.DISTANCE, Measure.ORTHOGONALITY):
        return f"{figure.mean} ({figure.deviation:g})"
    deviation = "" if figure.deviation is None else f" ({float(figure.deviation):.2e})"
    return f"{float(figure.mean):.2e}{deviation}"
