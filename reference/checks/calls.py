"""Checks that a fitted model's methods and attributes agree with each other.

They compare the model with itself, so float64 will do. Other claims hold it to the truth.
"""

from collections.abc import Callable, Iterator
from functools import wraps
from itertools import combinations

import numpy as np
from scipy.special import softmax

from reference.arithmetic.conditioning import Condition, worst
from reference.arithmetic.float_types import Floats
from reference.checks import of_the_contract
from reference.checks.judging import repeats
from reference.trials import everyday, outputs, relays
from reference.trials.measurement import (
    Measurement,
    NoAnswer,
    NotApplicable,
    Refused,
    holds,
    worst_of,
)
from reference.trials.trial import Trial, real_array
from spec import Claim, Contract
from spec.chapters import calls as claims

Parts = Callable[[Trial], Iterator[Measurement]]

SCORING = ("decision_function", "predict_log_proba", "predict_proba")
SINGLE_ROWS = (0, -1)


def compares(claim: Claim) -> Callable[[Parts], Parts]:
    """Register a check that yields a measurement for each thing that the model offers."""

    def register(parts: Parts) -> Parts:
        @wraps(parts)
        def check(trial: Trial, contract: Contract) -> Measurement:
            if trial.problem.is_spared:
                repeats.require_everyday(trial)
            trial.offers("fit")
            try:
                with np.errstate(all="ignore"):
                    found = list(parts(trial))
            except (NoAnswer, Refused) as reason:
                if not everyday.is_everyday(trial.problem) and not _has_crashed(reason):
                    raise  # On extreme data, a far sample may be refused or overflow.
                return holds(False, str(reason))
            if not found:
                raise NotApplicable("the estimator has nothing to compare")
            return worst_of(found)

        of_the_contract(claim)(check)
        return parts

    return register


@compares(claims.NEW_SAMPLES)
def new_samples(trial: Trial) -> Iterator[Measurement]:
    if "transform" in _methods(trial) and _answers(trial, "transform"):
        X, G = trial.problem.floats, trial.G
        offsets = outputs.new_samples(trial.problem) - X.mean(axis=0)
        training, found = np.split(outputs.on_both(trial, "transform"), [len(X)])
        differences = abs(found - training.mean(axis=0) - offsets @ G).max(axis=0)
        sizes = (abs(offsets) @ abs(G)).max(axis=0)
        error = worst(*(differences / np.where(sizes > 0, sizes, 1)))
        yield _agreement(trial, error, 0, "transform is not (X - c) G on new samples")


@compares(claims.ONE_ROW)
def one_row(trial: Trial) -> Iterator[Measurement]:
    problem = trial.problem
    new = outputs.new_samples(problem)
    # As many rows as features or classes can pass for a transposed matrix.
    lengths = sorted({min(length, len(new)) for length in (2, problem.k, problem.m)})
    of_new = [np.array([row]) for row in SINGLE_ROWS] + [np.arange(n)[::-1] for n in lengths]
    of_training = [np.array([row]) for row in SINGLE_ROWS] + [np.arange(problem.n)[::-3][:99]]
    for method in _methods(trial):
        if not _answers(trial, method):
            continue
        note, both = f"{method} gives another result in another call", _read(trial, method)
        training, at_new = np.split(both, [problem.n])
        calls = [(new, at_new, rows) for rows in of_new]
        yield holds(_sees_changes(trial, method), f"{method} misses a change to its last array")
        if method == "predict":
            clear = outputs.are_clear(trial)[problem.n :]
            for X, expected, rows in calls:
                differs = outputs.at(trial, method, X[rows]) != expected[rows]
                yield holds(not differs[clear[rows]].any(), note)
            continue
        for X, expected, rows in calls + [(problem.floats, training, r) for r in of_training]:
            found = _comparable(method, outputs.at(trial, method, X[rows]))
            if found.shape != expected[rows].shape:
                raise NoAnswer(f"{method} returns another number of columns for {len(rows)} rows")
            error = abs(found - expected[rows]).max(initial=0) / (outputs.largest(both) or 1)
            yield _agreement(trial, error, 0 if method == "transform" else _reach(trial), note)


