"""From what a reader found to a data set: missing values, classes and warnings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.files import identifiers, labels, limits
from reference.files.cells import Cell, DataError, as_text, counted, joined, numbered, quoted
from reference.files.grid import Positions
from reference.files.reading import Account, DataSet, Layout

Mask = NDArray[np.bool_]
ENOUGH_FOR_CLASSES = 10
"""Among so many samples, real classes come again."""


@dataclass(frozen=True)
class Samples:
    X: Floats
    """NaN where a value is missing."""
    labels: Sequence[Cell]
    headings: Sequence[str]
    """Of the features, or none at all."""
    rows: Positions
    """The number of each sample in the file."""
    columns: Positions
    is_transposed: bool = False
    stored_as: str = "float64"
    way_to_drop: str = "leave it out with --ignore"

    def places(self, chosen: Mask | list[int]) -> str:
        return numbered("column" if self.is_transposed else "row", self.rows[chosen].tolist())

    def heading(self, j: int) -> str:
        return self.headings[j] if self.headings else ""

    def position(self, j: int) -> str:
        return f"{'row' if self.is_transposed else 'column'} {self.columns[j]}"

    def feature(self, j: int) -> str:
        return self.position(j) + (f" ({quoted(self.heading(j))})" if self.heading(j) else "")

    def without(self, samples: Mask, features: Mask) -> Self:
        return replace(
            self,
            X=self.X[np.ix_(~samples, ~features)],
            labels=list(compress(self.labels, ~samples)),
            headings=list(compress(self.headings, ~features)),
            rows=self.rows[~samples],
            columns=self.columns[~features],
        )


def data_set(found: Samples, layout: Layout, account: Account) -> DataSet:
    found = _complete(found, layout, account)
    y, classes = labels.encode(found.labels, lambda i: found.places([i]), account)
    limits.require_classes(len(classes))
    if len(y) >= ENOUGH_FOR_CLASSES and 4 * len(classes) > 3 * len(y):
        account.warnings.append(
            "most samples have a label of their own. See that --label names the classes, and not "
            "a measurement or the samples' names"
        )
    if likely := [found.feature(j) for j in identifiers.likely(found.X, found.headings)]:
        account.warnings.append(
            f"read as a feature, but may be an identifier: {joined(likely, 8)}. If so, "
            f"{found.way_to_drop}"
        )
    features = tuple(name or found.position(j) for j, name in enumerate(found.headings))
    return DataSet(found.X, y, features, classes, found.stored_as, account)


def _complete(found: Samples, layout: Layout, account: Account) -> Samples:
    """Return the samples without what the user chose to drop, or list all that is missing."""
    absent = {cell for cell in set(found.labels) if labels.is_missing(cell, layout.kept_labels)}
    unlabelled = np.fromiter((cell in absent for cell in found.labels), bool, len(found.labels))
    gaps = np.isnan(found.X)
    if not absent and not gaps.any():
        return found
    if not layout.drop_missing:
        raise DataError(_listing(found, gaps, unlabelled, absent))
    gaps[unlabelled] = False
    samples = np.logical_and(gaps.any(axis=1), layout.drop_missing == "samples")
    features = np.logical_and(gaps.any(axis=0), layout.drop_missing == "features")
    del gaps
    for reason, dropped in (("no label", unlabelled), ("missing values", samples)):
        if dropped.any():
            words = f"{counted(int(dropped.sum()), 'sample')}, in {found.places(dropped)}"
            account.leave_out(reason, [words])
    account.leave_out("missing values", map(found.feature, np.flatnonzero(features).tolist()))
    if (samples | unlabelled).all() or features.all():
        raise DataError(f"--drop-missing {layout.drop_missing} leaves nothing")
    return found.without(samples | unlabelled, features)


def _listing(found: Samples, gaps: Mask, unlabelled: Mask, absent: set[Cell]) -> str:
    features = np.flatnonzero(gaps.any(axis=0)).tolist()
    places = [f"the label in {found.places(unlabelled)}"] if absent else []
    places += [f"{found.feature(j)} in {found.places(gaps[:, j])}" for j in features]
    (n, m), count = gaps.shape, int(np.count_nonzero(gaps) + unlabelled.sum())
    lost = np.count_nonzero(gaps.any(axis=1) | unlabelled)
    ways = [f"--drop-missing samples (which drops {lost:,} of {n:,})"] if lost < n else []
    if 0 < len(features) < m:
        ways.append(f"--drop-missing features ({len(features):,} of {m:,})")
    advice = "Fill the gaps" + (f", or add {' or '.join(ways)}" if ways else "")
    for word in sorted(set(map(as_text, absent)) - {""}):
        advice += f"; if {word!r} is a class, add --keep-label {word!r}"
    verb = "is" if count == 1 else "are"
    return f"{counted(count, 'value')} {verb} missing: {joined(places, separator='; ')}. {advice}"
