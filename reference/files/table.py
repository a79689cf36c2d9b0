"""Finding the labels and the features among the columns of a grid."""

import re
from dataclasses import dataclass, replace

import numpy as np

from reference.files import block, header, identifiers, limits
from reference.files.cells import Cell, DataError, folded, joined, listed, numbered, quoted
from reference.files.grid import Grid
from reference.files.label_files import LabelFile
from reference.files.numbers import BOOLEAN, MISSING, NAME, NUMBER
from reference.files.reading import Account, Layout
from reference.files.samples import Samples

IGNORED = "by --ignore"
INDEX = "pandas' index"


@dataclass(frozen=True)
class Table:
    """Samples in rows. A column's heading is empty where the file has none."""

    grid: Grid
    headings: list[str]
    has_header: bool

    def called(self, j: int) -> str:
        return quoted(self.headings[j]) if self.headings[j] else self.grid.column_place(j)

    def place(self, j: int) -> str:
        return self.grid.column_place(j, self.headings[j])

    def find(self, name: str) -> list[int]:
        """Return the columns with this heading or, if there is none, with this number."""
        wanted = folded(re.sub(self.grid.form.label_prefix, "", name))
        named = [j for j, heading in enumerate(self.headings) if folded(heading) == wanted]
        if not named and wanted.isdecimal():
            return np.flatnonzero(self.grid.columns == int(wanted[:18])).tolist()
        return named

    def columns(self, chosen: list[int]) -> dict[int, list[Cell]]:
        return dict(zip(chosen, self.grid.part(columns=chosen).cells().T.tolist(), strict=True))


def samples(grid: Grid, layout: Layout, given: LabelFile | None, account: Account) -> Samples:
    headings, body = header.split(grid, layout, account)
    table = Table(body, headings or [""] * len(body.columns), headings is not None)
    label = None if given else _label_column(table, layout)
    table, ignored = _without_ignored(table, label, layout, account)
    table = _without_descriptions(table, label, account)
    if not len(table.grid.rows):
        raise DataError("no samples are left")
    reasons = _non_features(table) | dict.fromkeys(ignored, IGNORED)
    _require_headings(table, {*ignored, label}, layout)

    numbering = [j for j in range(len(table.headings)) if j != label and _is_for_names(table, j)]
    is_index = np.isin(table.grid.columns, table.grid.form.index) & (not table.grid.is_transposed)
    index = dict.fromkeys(np.flatnonzero(is_index).tolist(), INDEX)
    keys = _possible_keys(table, reasons | index) if given else []
    cells = table.columns(sorted({*numbering, *keys, *([] if label is None else [label])}))
    numbering = [j for j in numbering if j not in reasons and identifiers.are_names(cells[j])]
    reasons = index | reasons | dict.fromkeys(numbering[:1], "the samples' numbers")
    if given:
        labels, key = given.match(len(table.grid.rows), cells, account)
        reasons |= {} if key is None else {key: "the samples' names"}
    elif label is not None:
        labels, account.labels_from = cells[label], table.place(label)
    for j in sorted(reasons.keys() - {label}):
        account.leave_out(reasons[j], [table.called(j)])
    features = [j for j in range(len(table.headings)) if j != label and j not in reasons]
    return _read(table, features, labels, layout, account)


def _read(
    table: Table, features: list[int], labels: list[Cell], layout: Layout, account: Account
) -> Samples:
    if not features:
        raise DataError("it has no features beside the labels")
    limits.require_shape(len(table.grid.rows), len(features))
    grid, names = table.grid.part(columns=features), [table.headings[j] for j in features]
    advice = ". Mend it or, if this is no feature, leave it out with --ignore"
    decimal = layout.decimal or block.decimal_mark(grid, names)
    X = block.read(grid, names, decimal, advice)
    if decimal == ",":
        account.read_as.append("decimal commas")
    if flags := [table.called(features[j]) for j in np.flatnonzero(grid.held() & BOOLEAN)]:
        account.read_as.append(f"true as 1 and false as 0 in {joined(flags, 8)}")
    types = {grid.form.types.get(j, "float64") for j in grid.columns.tolist()}
    stored_as = types.pop() if len(types) == 1 and not grid.is_transposed else "float64"
    headings = names if table.has_header else []
    return Samples(X, labels, headings, grid.rows, grid.columns, grid.is_transposed, stored_as)


def _label_column(table: Table, layout: Layout) -> int:
    name = layout.label_name
    matching = table.find(name)
    if not matching and not layout.label and table.grid.form.label:
        matching = table.find(table.grid.form.label)
    if not matching:
        raise DataError(_no_label(table, layout))
    first, *others = [j for j in matching if table.headings[j] == name] or matching
    if others:
        places = " and ".join(table.grid.column_place(j) for j in (first, others[0]))
        raise DataError(f"{places} are both named {name!r}. Give --label the number of one")
    return first


