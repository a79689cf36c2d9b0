"""How much data the audit takes. Each limit is tested before the memory is."""

from reference.files.cells import DataError

MOST_BYTES = 4 * 2**30
"""Of a file, and of what it unpacks to."""
MOST_CELLS = 200_000_000
"""Four times the largest set in the papers, 2340 x 21839."""
LONGEST_SHORT_SIDE = 10_000
"""The exact Gram matrix has this many rows, and its cost is cubic."""
MOST_CLASSES = 500


def require_bytes(size: int, verb: str = "has") -> None:
    if size > MOST_BYTES:
        raise DataError(f"it {verb} {size:,} bytes, and the limit is {MOST_BYTES:,}")


def require_cells(cells: int) -> None:
    if cells > MOST_CELLS:
        raise DataError(f"it has more than {MOST_CELLS:,} cells, which is the limit")


def require_shape(rows: int, columns: int) -> None:
    require_cells(rows * columns)
    if min(rows, columns) > LONGEST_SHORT_SIDE:
        raise DataError(
            f"it is {rows:,} x {columns:,}, and either the samples or the features must number "
            f"at most {LONGEST_SHORT_SIDE:,}"
        )


def require_classes(classes: int) -> None:
    if classes < 2:
        raise DataError("all samples have the same label, and at least two classes are needed")
    if classes > MOST_CLASSES:
        raise DataError(
            f"there are {classes:,} different labels, and the limit is {MOST_CLASSES}. See that "
            "--label names the classes"
        )
