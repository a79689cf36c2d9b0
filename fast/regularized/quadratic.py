"""RDA's class covariances, as a diagonal plus the few deviations of each class.

On the axes of S_t, ``beta (tau S_i + (1 - tau) S_t) + (1 - beta) I`` is
``D (I + X_i X_i.T) D`` with a diagonal D. If ``[X_i; I] = Q R``, then ``z.T (I + X_i X_i.T)^-1 z``
is the squared distance of ``[z; 0]`` from the span of Q, and the determinant is ``det(R)^2``. These
are Wang 2012, equations 4.13 and 4.14, without a square or a difference of squares.

A class with more samples than there are axes can have a covariance far above D in every direction,
and then that distance cancels. It uses the R of ``[X_i.T; I]``, which is a Cholesky factor.
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack

from fast.linalg.blas import Array, Indices, product
from fast.linalg.factors import compressed
from fast.linalg.householder import BlockedQR
from fast.regularized.scoring import finite
from fast.regularized.selection import Fold
from fast.regularized.span import truncated_svd
from fast.samples.centred import centre

Rule = tuple[Array, Array, list[Array], Array]
"""D, the class means, each class's Q or R, and each ``log det(R)``."""


class ClassScatter:
    """All that does not depend on beta and tau."""

    def __init__(self, H: Array, codes: Indices, rounding_level: float) -> None:
        _, s, self.axes = truncated_svd(H, rounding_level)
        if not s.size:
            s, self.axes = np.zeros(1), np.eye(H.shape[1], 1)
        self._spreads = s / np.sqrt(len(H))
        rotated = product(H, self.axes)
        classes = [rotated[codes == code] for code in range(codes.max() + 1)]
        self._means = np.array([members.mean(axis=0) for members in classes])
        self._deviations = [
            compressed((members - mean) / np.sqrt(len(members)))
            for members, mean in zip(classes, self._means, strict=True)
        ]

    def rule(self, beta: float, tau: float) -> Rule:
        D = np.hypot(np.sqrt(beta * (1 - tau)) * self._spreads, np.sqrt(1 - beta))
        factors, log_roots = [], []
        for deviations in self._deviations:
            X_i, identity = (deviations * (np.sqrt(beta * tau) / D)).T, np.eye(len(deviations))
            is_square = len(deviations) == len(D)
            qr = BlockedQR(np.vstack([X_i.T if is_square else X_i, identity]))
            factors.append(qr.R if is_square else qr.expand(identity))
            log_roots.append(np.log(np.abs(qr.R.diagonal())).sum())
        return D, self._means, factors, finite(np.array(log_roots))


def scores(rule: Rule, points: Array) -> Array:
    """Return ``-d_i / 2`` of equation 4.8, up to a common term, for points on the axes."""
    D, means, factors, log_roots = rule
    distances = np.empty((len(points), len(means)))
    for i, (mean, factor) in enumerate(zip(means, factors, strict=True)):
        z = np.zeros((len(factor), len(points)), order="F")
        z[: len(D)] = ((points - mean) / D).T
        if len(factor) == len(D):
            z = lapack.dtrtrs(factor, z, trans=1, overwrite_b=True)[0]
        else:
            z -= product(factor, product(factor.T, z))
        distances[:, i] = np.einsum("ij,ij->j", z, z)
    return -distances / 2 - log_roots


def predict_fold(
    Z: Array, fold: Fold, betas: Array, taus: Array, rounding_level: float
) -> Iterator[Indices]:
    """Yield the predictions of each pair of beta and tau."""
    data = centre(Z[fold.train], fold.codes)
    scatter = ClassScatter(data.H, fold.codes, rounding_level)
    points = product(Z[fold.test] - data.mean, scatter.axes)
    for beta, tau in zip(betas, taus, strict=True):
        yield finite(scores(scatter.rule(beta, tau), points)).argmax(axis=1)
