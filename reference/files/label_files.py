"""Labels in a file of their own: a list, a table with the samples' names, or a CLS file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from reference.files import header
from reference.files.arrays import Archive
from reference.files.cells import (
    MOST_LISTED,
    Cell,
    DataError,
    as_in_r,
    as_text,
    counted,
    folded,
    is_counting,
    listed,
    quoted,
)
from reference.files.grid import Grid
from reference.files.reading import Account, Layout

Key = TypeVar("Key")
Columns = dict[int, list[Cell]]
Spelling = Callable[[Cell], str]


@dataclass(frozen=True)
class LabelFile:
    name: str
    columns: Columns
    """By their numbers. Whether the first cells are headings shows only beside the data."""
    label: str | None = None
    inner_mark: str = ""
    """The delimiter, where it may be a part of the labels instead, as in "red oak"."""
    may_lack_some: bool = False
    samples_in_columns: bool = False
    """In the data's file."""

    def match(
        self, n: int, names: Mapping[Key, Sequence[Cell]], account: Account
    ) -> tuple[list[Cell], Key | None]:
        """Return a label for each of n samples, and which of their ``names`` found it."""
        usable = {key: cells for key, cells in names.items() if len(set(cells)) == n}
        chosen = self._chosen()
        others = [j for j in self.columns if j != chosen] if len(self.columns) > 1 else []
        for spell in (as_text, folded, as_in_r):
            shared = {
                (key, j): _shared(cells, self.columns[j], spell)
                for key, cells in usable.items()
                for j in others
            }
            if n in shared.values():
                break
        if any(shared.values()):
            # Of equally good ones, names say more than the rows' numbers.
            key, j = max(shared, key=lambda pair: (shared[pair], not is_counting(usable[pair[0]])))
            return self._by_name(usable[key], j, spell, account), key
        if self._is_a_list():
            rows = zip(*self.columns.values(), strict=True)
            lines = [self.inner_mark.join(map(as_text, filter(None, row))) for row in rows]
            return replace(self, columns={1: list(lines)}, label=None)._in_order(n, account), None
        self._require_no_names(names, others, account)
        return self._in_order(n, account), None

    def _chosen(self) -> int | None:
        """Return the column that the user named, or the one called y."""
        name = Layout(self.label).label_name
        found = [j for j, cells in self.columns.items() if folded(cells[0]) == folded(name)]
        numbered = [j for j in self.columns if str(j) == name]
        if self.label and len(numbered or found) != 1:
            raise DataError(f"no one column of {self.name} is called {name!r}. {self._offer()}")
        return next(iter(numbered or found), None)

    def _label_column(self, key: int | None) -> int:
        rest = [j for j in self.columns if j != key]
        if len(rest) > 1:
            # Not names, and not remarks.
            rest = [j for j in rest if not _are_distinct(self.columns[j])]
            rest = [j for j in rest if 2 * self.columns[j].count("") < len(self.columns[j]) - 1]
        if chosen := self._chosen() or (rest[0] if len(rest) == 1 else None):
            return chosen
        advice = f"{self._offer()} or, if all are labels, put each on a line of its own"
        raise DataError(f"{self.name} has several columns. {advice}")

    def _offer(self) -> str:
        tops = listed((cells[0] for cells in self.columns.values()), 40)
        return f"They start with {tops}. Give the one with the classes as --label"

    def _is_a_list(self) -> bool:
        first = next(iter(self.columns.values()))
        return bool(self.inner_mark) and not self._chosen() and not _are_distinct(first)

    def _require_no_names(
        self, names: Mapping[Key, Sequence[Cell]], others: list[int], account: Account
    ) -> None:
        """Where both files name the samples, their order is no way to match them."""
        theirs = [self.columns[j] for j in others if _are_names(self.columns[j][1:])]
        if theirs and (ours := [cells for cells in names.values() if _are_names(cells)]):
            raise DataError(
                f"its samples ({listed(ours[0], 3)}) are not those of {self.name} "
                f"({listed(filter(None, theirs[0]), 3)}), or a name is there twice. Give them the "
                f"same names. {self._other_way_round}"
            )
        if theirs:
            account.warnings.append(
                f"{self.name} may name its samples ({listed(theirs[0][1:], 3)}), and the data does "
                "not. See that both are in the same order"
            )

    @property
    def _other_way_round(self) -> str:
        change = "leave out" if self.samples_in_columns else "add"
        return f"If the data is the other way round, {change} --samples-in-columns"

    @property
    def _no_sample(self) -> str:
        """Beside a gene's counts stand its number and its length."""
        return ". Leave out a column that is no sample with --ignore" * self.samples_in_columns

    def _by_name(
        self, names: Sequence[Cell], key: int, spell: Spelling, account: Account
    ) -> list[Cell]:
        j, keys, found = self._label_column(key), self.columns[key], dict[str, Cell]()
        wanted = set(map(spell, names))
        for name, label in zip(keys, self.columns[j], strict=True):
            if found.setdefault(spell(name), label) != label and spell(name) in wanted:
                raise DataError(f"{self.name} gives {quoted(name)} two labels")
        has_header = spell(keys[0]) not in wanted
        unused = [name for name in keys[has_header:] if spell(name) not in wanted]
        account.leave_out(f"in {self.name} alone", map(quoted, unused))
        account.labels_from = f"{self._place(j, has_header)}, matched by name"
        lacking = [name for name in names if spell(name) not in found]
        if lacking and not self.may_lack_some:
            raise DataError(
                f"{self.name} has no label for {listed(lacking, MOST_LISTED)}. Give the samples "
                f"the same names in both files, or add --drop-missing samples{self._no_sample}"
            )
        is_numbered = is_counting(names) or is_counting(keys[has_header:])
        if is_numbered and list(map(spell, keys[has_header:][: len(names)])) != list(
            map(spell, names)
        ):
            account.warnings.append(
                f"the rows' numbers put the labels in another order than that of {self.name}. If "
                "one file was numbered afresh, save it without its numbers"
            )
        account.leave_out(f"not in {self.name}", map(quoted, lacking))
        return [found.get(spell(name), "") for name in names]

    def _in_order(self, n: int, account: Account) -> list[Cell]:
        j = self._label_column(None)
        top, *rest = self.columns[j]
        is_heading = not as_text(top).isdecimal() and folded(top) == folded(self.label or "")
        has_header = is_heading or (len(rest) == n and (top not in rest or top == "y"))
        if (count := len(rest) + 1 - has_header) != n:
            advice = self._other_way_round + self._no_sample * (count < n)
            if count == n + 1 and not has_header:  # pandas heads a series without a name "0".
                advice = f"If the first, {quoted(top)}, is a heading, change it to y"
            raise DataError(
                f"it has {counted(n, 'sample')}, and {self.name} has {counted(count, 'label')}. "
                f"{advice}"
            )
        if not has_header and top not in rest:
            account.warnings.append(
                f"only the first sample has the label {quoted(top)}. If that is a heading, "
                f"{self.name} is one label short"
            )
        account.labels_from = f"{self._place(j, has_header)}, in the order of the samples"
        return self.columns[j][has_header:]

    def _place(self, j: int, has_header: bool) -> str:
        heading = f" ({quoted(self.columns[j][0])})" * (has_header and self.columns[j][0] != "")
        return f"column {j}{heading} of {self.name}" if heading or j > 1 else self.name


