"""The rounding that the samples went through before they came, by their type or by the caller."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from fast.linalg.blas import Array, Indices
from fast.linalg.rank import Accuracy, rounding_level
from fast.linalg.records import Record

RELATIVE_ERRORS = {"float16": 2.0**-11, "float32": 2.0**-22, "float64": 0.0}
"""One rounding for float16, which only stores data. Four for float32, which also computes it."""


@dataclass(frozen=True)
class Resolution(Record, kind="resolution"):
    """An entry x is off by at most ``relative * |x| + step / 2``. Either may go by feature."""

    relative: Any = 0.0
    step: Any = 0.0

    @classmethod
    def of(cls, option: Any, dtypes: list[Any], features: int) -> "Resolution":
        """Read an estimator's option. ``dtypes`` holds X's type, or that of each of its columns."""
        if option is None:
            errors = [RELATIVE_ERRORS.get(_name(dtype), 0.0) for dtype in dtypes]
            return cls(np.array(errors)) if any(errors) else EXACT
        if isinstance(option, str) and option in RELATIVE_ERRORS:
            return cls(RELATIVE_ERRORS[option])
        with suppress(ValueError):
            step = np.asarray(option)
            is_valid = step.dtype.kind in "fiu" and step.shape in ((), (features,))
            if is_valid and (np.isfinite(step) & (step >= 0)).all():
                return cls(step=step.astype(np.float64))
        raise ValueError(
            "resolution must be None, 'float16', 'float32', 'float64', or the step that X was "
            f"rounded to: a non-negative number, or {features} of them. It is {option!r}."
        )

    def coarsest(self, other: "Resolution") -> "Resolution":
        if self is other:
            return self
        relative = np.maximum(self.relative, other.relative)
        return Resolution(relative, np.maximum(self.step, other.step))

    def among(self, features: Indices) -> "Resolution":
        if self is EXACT:
            return self
        return Resolution(
            *(e[features] if np.size(e) > 1 else e for e in (self.relative, self.step))
        )

    @property
    def is_exact(self) -> bool:
        return self is EXACT or not (np.any(self.relative) or np.any(self.step))

    def accuracy(self, magnitudes: Array, samples: int, *, are_means: bool = False) -> Accuracy:
        """``magnitudes`` are the columns' lengths, or their root mean squares."""
        m = len(magnitudes)
        level = rounding_level(max(samples, m))
        if self.is_exact:
            return Accuracy(level, magnitudes, magnitudes)
        errors = self.relative * magnitudes + self.step / 2 * math.sqrt(1 if are_means else samples)
        # The errors of all columns add up to at most sqrt(m) times one, and independent ones to
        # about 1 + sqrt(m / n) times. Neither grows with the samples.
        together = min(math.sqrt(m), 1.5 * (1 + math.sqrt(m / samples)))
        return Accuracy(level, magnitudes, magnitudes + errors * (together / level))


EXACT = Resolution()


def _name(dtype: Any) -> str:
    """NumPy's name for a type of NumPy, pandas or Polars. ``str`` is slow for NumPy's own."""
    if isinstance(dtype, np.dtype):
        return dtype.type.__name__
    return str(getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))).lower()
