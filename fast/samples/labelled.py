"""The samples of a call to ``fit`` or ``partial_fit``. Every estimator starts from these."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from fast.linalg.blas import Array, Indices
from fast.linalg.records import Record
from fast.samples.centred import Centred, centre
from fast.samples.in_place import InPlace
from fast.samples.matching import weights_without
from fast.samples.moments import Moments, merged, summarise
from fast.samples.reading import Reader, dense
from fast.samples.resolution import Resolution
from fast.samples.rows import Rows
from fast.samples.slabs import fold_slabs, gathered, is_lazy, stacked


@dataclass(frozen=True)
class Labelled(Record, kind="samples"):
    X: Any
    """An array, a sparse matrix or a Dask array. It has not been searched for NaN."""
    codes: Indices
    """Each sample's position in ``classes_``."""
    weights: Array | None
    """None if all are 1. The two operators below leave weights to ``Weighted``."""
    resolution: Resolution

    def in_place(self) -> InPlace:
        return InPlace(self.X, self.codes, self.resolution)

    def centred(self) -> Centred:
        return centre(self.X, self.codes, self.resolution)

    def moments(self, grouping: str, with_witness: bool = False) -> tuple[Moments, ...]:
        """Return the moments of all classes together if "pooled", and otherwise of each.

        With "kurtosis" they have the fourth moment too.
        """
        if is_lazy(self.X):
            task = partial(_moments, replace(self, X=None), grouping, with_witness)
            return fold_slabs(self.X, 0, task, partial(merged, grouping == "pooled"))
        counted = self._as_rows()
        X, rows, codes, weights = counted.X, counted.rows, counted.codes, counted.weights
        is_present = np.bincount(codes) > 0
        present = is_present.nonzero()[0]
        summary = partial(summarise, resolution=self.resolution, with_witness=with_witness)
        if grouping == "pooled" and present.size:
            codes = codes if is_present.all() else (np.cumsum(is_present) - 1)[codes]
            return (summary(Rows(X, rows, codes, weights), present),)
        parts = []
        for code in present[:, None]:
            own = np.flatnonzero(codes == code)
            members = Rows(X, rows[own], np.zeros(len(own), np.intp), weights[own])
            parts.append(summary(members, code, with_kurtosis=grouping == "kurtosis"))
        return tuple(parts)

    @property
    def all_weights(self) -> Array:
        return np.ones(len(self.codes)) if self.weights is None else self.weights

    def counted(self) -> "Labelled":
        """Return the samples whose weight is not zero; these very ones if that is all."""
        if self.weights is None or self.weights.all():
            return self
        rows = self._counted_rows()
        return Labelled(self.X[rows], self.codes[rows], self.weights[rows], self.resolution)

    def followed_by(self, later: "Labelled") -> "Labelled":
        """Return a copy of both, which is sparse if this one is."""
        rows, weights = gathered(later.X), None
        if not (self.weights is None and later.weights is None):
            weights = np.append(self.all_weights, later.all_weights)
        X = stacked([self.X, rows if sparse.issparse(self.X) else dense(rows)])
        resolution = self.resolution.coarsest(later.resolution)
        return Labelled(X, np.append(self.codes, later.codes), weights, resolution)

    def without(self, gone: "Labelled") -> "Labelled":
        """Return a copy of the other samples. A sample may lose only part of its weight."""
        kept, others = (each._as_rows() for each in (self, gone))
        weights = weights_without(kept, others)
        rows, weights = kept.rows[weights > 0], weights[weights > 0]
        X = kept.X[rows]
        resolution = self.resolution.measured_on(X) if rows.size else self.resolution
        return Labelled(X, self.codes[rows], None if (weights == 1).all() else weights, resolution)

    def members(self, code: int) -> Array:
        """Return a dense copy of one class."""
        return dense(gathered(self.X[np.flatnonzero(self.codes == code)])).astype(np.float64)

    def _as_rows(self) -> Rows:
        X, rows = self.X.tocsr() if sparse.issparse(self.X) else self.X, self._counted_rows()
        return Rows(X, rows, self.codes[rows], self.all_weights[rows])

    def _counted_rows(self) -> Indices:
        """NaN shows in the class means, unless its sample has no weight."""
        if self.weights is None or self.weights.all():
            return np.arange(len(self.codes))
        if not is_lazy(self.X):
            Reader(self.X).require_finite()
        return np.flatnonzero(self.weights)


def _moments(
    labels: Labelled, grouping: str, with_witness: bool, rows: slice, X: Any
) -> tuple[Moments, ...]:
    weights = None if labels.weights is None else labels.weights[rows]
    return Labelled(X, labels.codes[rows], weights, labels.resolution).moments(
        grouping, with_witness
    )