def from_grid(name: str, grid: Grid, layout: Layout, account: Account) -> LabelFile:
    if (classes := _cls(grid)) is not None:
        return LabelFile(name, {1: classes})
    whole, grid = grid, header.without_titles(grid)
    # In a list, a line of one word is no title.
    is_table = layout.label or _are_names(grid.part(columns=[0]).cells()[:, 0].tolist())
    if not (is_table and len(grid.rows) > 2) and not str(whole.row(0)[0]).startswith("#"):
        grid = whole
    # The heading of a single column of labels looks like a title, beside the empty corner.
    above = len(whole.rows) - len(grid.rows) - 1
    if above >= 0 and len(whole.columns) == 2 and not whole.kinds[above, 0]:
        grid = whole.below(above)
    header.note_titles(whole, grid.rows[0], account, f"above the labels in {name}")
    header.note_empty_lines(whole, grid.rows[0], account, f"empty in {name}")
    mark = grid.form.delimiter if grid.form.delimiter == " " or not grid.kinds.all() else ""
    if len(grid.rows) < min(3, len(grid.columns)):
        grid, mark = grid.transposed(), ""
    columns = dict(zip(grid.columns.tolist(), grid.cells().T.tolist(), strict=True))
    return LabelFile(name, columns, layout.label, mark, bool(layout.drop_missing))


def from_arrays(name: str, archive: Archive, layout: Layout) -> LabelFile:
    only = list(archive.shapes) if len(archive.shapes) == 1 and not layout.label else []
    variable = only[0] if only else archive.label_variable(layout)
    return LabelFile(f"{variable!r} of {name}", {1: archive.labels(variable)})


def _cls(grid: Grid) -> list[Cell] | None:
    """A CLS file has the counts of samples and classes, the classes' names, and the labels."""
    if len(grid.rows) != 3:
        return None
    counts, names, labels = (" ".join(map(as_text, row)) for row in grid.cells())
    if not names.startswith("#") or [word.isdecimal() for word in counts.split()] != [True] * 3:
        return None
    n, k, _ = map(int, counts.split())
    classes, symbols = names[1:].split(), labels.split()
    used = list(dict.fromkeys(symbols))
    if len(symbols) != n or len(classes) != k or len(used) > k:
        raise DataError(
            f"it declares {n} samples in {k} classes, and has {len(symbols)} labels of "
            f"{len(used)} kinds, and {len(classes)} names"
        )
    for order in (classes, list(map(str, range(k))), used):
        if set(used) <= set(order):
            break
    return [classes[order.index(symbol)] for symbol in symbols]


def _shared(names: Sequence[Cell], keys: Sequence[Cell], spell: Spelling) -> int:
    """Return how many samples the keys name."""
    ours, theirs = set(map(spell, names)), set(map(spell, keys))
    count = len(ours & theirs)
    # R numbers rows from 1 and pandas from 0, and classes are numbered too.
    is_chance = is_counting(names) and count < len(names)
    return 0 if is_chance or len(ours) < len(names) else count


def _are_distinct(cells: Sequence[Cell]) -> bool:
    return len(set(cells[1:])) == len(cells) - 1


def _are_names(cells: Sequence[Cell]) -> bool:
    """Most differ, so they are no classes."""
    return 4 * len(set(cells)) > 3 * len(cells) and not is_counting(cells)