def _no_label(table: Table, layout: Layout) -> str:
    grid, name = table.grid, layout.label_name
    noun, others = grid.column_noun, "or a file of them as --labels"
    if name.isdecimal():
        return f"there is no {noun} {name}, only {numbered(noun, grid.columns)}"
    if grid.form.annotations:
        if not (offered := listed(table.headings[1 : grid.form.annotations], 40)):
            return "it does not hold the classes. Give a file of them, such as CLS, as --labels"
        return f"the samples are described by {offered}. Give the classes as --label, {others}"
    across = [table.headings[0], *table.columns([0])[0]]
    problem = f"no {noun} is named {name!r}. The names are {listed(table.headings)}"
    if not table.has_header:
        problem = f"it has no header: {grid.row_noun} {grid.rows[0]} reads as a sample"
    if folded(name) in map(folded, across) and identifiers.are_names(across[1:]):
        change = "Leave out" if grid.is_transposed else "If the samples are columns, add"
        return f"{problem}. {change} --samples-in-columns"
    if table.has_header:
        return f"{problem}. Give the one with the classes as --label, {others}"
    texts = grid.columns[(grid.held() & NAME) > 0]
    example = texts[-1] if len(texts) else grid.columns[-1]
    return (
        f"{problem} (if it is none, add --header). Give the number of the {noun} with the "
        f"classes, as in --label {example}, {others}"
    )


def _without_ignored(
    table: Table, label: int | None, layout: Layout, account: Account
) -> tuple[Table, list[int]]:
    """Return the columns to ignore. Where the samples are columns, one of those may be, too."""
    grid, columns, rows = table.grid, [], set()
    firsts = table.columns([0])[0] if grid.is_transposed and layout.ignored else []
    for name in layout.ignored:
        across = {i for i, first in enumerate(firsts) if folded(first) == folded(name)}
        found = [] if across and name.isdecimal() else table.find(name)
        if not found and not across:
            known = f"The names are {listed(filter(None, table.headings))}"
            if not table.has_header:
                known = f"It has {numbered(grid.column_noun, grid.columns)}"
            raise DataError(f"there is no {quoted(name)} to ignore. {known}; give one at a time")
        columns += [j for j in found if j != label]
        rows |= across
    account.leave_out(IGNORED, [quoted(firsts[i]) for i in sorted(rows)])
    kept = np.delete(np.arange(len(grid.rows)), sorted(rows))
    return replace(table, grid=grid.part(kept)) if rows else table, columns


def _without_descriptions(table: Table, label: int | None, account: Account) -> Table:
    """Drop a gene table's columns of descriptions: text, and no class."""
    grid = table.grid
    if not grid.is_transposed or grid.form.annotations:
        return table
    is_text = (grid.part(columns=slice(1, None)).held(axis=1) | MISSING) == (NAME | MISSING)
    if label is not None:
        is_text &= grid.kinds[:, label] <= MISSING
    is_index = np.isin(grid.rows, grid.form.index) & ~is_text
    for reason, chosen in (("text", is_text), (INDEX, is_index)):
        places = zip(grid.rows[chosen], grid.part(chosen, [0]).cells()[:, 0], strict=True)
        account.leave_out(reason, [f"column {j} ({quoted(first)})" for j, first in places])
    return replace(table, grid=grid.part(~(is_text | is_index)))


def _non_features(table: Table) -> dict[int, str]:
    """Return why some columns are no features. One number among text makes a spoiled feature."""
    held = table.grid.held()
    reasons = dict.fromkeys(np.flatnonzero(held <= MISSING).tolist(), "empty")
    reasons |= dict.fromkeys(np.flatnonzero(held & (NAME | NUMBER) == NAME).tolist(), "text")
    return reasons | dict.fromkeys(range(table.grid.form.annotations), "annotations")


def _is_for_names(table: Table, j: int) -> bool:
    heading = table.headings[j]
    return table.has_header and identifiers.is_for_names(heading) and bool(heading or not j)


def _possible_keys(table: Table, reasons: dict[int, str]) -> list[int]:
    """Return the columns by which a file of labels may name the samples."""
    return [
        j
        for j, heading in enumerate(table.headings)
        if reasons.get(j, "empty") != "empty" or (heading and identifiers.may_be_for_names(heading))
    ]


def _require_headings(table: Table, exempt: set[int | None], layout: Layout) -> None:
    """Blame the row that is too long, and not the others for the cell that they lack."""
    grid = table.grid
    filled, n = np.count_nonzero(grid.kinds, axis=0), len(grid.rows)
    if table.has_header:
        strays = [j for j in np.flatnonzero((filled > 0) & (filled < n)).tolist() if j]
    else:
        strays = [len(filled) - 1] * bool(0 < 2 * filled[-1] < n and not layout.drop_missing)
    for j in (j for j in strays if not table.headings[j] and j not in exempt):
        words, _ = grid.holding(int(np.flatnonzero(grid.kinds[:, j])[0]), j)
        raise DataError(
            f"{words}, and has no heading. Look for a stray cell, or a delimiter in a cell "
            "without quotes"
        )
