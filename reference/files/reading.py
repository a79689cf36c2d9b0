"""What the user says about a file, and what the readers say back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats

DEFAULT_LABEL = "y"


@dataclass(frozen=True)
class Layout:
    """What a file does not say about itself."""

    label: str | None = None
    samples_in_columns: bool = False
    ignored: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    has_header: bool | None = None
    labels_file: Path | None = None
    kept_labels: tuple[str, ...] = ()
    """Classes whose names look like missing values."""
    drop_missing: str | None = None
    """Which to drop for a missing value: the samples or the features."""

    @property
    def label_name(self) -> str:
        return self.label or DEFAULT_LABEL


@dataclass
class Account:
    """Each choice that a reader makes goes here, for the user to see."""

    read_as: list[str] = field(default_factory=list)
    labels_from: str = ""
    left_out: dict[str, list[str]] = field(default_factory=dict)
    """By the reason."""
    warnings: list[str] = field(default_factory=list)

    def leave_out(self, reason: str, things: Iterable[str]) -> None:
        if listed := list(things):
            self.left_out.setdefault(reason, []).extend(listed)


@dataclass(frozen=True)
class DataSet:
    X: Floats
    y: NDArray[np.intp]
    """0 to k - 1, in the order of the sorted labels."""
    features: tuple[str, ...] = ()
    """Empty where the file does not name them."""
    classes: tuple[str, ...] = ()
    stored_as: str = "float64"
    """The type of X in a file that has types."""
    account: Account = field(default_factory=Account)
