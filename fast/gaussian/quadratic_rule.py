"""QDA's class densities, also where a class has no spread in some direction."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

from fast.gaussian.discriminants import MOST_NOISE, NARROW
from fast.gaussian.linear_rule import TOO_FAR
from fast.gaussian.shrinkage import Covariance
from fast.gaussian.whitening import Dense, Whitening
from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.rank import as_divisors, inverse_root
from fast.linalg.records import Record
from fast.samples.interface import TOO_SMALL
from fast.samples.moments import Moments, merge
from fast.samples.reading import dense
from fast.samples.rows import BLOCK_ENTRIES, LEAST_ROWS


@dataclass(frozen=True)
class QuadraticRule(Record, kind="quadratic rule"):
    present: Indices
    """The classes that have samples, and so a covariance."""
    means: Array
    log_priors: Array
    covariances: tuple[Covariance, ...]
    whitenings: tuple[Whitening, ...]
    """If no feature varies there are none, and the priors decide."""
    span: Array | None
    """If a class is singular, the coordinates that the whitenings are in."""

    def __post_init__(self) -> None:
        arrays = [value for each in self.whitenings for value in vars(each).values()]
        if not all(np.isfinite(A).all() for A in (*arrays, self.span) if A is not None):
            raise ValueError(TOO_SMALL)

    @property
    def directions(self) -> Array:
        """Return some that the rule gives equal weight. A ridge keeps those of wide data short."""
        if self.span is not None:
            return self.span
        return getattr(self.whitenings[0], "S", np.empty((0, 0)))

    @property
    def unit_directions(self) -> Array:
        """Return those that a singular class is measured in. All samples have the spread 1."""
        return self.means.T[:, :0] if self.span is None else self.span

    def scores(self, X: Any) -> Array:
        deviances = np.zeros((X.shape[0], len(self.means)))
        step = max(BLOCK_ENTRIES // X.shape[1], LEAST_ROWS)
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            for start in range(0, len(deviances) if self.whitenings else 0, step):
                self._fill(deviances[start : start + step], dense(X[start : start + step]))
        # A class that is too far for float64 has the probability 0, unless all are.
        scores = self.log_priors - np.where(np.isnan(deviances), np.inf, deviances) / 2
        if not np.isfinite(scores).any(axis=1).all():
            raise ValueError(TOO_FAR)
        return scores

    def _fill(self, deviances: Array, block: Array) -> None:
        """Write each class's squared Mahalanobis distance plus its log determinant."""
        means = self.means
        if self.span is not None:
            origin = means[self.present[0]]
            block, means = (product(A - origin, self.span) for A in (block, means))
        for code, each in zip(self.present, self.whitenings, strict=True):
            z = each.whiten(block - means[code])
            deviances[:, code] = np.einsum("ij,ij->i", z, z) + each.log_determinant


def in_common_span(classes: Sequence[Moments]) -> tuple[tuple[Dense, ...], Array]:
    """Return each class's whitening in coordinates T, and T itself, with ``T.T S_t T = I``.

    Directions in which no sample differs are left out. Where only a class has no spread, it is
    given NARROW times that of all samples.
    """
    whole = merge(classes)
    root, accuracy = np.vstack([whole.between(), whole.root]), whole.accuracy()
    # The shortest T in standardised features, so that a shift of the data changes nothing.
    units = as_divisors(column_norms(root))
    T = inverse_root(root / units, accuracy.mapped(lambda own: own / units)) / units[:, None]
    if not (T.size and np.isfinite(T).all()):
        return (), T
    noise, whitenings = min(accuracy.noise(T), MOST_NOISE), []
    for moments in classes:
        _, s, Vt = linalg.svd(product(moments.root, T), lapack_driver="gesvd")
        spreads = np.pad(s, (0, T.shape[1] - len(s)))
        spreads[spreads <= noise] = max(NARROW, noise)
        whitenings.append(Dense(Vt.T / spreads, 2 * np.log(spreads).sum()))
    return tuple(whitenings), T
