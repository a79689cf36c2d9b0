"""The eigenvectors of ``(S_t + mu I)^-1 S_b`` for any mu, from one SVD of the centred samples."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.spatial.distance import cdist

from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.householder import BlockedQR, svd
from fast.regularized.selection import Fold
from fast.regularized.span import truncated_svd
from fast.samples.centred import centre
from fast.solving.directions import settle_ties


class RidgePath:
    """Wang 2012, Algorithm 4.2, with the steps that do not depend on mu done once."""

    def __init__(self, H: Array, C: Array, rounding_level: float) -> None:
        U, self._s, self.axes = truncated_svd(H, rounding_level)
        self._n, self._rounding_level = len(H), rounding_level
        self._fitted = product(U.T, C)
        self._unfitted = BlockedQR(C - product(U, self._fitted)).R

    def directions(
        self, mu: float, count: int, expand: Callable[[Array], Array] = np.asarray
    ) -> tuple[Array, Array]:
        """Return at most ``count`` directions and their eigenvalues.

        The directions are in the basis ``axes``, or in the one that ``expand`` takes that to.
        """
        s, ridge = self._s[:, None], np.sqrt(self._n) * np.sqrt(mu)
        roots = np.hypot(s, ridge)
        # Relative to the first weight, so that a huge ridge does not make all of them underflow.
        B = (s / s[0]) * (roots[0] / roots) * self._fitted
        P, cosines, V = (part[..., :count] for part in svd(B))
        cosines = cosines * (s[0] / roots[0])

        # A small ridge leaves cosines that differ only in their last digits. Their sines tell the
        # directions apart far better.
        strong = np.count_nonzero(cosines**2 > 0.5)
        if strong:
            rest = np.vstack([ridge / roots * self._fitted, self._unfitted])
            _, sines, rotation = svd(product(rest, V[:, :strong]))
            turned = product(P[:, :strong] * cosines[:strong], rotation[:, ::-1])
            cosines[:strong] = np.sqrt(1 - sines[::-1] ** 2)
            P[:, :strong] = turned / column_norms(turned)

        G = expand(P / roots)
        uncertainty = 2 * self._rounding_level * column_norms(P * (s[0] / roots))
        settle_ties(G, cosines, uncertainty, self._rounding_level)
        return G * np.sqrt(self._n), cosines**2


def predict_fold(
    Z: Array, fold: Fold, ridges: Array, components: int | None, rounding_level: float
) -> Iterator[Indices]:
    """Yield the nearest projected class means under each ridge."""
    data = centre(Z[fold.train], fold.codes)
    if not data.varying.size:
        yield from np.zeros((len(ridges), len(fold.test)), np.intp)
        return
    path = RidgePath(data.H, data.C, rounding_level)
    points = product(np.vstack([data.class_means, Z[fold.test]]) - data.mean, path.axes)
    k = len(data.class_means)
    for mu in ridges:
        scores = product(points, path.directions(mu, k - 1)[0][:, :components])
        scores /= np.abs(scores[:k]).max() or 1.0
        yield cdist(scores[k:], scores[:k], "sqeuclidean").argmin(axis=1)
