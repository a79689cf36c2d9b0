"""Checks that give the same data in another form."""

import copy
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import SINGLE, Floats
from reference.checks import of_the_contract
from reference.checks.judging import repeats
from reference.checks.judging.verdicts import Judgement
from reference.trials import relays
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from reference.trials.trial import Trial
from spec import Contract
from spec.chapters import inputs as claims

INTEGER_TYPES = (np.uint8, np.int8, np.uint16, np.int16, np.int32, np.int64)
LAYOUTS: dict[str, Callable[[Floats], Floats]] = {
    "in Fortran order": np.asfortranarray,
    "as a view": lambda X: relays.laid_out(X, (-3 * X[0].nbytes, 2 * X.itemsize), True),
    "read-only": lambda X: relays.laid_out(X, (X[0].nbytes, X.itemsize), False),
}


@of_the_contract(claims.LABELS)
def labels(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)
    classes = trial.problem.classes

    def judged(how: str, others: NDArray[Any]) -> Judgement:
        other = trial.behind(lambda model: relays.Relabelled(model, classes, others))
        return repeats.again(trial, other, contract, f"with labels {how}")

    return repeats.worst_of(judged(*each) for each in _labellings(len(classes)))


@of_the_contract(claims.INTEGERS)
def integers(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)
    fitting = [dtype for dtype in INTEGER_TYPES if _is_held(trial.problem.floats, dtype)]
    if not fitting:
        raise NotApplicable("X does not hold integers")
    return repeats.worst_of(
        repeats.again(trial, _in_type(trial, dtype), contract, f"as {dtype.__name__}")
        for dtype in dict.fromkeys([fitting[0], fitting[-1]])
    )


@of_the_contract(claims.SINGLE)
def single(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)
    if not _is_held(trial.problem.floats, np.float32):
        raise NotApplicable("float32 does not hold X exactly")
    return repeats.again(trial, trial.in_precision(SINGLE), contract, "as float32")


@of_the_contract(claims.LAYOUT)
def layout(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)
    return repeats.worst_of(
        repeats.again(trial, _converted(trial, convert), contract, f"with X {how}")
        for how, convert in LAYOUTS.items()
    )


@of_the_contract(claims.AS_GIVEN)
def as_given(trial: Trial, contract: Contract) -> Judgement:
    problem = trial.problem
    if problem.given is None:
        raise NotApplicable("the data was not given in a form of its own")
    if problem.is_spared:
        raise NotApplicable(repeats.SPARED)
    trial.offers("fit")
    X, y = problem.given
    is_array = type(X) is np.ndarray

    def convert(samples: Floats) -> Any:
        if np.array_equal(samples, problem.floats.astype(samples.dtype)):
            return _copy(X)
        return samples.astype(X.dtype) if is_array and _is_held(samples, X.dtype) else samples

    def fit(model: Any, samples: Floats, labels: Any) -> Any:
        model.fit(samples, _copy(y) if np.array_equal(labels, problem.y) else labels)
        return model

    other = trial.behind(lambda model: relays.Refitted(relays.Converted(model, convert), fit))
    other = other.in_precision(SINGLE) if problem.is_single else other
    try:
        other.offers("fit")
    except (NoAnswer, Refused) as reason:
        if not is_array or type(y) is not np.ndarray:
            raise NotApplicable(f"the estimator does not take this container: {reason}") from reason
    return repeats.again(trial, other, contract, "as it was given")


def _labellings(k: int) -> Iterator[tuple[str, NDArray[Any]]]:
    """Yield labels that sort as the classes do, so that a list of priors keeps its meaning."""
    numbers = np.arange(k)
    yield "from 1", numbers + 1
    # As text they sort in another order, and no float holds the last.
    yield "with gaps", np.append(2 + 9 * numbers[:-1] ** 2, 2**53 + 1)
    yield "that are negative", 2 * numbers - (2 * (k // 2) - 1)
    names = sorted(f"class{'-of-some-length' * (i % 3)}{f' {i}' if i else ''}" for i in range(k))
    yield "that are strings", np.array(names)


def _is_held(X: Floats, dtype: Any) -> bool:
    with np.errstate(all="ignore"):
        return np.array_equal(X.astype(dtype), X)


def _converted(trial: Trial, convert: Callable[[Floats], Any]) -> Trial:
    return trial.behind(lambda model: relays.Converted(model, convert))


def _in_type(trial: Trial, dtype: Any) -> Trial:
    """New samples that the type cannot hold stay as they are."""
    return _converted(trial, lambda X: X.astype(dtype) if _is_held(X, dtype) else X.copy())


def _copy(given: Any) -> Any:
    if type(given) is np.ndarray and not given.dtype.hasobject:
        return relays.laid_out(given, given.strides, given.flags.writeable)
    return copy.deepcopy(given)