@compares(claims.PREDICT)
def predict(trial: Trial) -> Iterator[Measurement]:
    if "predict" not in _methods(trial):
        return
    predicted = outputs.on_both(trial, "predict")
    yield holds(True)
    for method in filter(_methods(trial).__contains__, SCORING):
        p = _read(trial, method)
        shortfall = (p.max(axis=1) - p[np.arange(len(p)), predicted]).max()
        yield _agreement(trial, shortfall, _reach(trial), f"predict contradicts {method}")


@compares(claims.SCORES)
def scores(trial: Trial) -> Iterator[Measurement]:
    offered = [method for method in SCORING if method in _methods(trial)]
    for first, second in combinations(offered, 2):
        error = abs(_read(trial, first) - _read(trial, second)).max()
        yield _agreement(trial, error, _reach(trial), f"{first} contradicts {second}")
    if offered[-2:] == list(SCORING[1:]):
        logs, p = (outputs.on_both(trial, method) for method in SCORING[1:])
        # A floor hides in probabilities too small to show. Below the normal numbers it is free.
        least = np.finfo(trial.precision.name).smallest_normal
        is_floored = (logs > np.log(np.maximum(p, least)) + 1) & (p > 0)
        yield holds(not is_floored.any(), "predict_log_proba has a floor that predict_proba lacks")


@compares(claims.COEFFICIENTS)
def coefficients(trial: Trial) -> Iterator[Measurement]:
    offered = [method for method in SCORING if method in _methods(trial)]
    if not (offered and trial.offers("coef_") and trial.offers("intercept_")):
        return
    problem, method = trial.problem, offered[0]
    W = real_array("coef_", np.atleast_2d(trial.attribute("coef_")), (None, problem.m))
    given = np.atleast_1d(trial.attribute("intercept_"))
    if given.dtype.kind == "f":  # A prior of zero.
        given = np.maximum(given.astype(np.float64), -outputs.INFINITE)
    b = real_array("intercept_", given, (len(W),))
    if problem.k == 2 and len(W) == 1:
        W, b = np.vstack([0 * W, W]), np.append(0, b)
    if len(W) != problem.k:
        raise NoAnswer(f"coef_ has {len(W)} rows for {problem.k} classes")
    points = np.vstack([problem.floats, outputs.new_samples(problem)])
    linear = (points @ W.T + b)[:, outputs.columns(trial)]
    terms = outputs.largest(abs(points) @ abs(W).T + abs(b))
    note = f"coef_ and intercept_ contradict {method}"
    error = abs(softmax(linear, axis=1) - _read(trial, method)).max()
    yield _agreement(trial, error, terms, note)
    if method == "decision_function":
        # What all classes share is free, as it is in decision_function itself.
        differences = linear - outputs.on_both(trial, method)
        spread = np.ptp(differences[:, abs(linear[0]) < outputs.INFINITE / 2], axis=1).max()
        yield _agreement(trial, spread / (terms or 1), 0, note)


@compares(claims.ATTRIBUTES)
def attributes(trial: Trial) -> Iterator[Measurement]:
    problem = trial.problem
    if trial.offers("classes_"):
        yield holds(len(outputs.columns(trial)) == problem.k)
    if trial.offers("n_features_in_"):
        found = trial.attribute("n_features_in_")
        yield holds(np.array_equal(found, problem.m), f"n_features_in_ is {found}")
    if trial.offers("means_"):
        means = real_array("means_", trial.attribute("means_"), (problem.k, None))
        # Some libraries keep the means of the projected samples under this name.
        if means.shape[1] == problem.m and not _are_projected(trial, means):
            true = _class_means(trial, problem.floats)
            error = abs(means[outputs.columns(trial)] - true).max() / abs(problem.floats).max()
            yield Measurement(error, note="means_ does not hold the class means")


