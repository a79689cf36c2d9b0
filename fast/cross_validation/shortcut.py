"""Which estimators and which data have a shortcut."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn import get_config

from fast.cross_validation import linear
from fast.cross_validation.folds import Batch, Fold, batches
from fast.cross_validation.quadratic import Quadratic
from fast.cross_validation.scores import MOST_ERROR, Rule, Scores
from fast.cross_validation.spectrum import spectrum
from fast.estimator import inputs
from fast.estimator.validation import require_count
from fast.gaussian.lda import LDA
from fast.gaussian.qda import QDA
from fast.linalg.blas import Array, Indices
from fast.regularized.rlda import RLDA
from fast.samples.labelled import Labelled
from fast.samples.slabs import is_lazy
from fast.uncorrelated.olda import OLDA
from fast.uncorrelated.ulda import ULDA

_GAUSSIAN = {"solver", "shrinkage", "priors", "store_covariance", "tol", "resolution"}
UNDERSTOOD: dict[type, set[str]] = {
    LDA: _GAUSSIAN | {"n_components"},
    QDA: _GAUSSIAN | {"reg_param"},
    ULDA: {"n_components", "resolution"},
    OLDA: {"n_components", "resolution"},
    RLDA: {"n_components", "regularization", "cv"},
}
"""Any other parameter must have its default, so that a new one is never ignored."""


@dataclass(frozen=True)
class Shortcut:
    rule: Rule
    classes: NDArray[Any]
    codes: Indices
    methods: tuple[str, ...]

    def vouched(
        self, labellings: Indices, owners: Indices, folds: Sequence[Fold], *, graded: bool = False
    ) -> Iterator[tuple[Batch, NDArray[np.bool_], Scores]]:
        """Yield batches of folds, which of them need no refit, and the scores of those."""
        k = len(self.classes)
        for batch in batches(labellings, owners, folds, len(self.rule.spectrum.s), k):
            with np.errstate(all="ignore"):
                scores = self.rule.scores(batch, k)
                is_sure = scores.are_sure() & (scores.are_fine() | (not graded))
            yield batch, is_sure, scores if is_sure.all() else scores[is_sure]


def shortcut(estimator: Any, X: Any, y: Any, groups: Any, params: Any) -> Shortcut | None:
    """Return None if all folds must be refitted. So are those of bad input, for the usual error."""
    is_routed = get_config()["enable_metadata_routing"] and groups is not None
    if is_routed or params not in (None, {}) or not _is_understood(estimator) or is_lazy(X):
        return None
    try:
        if np.asarray(y).ndim != 1:
            return None
        samples = inputs.labelled(model := unfitted(estimator), X, y)
        classes = np.unique(model.classes_)
        with np.errstate(all="ignore"):
            rule = _rule(model, samples) if samples.resolution.is_exact else None
    except (MemoryError, TypeError, ValueError):
        return None
    return None if rule is None else Shortcut(rule, classes, samples.codes, _methods(model))


def unfitted(estimator: Any) -> Any:
    """Return a clone of one of the five. scikit-learn's takes as long as hundreds of folds."""
    kind = type(estimator)
    return kind(**{name: getattr(estimator, name) for name in UNDERSTOOD[kind]})


def _is_understood(estimator: Any) -> bool:
    if (understood := UNDERSTOOD.get(type(estimator))) is None:
        return False
    others = vars(type(estimator)()).items()
    return all(name in understood or getattr(estimator, name) is usual for name, usual in others)


def _methods(model: Any) -> tuple[str, ...]:
    if type(model) not in (LDA, QDA):
        return ("predict",)
    # The other solvers add a term to all classes' decisions.
    decides = type(model) is QDA or model.solver == "svd" or len(model.classes_) == 2
    return ("predict", "predict_proba", "predict_log_proba", *["decision_function"] * decides)


def _rule(model: Any, samples: Labelled) -> Rule | None:
    kind, components = type(model), getattr(model, "n_components", None)
    require_count("n_components", components, may_be_none=True)
    share, towards_identity = (_share(model, name) for name in ("shrinkage", "reg_param"))
    ridge, priors = _ridge(model), _priors(model)
    is_plain = not (share or towards_identity or ridge)
    if (found := spectrum(samples, keeps_units=not is_plain)) is None:
        return None
    if is_plain and not found.error(found.s[-1] ** 2) <= MOST_ERROR:
        return None
    if kind is LDA:
        return linear.Gaussian(found, share, priors)
    if kind is QDA:
        is_singular = is_plain and len(found.s) < found.features
        return None if is_singular else Quadratic(found, share, towards_identity, priors)
    if kind is OLDA:
        has_lengths = found.is_wide or found.weights is not None
        return linear.Orthogonal(found, components) if has_lengths else None
    return linear.Uncorrelated(found, components, ridge)


def _share(model: Any, name: str) -> float:
    share = getattr(model, name, None)
    if not (share is None or (isinstance(share, Real) and 0 <= float(share) < 1)):
        raise ValueError(f"{name} is not a fixed share.")
    return float(share or 0)


def _ridge(model: Any) -> float:
    if type(model) is not RLDA:
        return 0.0
    ridge = float(np.asarray(model.regularization).item())
    if not 0 < ridge < np.inf:
        raise ValueError("regularization is not one positive number.")
    return ridge


def _priors(model: Any) -> Array | None:
    if getattr(model, "priors", None) is None:
        return None
    priors = np.asarray(model.priors).astype(np.float64, casting="same_kind")
    if priors.shape != model.classes_.shape or not (priors > 0).all():
        raise ValueError("priors does not give each class a chance.")
    return priors / priors.sum()
