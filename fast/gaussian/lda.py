"""The Gaussian classifier with one covariance for all classes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin

from fast.estimator import inputs, poor_fits
from fast.estimator.validation import require_count
from fast.gaussian import linear_rule, memory
from fast.gaussian.classifier import GaussianClassifier
from fast.gaussian.linear_rule import LinearRule, affine
from fast.gaussian.shrinkage import pooled
from fast.gaussian.summarised import SummarisedClasses
from fast.gaussian.wide import WideClasses
from fast.linalg.blas import Array
from fast.linalg.records import fingerprint
from fast.samples.labelled import Labelled


class LDA(
    inputs.TakesSparse, ClassNamePrefixFeaturesOutMixin, TransformerMixin, GaussianClassifier
):
    """Linear discriminant analysis for data of any rank, with weights and streams.

    The covariance is pooled by class size, with the divisor n. Directions that separate classes
    and have no within-class scatter are kept, and decide first. X may be sparse, memory-mapped or
    a Dask array.

    Parameters
    ----------
    solver : {"svd", "lsqr", "eigen"}, default="svd"
        All give the same probabilities. As in scikit-learn, "svd" measures ``coef_`` and
        ``decision_function`` from ``xbar_``, and the others from the origin.
    shrinkage : float from 0 to 1, "auto", "cv" or None, default=None
        The share of the covariance that gives way to its mean variance times the identity.
        "auto" takes Ledoit and Wolf's share, for each class's standardised features.
        "cv" takes the share that best predicts each sample from the others.
    priors : array-like of shape (n_classes,), default=None
        By default the classes' shares of the weight.
    n_components : int, default=None
        The most columns that ``transform`` returns. It does not affect predictions.
    store_covariance : bool, default=False
        Whether the "svd" solver offers ``covariance_``. The others always do.
    tol : float, default=1e-4
        Has no effect: a dimension is absent only if rounding could explain it.
    covariance_estimator : estimator, default=None
        A copy is fitted to each class, and its ``covariance_`` is used.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.
    dimen : int or None, default=None
        Predict from this many leading directions at most, as in R's MASS. None uses all.

    Attributes
    ----------
    coef_ : ndarray of shape (n_classes, n_features), or (1, n_features) for two classes
    intercept_ : ndarray of shape (n_classes,), or (1,) for two classes
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, strongest first, with unit variance under the model's covariance.
    explained_variance_ratio_ : ndarray of shape (n_components_,)
        Each direction's share of the class means' variance, weighted by the priors.
    covariance_ : ndarray of shape (n_features, n_features)
        Computed when it is read.
    shrinkage_ : float, "auto" or None
        The shrinkage in use: for "cv", the share that was chosen.
    n_components_ : int
    classes_, priors_ : ndarray of shape (n_classes,)
    means_ : ndarray of shape (n_classes, n_features)
    xbar_ : ndarray of shape (n_features,)
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features,)
        Only if X had string column names.

    Notes
    -----
    To keep ``coef_`` finite, directions without within-class scatter get a small standard
    deviation: the largest at which any two classes that they separate are at least 2^13 deviations
    apart in them, and 64 times as far apart as in the others. They take nearly all of
    ``explained_variance_ratio_``. ``decision_function`` is then rounded to eps times the square of
    those distances: with a flag for one class and another 1e6 spreads away, it ranks only the best
    class. Predictions and probabilities measure from the nearest class, and lose no such digits.

    ``coef_`` is measured from ``xbar_`` for every solver if S_w is singular, and for wide data
    without shrinkage that is sparse, in a Dask array or above 16 MiB. Far from the origin, prefer
    "svd". Predictions follow any change to ``coef_`` or ``intercept_``; those and ``classes_`` are
    enough to rebuild a model. Above 1,000 features, ``dir`` leaves out ``covariance_``.

    "auto" follows scikit-learn in two corners: a feature that is constant within a class is not
    standardised there, and a class of two samples gets no shrinkage. "cv" tries twelve shares from
    0.99 to 1e-8, and 0 if S_w is nonsingular; it ignores ``priors``, and refuses a Dask array. A
    ``covariance_estimator`` takes only whole weights, and is refused for Dask arrays and wide
    sparse data above 16 MiB in float64.

    ``coef_`` and the probabilities follow ``dimen``, and ``transform`` does not. Audit the
    estimator with ``dimen=None``: the audit sets it itself.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> X, y = load_iris(return_X_y=True)
    >>> model = LDA().partial_fit(X[:70], y[:70]).partial_fit(X[70:], y[70:])
    >>> model.score(X, y), model.explained_variance_ratio_.round(4)
    (0.98, array([0.9912, 0.0088]))
    """

    _solvers = ("svd", "lsqr", "eigen")
    _named_shares = ("auto", "cv")
    _pools = True
    _computed_when_read = ("covariance_",)
    dimen: int | None = None
    """For the pickles that were made without this option."""

    def __init__(
        self,
        solver: str = "svd",
        shrinkage: float | str | None = None,
        priors: ArrayLike | None = None,
        n_components: int | None = None,
        store_covariance: bool = False,
        tol: float = 1e-4,
        covariance_estimator: Any = None,
        *,
        resolution: Any = None,
        dimen: int | None = None,
    ) -> None:
        self.solver = solver
        self.shrinkage = shrinkage
        self.priors = priors
        self.n_components = n_components
        self.store_covariance = store_covariance
        self.tol = tol
        self.covariance_estimator = covariance_estimator
        self.resolution = resolution
        self.dimen = dimen

    def transform(self, X: ArrayLike) -> Array:
        """Return ``(X - xbar_) @ scalings_``, of shape (n_samples, n_components_)."""
        return affine(self._read(X), self.scalings_, -(self.xbar_ @ self.scalings_))

    def decision_function(self, X: ArrayLike) -> Array:
        """Return ``X @ coef_.T + intercept_``; for two classes, as a vector of log odds."""
        samples = self._read(X)
        if self._follows_its_rule():
            return self._rule.decisions(samples)
        scores = affine(samples, self.coef_.T, self.intercept_)
        return scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Return the most probable class of each sample, of shape (n_samples,)."""
        if not self._is_binary():
            return super().predict(X)
        return self.classes_.take(self.decision_function(X) > 0)

    def predict_proba(self, X: ArrayLike) -> Array:
        """Return the posterior probabilities, of shape (n_samples, n_classes)."""
        if not self._is_binary():
            return super().predict_proba(X)
        log_odds = self.decision_function(X)
        return expit(np.column_stack([-log_odds, log_odds]))

    def __sklearn_is_fitted__(self) -> bool:
        """Three attributes, set by hand, are enough to predict."""
        if hasattr(self, "_rule"):
            return super().__sklearn_is_fitted__()
        return {"coef_", "intercept_", "classes_"} <= vars(self).keys()

    @property
    def covariance_(self) -> Array:
        self._require_fitted()
        if self.solver == "svd" and not self.store_covariance:
            raise AttributeError("covariance_ needs store_covariance=True.")
        try:
            known, shrinkage = memory.recalled(self._memory), self._rule.shrinkage
        except ValueError as error:
            raise AttributeError(f"This model has no covariance_. {error}") from None
        with np.errstate(all="ignore"):
            if isinstance(known, Labelled):
                known = memory.NOTHING.plus(known, self._grouping(shrinkage))
            return pooled(known.parts, shrinkage).matrix()

    @property
    def shrinkage_(self) -> float | str | None:
        self._require_fitted()
        return self._rule.shrinkage

    @property
    def _n_features_out(self) -> int:
        return self.n_components_

    def _check_parameters(self) -> None:
        super()._check_parameters()
        require_count("n_components", self.n_components, may_be_none=True)
        require_count("dimen", self.dimen, may_be_none=True)

    def _check_shape(self) -> None:
        limit = min(len(self.classes_) - 1, self.n_features_in_)
        if (self.n_components or 0) > limit:
            raise ValueError(
                f"n_components cannot be larger than min(n_features, n_classes - 1) = {limit}."
            )

    def _solve(
        self, samples: memory.Summary | Labelled, shrinkage: float | str | None
    ) -> LinearRule:
        classes: WideClasses | SummarisedClasses
        if isinstance(samples, Labelled):
            classes = WideClasses(samples, shrinkage)
        else:
            classes = SummarisedClasses(samples.parts, shrinkage)
        present, log_priors = self._weigh(classes.parts)
        shares = self.priors_[present] / self.priors_[present].sum()
        self.xbar_ = np.einsum("i,ij->j", shares, self.means_[present])
        point = self.xbar_ if self.solver != "svd" and len(self.classes_) > 2 else None
        found = classes.directions(point)
        centroids = np.zeros((len(log_priors), found.W.shape[1]))
        centroids[present] = found.centroids(self.means_[present] - self.xbar_)
        self.scalings_, self.explained_variance_ratio_ = linear_rule.projection(
            found.W, centroids[present], shares, self.n_components, self.priors is not None
        )
        self.n_components_: int = self.scalings_.shape[1]
        W, centroids = linear_rule.leading(
            found.W, centroids, log_priors, self.dimen, self.priors is not None
        )
        terms = W, self.xbar_, centroids, log_priors, found.common
        self.coef_, self.intercept_ = linear_rule.coefficients(*terms)
        return LinearRule(*terms, shrinkage, fingerprint(self.coef_, self.intercept_))

    def _weakness(self, samples: Labelled) -> str | None:
        if self._rule.shrinkage or self.covariance_estimator is not None:
            return None
        return poor_fits.interpolation(self, samples, self._rule.W)

    def _scores(self, X: ArrayLike) -> Array:
        if self._follows_its_rule():
            return self._rule.scores(self._read(X))
        scores = self.decision_function(X)
        return scores if scores.ndim == 2 else np.column_stack([np.zeros(len(scores)), scores])

    def _read(self, X: ArrayLike) -> Any:
        self._require_fitted()
        return inputs.read(self, X, reset=False)

    def _is_binary(self) -> bool:
        """Two classes need only a product with a vector, which is twice as quick."""
        self._require_fitted()
        return len(self.classes_) == 2

    def _follows_its_rule(self) -> bool:
        """The rule is more accurate than ``coef_``, and stands in for it until that is edited."""
        if self._is_binary() or not hasattr(self, "_rule"):
            return False
        if self._rule.is_plain:
            return False
        return bool(self._rule.published == fingerprint(self.coef_, self.intercept_))
