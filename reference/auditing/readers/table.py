"""Finding the header, the labels and the features in a grid of cells."""

from reference.auditing.readers import labels, limits, numbers
from reference.auditing.readers.grid import (
    DataError,
    DataSet,
    Grid,
    Layout,
    as_text,
    folded,
    listed,
    quoted,
)

NAME_HEADINGS = {
    *("", "#", "id", "index", "name", "row", "rowname", "rownames", "row.names", "unnamed: 0"),
    *("sample", "sample id", "sample_id", "sampleid", "sample name", "sample_name"),
}
"""Over distinct whole numbers, these mean that the samples are numbered."""


def samples(grid: Grid, layout: Layout) -> DataSet:
    grid = without_titles(grid)
    grid = _from_header(grid.transposed() if layout.samples_in_columns else grid, layout)
    header, ignored = grid.cells[0], set(map(folded, layout.ignored))
    names = list(map(folded, header))
    label = _label_column(grid, names, layout)

    # A gene table has columns of annotations, which here are rows that go by their first cell.
    rows = [i for i in range(1, len(grid.cells)) if not _is_ignored_row(grid, i, ignored)]
    known = {*names, *(folded(row[0]) for row in grid.cells if grid.is_transposed)}
    if unknown := [name for name in layout.ignored if folded(name) not in known]:
        raise DataError(f"there is no {listed(unknown)} to ignore")
    if not rows:
        raise DataError("it has a header, and no samples")

    _require_headings(grid, rows, names)

    columns = [j for j, name in enumerate(names) if j != label and name not in ignored]
    named = _name_columns(grid, rows, columns, names)
    columns = [j for j in columns if j not in named]
    if not columns:
        raise DataError("it has no features beside the labels")
    limits.require_shape(len(rows), len(columns))
    y = labels.encode(
        [grid.cells[i][label] for i in rows], lambda i: grid.place(rows[i], label, header[label])
    )
    advice = ". If this is no feature, leave it out with --ignore"
    X = numbers.block(grid, rows, columns, layout.decimal, advice)
    left_out = tuple(as_text(header[j]) or "the unnamed first one" for j in named)
    return DataSet(X, y, tuple(as_text(header[j]) for j in columns), left_out)


def without_titles(grid: Grid) -> Grid:
    """Drop the rows at the top that hold a comment, or one cell of text in a wider table."""
    widest = max(len(row) - row.count("") for row in grid.cells)
    for i, row in enumerate(grid.cells):
        first, *others = (cell for cell in row if cell != "")
        is_comment = str(first).startswith("#") and len(others) + 1 < widest
        if not is_comment and (others or widest == 1 or not isinstance(first, str)):
            return grid.below(i)
    return grid


def _from_header(grid: Grid, layout: Layout) -> Grid:
    """Return the grid from the first row that has the label's name. Only text may be above it."""
    label = folded(layout.label)
    for i, row in enumerate(grid.cells):
        if label in map(folded, row):
            return grid.below(i)
        filled = [cell for cell in row if cell != ""]
        if len(filled) > 2 and sum(map(numbers.is_name, filled)) * 2 < len(filled):
            break
    kind = "row" if grid.is_transposed else "column"
    problem = f"no {kind} is named {layout.label!r}. The names are {listed(grid.cells[0])}"
    if label in (folded(row[0]) for row in grid.cells):
        change = "Leave out" if grid.is_transposed else "If the samples are columns, add"
        raise DataError(f"{problem}. {change} --samples-in-columns")
    raise DataError(f"{problem}. Give the one with the classes as --label")


def _label_column(grid: Grid, names: list[str], layout: Layout) -> int:
    matching = [j for j, name in enumerate(names) if name == folded(layout.label)]
    exact = [j for j in matching if grid.cells[0][j] == layout.label]
    first, *others = exact or matching
    if others:
        places = " and ".join(grid.place(0, j) for j in (first, others[0]))
        raise DataError(f"{places} are both named {layout.label!r}. Rename one")
    return first


def _require_headings(grid: Grid, rows: list[int], names: list[str]) -> None:
    """Blame the row that is too long, and not the others for the cell that they lack."""
    for j in (j for j, name in enumerate(names) if j and not name):
        filled = [i for i in rows if grid.cells[i][j] != ""]
        if 0 < len(filled) < len(rows):
            cell = quoted(grid.cells[filled[0]][j])
            raise DataError(
                f"{grid.place(filled[0], j)} holds {cell}, and has no heading. Look for a stray "
                "cell, or a delimiter in a cell without quotes"
            )


def _is_ignored_row(grid: Grid, i: int, ignored: set[str]) -> bool:
    return grid.is_transposed and folded(grid.cells[i][0]) in ignored


def _name_columns(grid: Grid, rows: list[int], columns: list[int], names: list[str]) -> list[int]:
    """Return the columns that name or number the samples: at most one of each."""

    def is_numbering(j: int) -> bool:
        if names[j] not in NAME_HEADINGS or (not names[j] and j):
            return False
        cells = {as_text(grid.cells[i][j]) for i in rows}
        return len(cells) == len(rows) and not any(
            numbers.is_missing(cell) or "." in cell or "," in cell for cell in cells
        )

    def is_naming(j: int) -> bool:
        # Text that repeats is a category, which the user may have meant as a feature.
        if not all(numbers.is_name(grid.cells[i][j]) for i in rows):
            return False
        return names[j] in NAME_HEADINGS or len({grid.cells[i][j] for i in rows}) == len(rows)

    numbering = next(filter(is_numbering, columns), None)
    naming = next((j for j in columns if j != numbering and is_naming(j)), None)
    return sorted(j for j in (numbering, naming) if j is not None)
