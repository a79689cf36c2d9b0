"""Canonical discriminant analysis, with the numbers that statistics packages print."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fast.estimator import inputs
from fast.estimator.state import Estimator, all_or_nothing
from fast.estimator.validation import column_labels
from fast.gaussian.summarised import SummarisedClasses
from fast.linalg.blas import Array, column_norms
from fast.linalg.factors import times
from fast.linalg.rank import inverse_root
from fast.samples.moments import Moments, between_root, merge
from fast.solving.directions import fix_signs
from fast.statistics import reasons, significance, table


class DiscriminantStatistics(inputs.TakesSparse, Estimator):
    """The tables of a discriminant analysis. Print it, or read its attributes.

    :func:`discriminant_statistics` makes one. Below, q is the number of directions: the rank of
    S_b. What the data does not define is NaN, and ``notes_`` says why.

    Parameters
    ----------
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    canonical_correlations_, eigenvalues_ : ndarray of shape (q,)
        The eigenvalues are those of ``S_w^-1 S_b``, and infinite where the correlation is 1.
    wilks_lambda_, wilks_f_, wilks_p_ : ndarray of shape (q,)
        Entry j tests, by Rao's F, that no direction from j on separates the classes.
    wilks_df_ : ndarray of shape (q, 2)
    pillai_trace_, pillai_f_, pillai_p_ : float
    pillai_df_ : ndarray of shape (2,)
    box_m_, box_chi2_, box_df_, box_p_ : float
        The test that the classes have one covariance.
    coefficients_ : ndarray of shape (n_features, q)
        The directions, with unit pooled variance for the divisor n - k, as in R's MASS.
    standardized_coefficients_ : ndarray of shape (n_features, q)
        Those times each feature's pooled standard deviation.
    structure_coefficients_ : ndarray of shape (n_features, q)
        The pooled within-class correlations of the features with the directions.
    feature_f_, feature_p_ : ndarray of shape (n_features,)
        Each feature's one-way analysis of variance.
    feature_df_ : ndarray of shape (2,)
    notes_ : list of str
    classes_, class_counts_ : ndarray of shape (n_classes,)
    n_features_in_, feature_names_in_
        As in :class:`fast.LDA`.

    Notes
    -----
    These are not defined:

    - with more features than samples minus classes, or a direction that separates without any
      spread: all but the correlations, the values of lambda and the trace, and the features' F;
    - with a singular class: Box's M;
    - with features that others determine: the raw and standardised coefficients. The tests count
      independent features;
    - for a feature that is constant within every class: its F and its structure coefficients.

    A direction's sign is that of :class:`LDA`'s. The F of statsmodels' ``CanCorr`` has other
    degrees of freedom than ours, R's and its own ``MANOVA``. Sparse X takes a few dense matrices of
    min(samples, features) x features.
    """

    classes_: NDArray[Any]

    def __init__(self, *, resolution: Any = None) -> None:
        self.resolution = resolution

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Compute the statistics. If this raises, they stay as they were."""
        with all_or_nothing(self), np.errstate(all="ignore"):
            classes = inputs.labelled(self, X, y, may_be_lazy=True).moments("separate")
            self.__dict__.pop("_column_labels", None)
            if labels := column_labels(X):
                self._column_labels = labels
            self.class_counts_ = np.array([each.samples for each in classes])
            self.notes_: list[str] = []
            pooled = merge(classes)
            B = between_root(pooled.means, pooled.shares)
            found = SummarisedClasses((pooled,), None).directions(None)
            self._correlate(column_norms(times(B, found.W)), found.separating)
            self._leave_undefined()
            if found.separating:
                self._explain_separation(pooled)
            else:
                self._analyse(classes, pooled, fix_signs(found.W))
            self._test_features(pooled, B)
        return self

    def table(self, max_features: int | None = 30) -> str:
        """Return the text that ``print`` shows. Of more features, it lists those of largest F."""
        return table.text(self, max_features)

    def __str__(self) -> str:
        return self.table() if hasattr(self, "notes_") else repr(self)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """A notebook shows the table, in place of scikit-learn's diagram."""
        return {"text/plain": str(self)}

    _repr_html_ = None

    def _correlate(self, spreads: Array, separating: int) -> None:
        """``spreads`` are those of the class means, in within-class standard deviations."""
        self.eigenvalues_ = spreads**2
        self.canonical_correlations_ = spreads / np.hypot(1, spreads)
        self.eigenvalues_[:separating], self.canonical_correlations_[:separating] = np.inf, 1
        self.wilks_lambda_ = np.exp(significance.log_wilks(self.eigenvalues_))
        self.pillai_trace_ = float(np.square(self.canonical_correlations_).sum())

    def _leave_undefined(self) -> None:
        q, nan = len(self.eigenvalues_), np.nan
        self.wilks_f_, self.wilks_p_ = np.full((2, q), nan)
        self.wilks_df_, self.pillai_df_ = np.full((q, 2), nan), np.full(2, nan)
        self.pillai_f_ = self.pillai_p_ = nan
        self.box_m_ = self.box_chi2_ = self.box_df_ = self.box_p_ = nan
        blank = np.full((3, self.n_features_in_, q), nan)
        self.coefficients_, self.standardized_coefficients_, self.structure_coefficients_ = blank

    def _explain_separation(self, pooled: Moments) -> None:
        n, (k, m) = pooled.samples, pooled.means.shape
        is_wide = n - k < np.count_nonzero(pooled.root.any(axis=0)) or n == k
        self.notes_.append(reasons.WIDE.format(n=n, k=k, m=m) if is_wide else reasons.SEPARATED)

    def _analyse(self, classes: Sequence[Moments], pooled: Moments, W: Array) -> None:
        """Fill in what needs within-class spread wherever the samples differ."""
        whitening = inverse_root(pooled.root, pooled.accuracy())
        sizes = pooled.samples, whitening.shape[1], len(classes)
        if not whitening.size:
            self.notes_.append(reasons.NO_SPREAD)
            return
        self.wilks_f_, self.wilks_df_, self.wilks_p_ = significance.wilks_test(
            self.eigenvalues_, *sizes
        )
        f, self.pillai_df_, p = significance.pillai_test(self.eigenvalues_, *sizes)
        self.pillai_f_, self.pillai_p_ = float(f), float(p)
        self._test_covariances(classes, whitening)
        self._weigh(pooled, W, whitening.shape[1])

    def _test_covariances(self, classes: Sequence[Moments], whitening: Array) -> None:
        p = whitening.shape[1]
        for label, each in zip(self.classes_, classes, strict=True):
            if each.samples <= p or inverse_root(each.root, each.accuracy()).shape[1] < p:
                self.notes_.append(reasons.SMALL_CLASS.format(label=table.shown(label), p=p))
                return
        found = significance.box_test(classes, whitening)
        self.box_m_, self.box_chi2_, self.box_df_, self.box_p_ = found

    def _weigh(self, pooled: Moments, W: Array, rank: int) -> None:
        spreads = column_norms(pooled.root)[:, None]
        self.structure_coefficients_ = times(pooled.root.T / spreads, times(pooled.root, W))
        if rank < (varying := np.count_nonzero(spreads)):
            self.notes_.append(reasons.DEPENDENT.format(m=varying, p=rank))
            return
        self.coefficients_ = W * np.sqrt(1 - len(pooled.means) / pooled.samples)
        self.standardized_coefficients_ = W * spreads

    def _test_features(self, pooled: Moments, B: Array) -> None:
        n, k, spreads = pooled.samples, len(pooled.means), column_norms(pooled.root)
        self.feature_f_, self.feature_df_, self.feature_p_ = significance.f_test(
            np.square(column_norms(B) / spreads), k - 1, n - k
        )
        self.feature_f_[spreads == 0] = self.feature_p_[spreads == 0] = np.nan
        if count := np.count_nonzero(spreads == 0):
            self.notes_.append(reasons.CONSTANT.format(count=count, m=len(spreads)))


def discriminant_statistics(
    X: ArrayLike, y: ArrayLike, *, resolution: Any = None
) -> DiscriminantStatistics:
    """Return canonical correlations, tests of significance and coefficients, ready to print.

    Parameters
    ----------
    X : array-like or sparse matrix of shape (n_samples, n_features)
        A DataFrame's columns name the rows of the table.
    y : array-like of shape (n_samples,)
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> discriminant_statistics(*load_iris(return_X_y=True)).wilks_lambda_.round(4)
    array([0.0234, 0.778 ])
    """
    return DiscriminantStatistics(resolution=resolution).fit(X, y)
