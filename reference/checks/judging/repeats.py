"""Judging a contract's claims again, on a fit that was reached in another way."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from reference.checks.judging.verdicts import Judgement, Verdict, badness, judge
from reference.trials import everyday, outputs
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from reference.trials.trial import Trial
from spec import Claim, Contract
from spec.chapters import calls, diagonalization, estimator, gaussian

SPARED = "this is tried on other cases"
LARGEST = 6000
"""Of samples x (features + classes). The faults that these claims look for show on small data."""

OF_ONE_FIT = (
    *estimator.BASICS,
    estimator.NEAREST_MEAN,
    gaussian.ANSWERS,
    gaussian.KEEPS_SAMPLES,
    gaussian.PRIORS,
    diagonalization.EIGENVALUES,
    calls.NEW_SAMPLES,
    *(claim for claim in calls.OF_A_MODEL if claim is not calls.ONE_ROW),
)
"""What is judged again, beside the central claims."""


def require_everyday(trial: Trial) -> None:
    if not everyday.is_everyday(trial.problem):
        raise NotApplicable(everyday.EXTREME)


def require_small(trial: Trial) -> None:
    """Also require a plain fit: its refusal or crash is another claim's matter."""
    problem = trial.problem
    if problem.is_spared:
        raise NotApplicable(SPARED)
    if problem.n * (problem.m + problem.k) > LARGEST:
        raise NotApplicable("this is tried on small data only")
    require_everyday(trial)
    trial.offers("fit")


def failure(note: str) -> Judgement:
    return Judgement(Verdict.FAIL, float("inf"), float("inf"), 1.0, note)


def again(
    plain: Trial,
    other: Trial,
    contract: Contract,
    how: str,
    claims: Iterable[Claim] | None = None,
    same_model: bool = True,
) -> Judgement:
    """Return the worst verdict on the other fit, of the claims that hold on the plain one.

    With ``same_model``, the two must also predict alike. ``how`` starts the note of a failure.
    """
    wanted = (*OF_ONE_FIT, *contract.central) if claims is None else tuple(claims)
    held = [
        claim
        for claim in contract.claims
        if claim in wanted and judge(claim, plain, contract).verdict is Verdict.PASS
    ]
    if not held:
        raise NotApplicable("no claim holds on the plain fit")
    try:
        other.offers("fit")
    except (NoAnswer, Refused) as reason:
        return failure(f"{how}, {reason}")
    found = []
    for claim, judgement in _judged(held, other, contract):
        if judgement.verdict is Verdict.FAIL:
            note = f"{how}, {claim.id} fails{f': {judgement.note}' if judgement.note else ''}"
            return replace(judgement, note=note)
        found.append(judgement)
    worst = worst_of(found)
    is_comparable = same_model and calls.PREDICT in held and worst.verdict is Verdict.PASS
    if is_comparable and contract.has_many_solutions:
        is_comparable = _are_one_solution(plain, other)
    if is_comparable and (changed := _changed_predictions(plain, other)):
        return failure(f"{how}, {changed} predictions change")
    return replace(worst, convention="", cost="", note="" if worst.cost else worst.note)


def worst_of(judgements: Iterable[Judgement]) -> Judgement:
    """Return the first failure, without asking for the rest; or else what is least decided."""
    found = []
    for each in judgements:
        if each.verdict is Verdict.FAIL:
            return each
        found.append(each)
    if not found:
        raise NotApplicable("the estimator offers none of these")
    return max(found, key=lambda each: (each.verdict is Verdict.UNDECIDED, badness(each)))


def _judged(
    claims: list[Claim], trial: Trial, contract: Contract
) -> Iterator[tuple[Claim, Judgement]]:
    for claim in claims:
        judgement = judge(claim, trial, contract)
        if judgement.verdict is Verdict.REFUSED:
            yield claim, failure(judgement.note)
        elif judgement.verdict is not Verdict.NOT_APPLICABLE and (
            judgement.verdict is not Verdict.UNDECIDED or claim in contract.central
        ):
            yield claim, judgement


def _are_one_solution(plain: Trial, other: Trial) -> bool:
    """Rounding or a random start may pick another, which the central claims have judged."""
    return plain.G.shape == other.G.shape and np.allclose(abs(plain.G), abs(other.G), 1e-3, 0)


def _changed_predictions(plain: Trial, other: Trial) -> int:
    before, after = (outputs.on_both(each, "predict") for each in (plain, other))
    changed = before != after
    if plain.offers("predict_proba"):
        before, after = (outputs.on_both(each, "predict_proba") for each in (plain, other))
        changed |= abs(before - after).max(axis=1) > outputs.MARGIN
    return int(changed[outputs.are_clear(plain)].sum())
