"""Shrunken centroids regularised discriminant analysis."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fast.estimator import inputs
from fast.linalg.blas import Array
from fast.regularized import selection, shrinking
from fast.regularized.scoring import ScoringClassifier
from fast.regularized.span import Span
from fast.samples.interface import Samples
from fast.samples.labelled import Labelled

RELATIVE_DELTAS = np.array([1 / 2, 1 / 4, 1 / 8, 1 / 16, 0])


class SCRDA(inputs.TakesSparse, ScoringClassifier):
    """A linear classifier with a ridge on S_w and sparse coefficients (Wang 2012, section 4.1).

    With x and the class means c_i measured from the mean of the samples, b_i is
    ``(alpha S_w + (1 - alpha) I)^-1 c_i`` with each entry moved towards zero by delta. Class i
    scores ``(x - c_i / 2).T b_i + log(n_i / n)``.

    Parameters
    ----------
    alpha : float, sequence of floats or None, default=None
        The weight of S_w against the identity, in [0, 1), or candidates for it. None tries
        ``1 / (1 + mu)`` for each default ridge mu of :class:`RLDA`.
    delta : float, sequence of floats or None, default=None
        The threshold, at least 0, or candidates for it. None tries 1/2, 1/4, 1/8, 1/16 and 0
        times the largest coefficient that each alpha has on all the samples.
    cv : int, splitter or list of (train, test) indices, default=5
        The folds on which several pairs are compared. The first of the most accurate wins, with
        delta changing fastest.

    Attributes
    ----------
    alpha_, delta_ : float
        The parameters in use.
    cv_results_ : dict of ndarrays
        ``"alpha"``, ``"delta"`` and ``"mean_test_score"`` by candidate. Empty if there was only
        one.
    shrunken_centroids_ : ndarray of shape (n_classes, n_features)
        The b_i. A feature whose column is zero plays no part in a prediction.
    classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    Wang measures from the origin, where a feature with a large mean survives the threshold whether
    or not it separates the classes. The contract accepts both. Scores and probabilities are
    returned as by :class:`RDA`.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> model = SCRDA(alpha=0.5, delta=1).fit(*load_iris(return_X_y=True))
    >>> model.shrunken_centroids_.any(axis=0).tolist()
    [False, False, True, True]
    """

    def __init__(
        self, alpha: ArrayLike | None = None, delta: ArrayLike | None = None, *, cv: Any = 5
    ) -> None:
        self.alpha = alpha
        self.delta = delta
        self.cv = cv

    def _fit(self, samples: Labelled, data: Samples) -> None:
        alphas = selection.weights("alpha", self.alpha, data)
        span, rounding = Span(data), data.rounding_level
        scatter = shrinking.WithinScatter(span, np.arange(data.shape[0]), samples.codes, rounding)
        thresholds = [self._thresholds(scatter, alpha) for alpha in alphas]
        alphas, deltas = np.repeat(alphas, len(thresholds[0])), np.concatenate(thresholds)
        best, self.cv_results_ = selection.choose(
            {"alpha": alphas, "delta": deltas},
            self.cv,
            samples,
            lambda fold: shrinking.predict_fold(samples.X, span, fold, alphas, deltas, rounding),
        )
        self.alpha_, self.delta_ = float(alphas[best]), float(deltas[best])
        shrunken = shrinking.soft_threshold(scatter.coefficients(self.alpha_), self.delta_)
        self.shrunken_centroids_, self._intercepts = shrunken.T, scatter.intercepts(shrunken)

    def _thresholds(self, scatter: shrinking.WithinScatter, alpha: float) -> Array:
        if self.delta is None:
            return RELATIVE_DELTAS * np.abs(scatter.coefficients(alpha)).max()
        return selection.candidates("delta", self.delta, lambda delta: delta >= 0, "at least 0")

    def _scores(self, X: Any) -> Array:
        return inputs.affine(X, self.xbar_, self.shrunken_centroids_.T) + self._intercepts
