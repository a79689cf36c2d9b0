"""A splitter's folds, as the samples that each leaves out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from sklearn.model_selection import KFold, LeaveOneOut, StratifiedKFold
from sklearn.utils import _safe_indexing

from fast.linalg.blas import Indices

BATCH_ENTRIES = 2**18
MOST_PATTERNS = 720


class Fold(NamedTuple):
    test: Any
    dropped: Indices | None
    """All that are not trained on, the test samples first. None if no deletion gives the fold."""
    given: Any = None
    """The training samples, if a splitter listed them."""

    @classmethod
    def of(cls, train: Any, test: Any, samples: int) -> "Fold":
        if not (_are_positions(train, samples) and _are_positions(test, samples)):
            return cls(test, None, train)
        uses = np.bincount(np.concatenate([train, test]).astype(np.intp), minlength=samples)
        if uses.max() > 1:
            return cls(test, None, train)
        dropped = np.concatenate([test, (uses == 0).nonzero()[0]]).astype(np.intp)
        return cls(test, dropped, train)

    def train(self, samples: int) -> Any:
        return np.delete(np.arange(samples), self.test) if self.given is None else self.given


@dataclass(frozen=True)
class Batch:
    """Folds of one shape. Each goes with one of several labellings of the samples."""

    labellings: Indices
    owners: Indices
    dropped: Indices
    tested: int
    places: Indices
    """Where these folds stand among all."""

    @cached_property
    def codes(self) -> Indices:
        """The classes of the dropped samples."""
        return self.labellings.take(self.dropped + self.labellings.shape[1] * self.owners[:, None])


def batches(
    labellings: Indices, owners: Indices, folds: Sequence[Fold], width: int, classes: int
) -> Iterator[Batch]:
    """Group the folds that are deletions. A sample takes ``width`` numbers."""
    groups = defaultdict(list)
    for place, (test, dropped, _) in enumerate(folds):
        if dropped is not None:
            groups[len(dropped), len(test)].append(place)
    for (size, tested), members in groups.items():
        step = max(BATCH_ENTRIES // ((width + classes) * (size + classes)), 1)
        for start in range(0, len(members), step):
            rows = np.array([folds[place].dropped for place in members[start : start + step]])
            places = np.array(members[start : start + step])
            used, own = np.unique(owners[places], return_inverse=True)
            yield Batch(labellings[used], own, rows, tested, places)


class Splitter:
    """Asks a splitter only for what it has not told yet. Splitting can take longer than a fold."""

    def __init__(self, cv: Any, X: Any, y: Any, groups: Any, codes: Indices) -> None:
        self._cv, self._X, self._y, self._groups = cv, X, y, groups
        self._codes = codes.astype(np.min_scalar_type(codes.max()))
        self._counts = np.bincount(codes)
        self._starts = self._counts.cumsum() - self._counts
        self._fixed: list[Fold] | None = None
        self._patterns: dict[bytes, tuple[Any, list[slice]]] = {}
        self._is_stratified = self._is_repeatable(StratifiedKFold)
        if type(cv) is LeaveOneOut and groups is None:
            self._fixed = [Fold(row, row) for row in np.arange(len(codes))[:, None]]

    def folds(self, order: Indices | None = None) -> list[Fold]:
        """Return the folds for the labels ``y[order]``."""
        if self._fixed is not None:
            return self._fixed
        if self._is_stratified and order is not None:
            return self._stratified(order)
        folds = self._asked(order)
        if self._is_repeatable(KFold):
            self._fixed = folds
        return folds

    def _is_repeatable(self, kind: type) -> bool:
        cv, is_kind = self._cv, type(self._cv) is kind
        return is_kind and (not cv.shuffle or isinstance(cv.random_state, Integral))

    def _asked(self, order: Indices | None) -> list[Fold]:
        y = self._y if order is None else _safe_indexing(self._y, order)
        splits = self._cv.split(self._X, y, groups=self._groups)
        return [Fold.of(train, test, len(self._codes)) for train, test in splits]

    def _stratified(self, order: Indices) -> list[Fold]:
        """A sample's fold follows from its rank in its class, and the order that classes appear."""
        by_class = self._codes[order].argsort(kind="stable")
        key = by_class[self._starts].argsort().tobytes()
        if key not in self._patterns:
            folds = self._asked(order)
            if len(self._patterns) < MOST_PATTERNS:
                self._patterns[key] = _pattern(folds, by_class)
            return folds
        pattern, parts = self._patterns[key]
        numbers = np.empty_like(pattern)
        numbers[by_class] = pattern
        rows = numbers.argsort(kind="stable")
        return [Fold(test := rows[part], test) for part in parts]


def _pattern(folds: list[Fold], by_class: Indices) -> tuple[Any, list[slice]]:
    """Return each sample's fold, class by class, and the folds' places once they are sorted."""
    numbers, parts, start = np.empty(len(by_class), np.min_scalar_type(len(folds))), [], 0
    for number, fold in enumerate(folds):
        numbers[fold.test] = number
        parts.append(slice(start, start := start + len(fold.test)))
    return numbers[by_class], parts


def _are_positions(rows: Any, samples: int) -> bool:
    rows = np.asarray(rows)
    is_list = rows.ndim == 1 and rows.size and rows.dtype.kind in "iu"
    return bool(is_list and rows.min() >= 0 and rows.max() < samples)
