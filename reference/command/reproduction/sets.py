"""The real data sets in a folder."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.files import DataError, Layout, read_data
from spec.published import SHAPES

ADVICE = "A set is a file NAME.npz with X (samples in rows) and y; see docs/guides/data.md."


@dataclass(frozen=True)
class RealSet:
    name: str
    X: Floats
    y: NDArray[np.intp]

    @cached_property
    def rotated(self) -> Floats:
        """The samples in an orthonormal basis of their span, with the same inner products."""
        return np.transpose(np.linalg.qr(self.X.T, mode="r"))


def present(folder: Path, names: Collection[str]) -> list[str]:
    """Return those of the names that have a file, which at least one must."""
    if not folder.is_dir():
        problem = "it is not a folder" if folder.exists() else "there is no such folder"
        raise DataError(f"Cannot read the data sets in {folder}: {problem}.")
    files = {path.name for path in folder.iterdir()}
    found = [name for name in names if f"{name}.npz" in files]
    if not found:
        raise DataError(f"{folder} holds none of the sets {', '.join(names)}. {ADVICE}")
    return found


def read(folder: Path, name: str) -> RealSet:
    """Return a set, unless its shape shows that it is not the one in the papers."""
    path = folder / f"{name}.npz"
    try:
        data = read_data(path, Layout())
    except DataError as error:
        # The reader's advice on a wrong layout is a flag of the audit, which does not apply here.
        sentences = str(error).rstrip(".").split(". ")
        cause = ". ".join(takewhile(lambda sentence: " --" not in sentence, sentences))
        raise DataError(f"{cause}. {ADVICE}") from error
    shape = (*data.X.shape, int(data.y.max()) + 1)
    if shape != SHAPES[name]:
        found, wanted = (
            "{} samples of {} features in {} classes".format(*each)
            for each in (shape, SHAPES[name])
        )
        raise DataError(f"Cannot use {path}: it has {found}, and the papers' set has {wanted}.")
    return RealSet(name, data.X, data.y)
