"""The cells of a table, and how messages quote them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

Cell = str | float
"""Only a file that has types has cells that are numbers already."""
PADDING = " \t\r\n\x1a\xa0\u2009\u200b\u202f\u3000\ufeff"
UNCOMPUTED = "=..."
"""Stands for a formula whose result a workbook does not hold."""
LONGEST_QUOTE = 40
MOST_LISTED = 100
"""Of the things that are missing or left out. The rest are counted."""


class DataError(ValueError):
    """A file cannot be used. The message says where and why."""


def trimmed(cell: Cell) -> Cell:
    return cell.strip(PADDING) if isinstance(cell, str) else cell


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def folded(name: Cell) -> str:
    """Return a name without the differences that people do not mean."""
    return " ".join(unicodedata.normalize("NFKC", as_text(name)).casefold().split())


def as_in_r(name: Cell) -> str:
    """Return the same for a name, and for what R makes of it when it reads a header.

    >>> {as_in_r(name) for name in ("2nd length (cm)", "X2nd.length..cm.", "`2nd length (cm)`")}
    {'x2nd.length..cm.'}
    """
    text = unicodedata.normalize("NFC", as_text(name)).strip("`").casefold()
    prefix = "" if re.match(r"[^\W\d_]|\.(?!\d)", text) else "x"
    return prefix + re.sub(r"\W", ".", text)


def is_counting(cells: Sequence[Cell]) -> bool:
    """Whether these are 0, 1, 2 and so on, or 1, 2, 3."""
    return any(
        all(as_text(cell) == str(number) for number, cell in enumerate(cells, start))
        for start in (0, 1)
    )


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return repr(text if len(text) <= LONGEST_QUOTE else f"{text[:LONGEST_QUOTE]}...")


def joined(words: Sequence[str], most: int = MOST_LISTED, separator: str = ", ") -> str:
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return separator.join(words[:most]) + more


def listed(names: Iterable[Cell], most: int = 8) -> str:
    return joined(list(map(quoted, names)), most)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def numbered(noun: str, numbers: Iterable[int]) -> str:
    """Return rows or columns by their numbers.

    >>> numbered("row", [2, 3, 4, 9])
    'rows 2-4, 9'
    """
    runs: list[list[int]] = []
    for number in sorted(map(int, numbers)):
        if not runs or runs[-1][1] + 1 < number:
            runs.append([number, number])
        runs[-1][1] = number
    spans = [f"{first}" if first == last else f"{first}-{last}" for first, last in runs]
    return f"{noun}{'s' * (runs[0][0] != runs[-1][1])} {joined(spans)}"
