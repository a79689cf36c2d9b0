"""The samples of a call to ``fit`` or ``partial_fit``, and what a model retains of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from fast.gaussian.moments import Moments, merge, summarise
from fast.gaussian.rows import Rows
from fast.inputs import is_lazy
from fast.kernels.blas import Array, Indices
from fast.kernels.mapped import Stamp
from fast.kernels.reading import Reader
from fast.kernels.reduction import reduce_slabs


@dataclass(frozen=True)
class Chunk:
    X: Any
    """An array, a sparse matrix or a Dask array. It has not been searched for NaN."""
    codes: Indices
    """Each sample's position in ``classes_``."""
    weights: Array
    stamp: Stamp | None = None
    """Only if X is the caller's file. A pickle that was made after it changed has no X."""

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the samples themselves, and no longer depends on their file."""
        return Chunk, (self.X if self._is_intact() else None, self.codes, self.weights)

    def counted(self) -> "Chunk":
        """Return the samples whose weight is not zero; this very chunk if that is all."""
        if self.weights.all():
            return self
        self._check_uncounted()
        rows = np.flatnonzero(self.weights)
        return Chunk(self.X[rows], self.codes[rows], self.weights[rows])

    def detached(self) -> "Chunk":
        """Return a chunk that outlives the caller's array. A read-only file is not copied."""
        if sparse.issparse(self.X):
            return replace(self, X=self.X.copy())
        stamp = Stamp.of(self.X)
        return replace(self, X=np.array(self.X)) if stamp is None else replace(self, stamp=stamp)

    def followed_by(self, later: "Chunk") -> "Chunk":
        """Return a copy of both, which is sparse if this one is."""
        self._require_unchanged()
        rows: Any = np.asarray(later.X) if is_lazy(later.X) else later.X
        if sparse.issparse(self.X):
            parts = [A if sparse.issparse(A) else A.astype(np.float64) for A in (self.X, rows)]
            X = sparse.vstack([sparse.csr_array(A) for A in parts], format="csr")
        else:
            X = np.vstack([self.X, rows.toarray() if sparse.issparse(rows) else rows])
        return Chunk(X, np.append(self.codes, later.codes), np.append(self.weights, later.weights))

    def moments(self, layout: str) -> tuple[Moments, ...]:
        """Return the moments of all classes together if that will do, and otherwise of each."""
        if is_lazy(self.X):

            def task(part: slice) -> Any:
                return partial(_moments, self.codes[part], self.weights[part], layout)

            return reduce_slabs(self.X, 0, task, partial(merged, layout))
        self._require_unchanged()
        self._check_uncounted()
        X = self.X.tocsr() if sparse.issparse(self.X) else self.X
        rows, codes, weights = np.flatnonzero(self.weights), self.codes, self.weights
        if len(rows) < len(codes):
            codes, weights = codes[rows], weights[rows]
        is_present = np.bincount(codes) > 0
        present = np.flatnonzero(is_present)
        if layout == "pooled" and present.size:
            renumbered = codes if is_present.all() else (np.cumsum(is_present) - 1)[codes]
            return (summarise(Rows(X, rows, renumbered, weights), present),)
        parts = []
        for code in present:
            own = np.flatnonzero(codes == code)
            members = Rows(X, rows[own], np.zeros(len(own), np.intp), weights[own])
            parts.append(summarise(members, np.array([code]), with_kurtosis=layout == "kurtosis"))
        return tuple(parts)

    def members(self, code: int) -> Array:
        """Return a dense copy of one class."""
        rows = self.X[np.flatnonzero(self.codes == code)]
        return np.asarray(rows.toarray() if sparse.issparse(rows) else rows, dtype=np.float64)

    def _check_uncounted(self) -> None:
        """NaN shows in the class means, unless its sample has no weight."""
        if not (self.weights.all() or is_lazy(self.X)):
            Reader(self.X).require_finite()

    def _is_intact(self) -> bool:
        return self.X is not None and (self.stamp is None or self.stamp.matches(self.X))

    def _require_unchanged(self) -> None:
        if not self._is_intact():
            raise ValueError(
                "This model reads its earlier samples from their memory-mapped file, which has "
                "changed. It still predicts; to go on, start again with fit."
            )


def merged(layout: str, summaries: Sequence[tuple[Moments, ...]]) -> tuple[Moments, ...]:
    """Return what ``Chunk.moments`` would for the samples of all these summaries."""
    groups: dict[int, list[Moments]] = {}
    for summary in summaries:
        for part in summary:
            groups.setdefault(0 if layout == "pooled" else part.codes[0], []).append(part)
    return tuple(merge(groups[key]) for key in sorted(groups))


def _moments(codes: Indices, weights: Array, layout: str, X: Any) -> tuple[Moments, ...]:
    return Chunk(X, codes, weights).moments(layout)
