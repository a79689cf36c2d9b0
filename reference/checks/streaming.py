"""Checks of what every streaming method owes its caller."""

import numpy as np

from reference.checks import checks, estimator
from reference.problems.problem import Problem
from reference.trials import streaming
from reference.trials.measurement import (
    Measurement,
    NoAnswer,
    NotApplicable,
    Refused,
    holds,
    worst_of,
)
from reference.trials.trial import Trial
from spec.chapters import streaming as claims


@checks(claims.ANY_CHUNKS)
def any_chunks(trial: Trial) -> Measurement:
    def measure(fed: Trial, _: object) -> Measurement:
        try:
            class_columns(fed)
            is_whole = fed.G is not None and fed.attribute("kept_input")
        except Refused as reason:
            return Measurement(1, trial.problem.leading_condition, str(reason))
        except NoAnswer as reason:
            return holds(False, str(reason))
        return holds(is_whole, "the caller's X or y was changed")

    return streaming.over_streams(trial, measure)


@checks(claims.UP_TO_DATE)
def up_to_date(trial: Trial) -> Measurement:
    def measure(fed: Trial, _: object) -> Measurement:
        return worst_of([estimator.projects(fed), estimator.nearest_mean(fed)])

    return streaming.over_streams(trial, measure)


def class_columns(trial: Trial) -> list[int]:
    """Return the place in ``classes_`` of each of the problem's classes."""
    listed = np.ravel(np.asarray(trial.attribute("classes_"), dtype=object)).tolist()
    classes = trial.problem.classes
    if len(listed) != len(classes) or not all(label in listed for label in classes):
        raise NoAnswer("classes_ does not list each label once")
    return [listed.index(label) for label in classes]


def require_affine_independence(problem: Problem) -> None:
    if problem.ranks.total < problem.n - 1:
        raise NotApplicable("the centred samples have a rank below n - 1")
