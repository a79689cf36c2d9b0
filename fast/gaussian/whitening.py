"""A matrix S with ``S S.T`` the inverse of a covariance, formed only where the data is tall."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from fast.gaussian.shrinkage import Covariance
from fast.linalg.blas import Array, gram, product
from fast.linalg.householder import BlockedQR, svd
from fast.linalg.rank import Accuracy, inverse_root
from fast.linalg.records import Record
from fast.samples.moments import MAX_CONDITION


@dataclass(frozen=True)
class Dense(Record, kind="dense whitening"):
    S: Array
    log_determinant: float
    """That of the covariance."""

    def whiten(self, rows: Array) -> Array:
        """Return ``rows @ S``."""
        return product(self.S.T, rows.T).T

    def times(self, columns: Array) -> Array:
        """Return ``S @ columns``."""
        return product(self.S, columns)


@dataclass(frozen=True)
class LowRank(Record, kind="low-rank whitening"):
    """``S = diag(1 / ridge) (I - P.T core P)``."""

    ridge: Array
    P: Array
    core: Array
    log_determinant: float

    def whiten(self, rows: Array) -> Array:
        return self._deflated((rows / self.ridge).T).T

    def times(self, columns: Array) -> Array:
        return self._deflated(columns) / self.ridge[:, None]

    def _deflated(self, B: Array) -> Array:
        return B - product(self.P.T, product(self.core, product(self.P, B)))


Whitening = Dense | LowRank


def whitening(covariance: Covariance, size: int) -> Whitening:
    """Return the whitening of a nonsingular covariance. ``size`` is the data's longer side."""
    if sum(len(root) for _, root in covariance.terms) < len(covariance.ridge):
        return _low_rank(covariance, size)
    R = BlockedQR(covariance.full_root()).R
    return Dense(lapack.dtrtri(R)[0], 2 * np.log(np.abs(R.diagonal())).sum())


def regular_whitening(root: Array, between: Array, accuracy: Accuracy) -> Array | None:
    """Return S for the root of S_w, or None if that is singular among the features that vary."""
    varying = np.count_nonzero(root.any(axis=0) | between.any(axis=0))
    if not len(root) >= varying > 0:
        return None
    S = inverse_root(root, accuracy)
    return S if S.shape[1] == varying else None


def _low_rank(covariance: Covariance, size: int) -> LowRank:
    """If ``A = U s V.T``, then ``(I + A.T A)^(-1/2) = I - V (1 - 1 / h) V.T``, h = hypot(1, s)."""
    ridge, A = covariance.ridge, covariance.low_rank_root()
    A /= ridge
    log_ridge = 2 * np.log(ridge).sum()
    K = gram(A)
    if np.isfinite(K).all():
        squares, U = linalg.eigh(K, lower=False, check_finite=False, driver="evd")
        if squares[-1] <= min(size, MAX_CONDITION) ** 2:
            # V = A.T U / s, and (1 - 1 / h) / s^2 has a form that is safe at s = 0.
            h = np.sqrt(1 + squares)
            core = product(U / (h * (1 + h)), U.T)
            return LowRank(ridge, A, core, log_ridge + 2 * np.log(h).sum())
    _, s, V = svd(A)
    h = np.hypot(1, s)
    return LowRank(ridge, V.T, np.diag(1 - 1 / h), log_ridge + 2 * np.log(h).sum())
