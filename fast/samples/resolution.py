"""The rounding that the samples went through before they came, by their type or by the caller."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fast.linalg.blas import Array, Indices
from fast.linalg.rank import Accuracy, rounding_level
from fast.linalg.records import Record
from fast.samples.slabs import gathered

RELATIVE_ERRORS = {"float16": 2.0**-11, "float32": 2.0**-22, "float64": 0.0}
"""One rounding for float16, which only stores data. Four for float32, which also computes it."""
MOST_OF_A_SPREAD = 1 / 4
"""No more of a feature is put down to rounding, so that none is dropped on its own account."""
OUTLYING = 2.0**10
"""An entry this many times its feature's typical one has a direction to itself, and its errors stay
in that. They must not be charged to the other samples."""
SAMPLED_ROWS = 32


@dataclass(frozen=True)
class Resolution(Record, kind="resolution"):
    """An entry x is off by at most ``relative * |x| + step / 2``. Each field may go by feature."""

    relative: Any = 0.0
    step: Any = 0.0
    exponents: Any = 0
    counted: Any = 0
    """The sum of the binary exponents of some entries that are not zero, and their number."""

    @classmethod
    def of(cls, option: Any, X: Any, dtypes: list[Any]) -> "Resolution":
        """Read an estimator's option. ``dtypes`` holds X's type, or that of each of its columns."""
        if option is None or _name(option) in RELATIVE_ERRORS:
            names = map(_name, dtypes if option is None else [option])
            errors = [RELATIVE_ERRORS.get(name, 0.0) for name in names]
            return cls(np.array(errors), 0.0, *_exponents(X)) if any(errors) else EXACT
        with suppress(ValueError):
            step = np.asarray(option)
            is_valid = step.dtype.kind in "fiu" and step.shape in ((), X.shape[1:])
            if is_valid and (np.isfinite(step) & (step >= 0)).all():
                return cls(step=step.astype(np.float64))
        raise ValueError(
            "resolution must be None, 'float16', 'float32', 'float64', or the step that X was "
            f"rounded to: a non-negative number, or {X.shape[1]} of them. It is {option!r}."
        )

    def coarsest(self, other: "Resolution") -> "Resolution":
        if self is other:
            return self
        errors = np.maximum(self.relative, other.relative), np.maximum(self.step, other.step)
        return Resolution(*errors, self.exponents + other.exponents, self.counted + other.counted)

    def thinned(self, share: float) -> "Resolution":
        """Return it for this share of the samples, so that later ones count for more."""
        if not np.any(self.counted):
            return self
        # Counts below one would bias the mean exponent.
        share = np.maximum(share, 1 / np.maximum(self.counted, 1))
        return replace(self, exponents=self.exponents * share, counted=self.counted * share)

    def measured_on(self, X: Any) -> "Resolution":
        """Return it with the typical entries of these samples alone."""
        return (
            Resolution(self.relative, self.step, *_exponents(X)) if np.any(self.relative) else self
        )

    def among(self, features: Indices) -> "Resolution":
        if self is EXACT:
            return self
        return Resolution(*(A[features] if np.size(A) > 1 else A for A in vars(self).values()))

    @property
    def is_exact(self) -> bool:
        return self is EXACT or not (np.any(self.relative) or np.any(self.step))

    def accuracy(
        self, magnitudes: Array, spreads: Array, samples: int, *, are_means: bool = False
    ) -> Accuracy:
        """Take the columns' lengths before and after centring, or their root mean squares."""
        m, root = len(magnitudes), math.sqrt(1 if are_means else samples)
        level = rounding_level(max(samples, m))
        if self.is_exact:
            return Accuracy(level, magnitudes, magnitudes)
        typical = np.where(
            self.counted, np.exp2(self.exponents / np.maximum(self.counted, 1)), np.inf
        )
        errors = self.relative * np.minimum(magnitudes, OUTLYING * root * typical)
        # The errors of all columns add up to at most sqrt(m) times one, and independent ones to
        # about 1 + sqrt(m / n) times. Neither grows with the samples.
        together = min(math.sqrt(m), 1.5 * (1 + math.sqrt(m / samples)))
        errors = np.minimum(together * (errors + root * self.step / 2), MOST_OF_A_SPREAD * spreads)
        return Accuracy(level, magnitudes, magnitudes + errors / level)


EXACT = Resolution()


def _exponents(X: Any) -> tuple[Any, Any]:
    rows, m = gathered(X[:: math.ceil(X.shape[0] / SAMPLED_ROWS)]), X.shape[1]
    if not isinstance(rows, np.ndarray):
        rows = rows.tocsr()
        exponents = np.bincount(rows.indices, np.frexp(rows.data)[1], m)
        return exponents, np.bincount(rows.indices, rows.data != 0, m)
    exponents, counted = np.zeros(m), np.zeros(m)
    for part in np.array_split(rows, min(len(rows), 1 + rows.size // 2**16)):
        exponents += np.frexp(part)[1].sum(axis=0)
        counted += np.count_nonzero(part, axis=0)
    return exponents, counted


def _name(dtype: Any) -> str:
    """NumPy's name for a type of NumPy, pandas or Polars. ``str`` is slow for NumPy's own."""
    dtype = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))
    if isinstance(dtype, np.dtype):
        return dtype.type.__name__
    return str(getattr(dtype, "__name__", dtype)).lower()
