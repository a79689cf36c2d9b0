"""What a fitted model's methods return, for its training samples and for new ones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from reference.arithmetic.float_types import Floats
from reference.problems.problem import Problem
from reference.trials.measurement import NoAnswer
from reference.trials.trial import Trial, real_array

BETWEEN, MIXED, BEYOND = 48, 8, 8
INFINITE = 1e300
MARGIN = 0.05
"""A lead in log odds, or a share of the distance, that no rounding on everyday data takes away."""


def new_samples(problem: Problem) -> Floats:
    """Return points between two samples, points outside the samples' span, and points far out.

    They are in general position, so none lies exactly on a border between classes.
    """

    def draw() -> Floats:
        X, random = problem.floats, np.random.RandomState(1)
        first, second = X[random.randint(problem.n, size=(2, BETWEEN))]
        donors = random.randint(problem.n, size=(MIXED + BEYOND, problem.m))
        mixed, ranges = np.take_along_axis(X, donors, axis=0), np.ptp(X, axis=0)
        reach = np.repeat([0.01, 1.5], [MIXED, BEYOND])[:, None] * ranges
        return np.vstack(
            [
                first + random.uniform(size=(BETWEEN, 1)) * (second - first),
                mixed + random.uniform(-1, 1, mixed.shape) * reach,
            ]
        )

    return problem.once("new samples", draw)


def at(trial: Trial, method: str, X: Floats) -> NDArray[Any]:
    """Return a row for each sample: a class's number from predict, and floats from the others."""
    what, result = f"the result of {method}", trial.apply(method, X.copy())
    if method == "predict":
        return codes(trial.problem, what, result, len(X))
    if method == "transform":
        return real_array(what, result, (len(X), None))
    k = trial.problem.k
    if method == "decision_function" and k == 2 and np.shape(result) in ((len(X),), (len(X), 1)):
        result = np.column_stack([np.zeros(len(X)), np.ravel(result)])
    if method != "predict_proba" and isinstance(result, np.ndarray) and result.dtype.kind == "f":
        # The logarithm of a probability that underflows, or is zero.
        result = np.where(np.isinf(result), np.sign(result) * INFINITE, result.astype(np.float64))
    return real_array(what, result, (len(X), k))[:, columns(trial)]


def on_training(trial: Trial, method: str) -> NDArray[Any]:
    return trial.once((method, "training"), lambda: at(trial, method, trial.problem.floats))


def on_new(trial: Trial, method: str) -> NDArray[Any]:
    return trial.once((method, "new"), lambda: at(trial, method, new_samples(trial.problem)))


def on_both(trial: Trial, method: str) -> NDArray[Any]:
    training, new = on_training(trial, method), on_new(trial, method)
    if training.shape[1:] != new.shape[1:]:
        raise NoAnswer(f"{method} returns another number of columns for new samples")
    return np.concatenate([training, new])


def largest(values: Floats) -> float:
    """Return the largest magnitude that does not stand for infinity."""
    return float(np.abs(values[np.abs(values) < INFINITE / 2]).max(initial=0))


def are_clear(trial: Trial) -> NDArray[np.bool_]:
    """Return which of the training and the new samples the model puts well inside one class."""
    problem = trial.problem
    if trial.offers("decision_function"):
        scores = on_both(trial, "decision_function")
        margin = MARGIN + np.where(abs(scores) < INFINITE / 2, abs(scores), 0).max(axis=1) / 1000
    elif trial.offers("predict_proba"):
        scores, margin = on_both(trial, "predict_proba"), np.array(MARGIN)
    elif trial.offers("transform"):
        Z = on_both(trial, "transform")
        means = [Z[: problem.n][problem.codes == code].mean(axis=0) for code in range(problem.k)]
        scores = -cdist(Z, means)
        margin = MARGIN * (abs(Z).max() / 1000 - scores.max(axis=1))
    else:
        return np.ones(problem.n + len(new_samples(problem)), dtype=bool)
    second, first = np.sort(scores, axis=1)[:, -2:].T
    return first - second > margin


def columns(trial: Trial) -> NDArray[np.intp]:
    """Return where the target keeps each of the problem's classes."""

    def read() -> NDArray[np.intp]:
        listed = trial.attribute("classes_")
        if listed is None:
            return np.arange(trial.problem.k)
        found = codes(trial.problem, "classes_", listed, trial.problem.k)
        if len(set(found)) < len(found):
            raise NoAnswer("classes_ lists a class twice")
        return np.argsort(found)

    return trial.once("columns", read)


def codes(problem: Problem, what: str, labels: Any, length: int) -> NDArray[np.intp]:
    """Return the number of each label's class."""
    position = {label: code for code, label in enumerate(problem.classes)}
    try:
        found = np.asarray(labels)
        if found.shape == (length,):
            return np.array([position[label] for label in found.tolist()])
    except (KeyError, TypeError, ValueError):
        pass
    raise NoAnswer(f"{what} is not a list of {length} of the classes")
