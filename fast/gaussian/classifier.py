"""What LDA and QDA share: learning from a batch or a stream, and Bayes's formula."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.exceptions import NotFittedError
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from fast.estimator import inputs, poor_fits
from fast.estimator.rounding import warn_of_rounding
from fast.estimator.state import Estimator, all_or_nothing
from fast.estimator.validation import require
from fast.gaussian import arguments, memory
from fast.gaussian.chosen_share import chosen_share
from fast.gaussian.discriminants import NARROW
from fast.gaussian.shrinkage import estimated
from fast.linalg.blas import Array, Indices, column_norms
from fast.linalg.cholesky import CLEARLY
from fast.linalg.memory import require_room_for_gram
from fast.linalg.records import Record
from fast.samples.labelled import Labelled
from fast.samples.refusals import HIDDEN_SPREAD, NEVER_SEEN, CannotForget
from fast.samples.slabs import is_lazy

MOST_LISTED_FEATURES = 1000
"""Above this, ``dir`` leaves out the attributes that may take a features x features matrix."""
SOLVED_FOR = {
    *("means_", "priors_", "xbar_", "coef_", "intercept_"),
    *("scalings_", "explained_variance_ratio_", "n_components_"),
}


class TooFewSamples(np.linalg.LinAlgError):
    """The samples so far define no model. A stream may go on."""


@dataclass(frozen=True)
class Waiting(Record, kind="waiting"):
    """In the place of a rule, while a stream has too few samples."""

    reason: str


class Classes(Protocol):
    """Some classes' positions in ``classes_``, rising, with their weights and means."""

    @property
    def codes(self) -> Indices: ...
    @property
    def weights(self) -> Array: ...
    @property
    def means(self) -> Array: ...


def _can_stream(model: "GaussianClassifier") -> bool:
    if model.covariance_estimator is not None:
        raise AttributeError("partial_fit needs covariance_estimator=None.")
    if isinstance(model.shrinkage, str) and model.shrinkage == "cv":
        raise AttributeError(
            "partial_fit cannot choose shrinkage='cv', which needs all samples at once. Use "
            "'auto', or the shrinkage_ of a model that was fitted to some of them."
        )
    return True


