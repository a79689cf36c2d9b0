"""Fisher's discriminant with a diagonal S_w and an l1 penalty."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from fast.estimator.poor_fits import PoorFitWarning
from fast.linalg.blas import Array, Indices, column_norms, product
from fast.regularized import correlations, selection
from fast.regularized.sparse_directions import (
    Direction,
    SparseProjection,
    as_columns,
    one_by_one,
    violations,
)
from fast.samples.centred import Centred, centre
from fast.samples.labelled import Labelled
from fast.solving.directions import between_class_rank

RELATIVE_ALPHAS = np.array([1.25, 1, 0.75, 0.5, 0.25, 0])
"""In units of the alpha at which the penalty cancels the criterion of an unpenalised direction."""
FOLD_TOLERANCE = 1e-3
"""A fold only has to predict."""
GOOD_ENOUGH = 0.95
"""Above this training accuracy, no time is spent on comparing with a rival."""


class SparseFisherLDA(SparseProjection):
    """Fisher's discriminant with an l1 penalty (Witten and Tibshirani's PLDA).

    Each feature is divided by its standard deviation within the classes, and their correlations
    there are ignored. A direction b of unit length is then a stationary point of
    ``b.T S b - alpha d ||b||_1``. S is what the earlier directions have left of S_b, and d is its
    largest eigenvalue. The iteration starts at that eigenvector, as in the authors' R package
    penalizedLDA. The problem is not convex, so a better b may exist.

    A feature that differs between the classes and within none of them is refused, since the
    criterion has no maximum then.

    A model that keeps all directions, and gets at most 95% of its training samples right, is
    compared with a ridge regression on five folds. If it clearly loses more than ten points,
    ``fit`` gives a PoorFitWarning.

    Parameters
    ----------
    alpha : float, sequence of floats or None, default=None
        The weight of the penalty, at least 0, or candidates for it. It has no unit, but useful
        values fall with the root of the number of features. None tries 1.25, 1, 0.75, 0.5, 0.25
        and 0 over the largest l1 norm of an unpenalised direction. A value that removes every
        feature is an error, and one that removes later directions gives a PoorFitWarning.
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    cv : int, splitter or list of (train, test) indices, default=5
        The folds on which candidates are compared, with all their directions. Only those compete
        that keep the most directions on all the samples. The first of the most accurate wins.
    tol : float, default=1e-8
        The iteration stops when the optimality conditions hold to tol times d.
    max_iter : int, default=10_000
        After this many steps for one direction, a ConvergenceWarning is given.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions for X as it is, with exact zeros.
    loadings_ : ndarray of shape (n_features, n_components_)
        The b: the same for the standardised features, so that their sizes can be compared.
    alpha_ : float
        The weight in use.
    cv_results_ : dict of ndarrays
        ``"alpha"`` and ``"mean_test_score"`` of those that competed. Empty if there was only one.
    n_iter_ : int
        The most steps that a direction took.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> model = SparseFisherLDA(0.7, n_components=1).fit(*load_iris(return_X_y=True))
    >>> model.get_support(indices=True)
    array([2, 3])
    """

    def __init__(
        self,
        alpha: ArrayLike | None = None,
        *,
        n_components: int | None = None,
        cv: Any = 5,
        tol: float = 1e-8,
        max_iter: int = 10_000,
    ) -> None:
        self.alpha = alpha
        self.n_components = n_components
        self.cv = cv
        self.tol = tol
        self.max_iter = max_iter

    def _fit(self, samples: Labelled) -> None:
        data = samples.centred()
        self.xbar_, self.means_ = data.mean, data.class_means
        self.scalings_ = self._fit_directions((samples, data))
        # A model that was asked to leave directions out is not meant to classify well.
        if self.n_components in (None, len(self.classes_) - 1):
            self._report_correlations(samples, data)

    def _report_correlations(self, samples: Labelled, data: Centred) -> None:
        def predict(fold: selection.Fold) -> Indices:
            return next(self._predict_fold(samples, np.array([self.alpha_]), fold))

        fitted = _nearest(data.H, data.class_means - data.mean, self.scalings_)
        if correlations.accuracy(samples.codes, fitted) > GOOD_ENOUGH:
            return
        if loss := correlations.clear_loss(data.H, samples.codes, predict):
            warnings.warn(
                f"SparseFisherLDA gets {loss[0]:.0%} of held-out samples right, in the mean over "
                "the classes. A rule that uses all features and their correlations gets "
                f"{loss[1]:.0%}. Use SparseOptimalScoring.",
                PoorFitWarning,
                stacklevel=4,
            )

    def _fit_directions(self, data: tuple[Labelled, Centred]) -> Array:
        samples, centred = data
        rank = self._between_rank(centred)
        B, deviations = _standardised(centred)
        _require_a_maximum(centred, deviations, getattr(self, "feature_names_in_", None))
        alphas = self._candidates(B, rank)
        fits = [self._directions(B, rank, alpha, self.tol) for alpha in alphas]
        most = max(map(len, fits))
        whole = [i for i, found in enumerate(fits) if len(found) == most]
        _report_losses(most, self.n_components or rank, alphas.min(), B)
        predictor = partial(self._predict_fold, samples, alphas[whole])
        best, self.cv_results_ = selection.choose(
            {"alpha": alphas[whole]}, self.cv, samples, predictor
        )
        self.alpha_ = float(alphas[whole[best]])
        return self._adopt(fits[whole[best]][: self.n_components], deviations, 1.0)

    def _candidates(self, B: Array, rank: int) -> Array:
        if self.alpha is None:
            return RELATIVE_ALPHAS / _largest_l1_norm(B, rank)
        return selection.candidates("alpha", self.alpha, lambda alpha: alpha >= 0, "at least 0")

    def _directions(self, B: Array, rank: int, alpha: float, tol: float) -> list[Direction]:
        return one_by_one(
            B, rank, lambda left: _ascend(product(left.T, B), alpha, tol, self.max_iter)
        )

    def _predict_fold(
        self, samples: Labelled, alphas: Array, fold: selection.Fold
    ) -> Iterator[Indices]:
        data = centre(samples.X[fold.train], fold.codes, samples.resolution)
        B, deviations = _standardised(data)
        rank = between_class_rank(data) if B.any() else 0
        points = (samples.X[fold.test] - data.mean) / deviations
        means = (data.class_means - data.mean) / deviations
        for alpha in alphas:
            found = self._directions(B, rank, alpha, max(self.tol, FOLD_TOLERANCE))
            G = as_columns(found) if found else np.zeros((len(deviations), 1))
            yield _nearest(points, means, G)


def _nearest(points: Array, means: Array, G: Array) -> Indices:
    return np.asarray(cdist(product(points, G), product(means, G)).argmin(axis=1))


def _standardised(data: Centred) -> tuple[Array, Array]:
    """Return a root of S_b, and the deviations within classes: infinite where there are none."""
    between = data.between().T
    within = column_norms(data.H - product(data.C, between))
    within[within <= data.rounding_level * data.spreads] = np.inf
    return between / within, within / np.sqrt(len(data.H))


def _ascend(B: Array, alpha: float, tol: float, max_iter: int) -> Direction | None:
    """Maximise the tangent of ``||B b||^2`` less the penalty, again and again."""
    if not B.any():
        return None
    values, vectors = np.linalg.eigh(product(B, B.T))
    B = B / np.sqrt(values[-1])
    gradient, threshold = vectors[:, -1] @ B, alpha / 2
    for step in range(1, max_iter + 1):
        shrunken = gradient - gradient.clip(-threshold, threshold)
        if not (length := np.sqrt(shrunken @ shrunken)):
            return None
        b = shrunken / length
        previous, gradient = gradient, B @ b @ B
        # b is optimal for the previous gradient, so the change bounds the residual.
        if (change := gradient - previous) @ change <= tol**2 or step == max_iter:
            break
    residual = np.linalg.norm(violations(gradient - length * b, b, threshold))
    return Direction(b, alpha, step, float(residual))


def _largest_l1_norm(B: Array, rank: int) -> float:
    return float(abs(np.linalg.svd(B, full_matrices=False)[2][:rank]).sum(axis=1).max())


def _require_a_maximum(data: Centred, deviations: Array, names: Any) -> None:
    markers = data.varying[np.isinf(deviations[data.varying])]
    if markers.size:
        first = f"at index {markers[0]}" if names is None else repr(names[markers[0]])
        others = f", like {markers.size - 1} more," if markers.size > 1 else ""
        raise ValueError(
            f"The criterion has no maximum: the feature {first}{others} differs between the "
            "classes and within none of them. Leave such features out, or use SparseOptimalScoring."
        )


def _report_losses(kept: int, wanted: int, alpha: float, B: Array) -> None:
    if kept >= wanted:
        return
    mend = f"Try an alpha below {1 / _largest_l1_norm(B, wanted):.2g}, or None to have it chosen."
    if not kept:
        raise ValueError(f"The penalty alpha={alpha:g} removes every feature. {mend}")
    warnings.warn(
        f"The penalty alpha={alpha:g} leaves only {kept} of {wanted} directions. {mend}",
        PoorFitWarning,
        stacklevel=5,
    )
