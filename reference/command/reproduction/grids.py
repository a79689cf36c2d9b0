"""A table of our figures beside the published ones."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from reference.command.reproduction.agreement import agrees
from reference.command.reproduction.formats import MARK, Section
from reference.command.reproduction.run import Figures
from spec.published import SPLITS, Column, Figure, Measure, Table

DIGITS = {
    Measure.DISTANCE: (".2e", ".0e"),
    Measure.ORTHOGONALITY: (".2e", ".2e"),
    Measure.SPARSITY: (".3f", ".3f"),
}


def grid(table: Table, results: Mapping[str, Figures]) -> Section:
    title = f"{table.source}: {table.title}" if table.source else table.title
    headings = ("set", "splits", *(column.heading for column in table.columns))
    rows = [
        row for name in table.rows if name in results for row in _rows(table, name, results[name])
    ]
    return Section(title[0].upper() + title[1:], headings=headings, rows=rows, level=3)


def our_figure(column: Column, values: Sequence[float]) -> str:
    mean, deviation = DIGITS.get(column.measure, (".2f", ".2f"))
    return f"{np.mean(values):{mean}} ({np.std(values, ddof=1):{deviation}})"


def their_figure(column: Column, figure: Figure) -> str:
    if column.measure not in (Measure.DISTANCE, Measure.ORTHOGONALITY):
        return f"{figure.mean} ({figure.deviation:g})"
    deviation = "" if figure.deviation is None else f" ({float(figure.deviation):.2e})"
    return f"{float(figure.mean):.2e}{deviation}"


def _rows(table: Table, name: str, figures: Figures) -> Iterator[list[str]]:
    counts = "/".join(dict.fromkeys(str(len(figures[column])) for column in table.columns))
    if not table.rows[name]:
        yield [name, counts, *(our_figure(column, figures[column]) for column in table.columns)]
        return
    pairs = list(zip(table.columns, table.rows[name], strict=True))
    marked = [
        our_figure(column, figures[column])
        + ("" if agrees(figures[column], theirs) else f" {MARK}")
        for column, theirs in pairs
    ]
    yield [name, counts, *marked]
    yield ["  published", str(SPLITS), *(their_figure(*pair) for pair in pairs)]
