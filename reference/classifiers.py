"""Reading a classifier under trial: its parameters, attributes, labels and probabilities."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference import arguments
from reference.checks.estimator import probes
from reference.constructions import gaussian
from reference.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.problem import Problem
from reference.readings import Settings
from reference.trial import Floats, Trial, call, real_array


def _parameters(trial: Trial) -> Mapping[str, Any]:
    def read() -> Mapping[str, Any]:
        model = trial.make()
        return dict(model.get_params()) if hasattr(model, "get_params") else {}

    return trial.once("parameters", lambda: call("get_params", read))


def settings(trial: Trial) -> Settings:
    given = _parameters(trial)
    if given.get("covariance_estimator") is not None:
        raise NotApplicable("the oracle does not know what covariance_estimator computes")
    shrinkage = given.get("shrinkage")
    try:
        if shrinkage is not None and shrinkage != "auto":
            arguments.share("shrinkage", shrinkage)
        return Settings(
            tuple(gaussian.as_priors(trial.problem, given.get("priors"))),
            shrinkage,
            arguments.share("reg_param", given.get("reg_param") or 0),
            # scikit-learn documents reg_param for its other solver only.
            may_ignore_reg_param=given.get("solver") == "eigen",
        )
    except (TypeError, ValueError) as error:
        raise NotApplicable(f"the oracle cannot read the parameters: {error}") from error


def with_priors(trial: Trial) -> Trial:
    """Return a trial with unequal priors that sum to 1 exactly, and are not the frequencies."""
    problem = trial.problem
    if "priors" not in _parameters(trial):
        raise NotApplicable("the estimator takes no priors")
    unit = 2.0 ** -(problem.k.bit_length() + 2)
    given = np.full(problem.k, unit)
    given[np.argmin(problem.counts)] += 1 - problem.k * unit

    def make() -> Any:
        model = trial.make()
        model.set_params(priors=given.copy())
        return model

    return trial.once("with priors", partial(Trial, make, problem))


def numbers(trial: Trial, name: str, length: int | None) -> Floats | Measurement:
    """Return an attribute, or the failure that it is no list of numbers."""
    value = trial.attribute(name)
    if value is None:
        raise NotApplicable(f"the estimator has no {name}")
    try:
        return real_array(name, value, (length,))
    except NoAnswer as reason:
        return holds(False, str(reason))


def columns(trial: Trial) -> NDArray[np.intp]:
    """Return where the target keeps each of the problem's classes."""
    listed = trial.attribute("classes_")
    if listed is None:
        return np.arange(trial.problem.k)
    codes = _codes(trial.problem, "classes_", listed, trial.problem.k)
    if len(set(codes)) < len(codes):
        raise NoAnswer("classes_ lists a class twice")
    return np.argsort(codes)


def _codes(problem: Problem, what: str, labels: Any, length: int) -> NDArray[np.intp]:
    try:
        found = np.asarray(labels)
        if found.shape == (length,):
            return np.array([problem.classes.index(label) for label in found.tolist()])
    except (TypeError, ValueError):
        pass
    raise NoAnswer(f"{what} is not a list of {length} of the classes")


def predictions(trial: Trial, points: Floats) -> NDArray[np.intp]:
    labels = trial.apply("predict", trial.lend(points))
    return _codes(trial.problem, "the result of predict", labels, len(points))


def probabilities(trial: Trial, points: Floats) -> Floats:
    found = trial.apply("predict_proba", trial.lend(points))
    shape = len(points), trial.problem.k
    return real_array("the result of predict_proba", found, shape)[:, columns(trial)]


def probe_predictions(trial: Trial) -> NDArray[np.intp]:
    return trial.once("predicted", lambda: predictions(trial, _between_samples(trial.problem)))


def probe_probabilities(trial: Trial) -> Floats:
    return trial.once("probable", lambda: probabilities(trial, _between_samples(trial.problem)))


def _between_samples(problem: Problem) -> Floats:
    """Return the probes, with the constant features free of rounding."""
    X = problem.floats
    return np.where((X[0] == X).all(axis=0), X[0], probes(X))
