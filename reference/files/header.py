"""Where a table starts, and whether its first row is a header or a sample."""

import re
from dataclasses import replace

import numpy as np

from reference.files import identifiers
from reference.files.cells import Cell, DataError, as_text, folded, is_counting, listed, numbered
from reference.files.grid import Grid
from reference.files.numbers import BOOLEAN, NAME, NUMBER
from reference.files.reading import Account, Layout

VALUE = NUMBER | BOOLEAN
MOST_TITLES = 1000
MOST_CANDIDATES = 50


def split(grid: Grid, layout: Layout, account: Account) -> tuple[list[str] | None, Grid]:
    """Return the headings, if there are any, and the samples as the rows of a grid."""
    whole = grid
    if not grid.form.has_header:
        grid = without_titles(grid)
    if layout.samples_in_columns and not grid.is_transposed:
        grid = replace(grid, form=replace(grid.form, has_header=False)).transposed()
    has_header = grid.form.has_header
    if not has_header and layout.has_header is not False:
        i, is_named = _likeliest(grid, layout)
        headed = grid.headed_by(i) if grid.is_transposed else grid.below(i)
        has_header = layout.has_header or _is_header(headed, is_named, account)
        grid = headed if has_header else grid
    if not whole.is_transposed:
        start = (grid.columns if grid.is_transposed else grid.rows).min()
        note_titles(whole, start, account)
        note_empty_lines(whole, start, account)
    if not has_header:
        account.read_as.append(f"no header ({grid.row_noun} {grid.rows[0]} is a sample)")
        return None, grid
    if len(grid.rows) == 1:
        raise DataError("it has a header, and no samples")
    return _headings(grid.row(0)), grid.part(slice(1, None))


def without_titles(grid: Grid) -> Grid:
    """Drop the rows at the top that hold a comment, or one cell of text in a wider table."""
    filled = np.count_nonzero(grid.kinds, axis=1)
    usual, widest = np.median(filled), filled.max()
    for i, line in grid.part(slice(min(MOST_TITLES, len(filled) - 1))).lines():
        first = line[np.flatnonzero(grid.kinds[i])[0]]
        is_title = filled[i] == 1 < widest and isinstance(first, str)
        is_odd = filled[i] != usual if grid.form.delimiter == " " else filled[i] < usual
        is_over_text = not (grid.kinds[i + 1] & VALUE).any()
        is_comment = str(first).lstrip().startswith("#") and (is_odd or is_over_text)
        if not is_title and not is_comment:
            return grid.below(i)
    return grid.below(min(MOST_TITLES, len(filled) - 1))


def note_titles(whole: Grid, start: int, account: Account, reason: str = "above the table") -> None:
    if len(above := whole.rows[whole.rows < start]):
        first = [cell for cell in whole.row(0) if cell != ""]
        account.leave_out(reason, [f"{numbered('row', above)} ({listed(first, 3)})"])


def note_empty_lines(whole: Grid, start: int, account: Account, reason: str = "empty") -> None:
    """A sample or a feature of which every value is missing looks like padding."""
    rows = [number for number in whole.empty_rows if number > start]
    columns = np.setdiff1d(np.arange(whole.columns[0], whole.columns[-1]), whole.columns).tolist()
    places = (("row", rows), ("column", columns))
    account.leave_out(reason, [numbered(noun, numbers) for noun, numbers in places if numbers])


def _headings(cells: list[Cell]) -> list[str]:
    first, *others = map(as_text, cells)
    return [re.sub(r"^#\s+", "", first), *others]  # NumPy writes its header as a comment.


def _likeliest(grid: Grid, layout: Layout) -> tuple[int, bool]:
    """Return the row that is the header if any is, and whether it has the label's name."""
    filled = np.count_nonzero(grid.kinds, axis=1)
    is_wordy = 2 * np.count_nonzero(grid.kinds == NAME, axis=1) >= filled
    if grid.is_transposed:  # The features' names may stand in any column.
        candidates = sorted({0, *np.flatnonzero(is_wordy)[:MOST_CANDIDATES].tolist()})
    else:
        is_data = ~is_wordy & (filled > 2)
        last = int(is_data.argmax()) if is_data.any() else len(filled) - 1
        candidates = list(range(min(last + 1, MOST_CANDIDATES)))
    label = folded(layout.label_name)
    # A number is a heading only at the very top, since any sample may hold it.
    searched = [] if layout.labels_file else candidates[: 1 if label.isdecimal() else None]
    for i, cells in zip(searched, grid.part(searched).cells(), strict=True):
        if label in map(folded, _headings(cells.tolist())):
            return i, True
    if grid.is_transposed:
        return int(is_wordy.argmax()), False
    i = 0
    while (
        i + 1 in candidates and filled[i] < filled[i + 1] and not (grid.kinds[i + 1] & VALUE).any()
    ):
        i += 1
    return i, False


def _is_header(grid: Grid, has_the_label: bool, account: Account) -> bool:
    """Numbers over numbers are a sample, unless something says that they are headings."""
    top, body = grid.kinds[0], grid.part(slice(1, None))
    is_numeric = (body.held() & VALUE) > 0
    over_numbers = is_numeric & ((top & VALUE) > 0)
    if not over_numbers.any():
        return True
    cells, texts = grid.row(0), np.flatnonzero(~is_numeric & (top == NAME))
    first, *below = (set(column) for column in body.part(columns=np.r_[0, texts]).cells().T)
    # Text that comes again is a class. Text that does not, over classes, is their heading.
    recurs = any(cells[j] in column for j, column in zip(texts, below, strict=True))
    heads_classes = not recurs and any(len(column) < len(body.rows) for column in below)
    heads_names = identifiers.is_for_names(cells[0]) and identifiers.are_whole(first)
    is_headed = heads_names or bool((top[is_numeric] == NAME).any())
    counts = over_numbers.sum() > 1 and is_counting(
        [cells[j] for j in np.flatnonzero(over_numbers)]
    )
    if not (is_headed or counts or heads_classes):
        return False
    if not recurs and (is_headed or (counts and heads_classes)):
        if counts or 2 * over_numbers.sum() < is_numeric.sum():
            return True
    elif not has_the_label:
        raise DataError(
            f"{grid.row_noun} {grid.rows[0]} ({listed(cells, 4)}) may be a header or a sample. "
            "Say which with --header or --no-header"
        )
    account.warnings.append(
        f"{grid.row_noun} {grid.rows[0]} holds numbers, and was read as the header. If it is a "
        "sample, add --no-header"
    )
    return True
