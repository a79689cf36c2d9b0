"""Columns that name or number the samples."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from reference.arithmetic.float_types import Floats
from reference.files.cells import Cell, as_text, folded
from reference.files.numbers import MISSING_WORDS

NAME_HEADINGS = {
    *("", "#", "id", "index", "name", "row", "rowname", "rownames", "row.names", "unnamed: 0"),
    *("gene", "genes", "gene_id", "gene id", "id_ref", "probe", "feature", "__index_level_0__"),
    *("geneid", "entrez", "entrezid", "entrez_id", "entrez_gene_id", "probe_id"),
    *("sample", "sample id", "sample_id", "sampleid", "sample name", "sample_name"),
}
"""Over distinct whole numbers, these mean that the samples are numbered.

The corner of a gene table heads the genes, and the samples' numbers stand beside it.
"""
NO_HEADINGS = {"", "unnamed: 0"}
"""What pandas puts over an index, whatever that holds."""
LIKELY_HEADING = re.compile(
    r"(?i:(?:^|[\W_])(?:id|no|nr|number|index|key|subject|patient|sample|case)\W*$|^id[\W_])"
    r"|[a-z]I[Dd]$"
)
ENOUGH_TO_REPEAT = 20
"""Among so many whole numbers that were measured, two are usually equal."""


def is_for_names(heading: Cell) -> bool:
    return folded(heading) in NAME_HEADINGS


def may_be_for_names(heading: str) -> bool:
    return is_for_names(heading) or bool(LIKELY_HEADING.search(heading))


def are_whole(cells: Iterable[Cell]) -> bool:
    """Whether these are whole numbers or names, and none is missing."""
    return not any(
        not text or text.lower() in MISSING_WORDS or re.fullmatch(r"[+-]?\d*[.,][\d.,eE+-]*", text)
        for text in map(as_text, cells)
    )


def are_names(cells: Collection[Cell]) -> bool:
    return len(set(cells)) == len(cells) and are_whole(cells)


def likely(X: Floats, headings: Sequence[str]) -> list[int]:
    """Return the features that look like the samples' numbers, by their headings or values."""
    named = {j for j, heading in enumerate(headings) if may_be_for_names(heading)}
    return [
        j
        for j in sorted({0, X.shape[1] - 1, *named})
        if (j in named and folded(headings[j]) in NO_HEADINGS)
        or ((X[:, j] == np.round(X[:, j])).all() and (j in named or _is_serial(X[:, j], j == 0)))
    ]


def _is_serial(column: Floats, is_first: bool) -> bool:
    n = len(column)
    is_consecutive = n > 4 and column.max() == column.min() + (n - 1)
    return (is_consecutive or (is_first and n >= ENOUGH_TO_REPEAT)) and len(np.unique(column)) == n
