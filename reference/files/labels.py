"""Class labels from a file, as the numbers 0 to k - 1 that every library takes."""

import unicodedata
from collections.abc import Callable, Collection, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from reference.files import numbers
from reference.files.block import NEVER_COMPUTED
from reference.files.cells import UNCOMPUTED, Cell, DataError, as_text, folded, listed, quoted
from reference.files.reading import Account

MISSING = {"", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "#N/A", "<NA>", "?"}
"""Fewer than for numbers: "none" and "-" are names of classes, too."""


def is_missing(cell: Cell, kept: Collection[str]) -> bool:
    return _name(cell) in MISSING and _name(cell) not in kept


def encode(
    cells: Sequence[Cell], place: Callable[[int], str], account: Account
) -> tuple[NDArray[np.intp], tuple[str, ...]]:
    """Number the labels in sorted order, and return the classes' names too."""
    names = {cell: _name(cell) for cell in dict.fromkeys(cells)}
    if UNCOMPUTED in names:
        raise DataError(f"the label in {place(cells.index(UNCOMPUTED))}: {NEVER_COMPUTED}")
    first: dict[str, Cell] = {}
    for cell, name in names.items():
        earlier = first.setdefault(folded(name), cell)
        if names[earlier] != name:
            raise DataError(
                f"the label in {place(cells.index(cell))} is {quoted(name)}, and in "
                f"{place(cells.index(earlier))} {quoted(earlier)}: that may be one class or two. "
                "Spell them alike, or tell them apart by more than the letter case"
            )
    classes = _classes(sorted(set(names.values())), account)
    _warn_of_stray_marks([name for name, _ in classes], account)
    codes = {name: code for code, (_, spellings) in enumerate(classes) for name in spellings}
    y = np.fromiter((codes[names[cell]] for cell in cells), np.intp, len(cells))
    return y, tuple(name for name, _ in classes)


def _name(cell: Cell) -> str:
    return " ".join(unicodedata.normalize("NFC", as_text(cell)).split())


def _warn_of_stray_marks(names: list[str], account: Account) -> None:
    known = set(names)
    for name in names:
        if name != (bare := name.strip(".,;:'\"")) and bare in known:
            account.warnings.append(
                f"the labels {listed([bare, name])} were read as different classes"
            )


def _classes(names: list[str], account: Account) -> list[tuple[str, list[str]]]:
    """Return each class with its spellings: by value if all are numbers, and otherwise as text."""
    for mark in numbers.OTHER_MARK:
        values = {name: numbers.value(name, mark) for name in names}
        # Long identifiers would be merged by rounding.
        if all(
            abs(x) < 2**53 and name.lower() not in numbers.BOOLEANS for name, x in values.items()
        ):
            break
    else:
        return [(name, [name]) for name in names]
    classes = []
    for value, group in groupby(sorted(names, key=values.__getitem__), values.__getitem__):
        spellings = list(group)
        # 1 and 1.0 are one number, but 1.1 and 1.10 are two sections of a catalogue.
        is_whole = value.is_integer()
        classes += [(as_text(value), spellings)] if is_whole else [(s, [s]) for s in spellings]
        if len(spellings) > 1:
            outcome = "one class" if is_whole else "different classes"
            account.warnings.append(f"the labels {listed(spellings)} were read as {outcome}")
    return classes
