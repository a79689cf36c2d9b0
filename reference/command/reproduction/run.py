"""Which tables there are, and the loop over their splits."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from reference.command.reproduction import measures
from reference.command.reproduction.methods import METHODS, at_our_settings, with_plain_ulda
from reference.command.reproduction.sets import RealSet
from reference.command.reproduction.splits import Split
from reference.files import DataError
from spec import published
from spec.published import Column, Measure, Table

MANY_SPLITS = 50
LARGE_SET = 1000

DEFAULT_SCALES = Table(
    "default-scales",
    None,
    "IDR/QR and ICLDA of Table 3.10, at the default scales and at those that we chose afterwards",
    tuple(Column(name, name) for name in ("IDR/QR", "unit IDR/QR", "ICLDA", "within ICLDA")),
    {name: (row[0], row[0], row[3], row[3]) for name, row in published.STREAMS.rows.items()},
)
SIMPLEX = replace(
    published.SPARSE,
    name="simplex",
    source=None,
    title="sparse ULDA of Table 2 by our default solver, the simplex method",
    columns=tuple(map(at_our_settings, published.SPARSE.columns)),
)
BESIDE_SCIKIT_LEARN = Table(
    "sklearn",
    None,
    "accuracy of predict beside scikit-learn's default LDA and its shrinkage model, which "
    '`fast.LDA(shrinkage="auto")` computes',
    (
        *(
            Column(name, name, Measure.PREDICT)
            for name in ("default", "shrinkage", "ULDA", "OLDA", "LDA/QR")
        ),
        Column("ULDA - default", "ULDA", Measure.PREDICT, minus="default"),
        Column("ULDA - shrinkage", "ULDA", Measure.PREDICT, minus="shrinkage"),
    ),
    dict.fromkeys(published.SHAPES, ()),
)
TABLES = (*published.TABLES, DEFAULT_SCALES, SIMPLEX, BESIDE_SCIKIT_LEARN)

Figures = Mapping[Column, Sequence[float]]
"""One set's figure on each split."""


def plan(data: RealSet, tables: Iterable[Table], most: int = MANY_SPLITS) -> dict[Column, int]:
    """Return the number of splits for each column that this set's cells and their counts need."""

    def count(column: Column) -> int:
        is_slow = METHODS[column.method].is_slow or len(data.y) > LARGE_SET
        return min(published.SPLITS if is_slow else MANY_SPLITS, most)

    columns: list[Column] = []
    for table in (table for table in tables if data.name in table.rows):
        columns += table.columns
        if table.source and table.rows[data.name]:
            columns += [*map(at_our_settings, table.columns), *map(with_plain_ulda, table.columns)]
    return {column: count(column) for column in columns}


def rerun(
    data: RealSet, counts: Mapping[Column, int], advance: Callable[[], None] = lambda: None
) -> Figures:
    """Carry out a plan, and call ``advance`` after each figure."""
    figures: dict[Column, list[float]] = {column: [] for column in counts}
    for number in range(max(counts.values())):
        split = Split(data, number)
        for column in (column for column, count in counts.items() if number < count):
            try:
                figures[column].append(measures.figure(split, column))
            except ValueError as error:
                raise DataError(f"Cannot run {column.method} on {data.name}: {error}") from error
            advance()
    return figures
