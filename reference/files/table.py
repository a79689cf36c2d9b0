"""Finding the header, the labels and the features in a grid of cells."""

from reference.files import labels, limits, numbers
from reference.files.grid import DataError, DataSet, Grid, Layout, as_text, folded, listed, quoted

NAME_HEADINGS = {
    *("", "#", "id", "index", "name", "row", "rowname", "rownames", "row.names", "unnamed: 0"),
    *("gene", "genes", "gene_id", "gene id", "id_ref", "probe", "feature"),
    *("sample", "sample id", "sample_id", "sampleid", "sample name", "sample_name"),
}
"""Over distinct whole numbers, these mean that the samples are numbered.

The corner of a gene table heads the genes, and the samples' numbers stand beside it.
"""


def samples(grid: Grid, layout: Layout) -> DataSet:
    grid = without_titles(grid)
    grid = _from_header(grid.transposed() if layout.samples_in_columns else grid, layout)
    header, ignored = grid.cells[0], set(map(folded, layout.ignored))
    names = list(map(folded, header))
    label = _label_column(grid, names, layout)
    # Where the samples are columns, one of those can be left out by its heading, too.
    headings = [folded(row[0]) if grid.is_transposed else None for row in grid.cells]
    if unknown := [name for name in layout.ignored if folded(name) not in {*names, *headings}]:
        raise DataError(f"there is no {listed(unknown)} to ignore")
    rows = [i for i in range(1, len(grid.cells)) if not _is_annotation(grid, i, label)]
    rows = [i for i in rows if headings[i] not in ignored]
    if not rows:
        raise DataError("it has a header, and no samples")
    _require_headings(grid, rows, names)

    columns = [j for j, name in enumerate(names) if j != label and name not in ignored]
    numbering = next((j for j in columns if _numbers_the_samples(grid, rows, j)), None)
    others = {
        j for j in columns if j == numbering or numbers.is_text(grid.cells[i][j] for i in rows)
    }
    columns = [j for j in columns if j not in others]
    if not columns:
        raise DataError("it has no features beside the labels")
    limits.require_shape(len(rows), len(columns))
    y = labels.encode(
        [grid.cells[i][label] for i in rows], lambda i: grid.place(rows[i], label, header[label])
    )
    advice = ". Mend it or, if this is no feature, leave it out with --ignore"
    X = numbers.block(grid, rows, columns, layout.decimal, advice)
    left_out = tuple(as_text(header[j]) or "(no heading)" for j in sorted(others))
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
    """Return the grid under the first row that has the label's name."""
    label = folded(layout.label)
    for i, row in enumerate(grid.cells):
        if label in map(folded, row):
            return grid.headed_by(i) if grid.is_transposed else grid.below(i)
        filled = [cell for cell in row if cell != ""]
        is_data = len(filled) > 2 and sum(map(numbers.is_name, filled)) * 2 < len(filled)
        if is_data and not grid.is_transposed:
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


def _is_annotation(grid: Grid, i: int, label: int) -> bool:
    """Whether this is a gene table's column of descriptions: text, and no class."""
    return grid.is_transposed and grid.cells[i][label] == "" and numbers.is_text(grid.cells[i])


def _numbers_the_samples(grid: Grid, rows: list[int], j: int) -> bool:
    name = folded(grid.cells[0][j])
    if name not in NAME_HEADINGS or (not name and j):
        return False
    cells = {as_text(grid.cells[i][j]) for i in rows}
    is_whole = not any(numbers.is_missing(cell) or "." in cell or "," in cell for cell in cells)
    return is_whole and len(cells) == len(rows)
