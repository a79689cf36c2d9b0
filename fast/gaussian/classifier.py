"""What LDA and QDA share: gathering moments from a batch or a stream, and Bayes's formula."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from sklearn.base import ClassifierMixin, clone
from sklearn.exceptions import NotFittedError
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted, validate_data

from fast.gaussian import arguments
from fast.gaussian.arguments import is_within
from fast.gaussian.moments import Moments, merge, summarise
from fast.gaussian.rows import Rows
from fast.gaussian.shrinkage import estimated_root
from fast.kernels.blas import Array, Indices
from fast.state import Estimator, all_or_nothing
from fast.validation import (
    DTYPES,
    encode,
    labelled_samples,
    require,
    require_choice,
    require_two_classes,
)

TOO_FAR = "X is too far from the training samples: its scores overflow float64."
BY_PRODUCTS = "by products"
"""The layout of a model that keeps no moments."""


class TooFewSamples(np.linalg.LinAlgError):
    """The samples so far define no model. A stream may go on."""


def _can_stream(model: "GaussianClassifier") -> bool:
    if model.covariance_estimator is not None:
        raise AttributeError("partial_fit needs covariance_estimator=None.")
    return True


class GaussianClassifier(ClassifierMixin, Estimator, ABC):
    """Classifies by the posterior probability of Gaussian classes."""

    _solvers: ClassVar[tuple[str, ...]]
    _pools: ClassVar[bool]
    """Whether the classes share one covariance."""

    solver: str
    shrinkage: float | str | None
    priors: ArrayLike | None
    store_covariance: bool
    tol: float
    covariance_estimator: Any
    classes_: NDArray[Any]
    _moments: tuple[Moments, ...]
    """One for all classes if that will do, and otherwise one a class."""

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the model afresh. If this raises, the model stays as it was.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Finite real numbers, of any rank. The computation is in float64.
        y : array-like of shape (n_samples,)
            Class labels of any type.
        sample_weight : array-like of shape (n_samples,), optional
            A weight of w counts as w copies of the sample.

        Returns
        -------
        self
        """
        with all_or_nothing(self), np.errstate(all="ignore"):
            self._check_parameters()
            if sample_weight is not None and self.covariance_estimator is not None:
                raise ValueError("sample_weight cannot be passed on to a covariance_estimator.")
            samples, labels = self._read(X, y, reset=True)
            self.classes_, codes = encode(labels)
            require_two_classes(self.classes_)
            self._check_shape()
            self._classes_are_declared = False
            self._fit(samples, codes, sample_weight)
        return self

    @available_if(_can_stream)  # type: ignore[untyped-decorator]
    def partial_fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        classes: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
    ) -> Self:
        """Add samples. The model becomes the one that ``fit`` finds for all samples so far.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : array-like of shape (n_samples,)
        classes : array-like, optional
            All labels that will ever come. Without it, ``classes_`` grows as new ones appear.
        sample_weight : array-like of shape (n_samples,), optional

        Returns
        -------
        self
        """
        with all_or_nothing(self), np.errstate(all="ignore"):
            self._check_parameters()
            is_first = not hasattr(self, "_moments")
            samples, labels = self._read(X, y, reset=is_first)
            if is_first:
                self.classes_, self._moments, self._classes_are_declared = labels[:0], (), False
            elif self._layout == BY_PRODUCTS:
                raise ValueError(
                    "A fit to a Dask array or to wide sparse data keeps no covariance to update. "
                    "Start the stream with partial_fit."
                )
            elif self._layout != self._wanted_layout():
                raise ValueError(
                    "The earlier samples were summarised for another shrinkage or "
                    "covariance_estimator. Set it back, or start again with fit."
                )
            if classes is not None:
                self._declare(np.asarray(classes))
            self._absorb(self._summarise(samples, self._admit(labels), sample_weight))
            try:
                self._update()
            except TooFewSamples as reason:
                self._waits_for = str(reason)
        return self

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Return the most probable class of each sample, of shape (n_samples,)."""
        best = self._scores(X).argmax(axis=1)
        return self.classes_.take(best)

    def predict_proba(self, X: ArrayLike) -> Array:
        """Return the posterior probabilities, of shape (n_samples, n_classes)."""
        scores = self._scores(X)
        with np.errstate(under="ignore"):
            odds = np.exp(scores - scores.max(axis=1, keepdims=True))
            return odds / odds.sum(axis=1, keepdims=True)

    def predict_log_proba(self, X: ArrayLike) -> Array:
        """Return the posteriors' logarithms, also where the posteriors themselves underflow."""
        scores = self._scores(X)
        scores -= scores.max(axis=1, keepdims=True)
        with np.errstate(under="ignore"):
            return scores - np.log(np.exp(scores).sum(axis=1, keepdims=True))

    def __sklearn_is_fitted__(self) -> bool:
        return getattr(self, "_waits_for", None) == ""

    @abstractmethod
    def _solve(self, present: Indices, priors: Array) -> None:
        """Build the model from the moments. ``present`` lists the classes that have samples."""

    @abstractmethod
    def _scores(self, X: ArrayLike) -> Array:
        """Return a new array of the log posteriors, up to a constant a row."""

    def _read(self, X: Any, y: ArrayLike, *, reset: bool) -> tuple[Any, NDArray[Any]]:
        return labelled_samples(self, X, y, reset=reset)

    def _fit(self, X: Any, codes: Indices, sample_weight: ArrayLike | None) -> None:
        self._moments = self._summarise(X, codes, sample_weight)
        self._update()

    def _check_shape(self) -> None:
        """Check the parameters that depend on the numbers of classes and features."""

    def _check_parameters(self) -> None:
        shrinkage, estimator = self.shrinkage, self.covariance_estimator
        require_choice("solver", self.solver, self._solvers)
        is_share = self._is_auto or shrinkage is None or is_within(shrinkage, 0, 1)
        require(is_share, "shrinkage", "None, 'auto' or a number from 0 to 1", shrinkage)
        require(is_within(self.tol, 0, np.inf), "tol", "a non-negative number", self.tol)
        stores = self.store_covariance
        require(isinstance(stores, bool | np.bool_), "store_covariance", "True or False", stores)
        if estimator is not None:
            require(hasattr(estimator, "fit"), "covariance_estimator", "an estimator", estimator)
            if shrinkage:
                raise ValueError("Only one of covariance_estimator and shrinkage can be set.")

    @property
    def _is_auto(self) -> bool:
        return isinstance(self.shrinkage, str) and self.shrinkage == "auto"

    def _wanted_layout(self) -> str:
        if self.covariance_estimator is not None:
            return "estimated"
        return "kurtosis" if self._is_auto else "pooled" if self._pools else "separate"

    def _summarise(
        self, X: Any, codes: Indices, sample_weight: ArrayLike | None
    ) -> tuple[Moments, ...]:
        X = X.tocsr() if sparse.issparse(X) else X
        weights = arguments.sample_weights(sample_weight, len(codes))
        self._layout: str = self._wanted_layout()
        counted = np.flatnonzero(weights)
        is_present = np.bincount(codes[counted]) > 0
        present = np.flatnonzero(is_present)
        if self._layout == "pooled" and present.size:
            renumbered = (np.cumsum(is_present) - 1)[codes[counted]]
            return (summarise(Rows(X, counted, renumbered, weights[counted]), present),)
        parts = []
        for code in present:
            rows = counted[codes[counted] == code]
            samples = Rows(X, rows, np.zeros(len(rows), np.intp), weights[rows])
            part = summarise(samples, np.array([code]), with_kurtosis=self._is_auto)
            if self.covariance_estimator is not None:
                estimator = clone(self.covariance_estimator, safe=False)
                part = replace(part, root=estimated_root(estimator, samples.copy()))
            parts.append(part)
        return tuple(parts)

    def _declare(self, classes: NDArray[Any]) -> None:
        require(classes.ndim == 1, "classes", "a list of labels", classes)
        if len(np.unique(self._admit(classes))) < len(self.classes_):
            raise ValueError(f"classes leaves out some of {self.classes_.tolist()}.")
        self._classes_are_declared = True

    def _admit(self, labels: NDArray[Any]) -> Indices:
        """Make room for new labels in ``classes_``, and return each label's position."""
        classes, moved, codes = arguments.joined_classes(self.classes_, labels)
        if self._classes_are_declared and len(classes) > len(self.classes_):
            new = np.delete(classes, moved).tolist()
            raise ValueError(f"The labels {new} are not among the classes that were declared.")
        self.classes_ = classes
        self._moments = tuple(replace(part, codes=moved[part.codes]) for part in self._moments)
        return codes

    def _absorb(self, new: tuple[Moments, ...]) -> None:
        groups: dict[int, list[Moments]] = {}
        for part in (*self._moments, *new):
            groups.setdefault(0 if self._layout == "pooled" else part.codes[0], []).append(part)
        self._moments = tuple(merge(groups[key]) for key in sorted(groups))

    def _update(self) -> None:
        k = len(self.classes_)
        given = None if self.priors is None else arguments.class_priors(self.priors, k)
        weights, self.means_ = np.zeros(k), np.full((k, self.n_features_in_), np.nan)
        for part in self._moments:
            weights[part.codes], self.means_[part.codes] = part.weights, part.means
        present = np.flatnonzero(weights)
        if present.size < 2:
            raise TooFewSamples("Fewer than two classes have a sample whose weight is not zero.")
        self.priors_ = weights / weights.sum() if given is None else given
        if not self.priors_[present].any():
            raise TooFewSamples("All classes that have samples have the prior zero.")
        self._solve(present, self.priors_[present])
        self._waits_for = ""

    def _require_fitted(self) -> None:
        if not self.__sklearn_is_fitted__():
            if hasattr(self, "_waits_for"):
                raise NotFittedError(f"There is no model yet. {self._waits_for}")
            check_is_fitted(self)

    def _validated(self, X: ArrayLike) -> NDArray[Any]:
        self._require_fitted()
        return validate_data(self, X, dtype=DTYPES, reset=False)
