"""Checks that hold an estimator to the parameters that it reports."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from reference.checks.measures import normwise
from reference.trials.measurement import Measurement, NoAnswer, holds
from reference.trials.trial import Trial, real_array

T = TypeVar("T")

NOT_REPORTED = "the estimator has no "


def reported(trial: Trial, name: str) -> float:
    value = trial.attribute(name)
    if value is None:
        raise NoAnswer(NOT_REPORTED + name)
    return float(real_array(name, value, ()))


def exactly(trial: Trial, key: object, construct: Callable[[], T]) -> T:
    """Return the exact solution for the reported parameters, which must be valid ones."""

    def valid() -> T:
        try:
            return construct()
        except ValueError as error:
            raise NoAnswer(f"the estimator's {error}") from error

    return trial.once(key, valid)


def first_order(error: Any, condition: Any) -> Measurement:
    """Return a relative error whose bound is a first-order one.

    Such a bound says nothing once it exceeds 1, and a stable method's error may then be its square.
    So every error above 1 counts as 1.
    """
    return Measurement(min(float(error), 1.0), normwise(condition))


def must_answer(check: Callable[[Trial], Measurement]) -> Callable[[Trial], Measurement]:
    """Fail on a missing answer. No other claim looks at these attributes and calls."""

    @wraps(check)
    def strict(trial: Trial) -> Measurement:
        try:
            return check(trial)
        except NoAnswer as reason:
            return holds(False, str(reason))

    return strict
