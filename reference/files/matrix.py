"""A projection matrix, with or without names, in either orientation."""

import numpy as np

from reference.arithmetic.float_types import Floats
from reference.files import block, header
from reference.files.arrays import Archive
from reference.files.cells import (
    Cell,
    DataError,
    as_in_r,
    as_text,
    folded,
    is_counting,
    listed,
    quoted,
)
from reference.files.grid import Grid
from reference.files.numbers import MISSING, NAME, NUMBER
from reference.files.reading import Account, DataSet, Layout


def from_grid(whole: Grid, data: DataSet, layout: Layout, account: Account) -> Floats:
    features = data.X.shape[1]
    grid = header.without_titles(whole) if len(whole.rows) > features else whole
    header.note_titles(whole, grid.rows[0], account)
    top, kinds = grid.row(0), grid.kinds[0]
    # pandas heads the columns 0, 1, 2. Of a square table, only an empty corner would tell.
    has_header = top[0] == "" or (is_counting(top) and len(grid.rows) == features + 1)
    has_header |= grid.form.has_header or bool((kinds[len(top) > 1 :] == NAME).all())
    body = grid.part(slice(has_header, None))
    is_text = body.held() & (NAME | NUMBER) == NAME
    # The heading of a single direction looks like a title, and takes the empty corner with it.
    is_long = len(top) > 1 and (len(body.rows) > 2 or len(whole.rows) > len(grid.rows))
    first = _column(body, 0)
    is_text[0] |= top[0] == "" or (is_long and is_counting(first))
    is_text[0] |= len(top) > 1 and bool(_order(first, data.features))
    is_text |= np.isin(body.columns, body.form.index)
    if not len(body.rows) or is_text.all():
        raise DataError("it holds no numbers")
    texts, columns = np.flatnonzero(is_text).tolist(), np.flatnonzero(~is_text).tolist()
    account.leave_out("names or numbers of rows", map(grid.column_place, texts))
    headings = [top[j] if has_header else "" for j in columns]
    G = _complete(body.part(columns=columns), headings, layout)

    named = [(G, _column(body, texts[0]) if texts else []), (G.T, headings if has_header else [])]
    for matrix, names in named:
        if order := _order(names, data.features):
            account.read_as.append("features matched by name")
            return matrix[order]
    upright = _upright(G, features, account)
    _require_same_order(named[upright is not G][1], data.features, account)
    return upright


def from_arrays(archive: Archive, data: DataSet, account: Account) -> Floats:
    features = data.X.shape[1]
    fitting = [
        name for name, shape in archive.shapes.items() if features in shape and len(shape) < 3
    ]
    names = [name for name in archive.shapes if name == "G"] or fitting or list(archive.shapes)
    if len(names) != 1 or len(archive.shapes[names[0]]) not in (1, 2):
        raise DataError(f"it holds {archive.described()}. Call the projection matrix G")
    archive.note_choice(names[0], names, account)
    G = archive.numbers(names[0])[0]
    if len(gaps := np.argwhere(np.isnan(G)) + 1):
        raise DataError(f"row {gaps[0, 0]}, column {gaps[0, 1]} of {names[0]!r} holds nan")
    return _upright(G, features, account)


def _column(grid: Grid, j: int) -> list[Cell]:
    return grid.part(columns=[j]).cells()[:, 0].tolist()


def _complete(grid: Grid, headings: list[Cell], layout: Layout) -> Floats:
    if gaps := np.argwhere(grid.kinds <= MISSING)[:1].tolist():
        i, j = gaps[0]
        raise DataError(f"{grid.holding(i, j, headings[j])[0]}: the value is missing")
    return block.read(grid, headings, layout.decimal)


def _order(names: list[Cell], features: tuple[str, ...]) -> list[int]:
    """Return where each feature is, if the names are exactly the features."""
    for spell in (as_text, folded, as_in_r):
        position = {spell(name): i for i, name in enumerate(names)}
        if len(position) == len(names) and sorted(position) == sorted(map(spell, features)):
            return [position[spell(feature)] for feature in features]
    return []


def _require_same_order(names: list[Cell], features: tuple[str, ...], account: Account) -> None:
    """A right matrix would be accused if its rows went to the wrong features."""
    if not names or not features or is_counting(names):
        return
    known = set(map(as_in_r, features))
    odd = [pair for pair in zip(names, features, strict=True) if len(set(map(as_in_r, pair))) > 1]
    strangers = listed(name for name, _ in odd if as_in_r(name) not in known)
    for name, feature in odd:
        if as_in_r(name) in known:
            raise DataError(
                f"it has {quoted(name)} where the data has {quoted(feature)}, and not all its "
                "names are the features'. Give both files the same names"
            )
    if strangers:
        account.warnings.append(f"the data has no {strangers}, so the order alone was used")


def _upright(G: Floats, features: int, account: Account) -> Floats:
    if features not in G.shape:
        raise DataError(f"it is {len(G)} x {G.shape[1]}, and the data has {features} features")
    noun = "row" if len(G) == features else "column"
    account.read_as.append(f"a {noun} for each feature, in the data's order")
    return G if len(G) == features else G.T
