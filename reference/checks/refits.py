"""Checks of the other ways to a fitted model: a second fit, fit_transform, and a pickle."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.checks import of_the_contract
from reference.checks.judging import repeats
from reference.checks.judging.verdicts import Judgement, weigh_trial
from reference.problems.problem import Problem
from reference.trials import outputs, relays
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused, Stopped
from reference.trials.trial import Trial, call, real_array
from spec import Contract
from spec.chapters import calls as claims
from spec.chapters import incremental, streaming

Data = tuple[Floats, NDArray[Any]]

OF_A_STREAM = (
    incremental.ONE_BY_ONE,
    incremental.IN_CHUNKS,
    streaming.UP_TO_DATE,
    streaming.IDR_STREAM,
    streaming.SSS_UNTRUNCATED,
    streaming.LS_STREAM,
    streaming.COMPLETE_STREAM,
)


@of_the_contract(claims.SECOND_FIT)
def second_fit(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)

    def after(earlier: Data, model: Any, X: Any, y: Any) -> Any:
        _use(model, X.dtype, *earlier)
        model.fit(X, y)
        _use(trial.make(), X.dtype, *earlier)
        return model

    return repeats.worst_of(
        repeats.again(trial, _refitted(trial, partial(after, earlier)), contract, how)
        for how, earlier in _other_data(trial.problem)
    )


@of_the_contract(claims.FIT_TRANSFORM)
def fit_transform(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)
    if not trial.offers("fit_transform"):
        raise NotApplicable("the estimator has no fit_transform")
    try:
        outputs.on_training(trial, "transform")
    except Refused as reason:
        raise NotApplicable(str(reason)) from reason
    results = []

    def at_once(model: Any, X: Any, y: Any) -> Any:
        results.append(model.fit_transform(X, y))
        return model

    def compared() -> Iterator[Judgement]:
        yield repeats.again(trial, other, contract, "after fit_transform")
        try:
            expected = outputs.on_training(other, "transform")
            found = real_array("the result of fit_transform", results[0], expected.shape)
        except (NoAnswer, Refused) as reason:
            yield repeats.failure(str(reason))
            return
        error = abs(found - expected).max(initial=0) / (outputs.largest(expected) or 1)
        measurement = Measurement(error, trial.problem.condition, "transform gives another result")
        yield weigh_trial(claims.FIT_TRANSFORM, measurement, trial)

    other = _refitted(trial, at_once)
    return repeats.worst_of(compared())


@of_the_contract(claims.PICKLED)
def pickled(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)

    def stored(model: Any, X: Any, y: Any) -> Any:
        model.fit(X, y)
        return relays.round_trip(model)

    other = _refitted(trial, stored)
    with suppress(NoAnswer, Refused):  # Only "not applicable" ends it here.
        other.model  # noqa: B018
    return repeats.again(trial, other, contract, "after pickling")


@of_the_contract(claims.INTERLEAVED)
def interleaved(trial: Trial, contract: Contract) -> Judgement:
    repeats.require_small(trial)
    other, how = trial.behind(relays.Interleaved), "with the model and the arrays in use"
    return repeats.again(trial, other, contract, how, OF_A_STREAM)


def _refitted(trial: Trial, fit: Callable[[Any, Any, Any], Any]) -> Trial:
    return trial.behind(lambda model: relays.Refitted(model, fit))


def _other_data(problem: Problem) -> Iterator[tuple[str, Data]]:
    """Yield data that a model which takes the problem's is likely to take too."""
    X, y, codes = problem.floats, problem.y, problem.codes
    labels = y[np.unique(codes, return_index=True)[1]]
    moved = X[:, ::-1] * np.resize([2, -1, 0.5], problem.m) + np.ptp(X, axis=0)[::-1]
    yield "after a fit on other data of this shape", (moved, np.roll(labels, 1)[codes])
    kept = codes < max(problem.k - 1, 2)
    fewer = moved[kept, : max(problem.m - 1, 1)]
    yield "after a fit on fewer classes and features", (fewer, y[kept])


def _use(model: Any, dtype: Any, X: Floats, y: NDArray[Any]) -> None:
    """Fit, and call each method, so that whatever the model remembers is filled in."""
    X = X.astype(dtype)
    steps = [lambda: model.fit(X.copy(), y.copy())]
    steps += [partial(lambda name: getattr(model, name)(X[:3].copy()), m) for m in relays.ANSWERING]
    for step in steps:
        try:
            call("an earlier use", step)
        except Stopped:
            raise
        except (NoAnswer, NotApplicable, Refused):
            continue  # What it makes of this data is not in question.
