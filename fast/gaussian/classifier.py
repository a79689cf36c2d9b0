"""What LDA and QDA share: gathering moments from a batch or a stream, and Bayes's formula."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin, clone
from sklearn.exceptions import NotFittedError
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from fast import inputs
from fast.gaussian import arguments
from fast.gaussian.arguments import is_within
from fast.gaussian.chunks import Chunk, merged
from fast.gaussian.moments import Moments
from fast.gaussian.shrinkage import estimated_root
from fast.gaussian.wide_classes import WideClasses
from fast.kernels.blas import Array, Indices
from fast.kernels.memory import require_room_for_gram
from fast.state import Estimator, all_or_nothing
from fast.validation import class_labels, encode, require, require_choice, require_two_classes

TOO_FAR = "X is too far from the training samples: its scores overflow float64."
BY_PRODUCTS = "by products"
"""The layout of a model that keeps neither moments nor samples."""
MOST_LISTED_FEATURES = 1000
"""Above this, ``dir`` leaves out the attributes that may take a features x features matrix."""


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
    _computed_when_read: ClassVar[tuple[str, ...]]

    solver: str
    shrinkage: float | str | None
    priors: ArrayLike | None
    store_covariance: bool
    tol: float
    covariance_estimator: Any
    classes_: NDArray[Any]
    _moments: tuple[Moments, ...]
    """One for all classes if that will do, and otherwise one a class."""
    _layout: str
    _kept: Chunk | None = None
    """The samples so far, if they stand in for the moments."""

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
            samples = inputs.read(self, X, reset=True)
            self.classes_, codes = encode(class_labels(self, y, samples.shape[0]))
            require_two_classes(self.classes_)
            self._check_shape()
            self._forget()
            weights = arguments.sample_weights(sample_weight, len(codes))
            self._learn(Chunk(samples, codes, weights), is_stream=False)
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
            samples = inputs.read(self, X, reset=is_first)
            labels = class_labels(self, y, samples.shape[0])
            if is_first:
                self.classes_ = labels[:0]
                self._forget()
            elif self._layout == BY_PRODUCTS:
                raise ValueError(
                    "This model has no covariance to update: it kept no copy of its wide data. "
                    "Start the stream with partial_fit."
                )
            elif self._layout != self._wanted_layout():
                raise ValueError(
                    "The earlier samples were summarised for another shrinkage or "
                    "covariance_estimator. Set it back, or start again with fit."
                )
            if classes is not None:
                self._declare(np.asarray(classes))
            codes = self._admit(labels)
            weights = arguments.sample_weights(sample_weight, len(codes))
            try:
                self._learn(Chunk(samples, codes, weights), is_stream=True)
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

    def __dir__(self) -> list[str]:
        """scikit-learn reads every listed attribute, to show a model in a notebook for one."""
        is_large = getattr(self, "n_features_in_", 0) > MOST_LISTED_FEATURES
        unlisted = self._computed_when_read if is_large else ()
        return [n for n in object.__dir__(self) if n not in unlisted and hasattr(self, n)]

    def __sklearn_is_fitted__(self) -> bool:
        return getattr(self, "_waits_for", None) == ""

    @abstractmethod
    def _solve(self, present: Indices, priors: Array) -> None:
        """Build the model from the moments. ``present`` lists the classes that have samples."""

    @abstractmethod
    def _scores(self, X: ArrayLike) -> Array:
        """Return a new array of the log posteriors, up to a constant a row."""

    def _forget(self) -> None:
        self._moments, self._kept, self._classes_are_declared = (), None, False
        self._layout = self._wanted_layout()

    def _learn(self, chunk: Chunk, *, is_stream: bool) -> None:
        """Add the samples to what is known, and build the model again."""
        require_room_for_gram(chunk.X.shape)
        parts = chunk.moments(self._layout)
        if self.covariance_estimator is not None:
            parts = tuple(self._estimated(part, chunk) for part in parts)
        self._moments = merged(self._layout, [self._moments, parts])
        self._solve(*self._weigh(self._moments))
        self._waits_for = ""

    def _estimated(self, part: Moments, chunk: Chunk) -> Moments:
        estimator = clone(self.covariance_estimator, safe=False)
        return replace(part, root=estimated_root(estimator, chunk.members(part.codes[0])))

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
        if self._kept is not None:
            self._kept = replace(self._kept, codes=moved[self._kept.codes])
        return codes

    def _weigh(self, parts: Sequence[Moments | WideClasses]) -> tuple[Indices, Array]:
        """Set the means and the priors. Return the classes that have samples, and their priors."""
        k = len(self.classes_)
        given = None if self.priors is None else arguments.class_priors(self.priors, k)
        weights, self.means_ = np.zeros(k), np.full((k, self.n_features_in_), np.nan)
        for part in parts:
            weights[part.codes], self.means_[part.codes] = part.weights, part.means
        present = np.flatnonzero(weights)
        if present.size < 2:
            raise TooFewSamples("Fewer than two classes have a sample whose weight is not zero.")
        self.priors_ = weights / weights.sum() if given is None else given
        if not self.priors_[present].any():
            raise TooFewSamples("All classes that have samples have the prior zero.")
        return present, self.priors_[present]

    def _require_fitted(self) -> None:
        if not self.__sklearn_is_fitted__():
            if hasattr(self, "_waits_for"):
                raise NotFittedError(f"There is no model yet. {self._waits_for}")
            check_is_fitted(self)
