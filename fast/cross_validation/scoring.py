"""Scoring a fold from its stored outputs, in place of a fitted model."""

from contextlib import suppress
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics import get_scorer, get_scorer_names
from sklearn.utils.metaestimators import available_if

from fast.cross_validation.scores import Scores
from fast.cross_validation.shortcut import Shortcut
from fast.linalg.blas import EPS, Array, Indices

SMOOTH = ("neg_brier_score", "neg_log_loss")
"""Other scorers of graded outputs may rank them, and then rounding decides a tie."""


def reads_only_outputs(scoring: Any) -> bool:
    """Any other callable may look into the model."""
    if isinstance(scoring, str):
        return scoring in get_scorer_names()
    return scoring is None or type(scoring) is type(get_scorer("accuracy"))


def scored(
    quick: Shortcut, estimator: Any, scoring: Any, scores: Scores, codes: Indices
) -> tuple[Array, Any]:
    """Return the score of each fold whose test samples have these codes, and whether it has one."""
    found, is_known = np.zeros(len(codes)), np.full(len(codes), scoring in (None, "accuracy"))
    if is_known.all():
        return (scores.response("predict") == codes).mean(axis=1), is_known
    scorer = get_scorer(scoring)
    for i, own in enumerate(codes):
        with suppress(_Unsure):
            model = _Replay(quick, estimator, scores[i], may_rank=scoring not in SMOOTH)
            found[i], is_known[i] = scorer(model, own[:, None], quick.classes[own]), True
    return found, is_known


class _Unsure(Exception):
    """The fold has to be refitted."""


def _graded(method: str) -> Any:
    def respond(self: "_Replay", X: Any) -> Array:
        if method not in self.quick.methods or not self.scores.are_fine():
            raise _Unsure
        values = self.scores.response(method)
        if self.may_rank and _has_ties(values, self.scores, method):
            raise _Unsure
        return values

    respond.__name__ = method
    return available_if(lambda self: hasattr(self.estimator, method))(respond)


class _Replay(ClassifierMixin, BaseEstimator):
    """Answers as the fold's model would for the fold's test samples."""

    def __init__(self, quick: Shortcut, estimator: Any, scores: Scores, may_rank: bool) -> None:
        self.quick, self.estimator, self.scores, self.may_rank = quick, estimator, scores, may_rank
        self.classes_ = quick.classes

    def predict(self, X: Any) -> Any:
        return self.classes_[self.scores.response("predict")]

    decision_function = _graded("decision_function")
    predict_proba = _graded("predict_proba")
    predict_log_proba = _graded("predict_log_proba")


def _has_ties(values: Array, scores: Scores, method: str) -> bool:
    """Whether two entries of a row or of a column are too close to be in a certain order."""
    slack = 4 * (scores.slack.max() + EPS)
    for axis in range(values.ndim):
        ordered = np.sort(values, axis=axis)
        larger = np.delete(ordered, 0, axis) if method == "predict_proba" else 1
        if (np.diff(ordered, axis=axis) <= slack * larger).any():
            return True
    return False
