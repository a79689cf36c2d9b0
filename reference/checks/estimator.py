"""Checks of what any implementation owes its caller."""

from typing import Any

import numpy as np
from flint import fmpq_mat
from mpmath import mp
from numpy.typing import NDArray

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.float_types import Floats
from reference.checks import checks, of_the_contract
from reference.checks.reported import must_answer
from reference.trials import everyday, outputs
from reference.trials.border_points import probes
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused, holds
from reference.trials.trial import Trial
from spec import Contract
from spec.chapters import estimator as claims
from spec.tolerances import THRESHOLD

STANDARDISED = "scalings_: for standardised features"


@checks(claims.ANSWERS)
@must_answer
def answers(trial: Trial) -> Measurement:
    return holds(trial.G.shape[1] > 0, "transform returns no columns")


@checks(claims.ACCEPTS)
def accepts(trial: Trial) -> Measurement:
    try:
        return holds(trial.model is not None)
    except Refused as reason:
        return Measurement(1, trial.problem.leading_condition, str(reason))


@of_the_contract(claims.EVERYDAY)
def answers_everyday_data(trial: Trial, contract: Contract) -> Measurement:
    if not everyday.is_everyday(trial.problem):
        raise NotApplicable(everyday.EXTREME)
    try:
        trial.offers("fit")
    except Refused as reason:
        if not everyday.must_answer(contract.domain, trial):
            raise
        return holds(False, str(reason))
    needs = ["transform"] if claims.PROJECTS in contract.claims else ["predict", "predict_proba"]
    try:
        for method in filter(trial.offers, needs):
            outputs.on_training(trial, method), outputs.on_new(trial, method)
    except Refused as reason:
        return holds(False, str(reason))
    return holds(True)


@checks(claims.KEEPS_INPUT)
def keeps_input(trial: Trial) -> Measurement:
    used = trial.model if trial.attribute("transform") is None else trial.transformed
    return holds(used is not None and trial.input_is_unchanged, "the caller's X or y was changed")


@checks(claims.PROJECTS)
def projects(trial: Trial) -> Measurement:
    if trial.attribute("has_own_transform") is False:
        raise NotApplicable("only a projection matrix was given, and no transform")
    problem, scores = trial.problem, trial.scores
    output = exact.rational(trial.transformed)
    centre = exact.ones(1, problem.n) * output / problem.n
    residual = output - exact.ones(problem.n, 1) * centre - scores.Z
    # A column in the null space of S_t has no scores of its own to be relative to.
    squares = [
        linalg.rounded(A).diagonal()
        for A in (residual.transpose() * residual, scores.total, scores.G.transpose() * scores.G)
    ]
    sizes = [
        max(total, length * problem.extremes.smallest**2) or 1
        for total, length in zip(squares[1], squares[2], strict=True)
    ]
    if problem.is_rounded:  # There a long part in the null space magnifies the rounding of X.
        q = problem.ranks.between
        sizes[:q] = [total or 1 for total in squares[1][:q]]
    error = worst(*linalg.sqrt(squares[0] / np.array(sizes, dtype=object)))
    convention = STANDARDISED if trial.has_standardised_scalings else _centring(trial, centre)
    note = "G magnifies the rounding of float32 data of low rank" if problem.is_rounded else ""
    is_off = error > THRESHOLD * trial.unit * problem.condition.normwise
    return Measurement(error, problem.condition, note * is_off, convention)


def predictions(trial: Trial, points: Floats) -> NDArray[Any] | Measurement:
    """Return the labels that the target gives the points, or its failure to give any."""
    problem = trial.problem
    try:
        predicted = np.asarray(trial.once("predict", lambda: trial.apply("predict", points.copy())))
    except NoAnswer as reason:
        return holds(False, str(reason))
    if predicted.shape != (len(points),) or not set(predicted.tolist()) <= set(problem.classes):
        return holds(False, "predict does not return one of the classes for each sample")
    return predicted


@checks(claims.NEAREST_MEAN)
def nearest_mean(trial: Trial) -> Measurement:
    problem, scores = trial.problem, trial.scores
    points = probes(problem.floats)
    if isinstance(predicted := predictions(trial, points), Measurement):
        return predicted

    centred = exact.rational(points) - exact.ones(len(points), 1) * problem.mean
    reduced = linalg.rounded(centred * scores.G)
    means = linalg.rounded(problem.inverse_counts * scores.class_sums)
    excess = []
    for point, label in zip(reduced, predicted.tolist(), strict=True):
        distances = [linalg.norm(point - mean) for mean in means]
        excess.append(distances[problem.classes.index(label)] - min(distances))
    spread = mp.sqrt(linalg.real(exact.trace(scores.total) / problem.n)) or 1
    return Measurement(worst(max(excess) / spread), problem.condition)


def _centring(trial: Trial, output_mean: fmpq_mat) -> str:
    """Name the centre, unless the data's mean is too near the origin, or G too long, to tell."""
    problem, scores = trial.problem, trial.scores
    leftovers = {"the mean": output_mean, "none": output_mean - problem.mean * scores.G}
    negligible = exact.trace(scores.total) / (problem.n * 10**4)
    fits = [name for name, left in leftovers.items() if exact.squared_norm(left) <= negligible]
    rounding = trial.unit * problem.extremes.largest
    noise = rounding**2 * linalg.real(exact.squared_norm(scores.G))
    is_unclear = len(fits) == 2 or (not fits and noise > linalg.real(negligible))
    return "" if is_unclear else f"centring: {fits[0] if fits else 'another point'}"
