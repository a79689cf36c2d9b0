"""What a check returns, and the ways in which it can decline to."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reference.arithmetic.conditioning import Condition


class NotApplicable(Exception):
    """The claim's preconditions do not hold."""


class Refused(Exception):
    """The implementation declined with a clear error."""


class NoAnswer(Exception):
    """The implementation crashed, or returned something that cannot be judged."""


class Stopped(NoAnswer):
    """The implementation hung, or ended its process."""


@dataclass(frozen=True)
class Measurement:
    """An error, and the condition number that its claim's tolerance names."""

    error: Any
    condition: Condition = field(default_factory=Condition)
    note: str = ""
    convention: str = ""
    """A choice that the implementation is free to make, as ``"topic: choice"``."""


def holds(truth: bool, otherwise: str = "") -> Measurement:
    """Return the measurement of an exact claim."""
    return Measurement(0.0) if truth else Measurement(math.inf, note=otherwise)


def worst_of(measurements: Iterable[Measurement]) -> Measurement:
    """Return the one with the largest ratio of error to condition. NaN is the largest."""
    listed = list(measurements)
    return listed[np.argmax([float(each.error) / each.condition.normwise for each in listed])]
