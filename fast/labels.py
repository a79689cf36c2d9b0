"""Class labels of any type, as consecutive integers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast.kernels.blas import Indices


def encode(y: NDArray[Any]) -> tuple[NDArray[Any], Indices]:
    """Return the distinct labels, and each sample's position among them.

    The labels are sorted if they can be, and otherwise in the order of first appearance.
    """
    _refuse_non_labels(y)
    try:
        return np.unique(y, return_inverse=True)
    except TypeError:
        positions: dict[Any, int] = {}
        codes = np.array([positions.setdefault(label, len(positions)) for label in y], np.intp)
        return y[np.unique(codes, return_index=True)[1]], codes


def _refuse_non_labels(y: NDArray[Any]) -> None:
    if y.dtype.kind == "f" and (y != np.round(y)).any():
        raise ValueError(
            "Unknown label type: continuous. y holds fractions, as a regression target does; "
            "if they are classes, pass them as strings."
        )
    if (y.dtype.kind == "O" and any(label is None for label in y)) or (
        y.dtype.kind in "mM" and np.isnat(y).any()
    ):
        raise ValueError("y has a missing label. Drop those samples, or give them a class.")
