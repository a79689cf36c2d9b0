"""Reading a classifier under trial: its parameters, attributes, labels and probabilities."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.constructions import gaussian
from reference.problems import arguments
from reference.problems.problem import Problem
from reference.trials.border_points import probes
from reference.trials.gaussian_readings import Settings
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.trials.outputs import codes, columns
from reference.trials.trial import Trial, real_array

SETTINGS = ("priors", "shrinkage", "reg_param", "covariance_estimator")
EQUAL_PRIORS = "priors: equal by default"


def declares_equal_priors(trial: Trial) -> bool:
    """Whether none were given, and ``priors_`` is uniform although the classes are not."""
    problem = trial.problem
    if trial.options.get("priors") is not None or len(set(problem.counts)) == 1:
        return False
    found = numbers(trial, "priors_", problem.k) if trial.offers("priors_") else None
    return isinstance(found, np.ndarray) and bool(abs(found * problem.k - 1).max() < 1e-6)


def settings(trial: Trial) -> Settings:
    given = trial.options
    if given.get("covariance_estimator") is not None:
        raise NotApplicable("the oracle does not know what covariance_estimator computes")
    if given.get("dimen") is not None:
        raise NotApplicable("with dimen, the model is not the full one")
    if "__" in (name := changes_the_problem(trial)):
        raise NotApplicable(f"the oracle does not follow {name} through the steps before it")
    shrinkage = given.get("shrinkage")
    priors = [1] * trial.problem.k if declares_equal_priors(trial) else given.get("priors")
    try:
        if shrinkage is not None and shrinkage != "auto":
            arguments.share("shrinkage", shrinkage)
        return Settings(
            tuple(gaussian.as_priors(trial.problem, priors)),
            shrinkage,
            arguments.share("reg_param", given.get("reg_param") or 0),
            # scikit-learn documents reg_param for its other solver only.
            may_ignore_reg_param=given.get("solver") == "eigen",
        )
    except (TypeError, ValueError) as error:
        raise NotApplicable(f"the oracle cannot read the parameters: {error}") from error


def changes_the_problem(trial: Trial) -> str:
    """Name an option, of the target or of one of its steps, that makes it solve another."""
    names = (name for name in trial.options if name.rpartition("__")[2] in SETTINGS)
    return next((name for name in names if _is_set(trial.options[name])), "")


def _is_set(value: Any) -> bool:
    return value is not None and not (isinstance(value, int | float) and not value)


def with_priors(trial: Trial) -> Trial:
    """Return a trial with unequal priors that sum to 1 exactly, and are not the frequencies."""
    problem = trial.problem
    if "priors" not in trial.options:
        raise NotApplicable("the estimator takes no priors")
    given = (1 + np.arange(problem.k) % 3) * 2.0 ** -(problem.k.bit_length() + 3)
    given[np.argmin(problem.counts)] += 1 - given.sum()
    return trial.once("with priors", lambda: trial.with_options(priors=given))


def numbers(trial: Trial, name: str, length: int | None) -> Floats | Measurement:
    """Return an attribute, or the failure that it is no list of numbers."""
    value = trial.attribute(name)
    if value is None:
        raise NotApplicable(f"the estimator has no {name}")
    try:
        return real_array(name, value, (length,))
    except NoAnswer as reason:
        return holds(False, str(reason))


def predictions(trial: Trial, points: Floats) -> NDArray[np.intp]:
    labels = trial.apply("predict", trial.lend(points))
    return codes(trial.problem, "the result of predict", labels, len(points))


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
