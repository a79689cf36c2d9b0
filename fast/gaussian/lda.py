"""The Gaussian classifier with one covariance for all classes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import linalg, sparse
from scipy.linalg import lapack
from scipy.spatial.distance import cdist
from scipy.special import expit
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags

from fast import inputs
from fast.gaussian import by_products
from fast.gaussian.chunks import Chunk
from fast.gaussian.classifier import BY_PRODUCTS, TOO_FAR, GaussianClassifier
from fast.gaussian.discriminants import Directions, unshrunk_directions, whitened_directions
from fast.gaussian.far_classes import FAR
from fast.gaussian.moments import Moments, centred, merge
from fast.gaussian.shrinkage import Covariance, pooled
from fast.gaussian.whitening import Whitening, whitening
from fast.gaussian.wide_classes import WideClasses
from fast.kernels.blas import EPS, Array, Indices, product
from fast.kernels.directions import TOO_SMALL, fix_signs
from fast.kernels.factors import times
from fast.kernels.householder import svd, triangle
from fast.kernels.memory import require_room_for_gram
from fast.kernels.reading import require_finite
from fast.validation import require_count

SMALL_BYTES = 2**24
"""Wide data of up to this size in float64 may be copied freely."""


class LDA(ClassNamePrefixFeaturesOutMixin, TransformerMixin, GaussianClassifier):
    """Linear discriminant analysis, in place of scikit-learn's ``LinearDiscriminantAnalysis``.

    The covariance is pooled by class size, with the divisor n. Directions that separate classes
    and have no within-class scatter are kept, and decide first. X may be sparse, memory-mapped or
    a Dask array.

    Parameters
    ----------
    solver : {"svd", "lsqr", "eigen"}, default="svd"
        All give the same probabilities. As in scikit-learn, "svd" measures ``coef_`` and
        ``decision_function`` from ``xbar_``, and the others from the origin.
    shrinkage : float from 0 to 1, "auto" or None, default=None
        The share of the covariance that gives way to its mean variance times the identity.
        "auto" takes Ledoit and Wolf's share, for each class's standardised features.
    priors : array-like of shape (n_classes,), default=None
        By default the classes' shares of the weight.
    n_components : int, default=None
        The most columns that ``transform`` returns. Predictions always use all.
    store_covariance : bool, default=False
        Whether the "svd" solver offers ``covariance_``. The others always do.
    tol : float, default=1e-4
        Has no effect: a dimension is absent only if rounding could explain it.
    covariance_estimator : estimator, default=None
        A copy is fitted to each class, and its ``covariance_`` is used.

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
    n_components_ : int
    classes_, priors_ : ndarray of shape (n_classes,)
    means_ : ndarray of shape (n_classes, n_features)
    xbar_ : ndarray of shape (n_features,)
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features,)
        Only if X had string column names.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> X, y = load_iris(return_X_y=True)
    >>> model = LDA().partial_fit(X[:70], y[:70]).partial_fit(X[70:], y[70:])
    >>> model.score(X, y), model.explained_variance_ratio_.round(4)
    (0.98, array([0.9912, 0.0088]))
    """

    _solvers = ("svd", "lsqr", "eigen")
    _pools = True
    _computed_when_read = ("covariance_",)
    _covariance: Covariance | None

    def __init__(
        self,
        solver: str = "svd",
        shrinkage: float | str | None = None,
        priors: ArrayLike | None = None,
        n_components: int | None = None,
        store_covariance: bool = False,
        tol: float = 1e-4,
        covariance_estimator: Any = None,
    ) -> None:
        self.solver = solver
        self.shrinkage = shrinkage
        self.priors = priors
        self.n_components = n_components
        self.store_covariance = store_covariance
        self.tol = tol
        self.covariance_estimator = covariance_estimator

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def transform(self, X: ArrayLike) -> Array:
        """Return ``(X - xbar_) @ scalings_``, of shape (n_samples, n_components_)."""
        self._require_fitted()
        return self._affine(X, self.scalings_, -(self.xbar_ @ self.scalings_))

    def decision_function(self, X: ArrayLike) -> Array:
        """Return ``X @ coef_.T + intercept_``; for two classes, as a vector of log odds."""
        self._require_fitted()
        scores = self._affine(X, self.coef_.T, self.intercept_)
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

    def _is_binary(self) -> bool:
        """Two classes need only a product with a vector, which is twice as quick."""
        self._require_fitted()
        return len(self.classes_) == 2

    @property
    def covariance_(self) -> Array:
        self._require_fitted()
        if self._layout == BY_PRODUCTS:
            raise AttributeError("This model has no covariance_: it kept no copy of its wide data.")
        if self.solver == "svd" and not self.store_covariance:
            raise AttributeError("covariance_ needs store_covariance=True.")
        if self._covariance is not None:
            return self._covariance.matrix()
        assert self._kept is not None
        with np.errstate(all="ignore"):
            return pooled(self._kept.moments(self._layout), self._fitted_shrinkage).matrix()

    @property
    def _n_features_out(self) -> int:
        return self.n_components_

    def _check_parameters(self) -> None:
        super()._check_parameters()
        require_count("n_components", self.n_components, may_be_none=True)

    def _check_shape(self) -> None:
        limit = min(len(self.classes_) - 1, self.n_features_in_)
        if (self.n_components or 0) > limit:
            raise ValueError(
                f"n_components cannot be larger than min(n_features, n_classes - 1) = {limit}."
            )

    def _learn(self, chunk: Chunk, *, is_stream: bool) -> None:
        samples = chunk if self._kept is None else self._kept.followed_by(chunk)
        self._kept = None
        if not self._goes_by_products(samples, is_stream):
            super()._learn(samples, is_stream=is_stream)
            return
        samples = samples.counted()
        require_room_for_gram(samples.X.shape)
        classes = WideClasses.of(samples, with_grams=self._is_auto)
        if inputs.is_lazy(samples.X):
            self._layout = BY_PRODUCTS
        else:
            self._kept = samples.detached() if samples is chunk else samples
        self._covariance, self._fitted_shrinkage = None, self.shrinkage

        present, priors = self._weigh([classes])
        shares = priors / priors.sum()
        self.xbar_ = centred(classes.means, shares)[0]
        point = self.xbar_ if self._measures_from_origin else None
        directions, common = by_products.directions(samples, classes, self.shrinkage, point)
        offsets = centred(classes.means, shares)[1]
        self._set_projection(directions.W, offsets, shares)
        self._set_linear_rule(directions, offsets, present, common)
        self._waits_for = ""

    def _goes_by_products(self, samples: Chunk, is_stream: bool) -> bool:
        """Whether to do without a root of the covariance, which is as large as wide dense data."""
        X, (n, m) = samples.X, samples.X.shape
        is_wide, is_small = 0 < np.count_nonzero(samples.weights) <= m, 8 * n * m <= SMALL_BYTES
        if self.covariance_estimator is not None:
            if not is_small and (inputs.is_lazy(X) or (sparse.issparse(X) and is_wide)):
                raise ValueError(
                    "A covariance_estimator takes each class as a dense array, and returns a "
                    f"{m:,} x {m:,} matrix. If those fit, convert X; otherwise use shrinkage."
                )
            return False
        if self._moments or not is_wide:
            return False
        return not is_stream if inputs.is_lazy(X) else sparse.issparse(X) or not is_small

    @property
    def _measures_from_origin(self) -> bool:
        return self.solver != "svd" and len(self.classes_) > 2

    def _solve(self, present: Indices, priors: Array) -> None:
        self._covariance = pooled(self._moments, self.shrinkage)
        moments, shares = merge(self._moments), priors / priors.sum()
        self.xbar_, offsets = centred(moments.means, shares)

        S = None
        if self._covariance.is_shrunk:
            S = whitening(self._covariance, moments.size)
            directions = Directions(whitened_directions(moments, S))
        else:
            directions = unshrunk_directions(moments)
        centroids = self._set_projection(directions.W, offsets, shares)
        if (
            S is None
            and not directions.separating
            and (abs(centroids) > FAR).any()
            and moments.has_full_rank()
        ):
            # A far class dwarfs the within-class scatter in S_t, which the directions came from.
            S = whitening(self._covariance, moments.size)
            directions = Directions(whitened_directions(moments, S))

        is_centred = directions.separating or not self._measures_from_origin
        common = None if is_centred else _precision_times(self.xbar_, moments, S)
        self._set_linear_rule(directions, offsets, present, common)

    def _set_projection(self, W: Array, offsets: Array, priors: Array) -> Array:
        """Order the directions for these priors, and return the projected class means."""
        if not np.isfinite(W).all():
            raise ValueError(TOO_SMALL)
        scales = np.sqrt(priors)[:, None]
        if W.size and self.priors is not None:
            W = product(W, svd(product(offsets, W) * scales)[2])
        centroids = times(offsets, W)
        variances = np.square(centroids * scales).sum(axis=0)
        self.explained_variance_ratio_ = (variances / (variances.sum() or 1))[: self.n_components]
        self.scalings_ = fix_signs(W[:, : self.n_components])
        self.n_components_: int = self.scalings_.shape[1]
        return centroids

    def _set_linear_rule(
        self, directions: Directions, offsets: Array, present: Indices, common: Array | None
    ) -> None:
        """``common`` is added to every row of ``coef_``, and changes no probability."""
        k, W = len(self.classes_), directions.W
        self._W, self._centroids = W, np.zeros((k, W.shape[1]))
        self._centroids[present] = directions.centroids(offsets)
        self._log_priors = np.full(k, -np.inf)
        self._log_priors[present] = np.log(self.priors_[present])
        squares = np.square(self._centroids).sum(axis=1)
        coef = times(W, self._centroids.T).T
        if not np.isfinite(coef).all():
            raise ValueError(TOO_SMALL)
        intercept = self._log_priors - squares / 2 - np.einsum("ij,j->i", coef, self.xbar_)
        self._coef, self._intercept = coef, intercept
        self._gaps = None
        if squares.max() > FAR**2:
            self._gaps = cdist(self._centroids, self._centroids, "sqeuclidean")
        if len(coef) == 2:
            coef, intercept = np.diff(coef, axis=0), np.diff(intercept)
        elif common is not None:
            coef, intercept = coef + common, intercept - np.sum(common * self.xbar_) / 2
        self.coef_, self.intercept_ = coef, intercept

    def _scores(self, X: ArrayLike) -> Array:
        self._require_fitted()
        if self._gaps is None:
            return self._affine(X, self._coef.T, self._intercept)
        # Measured from the nearest class, a far one costs the near ones no digits.
        C = self._centroids
        z = self._affine(X, self._W, -(self.xbar_ @ self._W))
        with np.errstate(over="ignore", invalid="ignore"):
            nearest = (z @ C.T + (self._log_priors - np.square(C).sum(axis=1) / 2)).argmax(axis=1)
            scores = (z - C[nearest]) @ C.T
            scores -= np.take_along_axis(scores, nearest[:, None], axis=1)
            # That difference cancels between classes that are close together, beside a far one.
            is_crowded = (self._gaps < self._gaps.max() / FAR**2).sum(axis=1) > 1
            for i in np.flatnonzero(is_crowded):
                rows = np.flatnonzero(nearest == i)
                scores[rows] = (z[rows] - C[i]) @ (C - C[i]).T
        if not np.isfinite(scores).all():
            raise ValueError(TOO_FAR)
        scores += (self._log_priors - self._gaps / 2)[nearest]
        return scores

    def _affine(self, X: Any, A: Array, shift: Array) -> Array:
        """Return ``X @ A + shift``, for X checked as scikit-learn would."""
        samples = inputs.read(self, X, reset=False)
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            if type(samples) is np.ndarray and samples.dtype == np.float64 and A.size:
                # NaN and infinity show in the product if each feature has a weight, which saves
                # a pass over X.
                result = samples @ A
                unseen = 0 if A[:, 0].all() else samples[:, A[:, 0] == 0]
                is_finite = np.isfinite(result).all() and np.isfinite(unseen).all()
                if not is_finite:
                    require_finite(samples)
            else:
                result = np.asarray(inputs.affine(samples, np.zeros(len(A)), A, centre_first=False))
                is_finite = np.isfinite(result).all()
        if not is_finite:
            raise ValueError(TOO_FAR)
        result += shift
        return result


def _precision_times(x: Array, moments: Moments, S: Whitening | None) -> Array:
    """Return ``Sigma^+ x``."""
    if S is not None:
        return S.times(S.whiten(x[None]).T)[:, 0]
    if len(moments.root) == len(x):
        R = triangle(moments.root)
        if lapack.dtrcon(R)[0] > np.sqrt(EPS):  # Nothing to drop, so no SVD is needed.
            return lapack.dpotrs(R, x)[0]
    inverse = linalg.pinv(moments.root, check_finite=False)
    return product(inverse, product(inverse.T, x[:, None]))[:, 0]
