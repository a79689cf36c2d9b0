"""LDA's scores, in a form that a far class costs no digits."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from fast.estimator import inputs
from fast.gaussian.far_classes import FAR
from fast.linalg.blas import Array, product
from fast.linalg.factors import times
from fast.linalg.householder import svd
from fast.linalg.records import Record
from fast.samples.interface import TOO_SMALL
from fast.samples.reading import require_finite
from fast.samples.slabs import as_array
from fast.solving.directions import fix_signs

TOO_FAR = "X is too far from the training samples: its scores overflow float64."


@dataclass(frozen=True)
class LinearRule(Record, kind="linear rule"):
    """With ``z = (x - origin) W``, class i scores ``z c_i - |c_i|^2 / 2`` plus its log prior."""

    W: Array
    origin: Array
    centroids: Array
    log_priors: Array
    common: Array | None
    """It is added to every row of ``coef_``, and changes no probability."""
    shrinkage: float | str | None
    published: int
    """The fingerprint of ``coef_`` and ``intercept_`` as they were fitted."""

    @property
    def directions(self) -> Array:
        return self.W

    @property
    def unit_directions(self) -> Array:
        """Return the directions, scaled so that the samples extend about 1 along each."""
        return self.W / np.hypot(1, np.abs(self.centroids).max(axis=0))

    def scores(self, X: Any) -> Array:
        """Return the log posteriors, up to a constant a row."""
        return self._scores(affine(X, self.W, -(self.origin @ self.W)))[0]

    def decisions(self, X: Any) -> Array:
        """Return ``X @ coef_.T + intercept_``, with its largest entries where ``scores`` has."""
        A = self.W if self.common is None else np.column_stack([self.W, self.common])
        z = affine(X, A, -(self.origin @ A))
        scores, shared = self._scores(z[:, : self.W.shape[1]])
        if self.common is not None:
            shared = shared + z[:, -1:] + self.origin @ self.common / 2
        best = scores.argmax(axis=1)
        scores += shared
        # Adding a large term can round the best score and an earlier one to the same number.
        tied = np.flatnonzero(scores.argmax(axis=1) != best)
        scores[tied, best[tied]] = np.nextafter(scores[tied, best[tied]], np.inf)
        return scores

    @cached_property
    def is_plain(self) -> bool:
        """Whether ``coef_`` is as accurate as this rule."""
        return bool(self.common is None and self._squares.max() <= FAR**2)

    @cached_property
    def _squares(self) -> Array:
        return np.square(self.centroids).sum(axis=1)

    @cached_property
    def _gaps(self) -> Array:
        return cdist(self.centroids, self.centroids, "sqeuclidean")

    def _scores(self, z: Array) -> tuple[Array, Array | float]:
        """Return scores, and the term that they leave out."""
        C, left_out = self.centroids, 0.0
        with np.errstate(over="ignore", invalid="ignore"):
            terms = z @ C.T
            offsets = self.log_priors - self._squares / 2
            if self._squares.max() > FAR**2:
                nearest = (terms + offsets).argmax(axis=1)[:, None]
                left_out = np.take_along_axis(terms, nearest, 1) - self._squares[nearest] / 2
                terms = self._from_nearest(z, nearest[:, 0])
                offsets = (self.log_priors - self._gaps / 2)[nearest[:, 0]]
        if not np.isfinite(terms).all():
            raise ValueError(TOO_FAR)
        terms += offsets
        return terms, left_out

    def _from_nearest(self, z: Array, nearest: Any) -> Array:
        """Measured from the nearest class, a far one costs the near ones no digits."""
        C = self.centroids
        terms = (z - C[nearest]) @ C.T
        terms -= np.take_along_axis(terms, nearest[:, None], axis=1)
        # That difference cancels between classes that are close together, beside a far one.
        is_crowded = (self._gaps < self._gaps.max() / FAR**2).sum(axis=1) > 1
        for i in np.flatnonzero(is_crowded):
            rows = np.flatnonzero(nearest == i)
            terms[rows] = (z[rows] - C[i]) @ (C - C[i]).T
        return terms


def projection(
    W: Array, centroids: Array, priors: Array, count: int | None, reorders: bool
) -> tuple[Array, Array]:
    """Return ``scalings_`` and the variance ratios. W is in order for the classes' own shares."""
    if not np.isfinite(W).all():
        raise ValueError(TOO_SMALL)
    weighted = centroids * np.sqrt(priors)[:, None]
    if W.size and reorders:
        V = svd(weighted)[2]
        W, weighted = product(W, V), product(weighted, V)
    variances = np.square(weighted).sum(axis=0)
    return fix_signs(W[:, :count]), (variances / (variances.sum() or 1))[:count]


def leading(
    W: Array, centroids: Array, log_priors: Array, count: int | None, reorders: bool
) -> tuple[Array, Array]:
    """Return W and the centroids in the first ``count`` directions of ``projection``."""
    if count is None or count >= W.shape[1]:
        return W, centroids
    V = svd(centroids * np.exp(log_priors / 2)[:, None])[2] if reorders else np.eye(W.shape[1])
    return product(W, V[:, :count]), product(centroids, V[:, :count])


def coefficients(
    W: Array, origin: Array, centroids: Array, log_priors: Array, common: Array | None
) -> tuple[Array, Array]:
    """Return ``coef_`` and ``intercept_`` for the rule with these terms."""
    intercept = log_priors - np.square(centroids).sum(axis=1) / 2
    if len(centroids) == 2:
        centroids, intercept = centroids[1:] - centroids[0], intercept[1:] - intercept[0]
    coef = times(W, centroids.T).T
    if not np.isfinite(coef).all():
        raise ValueError(TOO_SMALL)
    intercept -= np.einsum("ij,j->i", coef, origin)
    if common is None:
        return coef, intercept
    return coef + common, intercept - np.sum(common * origin) / 2


def affine(X: Any, A: Array, shift: Array) -> Array:
    """Return ``X @ A + shift`` as an array, with NaN, infinity and overflow refused."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        if type(X) is np.ndarray and X.dtype == np.float64 and A.size:
            # NaN and infinity show in the product if each feature has a weight, which saves a
            # pass over X.
            result = X @ A
            unseen = 0 if A[:, 0].all() else X[:, A[:, 0] == 0]
            is_finite = np.isfinite(result).all() and np.isfinite(unseen).all()
            if not is_finite:
                require_finite(X)
        else:
            result = as_array(inputs.affine(X, np.zeros(len(A)), A, centre_first=False))
            is_finite = np.isfinite(result).all()
    if not is_finite:
        raise ValueError(TOO_FAR)
    result += shift
    return result