class GaussianClassifier(ClassifierMixin, Estimator, ABC):
    """Classifies by the posterior probability of Gaussian classes."""

    _solvers: ClassVar[tuple[str, ...]]
    _named_shares: ClassVar[tuple[str, ...]] = ("auto",)
    _pools: ClassVar[bool]
    """Whether the classes share one covariance."""
    _computed_when_read: ClassVar[tuple[str, ...]]

    # scikit-learn's take no weights, so routing some to another step must not raise here.
    __metadata_request__fit: ClassVar = {"sample_weight": False}

    solver: str
    shrinkage: float | str | None
    priors: ArrayLike | None
    store_covariance: bool
    tol: float
    covariance_estimator: Any
    classes_: NDArray[Any]
    _memory: memory.Memory
    _rule: Any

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
            samples = inputs.labelled(self, X, y, may_be_lazy=True)
            self._check_shape()
            self._memory, self._classes_are_declared = memory.NOTHING, False
            samples = self._learn(samples, sample_weight, may_keep=self._pools)
            warn_of_rounding(self, samples.X, self._rule.directions)
            poor_fits.warn(self._weakness(samples))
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
            With it, other labels are errors. ``priors`` needs it in the first call.
        sample_weight : array-like of shape (n_samples,), optional

        Returns
        -------
        self
        """
        with all_or_nothing(self), np.errstate(all="ignore"):
            self._check_parameters()
            is_first = not hasattr(self, "_memory")
            rows, labels, resolution = inputs.chunk(self, X, y, reset=is_first)
            require_room_for_gram(rows.shape)
            if is_first:
                self.classes_ = labels[:0]
                self._memory, self._classes_are_declared = memory.NOTHING, False
            if classes is not None:
                self._declare(np.asarray(classes))
            samples = Labelled(rows, self._admit(labels), None, resolution)
            # A Dask array cannot be kept, and the stream must be able to go on.
            may_keep = self._pools and (isinstance(self._memory, memory.Kept) or not is_lazy(rows))
            try:
                self._learn(samples, sample_weight, may_keep=may_keep)
            except TooFewSamples as reason:
                self._rule = Waiting(str(reason))
        return self

    def forget(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Take samples out. The model becomes the one that ``fit`` finds for the others.

        A class whose last sample goes leaves ``classes_``. If ``priors`` are given, or the classes
        were declared to ``partial_fit``, it stays, with the probability zero. With fewer than two
        classes left, the model waits for ``partial_fit`` to bring more.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Samples that the model has learnt, in any order and storage, with the same values.
        y : array-like of shape (n_samples,)
        sample_weight : array-like of shape (n_samples,), optional
            The weight to take from each sample. By default it is 1.

        Returns
        -------
        self

        Raises
        ------
        ValueError
            The model then stays as it was, and must be refitted on the remaining samples. That is
            so if its rounding errors could pass the limit below, as after a huge outlier; if it
            cannot tell whether a direction has lost all its spread; and if it can show that it
            never learnt the samples. It is also so for a ``covariance_estimator``, and for
            ``shrinkage="cv"`` unless the samples are no more than the features.

        Notes
        -----
        The limit is on the variance along any direction: 1e-6 of it, or 256 times what rounding
        may cost a refit if that is more, but never over 1e-3. It is more where values are some 1e5
        times the spread within classes, as with far classes or nearly dependent features. Log odds
        may be off by that share of a sample's squared Mahalanobis distances.

        A model that holds only moments cannot recognise every sample that it never learnt. Once it
        has forgotten some, a spread within its error bound counts as none. That is usually below
        1e-11 of a feature's size, and the model refuses before it passes 1e-8.

        Beyond rounding errors, only the error bound recalls forgotten samples. It holds the sizes
        that the spreads and class means have had, to a factor of two; where those means were, to
        within a spread; and one number for how unusual the samples were. Of float32 or float16
        samples, their precision and each feature's mean binary exponent stay too.

        Examples
        --------
        >>> from sklearn.datasets import load_iris
        >>> from fast import LDA
        >>> X, y = load_iris(return_X_y=True)
        >>> model = LDA().fit(X, y).forget(X[:60], y[:60])
        >>> model.classes_, np.allclose(model.coef_, LDA().fit(X[60:], y[60:]).coef_)
        (array([1, 2]), True)
        """
        with all_or_nothing(self), np.errstate(all="ignore"):
            self._check_parameters()
            if not hasattr(self, "_memory"):
                raise NotFittedError("There is nothing to forget. Call fit or partial_fit first.")
            gone = self._known_samples(X, y, sample_weight)
            rest = self._others(gone)
            self._drop_classes(np.setdiff1d(gone.codes[gone.all_weights > 0], rest.codes), rest)
            self._start_over()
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
        return hasattr(self, "_rule") and not isinstance(self._rule, Waiting)

    @abstractmethod
    def _solve(self, samples: Any, shrinkage: float | str | None) -> Any:
        """Set the model's attributes from a ``Summary``, or from wide samples. Return its rule."""

    @abstractmethod
    def _scores(self, X: ArrayLike) -> Array:
        """Return a new array of the log posteriors, up to a constant a row."""

    @abstractmethod
    def _weakness(self, samples: Labelled) -> str | None:
        """Return why the model that was just fitted to these samples will predict poorly."""

    def _learn(self, samples: Labelled, weights: ArrayLike | None, *, may_keep: bool) -> Labelled:
        """Add the samples to what is known, and build the model again. Return them, weighted."""
        if weights is not None:
            samples = replace(
                samples, weights=arguments.sample_weights(weights, len(samples.codes))
            )
        known: memory.Summary | Labelled
        shrinkage = chosen_share(samples) if self.shrinkage == "cv" else self.shrinkage
        if self.covariance_estimator is None:
            grouping = self._grouping(shrinkage)
            self._memory, known = memory.extended(
                self._memory, samples, grouping, may_keep=may_keep
            )
        else:
            parts = estimated(self.covariance_estimator, samples)
            self._memory = known = memory.Summary("estimated", parts)
        self._build(known, shrinkage)
        return samples

    def _build(self, known: memory.Summary | Labelled, shrinkage: float | str | None) -> None:
        self._rule = self._solve(known, shrinkage)
        if isinstance(known, memory.Summary) and (drift := known.drift) is not None:
            errors = column_norms(drift[:, None] * self._rule.unit_directions)
            # A direction without spread is given NARROW, and errors must stay well below that.
            if not (CLEARLY * errors <= NARROW).all():
                raise CannotForget(HIDDEN_SPREAD)

    def _known_samples(self, X: ArrayLike, y: ArrayLike, weights: ArrayLike | None) -> Labelled:
        rows, labels, resolution = inputs.chunk(self, X, y, reset=False)
        classes, moved, codes = arguments.joined_classes(self.classes_, labels)
        if len(classes) > len(self.classes_):
            new = np.delete(classes, moved).tolist()
            raise CannotForget(f"The model has no classes {new}. {NEVER_SEEN}")
        given = None if weights is None else arguments.sample_weights(weights, len(codes))
        return Labelled(inputs.local(self, rows), codes, given, resolution)

    def _others(self, gone: Labelled) -> memory.Summary | Labelled:
        if self.covariance_estimator is not None:
            raise CannotForget("A covariance_estimator needs all samples at once.")
        if self.shrinkage == "cv" and isinstance(self._memory, memory.Summary):
            raise CannotForget("shrinkage='cv' needs all samples at once.")
        return memory.reduced(self._memory, gone, self._grouping(self.shrinkage))

    def _drop_classes(self, emptied: Indices, rest: memory.Summary | Labelled) -> None:
        """Remember the rest alone. Priors go by position, so with those no class may leave."""
        self._memory = memory.Kept(rest) if isinstance(rest, Labelled) else rest
        if emptied.size and self.priors is None and not self._classes_are_declared:
            stays = ~np.isin(np.arange(len(self.classes_)), emptied)
            self.classes_ = self.classes_[stays]
            self._memory = self._memory.renumbered(stays.cumsum() - 1)

    def _start_over(self) -> None:
        """Build the model from its memory. If that is too little, nothing of the last one stays."""
        for name in vars(self).keys() & SOLVED_FOR:
            delattr(self, name)
        known, shrinkage = memory.recalled(self._memory), self.shrinkage
        if isinstance(known, Labelled) and shrinkage == "cv":
            shrinkage = chosen_share(known)
        try:
            if not np.size(known.codes):
                raise TooFewSamples("All samples have been forgotten.")
            self._build(known, shrinkage)
        except TooFewSamples as reason:
            self._rule = Waiting(str(reason))

    def _grouping(self, shrinkage: float | str | None) -> str:
        return "kurtosis" if isinstance(shrinkage, str) else "pooled" if self._pools else "separate"

    def _check_shape(self) -> None:
        """Check the parameters that depend on the numbers of classes and features."""

    def _check_parameters(self) -> None:
        arguments.check_shared(self, self._solvers, self._named_shares)
        if self.covariance_estimator is not None and self.shrinkage:
            raise ValueError("Only one of covariance_estimator and shrinkage can be set.")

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
        self.classes_, self._memory = classes, self._memory.renumbered(moved)
        return codes

    def _weigh(self, parts: Sequence[Classes]) -> tuple[Indices, Array]:
        """Set the means and the priors. Return the classes that have samples, and log priors."""
        k = len(self.classes_)
        given = None if self.priors is None else arguments.class_priors(self.priors, k)
        weights, self.means_ = np.zeros(k), np.empty((k, self.n_features_in_))
        for part in parts:
            weights[part.codes], self.means_[part.codes] = part.weights, part.means
        present = weights.nonzero()[0]
        self.means_[weights == 0] = np.nan
        if present.size < 2:
            raise TooFewSamples("Fewer than two classes have a sample whose weight is not zero.")
        self.priors_ = weights / weights.sum() if given is None else given
        if not self.priors_[present].any():
            raise TooFewSamples("All classes that have samples have the prior zero.")
        return present, np.log(self.priors_ * (weights > 0))

    def _require_fitted(self) -> None:
        if not self.__sklearn_is_fitted__():
            if hasattr(self, "_rule"):
                raise NotFittedError(f"There is no model yet. {self._rule.reason}")
            check_is_fitted(self)
