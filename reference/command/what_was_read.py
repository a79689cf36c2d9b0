"""The lines that show what was taken from a file, and what was not. They wrap, and lose nothing."""

import shutil
import textwrap
from collections.abc import Iterator

import numpy as np

from reference.arithmetic.float_types import Floats
from reference.auditing.formats.wording import printable
from reference.files import Account, DataSet
from reference.files.cells import counted, joined

FIRST_FEATURES = 8
WIDEST = 100
MARGIN = " " * 12


def of_data(name: str, data: DataSet) -> list[str]:
    (n, m), sizes = data.X.shape, np.bincount(data.y).tolist()
    classes = [f"{label} ({size:,})" for label, size in zip(data.classes, sizes, strict=True)]
    entries = [
        ("features", _features(data)),
        ("labels", data.account.labels_from),
        ("classes", ", ".join(classes)),
    ]
    summary = f"{name}: {n} samples of {m} feature{'s' * (m > 1)} in {len(sizes)} classes"
    return _lines(summary, [*entries, *_choices(data.account)])


def of_matrix(name: str, G: Floats, account: Account) -> list[str]:
    summary = f"{name}: {counted(G.shape[1], 'direction')} in {counted(len(G), 'feature')}"
    return _lines(summary, list(_choices(account)))


def _features(data: DataSet) -> str:
    if len(data.features) <= FIRST_FEATURES + 1:
        return ", ".join(data.features)
    return f"{joined(data.features, FIRST_FEATURES)}, of which the last is {data.features[-1]}"


def _choices(account: Account) -> Iterator[tuple[str, str]]:
    yield "read as", "; ".join(account.read_as)
    for reason, things in account.left_out.items():
        yield "left out", f"{reason}: {joined(things)}"
    for words in account.warnings:
        yield "warning", words


def _lines(summary: str, entries: list[tuple[str, str]]) -> list[str]:
    width = max(min(shutil.get_terminal_size().columns, WIDEST), 2 * len(MARGIN))

    def wrapped(start: str, words: str) -> list[str]:
        wrapper = textwrap.TextWrapper(width, start, MARGIN, break_on_hyphens=False)
        return wrapper.wrap(printable(words))

    starts = ((f"  {title}".ljust(len(MARGIN)), words) for title, words in entries)
    return wrapped("", summary) + [line for each in starts for line in wrapped(*each)]
