"""Keeping a fitted model whole: through a failed fit, in threads, and in a pickle."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any
from weakref import WeakKeyDictionary

from sklearn.base import BaseEstimator

from fast.estimator.migrations import migrated
from fast.linalg.records import Record, is_stored, plain, rebuilt

FORMAT_VERSION = 3
"""Raise it when the stored attributes change, and add a step to ``migrations``."""

_LOCKS: "WeakKeyDictionary[Estimator, RLock]" = WeakKeyDictionary()


class Estimator(BaseEstimator):
    """An estimator whose pickles hold plain arrays, and a format version."""

    resolution: Any = None
    """Those that do not have this option go by X's type."""

    def __getstate__(self) -> dict[str, Any]:
        with _LOCKS.setdefault(self, RLock()):
            attributes = super().__getstate__().items()
            state = {name: plain(v) if isinstance(v, Record) else v for name, v in attributes}
        return {**state, "_format_version": FORMAT_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        attributes = dict(state)
        version = attributes.pop("_format_version")
        if version > FORMAT_VERSION:
            raise ValueError(
                f"This {type(self).__name__} was pickled in format {version}, and this release "
                f"reads up to format {FORMAT_VERSION}. Upgrade lda-oracle."
            )
        attributes = migrated(attributes, version, [owner.__name__ for owner in type(self).__mro__])
        super().__setstate__({n: rebuilt(v) if is_stored(v) else v for n, v in attributes.items()})


@contextmanager
def all_or_nothing(estimator: Estimator) -> Iterator[None]:
    """Let one thread at a time change the estimator, and put it back if the block raises."""
    with _LOCKS.setdefault(estimator, RLock()):
        attributes: Any = vars(estimator)
        before = dict(attributes)
        try:
            yield
        except BaseException:
            attributes.clear()
            attributes.update(before)
            raise
