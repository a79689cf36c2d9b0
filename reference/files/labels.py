"""Class labels from a file, as the numbers 0 to k - 1 that every library takes."""

import math
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from reference.files import numbers
from reference.files.grid import Cell, DataError, as_text, folded, quoted

MISSING = {"", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "#N/A", "<NA>", "?"}
"""Fewer than for numbers: "none" and "-" are names of classes, too."""


def encode(cells: Sequence[Cell], place: Callable[[int], str]) -> NDArray[np.intp]:
    """Number the labels in sorted order: by value if all are numbers, and otherwise as text."""
    names = [" ".join(unicodedata.normalize("NFC", as_text(cell)).split()) for cell in cells]
    first: dict[str, int] = {}
    for i, name in enumerate(names):
        if name in MISSING:
            raise DataError(f"{place(i)} holds {quoted(name)}: the label is missing")
        earlier = first.setdefault(folded(name), i)
        if names[earlier] != name:
            raise DataError(
                f"{place(i)} holds {quoted(name)}, and {place(earlier)} holds "
                f"{quoted(names[earlier])}: that may be one class or two. Spell them alike, or "
                "tell them apart by more than the letter case"
            )
    for mark in numbers.SPELLINGS:
        values = {name: numbers.value(name, mark) for name in set(names)}
        # Long identifiers would be merged by rounding.
        if all(each is not None and math.fabs(each) < 2**53 for each in values.values()):
            return np.unique(np.array([values[name] for name in names]), return_inverse=True)[1]
    order = {name: code for code, name in enumerate(sorted(set(names)))}
    return np.array([order[name] for name in names], dtype=np.intp)
