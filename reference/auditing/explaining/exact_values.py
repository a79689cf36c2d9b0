"""The arguments of the ``measures``, by name: the data, and the right answers for it."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from reference.arithmetic import linalg
from reference.arithmetic.float_types import Floats
from reference.checks import invariance as changes
from reference.constructions.densities import NoDensity
from reference.problems.problem import Problem
from reference.trials import classifiers, gaussian_readings, outputs, posteriors
from reference.trials.measurement import NoAnswer, Refused
from reference.trials.trial import Trial
from spec import Claim
from spec.chapters import gaussian as claims
from spec.chapters.invariance import SAMPLE_ORDER

POSTERIORS = {
    claims.POSTERIOR: gaussian_readings.linear,
    claims.GIVEN_PRIORS: gaussian_readings.linear,
    claims.QUADRATIC_POSTERIOR: gaussian_readings.quadratic,
    claims.QUADRATIC_GIVEN_PRIORS: gaussian_readings.quadratic,
}
WITH_PRIORS = (claims.GIVEN_PRIORS, claims.QUADRATIC_GIVEN_PRIORS)
COMPUTED = ("best_scores", "true_priors", "posteriors")


def of(claim: Claim, trial: Trial) -> dict[str, Callable[[], Any]]:
    """Return a way to get each value, since a measure needs only a few."""
    problem = trial.problem
    near_borders = cache(lambda: _near_borders(claim, trial))
    is_shuffled = claim is SAMPLE_ORDER
    return {
        "X": lambda: problem.floats,
        "y": lambda: problem.y,
        "best_scores": lambda: _best_scores(problem),
        "correlations": lambda: problem.pencil.solved().correlations.astype(float),
        "changed_X": lambda: changes.second_trial(claim, trial).problem.floats,
        "changed_y": lambda: changes.second_trial(claim, trial).problem.y,
        "order": lambda: changes.shuffled(problem.n) if is_shuffled else np.arange(problem.n),
        "new_X": lambda: outputs.new_samples(problem),
        "true_priors": lambda: _priors(trial),
        "given_priors": lambda: (
            _priors(classifiers.with_priors(trial)) if claim in WITH_PRIORS else None
        ),
        "points": lambda: near_borders()[0],
        "posteriors": lambda: near_borders()[1],
    }


def _best_scores(problem: Problem) -> Floats:
    fitted = problem.project(problem.inverse.times(problem.E))
    return (linalg.rounded(fitted) @ problem.pencil.solved().V).astype(float)


def _priors(trial: Trial) -> Floats:
    return np.array([float(prior) for prior in classifiers.settings(trial).priors])


def _near_borders(claim: Claim, trial: Trial) -> tuple[Floats, list[Floats]]:
    """Return points of the check, and their posteriors under each reading that it accepts."""
    trial = classifiers.with_priors(trial) if claim in WITH_PRIORS else trial
    settings, family = classifiers.settings(trial), POSTERIORS[claim]
    points, found = np.empty(0), []
    with suppress(NoDensity):
        for reading in family(trial.problem, settings):
            truth = posteriors.truth(family, settings, reading)
            points = truth.points
            found.append(truth.probabilities[:, np.argsort(outputs.columns(trial))])
    # Each reading's worst point is enough to show that none of them fits.
    with suppress(NoAnswer, Refused):
        if found and all(len(each) == len(points) for each in found):
            given = classifiers.probabilities(trial, points)[:, np.argsort(outputs.columns(trial))]
            rows = sorted({int(abs(given - each).max(axis=1).argmax()) for each in found})
            return points[rows], [each[rows] for each in found]
    return points, found
