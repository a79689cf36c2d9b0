"""Whether a rerun agrees with a published figure."""

import math
from collections.abc import Sequence

import numpy as np

from spec.published import SPLITS, Figure

LIMIT = 3


def standard_errors(ours: Sequence[float], theirs: Figure) -> float:
    """``(our mean - theirs) / sqrt(s_ours^2 / our splits + s_theirs^2 / their splits)``.

    Where no deviation is published, ours stands in for it. A printed mean stands for all that
    round to it, and the nearest of those counts: some figures hardly vary between splits.
    """
    difference, rounding = float(np.mean(ours)) - float(theirs.mean), _rounding(theirs)
    if abs(difference) <= rounding:
        return 0.0
    beyond, error = difference - math.copysign(rounding, difference), _error(ours, theirs)
    return beyond / error if error else beyond * math.inf


def agrees(ours: Sequence[float], theirs: Figure) -> bool:
    return abs(standard_errors(ours, theirs)) <= LIMIT


def band(ours: Sequence[float], theirs: Figure) -> float:
    """Return how far our mean may lie to either side of theirs, and still agree."""
    return LIMIT * _error(ours, theirs) + _rounding(theirs)


def _error(ours: Sequence[float], theirs: Figure) -> float:
    deviation = float(np.std(ours, ddof=1))
    their_deviation = deviation if theirs.deviation is None else float(theirs.deviation)
    return math.sqrt(deviation**2 / len(ours) + their_deviation**2 / SPLITS)


def _rounding(figure: Figure) -> float:
    return 10.0 ** int(figure.mean.as_tuple().exponent) / 2
