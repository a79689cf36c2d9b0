"""Finding the projection in a pipeline or a search, and following samples and names to it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.pipeline import Pipeline
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted

from fast.kernel.kernel_lda import KernelLDA

DENSE_CELLS = 2**23


def through(steps: Sequence[Any], X: Any) -> Any:
    for step in steps:
        X = _transformed(step, X)
    return X


def is_projection(step: Any) -> bool:
    return hasattr(step, "transform") and hasattr(step, "scalings_")


def steps_to_projection(estimator: Any, *, may_be_curved: bool = False) -> list[Any]:
    """A kernel's projection is curved: it has coordinates, and no directions among the features."""
    check_is_fitted(estimator)
    steps = flattened(estimator)
    while steps and not is_projection(steps[-1]):
        if may_be_curved and isinstance(steps[-1], KernelLDA):
            break
        steps.pop()
    if not steps and any(isinstance(step, KernelLDA) for step in flattened(estimator)):
        raise TypeError(
            "KernelLDA's projection is curved, so it has no directions among the features. Use "
            "plot_projection, or draw the regions of a classifier that is fitted to its transform."
        )
    if not steps:
        raise TypeError(
            f"This {type(estimator).__name__} has no discriminant directions. Pass a fitted "
            "projection such as ULDA or LDA, or a pipeline that holds one."
        )
    return steps


def flattened(estimator: Any) -> list[Any]:
    estimator = getattr(estimator, "best_estimator_", estimator)
    if isinstance(estimator, Pipeline):
        return [each for _, step in estimator.steps for each in flattened(step)]
    return [] if estimator is None or estimator == "passthrough" else [estimator]


def _transformed(step: Any, X: Any) -> Any:
    if not sparse.issparse(X) or get_tags(step).input_tags.sparse:
        return step.transform(X)
    X, rows = X.tocsr(), max(1, DENSE_CELLS // X.shape[1])
    blocks = [step.transform(X[i : i + rows].toarray()) for i in range(0, X.shape[0], rows)]
    return sparse.vstack(blocks) if sparse.issparse(blocks[0]) else np.vstack(blocks)


def names_of_features(earlier: Sequence[Any], model: Any, given: Any) -> list[str]:
    """Follow the names through the earlier steps, which may drop, move or make features."""
    names = None if given is None else [str(name) for name in given]
    for step in earlier:
        if hasattr(step, "get_feature_names_out"):
            names = step.get_feature_names_out(names)
        elif given is None:
            names = None
    if names is None:
        names = getattr(model, "feature_names_in_", [f"x{i}" for i in range(len(model.scalings_))])
    if len(names) != len(model.scalings_):
        raise ValueError(
            f"There are {len(names)} feature names for {len(model.scalings_)} features."
        )
    return [str(name) for name in names]
