"""scikit-learn's quadratic discriminant analysis."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack
from sklearn import discriminant_analysis

from fast.drop_in.base import DropIn
from fast.drop_in.deviations import deviations
from fast.estimator.state import all_or_nothing
from fast.estimator.validation import require
from fast.gaussian.arguments import is_within
from fast.gaussian.shrinkage import Covariance, shrunk
from fast.linalg.blas import Array, column_norms
from fast.linalg.householder import right_singular, svd
from fast.linalg.rank import as_divisors
from fast.samples.labelled import Labelled
from fast.samples.moments import MAX_CONDITION, Moments


class QuadraticDiscriminantAnalysis(DropIn, discriminant_analysis.QuadraticDiscriminantAnalysis):
    """scikit-learn's class of this name, which does not refuse features for their small units.

    The parameters, attributes and methods are those of scikit-learn 1.9, whichever version is
    installed. A class is refused if it has a variance of at most ``tol``, and its standardised
    features have a standard deviation of at most ``tol`` too.

    Notes
    -----
    Versions 1.6 to 1.8 divide by n_i - 1, and 1.6 only warns of a singular class. The small
    differences of :class:`LinearDiscriminantAnalysis` apply. The attributes are float64 for float16
    data and, but for ``means_``, with a ``covariance_estimator``.

    Examples
    --------
    >>> from sklearn.datasets import load_breast_cancer
    >>> X, y = load_breast_cancer(return_X_y=True)
    >>> round(QuadraticDiscriminantAnalysis().fit(X, y).score(X, y), 2)
    0.98
    """

    def __init__(
        self,
        *,
        solver: str = "svd",
        shrinkage: float | str | None = None,
        priors: ArrayLike | None = None,
        reg_param: float = 0.0,
        store_covariance: bool = False,
        tol: float = 1e-4,
        covariance_estimator: Any = None,
    ) -> None:
        self.solver = solver
        self.shrinkage = shrinkage
        self.priors = priors
        self.reg_param = reg_param
        self.store_covariance = store_covariance
        self.tol = tol
        self.covariance_estimator = covariance_estimator

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit the model. If this raises, the model stays as it was."""
        with all_or_nothing(self), np.errstate(all="ignore"):
            self._forget("covariance_")
            refusal = "covariance_estimator is not supported with solver='svd'"
            self._check_parameters(("svd", "eigen"), refusal)
            share = self.reg_param
            require(is_within(share, 0, 1), "reg_param", "a number from 0 to 1", share)
            samples = self._labelled(X, y)
            self._set_priors(np.bincount(samples.codes))
            parts, covariances = zip(*self._estimates(samples), strict=True)
            axes = list(map(self._principal_axes, parts, covariances))
            narrow = np.float32 if samples.X.dtype == np.float32 else np.float64
            kind = narrow if self.solver == "svd" else np.float64
            self.means_ = np.vstack([part.means for part in parts]).astype(narrow)
            self.scalings_ = [_variances(s, kind) for s, _ in axes]
            self.rotations_ = [V.astype(kind, copy=False) for _, V in axes]
            if self.store_covariance:
                self.covariance_ = [each.matrix().astype(kind) for each in covariances]
        return self

    def _set_priors(self, counts: Any) -> None:
        if len(counts) < 2:
            raise ValueError("The number of classes has to be greater than one. Got 1 class.")
        if counts.min() == 1:
            raise ValueError(
                f"y has only 1 sample in class {self.classes_[counts.argmin()]}, so it has no "
                "covariance. Drop that sample, or use LinearDiscriminantAnalysis."
            )
        self.priors_ = priors = np.array(
            counts / counts.sum() if self.priors is None else self.priors
        )
        is_valid = priors.shape == counts.shape and (priors >= 0).all() and priors.any()
        require(bool(is_valid), "priors", f"{len(counts)} non-negative numbers", self.priors)

    def _estimates(self, samples: Labelled) -> Iterator[tuple[Moments, Covariance]]:
        """Yield each class with its covariance. Only the svd solver reads ``reg_param``."""
        if self.solver == "eigen":
            yield from ((part, shrunk(part, self.shrinkage)) for part in self._classes(samples))
            return
        means, _, classes = deviations(samples)
        ridge = np.full(means.shape[1], np.sqrt(self.reg_param))
        for code, root in enumerate(classes):
            n = len(root) + 1
            root /= np.sqrt(n)
            terms = np.array([code]), np.array([n]), means[code : code + 1], root
            covariance = Covariance(((np.sqrt(1 - self.reg_param), root),), ridge)
            yield Moments(n, *terms, samples.resolution), covariance

    def _principal_axes(self, part: Moments, covariance: Covariance) -> tuple[Array, Array]:
        """Return the standard deviations along a class's axes, and the axes."""
        m = part.means.shape[1]
        refusal = f"The covariance matrix of class {self.classes_[part.codes[0]]} is not full rank."
        if self.solver == "svd" and part.samples < m + (not covariance.is_shrunk):
            raise np.linalg.LinAlgError(
                f"{refusal} When using `solver='svd'` a class needs more samples than the {m} "
                f"features, and it has {part.samples}. Use `solver='eigen'` with `shrinkage`."
            )
        if found := _by_matrix(covariance.matrix(), self.tol, part.size):
            return found
        root = covariance.full_root()
        s, V = right_singular(root)
        if len(s) < m or not self._has_full_rank(part, covariance, root, s[-1]):
            mend = "reg_param" if self.solver == "svd" else "shrinkage"
            raise np.linalg.LinAlgError(f"{refusal} Raise `{mend}`, or drop dependent features.")
        return s, V

    def _has_full_rank(
        self, part: Moments, covariance: Covariance, root: Array, smallest: float
    ) -> bool:
        is_clear = covariance.is_shrunk or part.accuracy().resolves_all(smallest)
        if not (is_clear or part.has_full_rank()):
            return False
        # A variance depends on the units, so a small one is no reason by itself.
        return bool(
            smallest**2 > self.tol or svd(root / as_divisors(column_norms(root)))[1][-1] > self.tol
        )


def _by_matrix(K: Array, least: float, size: int) -> tuple[Array, Array] | None:
    """The covariance is quicker to factor than its root. Return None where it lacks the digits."""
    spread, diagonal = min(size, MAX_CONDITION) ** 2, K.diagonal()
    if not diagonal.max() < spread * diagonal.min():
        return None
    variances, V, failed = lapack.dsyevd(K)
    if failed or not variances[0] > max(least, variances[-1] / spread):
        return None
    return np.sqrt(variances[::-1]), np.ascontiguousarray(V[:, ::-1])


def _variances(spreads: Array, kind: Any) -> Array:
    variances = np.square(spreads).astype(kind)
    if not (np.isfinite(variances[0]) and variances[-1] >= np.finfo(kind).smallest_normal):
        raise ValueError(
            f"The variances of X leave the range of {variances.dtype}. Scale X, or use fast.QDA."
        )
    return variances
