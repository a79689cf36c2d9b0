"""How far rounding may move a result, for data too large for the oracle's exact arithmetic.

The ranks are exact. The condition numbers need only their first digit, and come from float64.

The bound is ``30 sqrt(size) eps condition``, where size is the longer side of X. kappa is the norm
of X over the least nonzero singular value of the centred X, with each feature in its own unit where
the answer does not depend on that. The condition is, for

- ``ULDA``, ``SparseULDA``: kappa over the weakest canonical correlation
- the streams: the same, with kappa in the data's units; squared, for ``ROLDA``
- ``ulda_basis``: ULDA's, plus that of the streams with the number of features for ``size``
- ``LDA``: the largest of kappa, kappa for the deviations from the class means, and the condition of
  the null space of S_w

A held-out sample's bound is multiplied by its length under S_t. An example whose bound reaches 1 is
undecided; ``--hypothesis-show-statistics`` counts those.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import nmod_mat

from properties.recipes import GRID, Data

EPS = 2.0**-52
THRESHOLD = 30
DWARFING = 2**10
"""The manual lets features that differ by less share their rounding errors."""
PRIME = 262_139
"""Sums of 2^17 products of residues are exact in float64."""


def exact_rank(A):
    """Return the rank of a matrix of residues. It is too low about once in PRIME times."""
    K = A.T @ A if len(A) > A.shape[1] else A @ A.T
    return nmod_mat((K % PRIME).astype(int).tolist(), PRIME).rank()


def _residues(X):
    return X / GRID % PRIME


@dataclass(frozen=True)
class Conditioning:
    data: Data

    @cached_property
    def total_rank(self):
        return exact_rank((self._residues - self._residues[0]) % PRIME)

    @cached_property
    def within_rank(self):
        firsts = np.unique(self.data.y, return_index=True)[1]
        return exact_rank((self._residues - self._residues[firsts[self.data.y]]) % PRIME)

    @cached_property
    def total(self):
        """kappa: the norm of X over the least nonzero singular value of the centred X.

        Features are measured in their own units where the answer does not depend on them.
        """
        return self._condition(self._scaled, self._svd[0])

    @cached_property
    def within(self):
        """kappa with the deviations from the class means in the place of the centred X."""
        return self._condition(self._scaled, _svd(self._deviations, self.within_rank)[0])

    @cached_property
    def separation(self):
        """The condition of the split into directions with and without within-class scatter.

        An error E turns one without, g, by ``|E g|`` over the least spread of the others.
        """
        if not 0 < self.within_rank < self.total_rank:
            return 1.0
        s, V = self._svd
        spreads, axes = _svd(self._deviations @ (V / s), self.total_rank)
        longest = np.linalg.norm(axes[:, self.within_rank :] / s[:, None], 2)
        return np.linalg.norm(self._scaled) * longest / spreads[self.within_rank - 1]

    @cached_property
    def normwise(self):
        """kappa in the data's units."""
        X = self.data.X[:, self._varying]
        return self._condition(X, _svd(X - X.mean(axis=0), self.total_rank)[0])

    @cached_property
    def correlation(self):
        """The weakest canonical correlation, which the span's errors are divided by."""
        y = self.data.y
        B = np.sqrt(np.bincount(y))[:, None] * (self._means - self._scaled.mean(axis=0))
        s, V = self._svd
        sums = [self._residues[y == label].sum(axis=0) % PRIME for label in range(len(B))]
        rank = exact_rank(np.column_stack([np.bincount(y), sums]) % PRIME) - 1
        return np.linalg.svd(B @ V / s, compute_uv=False)[rank - 1] if rank else 0.0

    @cached_property
    def reach(self):
        """How much each held-out sample magnifies an error that the training samples see as 1.

        That is its length under S_t. What it has outside their span counts as the weakest axis.
        """
        s, V = self._svd
        points = self.data.held_out[:, self._varying] / self._units - self._scaled.mean(axis=0)
        inside = points @ V
        outside = np.linalg.norm(points - inside @ V.T, axis=1) / s[-1]
        return 1 + np.sqrt(len(self.data.y)) * (np.linalg.norm(inside / s, axis=1) + outside)

    def bound(self, condition):
        """Errors that add up along the long side grow with its root."""
        return THRESHOLD * np.sqrt(max(self.data.X.shape)) * EPS * condition

    @staticmethod
    def _condition(X, s):
        return np.linalg.norm(X) / s[-1] if s.size else 1.0

    @cached_property
    def _residues(self):
        return _residues(self.data.X)

    @cached_property
    def _varying(self):
        return np.flatnonzero(np.ptp(self.data.X, axis=0))

    @cached_property
    def _units(self):
        X, varying = self.data.X, self._varying
        sizes = np.linalg.norm(X[:, varying], axis=0)
        if len(X) > X.shape[1]:
            both = np.vstack([self._residues, _residues(self.data.held_out)])[:, varying]
            if exact_rank((both - both[0]) % PRIME) == self.total_rank:
                return sizes
        # A feature that dwarfs all others together costs the shortest solution nothing, so its
        # unit has ceased to matter.
        largest, units = sizes.argmax(), np.ones(len(sizes))
        others = np.linalg.norm(np.delete(sizes, largest))
        units[largest] = max(1, sizes[largest] / (DWARFING * others)) if others else 1
        return units

    @cached_property
    def _scaled(self):
        return self.data.X[:, self._varying] / self._units

    @cached_property
    def _means(self):
        y = self.data.y
        return np.array([self._scaled[y == label].mean(axis=0) for label in range(y.max() + 1)])

    @cached_property
    def _deviations(self):
        return self._scaled - self._means[self.data.y]

    @cached_property
    def _svd(self):
        return _svd(self._scaled - self._scaled.mean(axis=0), self.total_rank)


def _svd(A, rank):
    """Return the nonzero singular values, and their right vectors."""
    if len(A) < A.shape[1]:
        V, s, _ = np.linalg.svd(A.T, full_matrices=False)
    else:
        _, s, Vt = np.linalg.svd(np.linalg.qr(A, mode="r"))
        V = Vt.T
    # Float64 cannot see below this, and so much leaves every claim undecided.
    return np.maximum(s[:rank], EPS * s[0]), V[:, :rank]
