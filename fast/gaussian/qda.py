"""The Gaussian classifier with a covariance for each class."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fast.estimator import inputs
from fast.estimator.validation import require
from fast.gaussian.arguments import is_within
from fast.gaussian.classifier import GaussianClassifier, TooFewSamples
from fast.gaussian.memory import Summary
from fast.gaussian.quadratic_rule import QuadraticRule, in_common_span
from fast.gaussian.shrinkage import shrunk
from fast.gaussian.thin_classes import thin_class
from fast.gaussian.whitening import whitening
from fast.linalg.blas import Array
from fast.linalg.householder import svd
from fast.samples.labelled import Labelled


class QDA(inputs.TakesSparse, GaussianClassifier):
    """Quadratic discriminant analysis for data of any rank, with weights and streams.

    Each class's covariance has the divisor n_i. Without regularisation the result does not depend
    on the features' units, and a class is given a tiny spread in directions where it has none.

    Parameters
    ----------
    solver : {"svd", "eigen"}, default="svd"
        Has no effect.
    shrinkage : float from 0 to 1, "auto" or None, default=None
        The share of each covariance that gives way to its mean variance times the identity.
        "auto" takes Ledoit and Wolf's share, for the class's standardised features.
    priors : array-like of shape (n_classes,), default=None
        By default the classes' shares of the weight.
    reg_param : float from 0 to 1, default=0.0
        The share of each covariance that gives way to the identity, after any shrinkage.
    store_covariance : bool, default=False
        Whether to offer ``covariance_``.
    tol : float, default=1e-4
        Has no effect: a dimension is absent only if rounding could explain it.
    covariance_estimator : estimator, default=None
        A copy is fitted to each class, and its ``covariance_`` is used.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    covariance_ : list of ndarray of shape (n_features, n_features)
    rotations_ : list of ndarray of shape (n_features, n_axes)
    scalings_ : list of ndarray of shape (n_axes,)
        Each class's covariance, its principal axes and the variances along them. They are
        computed when they are read.
    classes_, priors_ : ndarray of shape (n_classes,)
    means_ : ndarray of shape (n_classes, n_features)
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features,)
        Only if X had string column names.

    Notes
    -----
    That tiny spread is 2^-13 times the data's standard deviation. Above 1,000 features, ``dir``
    leaves out the attributes that are computed when they are read.

    Examples
    --------
    >>> from sklearn.datasets import load_breast_cancer
    >>> X, y = load_breast_cancer(return_X_y=True)
    >>> round(QDA().fit(X, y).score(X, y), 2)
    0.98
    """

    _solvers = ("svd", "eigen")
    _pools = False
    _computed_when_read = ("covariance_", "rotations_", "scalings_")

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
        resolution: Any = None,
    ) -> None:
        self.solver = solver
        self.shrinkage = shrinkage
        self.priors = priors
        self.reg_param = reg_param
        self.store_covariance = store_covariance
        self.tol = tol
        self.covariance_estimator = covariance_estimator
        self.resolution = resolution

    def decision_function(self, X: ArrayLike) -> Array:
        """Return the log posteriors up to a constant a sample, of shape (n_samples, n_classes).

        For two classes, return the log odds of the second, of shape (n_samples,).
        """
        scores = self._scores(X)
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores

    @property
    def covariance_(self) -> list[Array]:
        self._require_fitted()
        if not self.store_covariance:
            raise AttributeError("covariance_ needs store_covariance=True.")
        found = {code: each.matrix() for code, each in self._covariances().items()}
        m = self.n_features_in_
        return [found.get(i, np.broadcast_to(np.nan, (m, m))) for i in range(len(self.classes_))]

    @property
    def rotations_(self) -> list[Array]:
        return [axes for _, axes in self._principal_axes()]

    @property
    def scalings_(self) -> list[Array]:
        return [spreads**2 for spreads, _ in self._principal_axes()]

    def _principal_axes(self) -> list[tuple[Array, Array]]:
        self._require_fitted()
        found = {code: svd(each.full_root())[1:] for code, each in self._covariances().items()}
        none = np.empty(0), np.empty((self.n_features_in_, 0))
        return [found.get(code, none) for code in range(len(self.classes_))]

    def _covariances(self) -> dict[int, Any]:
        return dict(zip(self._rule.present.tolist(), self._rule.covariances, strict=True))

    def _check_parameters(self) -> None:
        super()._check_parameters()
        share = self.reg_param
        require(is_within(share, 0, 1), "reg_param", "a number from 0 to 1", share)

    def _solve(self, samples: Summary, shrinkage: float | str | None) -> QuadraticRule:
        parts = samples.parts
        present, log_priors = self._weigh(parts)
        estimates = tuple(shrunk(p, shrinkage).towards_identity(self.reg_param) for p in parts)
        pairs = list(zip(estimates, parts, strict=True))
        singular = [p.codes[0] for e, p in pairs if not (e.is_shrunk or p.has_full_rank())]
        if singular and any(estimate.is_shrunk for estimate in estimates):
            raise TooFewSamples(
                f"Class {self.classes_.tolist()[singular[0]]!r} has too few distinct samples: its "
                "covariance is singular even with shrinkage. Set reg_param, or add samples."
            )
        known = present, self.means_, log_priors, estimates
        if singular:
            return QuadraticRule(*known, *in_common_span(parts))
        return QuadraticRule(*known, tuple(whitening(e, p.size) for e, p in pairs), None)

    def _weakness(self, samples: Labelled) -> str | None:
        assert isinstance(self._memory, Summary)
        if self.covariance_estimator is not None or self._rule.covariances[0].is_shrunk:
            return None
        return thin_class(self._memory.parts, self._rule.span, samples, self.classes_.tolist())

    def _scores(self, X: ArrayLike) -> Array:
        self._require_fitted()
        return self._rule.scores(inputs.local(self, inputs.read(self, X, reset=False)))
