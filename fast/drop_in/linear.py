"""scikit-learn's linear discriminant analysis."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import linalg
from scipy.linalg import lapack
from sklearn import discriminant_analysis, get_config
from sklearn.utils.validation import check_is_fitted, validate_data

from fast.drop_in.base import DropIn
from fast.drop_in.standardised import Factored, truncated
from fast.estimator import poor_fits
from fast.estimator.state import all_or_nothing
from fast.estimator.validation import require_count
from fast.gaussian.arguments import class_priors
from fast.gaussian.linear_rule import coefficients
from fast.gaussian.shrinkage import Covariance, pooled, shrunk
from fast.gaussian.whitening import Dense, Whitening, whitening
from fast.linalg.blas import EPS, SAFE_RANGE, Array, Indices, column_norms
from fast.linalg.cholesky import smallest_singular_value
from fast.linalg.factors import norm, times
from fast.linalg.householder import svd
from fast.linalg.rank import inverse_root
from fast.samples.interface import TOO_SMALL
from fast.samples.labelled import Labelled
from fast.samples.moments import MAX_CONDITION, Moments, centred
from fast.solving.directions import fix_signs

FITTED = ("xbar_", "scalings_", "explained_variance_ratio_", "coef_", "intercept_")
TELLING = 10
"""From this many samples on, a class does not agree in a feature by chance."""


class LinearDiscriminantAnalysis(DropIn, discriminant_analysis.LinearDiscriminantAnalysis):
    """scikit-learn's class of this name, with a quicker and more accurate ``fit``.

    The parameters, attributes and methods are those of scikit-learn 1.9, whichever version is
    installed. So is the model: directions without within-class scatter are dropped.

    Notes
    -----
    Versions 1.6 to 1.8 divide by n - k in the svd solver. Beside the faults that it mends, the
    class differs from scikit-learn's in these small ways:

    - A direction's sign may differ, and float32 or float16 is computed in float64.
    - A copy of ``covariance_estimator`` is fitted, and a second ``fit`` leaves no attribute of the
      first.
    - A bad parameter raises a plain ValueError, as do ``priors`` that are negative or too few.
    - A prior of zero or a class of one sample gets no warning in ``fit``.
    - Masked entries are refused. Labels may be bytes, and pandas' nullable integers stay integers.

    Under array API dispatch, another library's arrays go to scikit-learn's own fit.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> X, y = load_iris(return_X_y=True)
    >>> model = LinearDiscriminantAnalysis().fit(X, y)
    >>> model.score(X, y), model.explained_variance_ratio_.round(4)
    (0.98, array([0.9912, 0.0088]))
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit the model. If this raises, the model stays as it was."""
        with all_or_nothing(self), np.errstate(all="ignore"):
            self._forget(*FITTED, "covariance_")
            if _is_foreign(X):
                return super().fit(X, y)
            refusal = "covariance estimator is not supported with svd solver"
            self._check_parameters(("svd", "lsqr", "eigen"), refusal)
            samples = self._labelled(X, y)
            self._check_shape(*samples.X.shape)
            if self.classes_.dtype.kind == "O":
                self.classes_ = np.array(self.classes_.tolist())
            counts = np.bincount(samples.codes)
            self.priors_ = counts / counts.sum()
            if self.priors is not None:
                self.priors_ = class_priors(self.priors, len(counts))
            solve = self._fit_standardised if self.solver == "svd" else self._fit_covariance
            has_no_spread = solve(samples)
            poor_fits.warn(_ignored_marker(self.means_, has_no_spread, counts))
            if samples.X.dtype == np.float32:
                self._narrow()
        return self

    def transform(self, X: ArrayLike) -> Array:
        """Project X on the leading directions. Only the svd solver centres it first."""
        if self.solver == "lsqr":
            raise NotImplementedError("transform not implemented for 'lsqr'. Use 'svd' or 'eigen'.")
        check_is_fitted(self)
        samples = validate_data(self, X, reset=False)
        G = self.scalings_[:, : getattr(self, "_n_features_out", self.n_components)]
        return (samples - self.xbar_ if self.solver == "svd" else samples) @ G

    def _check_shape(self, samples: int, features: int) -> None:
        require_count("n_components", self.n_components, may_be_none=True)
        if samples == len(self.classes_):
            raise ValueError(
                "The number of samples must be more than the number of classes. X has "
                f"{samples} sample(s), each of its own class."
            )
        limit = min(len(self.classes_) - 1, features)
        if (self.n_components or 0) > limit:
            raise ValueError(
                f"n_components cannot be larger than min(n_features, n_classes - 1) = {limit}."
            )
        self._n_features_out: int = self.n_components or limit

    def _fit_standardised(self, samples: Labelled) -> NDArray[np.bool_]:
        """Return, as the other solvers do, which features have no variance under the model."""
        self.means_, S = truncated(samples, self.tol)
        if self.store_covariance:
            self.covariance_ = self._pooled(self._classes(samples)).matrix()
        self.xbar_, offsets = centred(self.means_, self.priors_)
        centroids = S.whiten(offsets)
        if not centroids.size:
            raise ValueError(
                f"X has no spread within the classes above tol={self.tol}. Lower tol, or use "
                "fast.LDA, which needs none."
            )
        s, V = self._axes(centroids)
        V = V[:, s > self.tol * s[:1]][:, : len(self.classes_) - 1]
        self._n_features_out = min(self._n_features_out, V.shape[1])
        W = S.times(V)
        self._set_rule(W, self.xbar_, times(centroids, V), None)
        self.scalings_ = fix_signs(W)
        return np.isinf(S.spreads)

    def _fit_covariance(self, samples: Labelled) -> NDArray[np.bool_]:
        is_plain = self.priors is None and self.covariance_estimator is None
        is_linear = is_plain and not isinstance(self.shrinkage, str)
        parts = samples.moments("pooled") if is_linear else self._classes(samples)
        self.means_, covariance = np.vstack([p.means for p in parts]), self._pooled(parts)
        self.covariance_ = covariance.matrix()
        S = _whitening(covariance, self.covariance_, self.means_, samples)
        origin, offsets = centred(self.means_, self.priors_)
        centroids = S.whiten(offsets)
        if self.solver == "eigen":
            _require_full_rank(centroids.shape[1], len(origin))
            _, V = self._axes(centroids)
            # Otherwise the total less the within-class covariance is not that of the means.
            is_between = is_plain and not self.shrinkage
            G = S.times(linalg.qr(V)[0]) if is_between else self._total_axes(samples)
            self.scalings_ = fix_signs(G)
        V = svd(centroids)[2]
        common = None if len(offsets) == 2 else S.times(S.whiten(origin[None]).T)[:, 0]
        self._set_rule(S.times(V), origin, times(centroids, V), common)
        return ~covariance.low_rank_root().any(axis=0) & (covariance.ridge == 0)

    def _pooled(self, parts: Sequence[Moments]) -> Covariance:
        return pooled(parts, self.shrinkage, self.priors_ if len(parts) > 1 else None)

    def _axes(self, centroids: Array) -> tuple[Array, Array]:
        """Return the whitened means' spreads and principal axes, and set the variance ratios."""
        if not np.isfinite(centroids).all():
            raise ValueError(TOO_SMALL)
        _, s, V = svd(centroids * np.sqrt(self.priors_)[:, None])
        self.explained_variance_ratio_ = np.square(s / (norm(s) or 1))[: self._n_features_out]
        return s, V

    def _total_axes(self, samples: Labelled) -> Array:
        """Return the eigenvectors of the total covariance, shrunk like a class, over the pooled."""
        (whole,) = self._classes(replace(samples, codes=np.zeros_like(samples.codes)))
        return linalg.eigh(shrunk(whole, self.shrinkage).matrix(), self.covariance_)[1][:, ::-1]

    def _set_rule(self, W: Array, origin: Array, centroids: Array, common: Array | None) -> None:
        log_priors = np.log(self.priors_)
        self.coef_, self.intercept_ = coefficients(W, origin, centroids, log_priors, common)

    def _narrow(self) -> None:
        """Give float32 to the attributes that have it in scikit-learn."""
        rule = ("coef_", "intercept_") if len(self.classes_) == 2 else ()
        for name in ("priors_", "means_", *(FITTED if self.solver == "svd" else rule)):
            setattr(self, name, getattr(self, name).astype(np.float32))


