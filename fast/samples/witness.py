"""Sums that tell a spread which is gone from one that is too small for the moments to show.

A covariance holds squares, so taking samples out of it hides every spread below the root of
float64's precision. These sums are linear in the samples, and hide only what rounding itself does.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast.linalg.blas import Array, Indices, product
from fast.linalg.records import Record
from fast.samples.matching import row_hashes
from fast.samples.rows import BLOCK_ENTRIES, Rows

PRIME = 2**31 - 1
PROBES = 4
MANY_FEATURES = 256


@dataclass(frozen=True)
class Witness(Record, kind="witness"):
    """Each sample has four marks between -1 and 1, from a hash of its entries."""

    probes: Array
    """The weighted mean of the samples times each mark."""
    marks: Array
    """What each class adds to the weighted mean of each mark."""
    weights: NDArray[np.int64]
    """The weight of each class, as a residue: its sums are exact, whatever the weights."""
    nonzero: NDArray[np.int64]
    """Likewise the weight of the samples in which each feature is not zero."""

    @classmethod
    def of(cls, samples: Rows) -> "Witness":
        k, m = len(samples.class_weights), samples.features
        probes, marks = np.zeros((PROBES, m)), np.zeros((k, PROBES))
        weights, nonzero = np.zeros(k, np.int64), np.zeros(m, np.int64)
        for part, block in samples.blocks():
            own = marks_of(block) * samples.shares[part, None]
            codes, residues = samples.codes[part], _residues(samples.weights[part])
            probes += product(block.T, own).T
            marks += np.transpose([np.bincount(codes, mark, k) for mark in own.T])
            np.add.at(weights, codes, residues)
            used = block != 0
            nonzero += (residues.sum() if used.all() else np.einsum("i,ij", residues, used)) % PRIME
        return cls(probes, marks, weights % PRIME, nonzero % PRIME)

    @classmethod
    def combined(cls, terms: Sequence[tuple["Witness", Indices, float]], classes: int) -> "Witness":
        """Each term has its classes' positions and its share, which is negative to take it out."""
        marks, weights = np.zeros((classes, PROBES)), np.zeros(classes, np.int64)
        probes: Any = 0
        nonzero: Any = 0
        for each, at, share in terms:
            sign = -1 if np.signbit(share) else 1
            marks[at] += share * each.marks
            weights[at] += sign * each.weights
            probes, nonzero = probes + share * each.probes, nonzero + sign * each.nonzero
        return cls(probes, marks, weights % PRIME, nonzero % PRIME)

    def among(self, classes: NDArray[np.bool_]) -> "Witness":
        """Return it for these classes. The others have no samples left."""
        probes = np.where(self.nonzero == 0, 0, self.probes)
        return replace(
            self, probes=probes, marks=self.marks[classes], weights=self.weights[classes]
        )

    def deviations(self, means: Array, samples: int) -> Array:
        """Return random mixtures of the samples' deviations, about as long as one of those."""
        return (self.probes - product(self.marks.T, means)) * np.sqrt(samples)


def marks_of(X: Any) -> Array:
    """Return each row's marks, which depend on its values alone."""
    return row_hashes(X).astype("<u8", copy=False).view("<i2").reshape(-1, PROBES) / 2**15


def is_affordable(shape: tuple[int, int]) -> bool:
    """For many samples of few features, a witness would take longer than the moments do."""
    return shape[0] * shape[1] <= BLOCK_ENTRIES or shape[1] >= MANY_FEATURES


def _residues(weights: Array) -> NDArray[np.int64]:
    """A float is an integer times a power of two, and ``2^31`` is 1 modulo the prime."""
    fractions, exponents = np.frexp(weights)
    return (((fractions * 2.0**53).astype(np.int64) % PRIME) << (exponents - 53) % 31) % PRIME
