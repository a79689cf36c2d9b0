"""Points at which a wrong probability shows.

Far from the class borders every model says 0 or 1, and exactly between two means the covariance
cancels. So the points lie on lines between samples, where the log odds are near 1.
"""

import math
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from reference.arithmetic import exact
from reference.arithmetic.enclosed import storage
from reference.arithmetic.float_types import Floats
from reference.constructions.densities import Densities
from reference.problems.problem import Problem

PROBES = 40
LINES = 12
BISECTIONS = 50


def border_points(
    model: Densities, priors: tuple[fmpq, ...], leads: tuple[float, ...] = (1,)
) -> Floats:
    """Return points on some lines between samples of different classes: two for each lead."""
    _, starts, ends = lines(model.problem)
    A, B = exact.entries(exact.rational(starts)), exact.entries(exact.rational(ends))
    distances, logs = model.terms(exact.rational(np.vstack([A, (A + B) / 2, B])))
    scores = np.array([math.log(prior) for prior in priors]) - (distances + logs) / 2
    return on_lines(model.problem, scores, leads)


def lines(problem: Problem) -> tuple[NDArray[np.int64], Floats, Floats]:
    """Return the class at the start of each line, the starts and the ends."""
    random = np.random.RandomState(0)
    # A caller's model may be wrong for one class alone, so there each class has a line.
    count = LINES if problem.is_spared else max(LINES, problem.k)
    first = np.arange(count) * max(problem.k // count, 1) % problem.k
    second = (first + random.randint(1, problem.k, count)) % problem.k
    starts, ends = (
        problem.floats[[random.choice(np.flatnonzero(problem.codes == code)) for code in codes]]
        for codes in (first, second)
    )
    if problem.k > 2:
        # A sharp border halves the line between two classes under any distance. It takes a third
        # class to tell distances apart, so every other line ends part of the way to one.
        third = (second + random.randint(1, problem.k, count)) % problem.k
        others = problem.floats[np.unique(problem.codes, return_index=True)[1][third]]
        ends[1::2] += 0.75 * (others / 2 - ends / 2)[1::2]
    return first, starts, ends


def on_lines(problem: Problem, scores: NDArray[Any], leads: tuple[float, ...] = (1,)) -> Floats:
    """Return the points, from the classes' scores at the lines' starts, middles and ends."""
    first, starts, ends = lines(problem)
    count = len(first)
    scores = scores.reshape(3, count, problem.k)
    # Along a line the differences of the scores are parabolas, which three values determine.
    scores = scores - scores[:, np.arange(count), first][:, :, None]
    at_0, at_half, at_1 = np.clip(scores, -1e300, 1e300).astype(float)

    def lead(t: Floats) -> Floats:
        """Return the log odds of the strongest rival against the class at the line's start."""
        t = t[:, None]
        values = at_0 * (1 - t) * (1 - 2 * t) + at_half * 4 * t * (1 - t) + at_1 * t * (2 * t - 1)
        values[np.arange(count), first] = -np.inf
        return values.max(axis=1)

    points = []
    for wanted in (sign * each for each in leads for sign in (-1, 1)):
        low, high = np.zeros(count), np.ones(count)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            is_past = lead(middle) > wanted
            low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
        # Written so that a feature on which both samples agree keeps its value exactly.
        points.append(starts + 2 * low[:, None] * (ends / 2 - starts / 2))
    return np.vstack(points)


def probes(X: storage.Stored) -> Floats:
    """Return points between pairs of samples, where the class borders run."""
    random = np.random.default_rng(0)
    first, second = random.integers(X.shape[0], size=(2, PROBES))
    share = random.integers(0, 17, size=(PROBES, 1)) / 16
    return share * storage.dense(X[first]) + (1 - share) * storage.dense(X[second])
