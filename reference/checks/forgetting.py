"""Checks that a model which forgot some samples is a fit of the others."""

import inspect
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from reference.checks import of_the_contract
from reference.checks.judging import repeats
from reference.checks.judging.verdicts import Judgement, Verdict
from reference.trials import detours, relays
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from reference.trials.trial import Trial, call
from spec import Contract
from spec.chapters import calls as claims
from spec.chapters import incremental

ORDINARY = {"some samples": detours.some_samples, "a class": detours.a_class}
WINDOW_STEPS = 12


@of_the_contract(claims.FORGET)
def forget(trial: Trial, contract: Contract) -> Judgement:
    """The verdict is "refused" if ordinary samples are. To refuse the outlier is right."""
    _require_forget(trial)
    ways = {what: detours.Detour(extra) for what, extra in ORDINARY.items()}
    ways["a far outlier"] = detours.Detour(detours.an_outlier)

    def relabelled(model: Any) -> Any:
        return relays.Relabelled(model, trial.problem.classes, 2 * np.arange(trial.problem.k))

    def judged(what: str) -> Judgement:
        other = trial.behind(lambda model: relabelled(relays.Refitted(model, ways[what])))
        return repeats.again(plain, other, contract, f"after forgetting {what}")

    plain = trial.behind(relabelled)
    worst = repeats.worst_of(map(judged, ways))
    if worst.verdict is Verdict.FAIL:
        return worst
    if refusals := [reason for what in ORDINARY for reason in ways[what].refusals]:
        raise Refused(refusals[0])
    if not any(ways[what].is_taken for what in ORDINARY):
        raise NotApplicable("the estimator does not fit the data with more samples")
    return worst


@of_the_contract(incremental.WINDOW)
def window(trial: Trial, contract: Contract) -> Judgement:
    _require_forget(trial)
    rows = np.arange(trial.problem.n)[1::2][:WINDOW_STEPS]

    def corrected(model: Any, X: Any, y: Any) -> Any:
        labels, wrong = y[np.unique(trial.problem.codes, return_index=True)[1]], y.copy()
        wrong[rows] = labels[trial.problem.codes[rows] - 1]
        call("partial_fit", lambda: model.partial_fit(X.copy(), wrong.copy()))
        for row in rows[:, None]:
            call("partial_fit", partial(model.partial_fit, X[row], y[row]))
            call("forget", partial(model.forget, X[row], wrong[row]))
        return model

    other = trial.behind(lambda model: relays.Refitted(model, corrected))
    with suppress(NoAnswer):  # A refusal ends it here, and is no fault.
        other.offers("fit")
    return repeats.again(trial, other, contract, "after a window", [incremental.BATCH])


def _require_forget(trial: Trial) -> None:
    repeats.require_small(trial)
    if not _can_forget(trial):
        raise NotApplicable("the estimator has no forget(X, y)")


def _can_forget(trial: Trial) -> bool:
    """The name alone may be a forgetting factor, or a method that takes indices."""
    if not trial.offers("forget"):
        return False
    method = trial.attribute("forget")
    try:
        names = call("forget", lambda: list(inspect.signature(method).parameters))
    except (NoAnswer, Refused):
        return False
    return [name.lower() for name in names[:2]] == ["x", "y"]
