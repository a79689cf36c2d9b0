"""Incremental dimension reduction by QR decomposition, IDR/QR."""

import math

import numpy as np

from fast.estimator.validation import require_choice, require_number
from fast.linalg.blas import Array, Indices, column_norms
from fast.linalg.factors import append_rows, times
from fast.samples.running_means import RunningMeans
from fast.streaming.base import StreamingProjection
from fast.streaming.centroid_basis import centroid_basis
from fast.streaming.reduced_pencil import eigenvectors, reproducible


class IDRQR(StreamingProjection):
    """Regularised LDA in the span of the class means (Wang 2012, Algorithms 2.1 to 2.4).

    The memory does not grow with the stream. ``fit`` and the first ``partial_fit`` are exact. Later
    samples move the span, and the reduced within-class scatter W is carried over as if they had
    not, so the result depends on their order. The means are not centred: it depends on the
    origin too.

    Parameters
    ----------
    mu : float, default=0.5
        The ridge on W, a sum of squares that is not divided by n. It is in the squared unit of X.
    scale : {"within", "unit"}, default="within"
        "within" keeps the rank(S_b) directions that separate, with variance 1 under
        ``(W + mu I) / n``. "unit" keeps all eigenvectors, at length 1. Take it for a stream: there
        W misses some scatter, and scaling by it magnifies the directions that it knows least.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, strongest first.
    class_count_ : ndarray of shape (n_classes,)
    n_samples_seen_ : int
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    With Q an orthonormal basis of the class means, and W and B for ``n S_w`` and ``n S_b`` in it, G
    is Q times the eigenvectors of ``(W + mu I)^-1 B``. In a stream Q and B stay exact. W's trace
    never exceeds that of ``n S_w``, and nothing else bounds its error. A class whose mean depends
    on those before it adds no column to Q, as happens on centred data.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> X, y = load_iris(return_X_y=True)
    >>> model = IDRQR().fit(X[::2], y[::2]).partial_fit(X[1::2], y[1::2])
    >>> model.n_components_, model.score(X, y) > 0.95
    (2, True)
    """

    _within: Array
    """A triangular factor of W, with a column for each class."""

    def __init__(self, mu: float = 0.5, *, scale: str = "within") -> None:
        self.mu = mu
        self.scale = scale

    def _check_parameters(self) -> None:
        require_number("mu", self.mu, may_be_zero=True)
        require_choice("scale", self.scale, ("within", "unit"))

    def _absorb(self, before: RunningMeans, X: Array, codes: Indices) -> None:
        if not before.n:
            self._within = np.zeros((0, 0))
            self._add(before.within_rows(X, codes), self._means)
            return
        for x, code in zip(X[:, None], codes[:, None], strict=True):
            after = before.plus(x, code)
            self._add(before.within_rows(x, code), after)
            before = after

    def _add(self, rows: Array, means: RunningMeans) -> None:
        Q, kept = centroid_basis(means)
        reduced = np.zeros((len(rows), len(means.counts)))
        reduced[:, kept] = times(rows, Q)
        self._within = append_rows(self._within, reduced)

    def _directions(self, places: Indices) -> Array:
        means = self._means
        Q, kept = centroid_basis(means)
        between = times(means.between, Q)
        q = min(means.rank(between), len(places) - 1)
        if not q:
            return Q[:, :0]
        # A ridge below the noise would let rounding errors pass for separation.
        ridge = max(math.sqrt(self.mu), means.noise) * np.eye(len(kept))
        R = append_rows(ridge, self._within[:, kept])
        X, angles = eigenvectors(R, between)
        if self.scale == "unit":
            G = reproducible(times(Q, X), np.append(angles[:q], np.zeros(len(kept) - q)), means)
            return G / column_norms(G)
        G = reproducible(times(Q, X[:, :q]), angles[:q], means)
        return G * (np.sqrt(means.n) / column_norms(times(R, times(Q.T, G))))
