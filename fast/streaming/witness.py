"""Sums that tell a direction which a stream has lost from one that has only grown faint.

The triangular factor stands for squares, so subtracting hides what is below the root of float64's
precision. These sums are linear in the samples. Near copies have unlike marks, and do not cancel.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy import sparse

from fast.linalg.blas import Array, Indices, product
from fast.linalg.records import Record
from fast.samples.rows import BLOCK_ENTRIES
from fast.samples.witness import PROBES


@dataclass(frozen=True)
class Witness(Record, kind="witness of a stream"):
    marks: Array = field(default_factory=lambda: np.zeros((0, PROBES)))
    """Of each sample, while those are the rows of T. Deleting one then leaves no error."""
    probes: Array | None = None
    """After that, the sums of the samples times each mark, with a row for each feature."""
    blanks: int = 0
    """How many samples are all zeros."""

    def listing(self, marks: Array) -> Self:
        return replace(self, marks=np.vstack([self.marks, marks]))

    def without(self, rows: Indices) -> Self:
        return replace(self, marks=np.delete(self.marks, rows, axis=0))

    def summed(self, T: Array, Q: Array) -> Self:
        """Return it with sums in place of the list, for the samples ``T Q``."""
        probes = np.zeros((Q.shape[1], PROBES))
        if len(T):
            probes = product(Q.T, product(T.T, self.marks))
        return replace(self, marks=np.zeros((0, PROBES)), probes=probes)

    def plus(self, X: Any, marks: Array, sign: int = 1) -> Self:
        """Add these samples to the sums, or with a negative sign take them out."""
        probes: Any = self.probes
        step = len(marks) if sparse.issparse(X) else max(BLOCK_ENTRIES // X.shape[1], 1)
        for start in range(0, len(marks), step):
            block, own = X[start : start + step], sign * marks[start : start + step]
            probes = probes + (
                block.T @ own if sparse.issparse(X) else product(np.asarray(block, float).T, own)
            )
        suspects = np.flatnonzero(~marks.any(axis=1))  # Zeros have the hash zero.
        blanks = np.count_nonzero((X[suspects] != 0).sum(axis=1) == 0) if suspects.size else 0
        return replace(self, probes=probes, blanks=self.blanks + sign * int(blanks))

    def with_features(self, positions: Indices, features: int) -> Self:
        if self.probes is None:
            return self
        probes = np.zeros((features, PROBES))
        probes[positions] = self.probes
        return replace(self, probes=probes)

    def among(self, features: Indices) -> Self:
        return self if self.probes is None else replace(self, probes=self.probes[features])
