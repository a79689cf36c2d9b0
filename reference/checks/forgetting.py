"""The check that a model which forgot some samples is a fit of the others, under any contract."""

import inspect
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

ORDINARY = {"some samples": detours.some_samples, "a class": detours.a_class}


@of_the_contract(claims.FORGET)
def forget(trial: Trial, contract: Contract) -> Judgement:
    """The verdict is "refused" if ordinary samples are. To refuse the outlier is right."""
    repeats.require_small(trial)
    if not _can_forget(trial):
        raise NotApplicable("the estimator has no forget(X, y)")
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
