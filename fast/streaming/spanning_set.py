"""Incremental LDA by sufficient spanning sets, ILDA/SSS."""

from typing import Any

import numpy as np

from fast.estimator.validation import require_number
from fast.linalg.blas import Array, Indices
from fast.linalg.factors import times
from fast.linalg.householder import right_singular
from fast.samples.running_means import RunningMeans
from fast.streaming.base import StreamingProjection
from fast.streaming.reduced_pencil import reproducible


class SpanningSetLDA(StreamingProjection):
    """ULDA on the leading principal components of a stream (Wang 2012, Algorithms 2.5 to 2.8).

    Only the total scatter is truncated. ``predict`` needs the class means anyway, so the
    between-class scatter is exact.

    Parameters
    ----------
    threshold : float in [0, 1), default=0.0
        After each chunk, eigenvalues of the total scatter up to this share of the largest are
        dropped for good. With 0 only rounding is dropped, and the result is that of :class:`ULDA`.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, strongest first, uncorrelated and of variance 1 under the kept scatter.
    components_ : ndarray of shape (n_kept, n_features)
        The kept principal axes, as orthonormal rows.
    singular_values_ : ndarray of shape (n_kept,)
        The roots of the kept eigenvalues of ``n S_t``, falling.
    class_count_ : ndarray of shape (n_classes,)
    n_samples_seen_ : int
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    After ``fit`` the components are the leading principal ones. After u chunks the kept scatter is
    below S_t, by at most ``(2u - 1) threshold`` times its norm. A direction is lost if no single
    chunk lifts it over the threshold, so a long stream needs a small threshold or large chunks.

    The published threshold is absolute, and also truncates S_b and each chunk by itself. This one
    does not depend on the unit of X.

    Examples
    --------
    >>> from sklearn.datasets import load_digits
    >>> X, y = load_digits(return_X_y=True)
    >>> model = SpanningSetLDA(threshold=0.01).fit(X[:900], y[:900]).partial_fit(X[900:], y[900:])
    >>> len(model.components_) < 45, model.score(X, y) > 0.9
    (True, True)
    """

    _NO_DIRECTIONS = "The kept components have no between-class scatter. Lower the threshold."

    components_: Array
    singular_values_: Array

    def __init__(self, threshold: float = 0.0, *, resolution: Any = None) -> None:
        self.threshold = threshold
        self.resolution = resolution

    def _check_parameters(self) -> None:
        require_number("threshold", self.threshold, may_be_zero=True, below=1)

    def _absorb(self, before: RunningMeans, X: Array, codes: Indices) -> None:
        rows = before.total_rows(X)
        if before.n:
            rows = np.vstack([self.singular_values_[:, None] * self.components_, rows])
        s, axes = right_singular(rows)
        kept = (s > np.sqrt(float(self.threshold)) * s[0]) & self._means.resolved(s, axes)
        self.singular_values_, self.components_ = s[kept], axes[:, kept].T

    def _directions(self, places: Indices) -> Array:
        means, axes, s = self._means, self.components_.T, self.singular_values_
        between = times(means.between, axes)
        correlations, V = right_singular(between / s)
        q = min(means.rank(between), len(places) - 1)
        G = times(axes, V[:, :q] / s[:, None])
        return reproducible(G, correlations[:q], means) * np.sqrt(means.n)