@compares(claims.SHAPES)
def shapes(trial: Trial) -> Iterator[Measurement]:
    most = trial.problem.k - 1
    projects = "transform" in _methods(trial) and _answers(trial, "transform")
    width = outputs.on_training(trial, "transform").shape[1] if projects else None
    if width is not None and trial.offers("get_feature_names_out"):
        names = np.asarray(trial.apply("get_feature_names_out"), dtype=str)
        is_right = names.shape == (width,) and len(set(names.tolist())) == width
        yield holds(is_right, f"there are {names.size} feature names for {width} columns")
    if trial.offers("explained_variance_ratio_"):
        name = "explained_variance_ratio_"
        length = len(real_array(name, trial.attribute(name), (None,)))
        is_right = min(width or 0, most) <= length <= max(width or 0, most)
        yield holds(is_right, f"{name} has {length} entries, and there are {most + 1} classes")


def _has_crashed(reason: Exception) -> bool:
    return isinstance(reason, NoAnswer) and "NaN or infinity" not in str(reason)


def _methods(trial: Trial) -> list[str]:
    """Return the methods that the model has, and does not declare to be beyond its settings."""

    def is_offered(method: str) -> bool:
        if not trial.offers(method) or trial.attribute("has_own_transform") is False:
            return False
        try:
            outputs.on_training(trial, method)
        except (NoAnswer, Refused) as reason:
            return "NotImplementedError" not in str(reason)
        return True

    return trial.once("methods", lambda: list(filter(is_offered, relays.ANSWERING)))


def _sees_changes(trial: Trial, method: str) -> bool:
    """Whether one array, filled with other samples, gets their results."""
    first, second = np.split(outputs.new_samples(trial.problem), 2)
    buffer = first.copy()
    before = np.array(trial.apply(method, buffer))
    buffer[...] = second
    after, fresh = (np.array(trial.apply(method, X)) for X in (buffer, second.copy()))
    return np.array_equal(before, fresh) or not np.array_equal(before, after)


def _answers(trial: Trial, method: str) -> bool:
    """Whether a plain call works. If it does not, another claim fails."""
    try:
        outputs.on_training(trial, method)
    except (NoAnswer, Refused):
        return False
    return True


def _comparable(method: str, values: Floats) -> Floats:
    """Return scores and their logarithms as probabilities."""
    if method == "decision_function":
        return softmax(values, axis=1)
    return np.exp(values) if method == "predict_log_proba" else values


def _read(trial: Trial, method: str) -> Floats:
    return _comparable(method, outputs.on_both(trial, method))


def _reach(trial: Trial) -> float:
    """Return the size of the scores, whose rounding the probabilities take over."""
    if "decision_function" in _methods(trial) and _answers(trial, "decision_function"):
        return outputs.largest(outputs.on_both(trial, "decision_function"))
    return -float(np.log(np.finfo(np.float64).smallest_normal))


def _agreement(trial: Trial, error: float, reach: float, note: str) -> Measurement:
    """Two results that agree to the last digits do so whatever the condition number."""
    if error <= trial.unit:
        return Measurement(error)
    condition: Condition = trial.problem.condition
    return Measurement(error, condition.times(1 + reach), note)


def _class_means(trial: Trial, A: Floats) -> Floats:
    return np.array([A[trial.problem.codes == i].mean(axis=0) for i in range(trial.problem.k)])


def _are_projected(trial: Trial, means: Floats) -> bool:
    if "transform" not in _methods(trial) or not _answers(trial, "transform"):
        return False
    projected = _class_means(trial, outputs.on_training(trial, "transform"))
    return projected.shape == means.shape and np.allclose(
        projected, means[outputs.columns(trial)], atol=1e-3 * abs(projected).max()
    )
