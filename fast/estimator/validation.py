"""Checking what the caller passes to ``fit``, and numbering class labels of any type."""

from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator
from sklearn.utils.validation import column_or_1d

from fast.linalg.blas import Indices
from fast.samples.slabs import as_array


def class_labels(estimator: BaseEstimator, y: ArrayLike | None, samples: int) -> NDArray[Any]:
    """Return y as a vector of labels that name classes, one for each sample."""
    if y is None:
        name = type(estimator).__name__
        raise ValueError(f"{name} requires y to be passed, but the target y is None.")
    labels = as_array(y)
    labels = labels if labels.ndim == 1 else column_or_1d(y, warn=True)
    if len(labels) != samples:
        raise ValueError(
            f"X and y have inconsistent numbers of samples: {samples} and {len(labels)}."
        )
    if _has_missing(labels):
        raise ValueError(
            "y has a missing label (None, NaN or infinity). Drop those samples, or give them a "
            "class."
        )
    if labels.dtype.kind == "c" or (labels.dtype.kind == "f" and (labels % 1).any()):
        raise ValueError(
            "Unknown label type: continuous. y holds fractions, as a regression target does; "
            "if they are classes, pass them as strings."
        )
    return labels


def encode(y: NDArray[Any]) -> tuple[NDArray[Any], Indices]:
    """Return the distinct labels, and each sample's position among them.

    The labels are sorted if they can be, and otherwise in the order of first appearance.
    """
    if y.dtype.kind in "iu" and y.size and y.min() >= 0 and y.max() <= len(y):  # Needs no sorting.
        is_used = np.bincount(positive := y.astype(np.intp, copy=False)) > 0
        return is_used.nonzero()[0].astype(y.dtype), (is_used.cumsum() - 1)[positive]
    try:
        return np.unique(y, return_inverse=True)
    except TypeError:
        positions: dict[Any, int] = {}
        codes = np.array([positions.setdefault(label, len(positions)) for label in y], np.intp)
        return y[np.unique(codes, return_index=True)[1]], codes


def merge_classes(known: NDArray[Any], labels: NDArray[Any]) -> NDArray[Any]:
    """Return the known classes followed by new labels, of the same kind unless both are objects."""
    may_be_mixed = not known.size or known.dtype == labels.dtype
    kinds = set() if may_be_mixed else {_kind(known), _kind(labels)}
    if len(kinds) > 1 and "other objects" not in kinds:
        raise ValueError(
            f"y holds {_kind(labels)} such as {labels[:1].tolist()[0]!r}, but the classes so far "
            f"are {_kind(known)} such as {known[:1].tolist()[0]!r}."
        )
    return joined_labels(known, labels) if known.size else labels


def joined_labels(known: NDArray[Any], labels: NDArray[Any]) -> NDArray[Any]:
    """Concatenate labels without changing any: NumPy would turn 1 into "1", or round 2^60 + 1."""
    if known.dtype.kind == labels.dtype.kind:
        return np.concatenate([known, labels])
    objects = np.concatenate([known.astype(object), labels.astype(object)])
    if {known.dtype.kind, labels.dtype.kind} <= set("biuf"):
        numbers = np.concatenate([known, labels])
        if numbers.tolist() == objects.tolist():
            return numbers
    return objects


def require_two_classes(classes: NDArray[Any]) -> None:
    if len(classes) < 2:
        raise ValueError("y holds one class; discriminant analysis needs at least two.")


def require(is_valid: bool, name: str, wanted: str, value: object) -> None:
    if not is_valid:
        raise ValueError(f"{name} must be {wanted}, not {value!r}.")


def require_number(
    name: str, value: object, *, may_be_zero: bool = False, below: float = np.inf
) -> None:
    """Refuse a parameter that is not a finite positive number."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else np.nan
    kind = "non-negative" if may_be_zero else "positive"
    wanted = f"a finite {kind} number" if below == np.inf else f"a {kind} number below {below}"
    require(0 < number < below or (may_be_zero and number == 0), name, wanted, value)


def column_labels(X: Any) -> list[str] | None:
    """Return a table's labels where scikit-learn keeps none, since they are not strings."""
    labels = list(getattr(X, "columns", ()))
    if any(isinstance(label, str) for label in labels) or labels == list(range(len(labels))):
        return None
    return [str(label) for label in labels]


def require_count(name: str, value: object, *, may_be_none: bool = False) -> None:
    """Refuse a parameter that is not a positive integer."""
    is_count = isinstance(value, Integral) and not isinstance(value, bool) and int(value) > 0
    wanted = "a positive integer or None" if may_be_none else "a positive integer"
    require(is_count or (may_be_none and value is None), name, wanted, value)


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    wanted = f"{', '.join(map(repr, choices[:-1]))} or {choices[-1]!r}"
    require(isinstance(value, str) and value in choices, name, wanted, value)


def _kind(labels: NDArray[Any]) -> str:
    kinds = {"numbers": (Real, np.bool_), "text": (str,), "bytes": (bytes,)}
    examples = labels if labels.dtype.kind == "O" else labels[:1]
    for name, types in kinds.items():
        if all(isinstance(label, types) for label in examples):
            return name
    return "other objects"


def _has_missing(y: NDArray[Any]) -> bool:
    if y.dtype.kind in "fmM":
        return not np.isfinite(y).all()
    try:
        return y.dtype.kind == "O" and any(label is None or label != label for label in y.flat)
    except TypeError:  # pandas.NA has no truth value.
        return True