def _whitening(
    covariance: Covariance, matrix: Array, means: Array, samples: Labelled
) -> Whitening | Factored:
    """Without shrinkage, whiten by the plain pseudo-inverse."""
    spreads, size = column_norms(root := covariance.low_rank_root()), max(samples.X.shape)
    sizes = np.hypot(spreads, np.abs(means).max(axis=0))
    accuracy = samples.resolution.accuracy(sizes, spreads, len(samples.codes), are_means=True)
    units = np.hypot(spreads, covariance.ridge)
    if len(root) >= len(units) and SAFE_RANGE[0] < units.min() <= units.max() < SAFE_RANGE[1]:
        # The matrix is there already, and quicker than its root where it has the digits.
        R, failed = lapack.dpotrf(matrix / units / units[:, None])
        smallest = 0 if failed else smallest_singular_value(R)
        is_resolved = accuracy.mapped(lambda own: own / units).resolves_all(smallest)
        if is_resolved and smallest * min(size, MAX_CONDITION) > 1:
            return Dense(lapack.dtrtri(R)[0] / units[:, None], np.nan)
    if covariance.is_shrunk:
        return whitening(covariance, size)
    return Factored(np.ones(len(sizes)), inverse_root(root, accuracy).T)


def _ignored_marker(means: Array, has_no_spread: NDArray[np.bool_], counts: Indices) -> str | None:
    """Return the warning for a feature that gives the class away. Tiny classes do so by chance."""
    features = np.flatnonzero(has_no_spread)
    if not features.size or counts.max() < TELLING:
        return None
    values = means[np.ix_(counts >= TELLING, features)]
    markers = features[np.ptp(values, axis=0) > 4 * EPS * np.abs(values).max(axis=0)]
    if not markers.size:
        return None
    return (
        f"Feature {markers[0]} is constant within each class, and differs between them. "
        "scikit-learn's model ignores it. fast.LDA uses it."
    )


def _require_full_rank(rank: int, features: int) -> None:
    if rank < features:
        raise np.linalg.LinAlgError(
            f"The within-class covariance is not positive definite: it has rank {rank} of "
            f"{features}. Set shrinkage, or use the solver 'svd' or 'lsqr'."
        )


def _is_foreign(X: Any) -> bool:
    """Whether X is an array of another library, which scikit-learn was told to compute with."""
    is_array = hasattr(type(X), "__dlpack__") and not isinstance(X, np.ndarray)
    return is_array and get_config()["array_api_dispatch"]
