"""Keeping a fitted model whole: through a failed fit, and through pickling across releases."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sklearn.base import BaseEstimator

FORMAT_VERSION = 2
"""Raise it when the stored attributes change, and migrate the older ones in ``__setstate__``.

Format 1 needs no migration. Its Gaussian models lack ``_kept``, and ``IDRQR`` and ``CompleteLDA``
lack ``scale``; the classes supply both.
"""


class Estimator(BaseEstimator):
    """An estimator whose pickles carry a format version."""

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_format_version": FORMAT_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        attributes = dict(state)
        version = attributes.pop("_format_version")
        if version > FORMAT_VERSION:
            raise ValueError(
                f"This {type(self).__name__} was pickled in format {version}, and this release "
                f"reads up to format {FORMAT_VERSION}. Upgrade lda-oracle."
            )
        super().__setstate__(attributes)


@contextmanager
def all_or_nothing(estimator: Estimator) -> Iterator[None]:
    """Put the estimator's attributes back if the block raises."""
    attributes: Any = vars(estimator)
    before = dict(attributes)
    try:
        yield
    except BaseException:
        attributes.clear()
        attributes.update(before)
        raise
