"""A projection matrix, with or without names, in either orientation."""

from collections.abc import Sequence

from reference.arithmetic.float_types import Floats
from reference.files import numbers, table
from reference.files.arrays import Archive
from reference.files.grid import Cell, DataError, DataSet, Grid, Layout, as_text, folded


def from_grid(grid: Grid, data: DataSet, layout: Layout) -> Floats:
    features = data.X.shape[1]
    lines = len(grid.cells)
    grid = table.without_titles(grid) if lines > features else grid
    top = grid.cells[0]
    # pandas heads the columns 0, 1, 2. Of a square table, only an empty corner would tell.
    has_header = top[0] == "" or (_counts(top) and len(grid.cells) == features + 1)
    has_header = has_header or all(map(numbers.is_name, top[1:] or top))
    rows = range(int(has_header), len(grid.cells))
    texts = [j for j in range(len(top)) if numbers.is_text(grid.cells[i][j] for i in rows)]
    # The heading of a single direction looks like a title, and takes the empty corner with it.
    is_long = len(top) > 1 and (len(rows) > 2 or lines > len(grid.cells))
    if top[0] == "" or (is_long and _counts([grid.cells[i][0] for i in rows])):
        texts = sorted({0, *texts})
    columns = [j for j in range(len(top)) if j not in texts]
    if not rows or not columns:
        raise DataError("it holds no numbers")
    G = numbers.block(grid, rows, columns, layout.decimal)

    row_names = [grid.cells[i][texts[0]] for i in rows] if texts else []
    for matrix, names in ((G, row_names), (G.T, [top[j] for j in columns] if has_header else [])):
        if order := _order(names, data.features):
            return matrix[order]
    return _upright(G, features)


def from_arrays(archive: Archive, data: DataSet) -> Floats:
    features = data.X.shape[1]
    fitting = [
        name for name, shape in archive.shapes.items() if features in shape and len(shape) < 3
    ]
    names = [name for name in archive.shapes if name == "G"] or fitting or list(archive.shapes)
    if len(names) != 1 or len(archive.shapes[names[0]]) not in (1, 2):
        raise DataError(f"it holds {archive.described()}. Call the projection matrix G")
    return _upright(archive.numbers(names[0]), features)


def _counts(cells: Sequence[Cell]) -> bool:
    texts = list(map(as_text, cells))
    return any(texts == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def _order(names: list[Cell], features: tuple[str, ...]) -> list[int]:
    """Return where each feature is, if the names are exactly the features."""
    position = {folded(name): i for i, name in enumerate(names)}
    if len(position) != len(names) or sorted(position) != sorted(map(folded, features)):
        return []
    return [position[folded(feature)] for feature in features]


def _upright(G: Floats, features: int) -> Floats:
    if features not in G.shape:
        raise DataError(f"it is {len(G)} x {G.shape[1]}, and the data has {features} features")
    return G if len(G) == features else G.T
