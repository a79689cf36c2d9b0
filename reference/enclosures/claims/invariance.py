"""Enclosures of the angle between two fits."""

from functools import partial

from reference.checks.invariance import second_trial
from reference.enclosures.claims import Enclosure, data_of, encloses, scores_of
from reference.enclosures.scores import Scores
from reference.measurement import Measurement, NoAnswer, NotApplicable, Refused, holds
from reference.precision import Undecided
from reference.trial import Trial
from spec import Claim
from spec.chapters import invariance as claims

SAME_PROBLEM = (claims.SAMPLE_ORDER, claims.LABEL_NAMES)


def same_span(claim: Claim, trial: Trial) -> Enclosure | Measurement:
    if claim is claims.ROTATION and trial.problem.m < 2:
        raise NotApplicable("one feature cannot be rotated")
    first, other = scores_of(trial), second_trial(claim, trial)
    data = first.data if claim in SAME_PROBLEM else data_of(other)
    if not data.between_rank:
        raise Undecided("rounding in the changed data made all class means equal")
    try:
        second = Scores(data, other.G)
    except NoAnswer as reason:
        return holds(False, f"on the changed data, {reason}")
    except Refused as reason:
        raise Refused(f"on the changed data, {reason}") from reason
    if max(first.columns, second.columns) > first.data.between_rank:
        raise NotApplicable("columns beyond rank(S_b) are free")
    narrow, wide = sorted([first, second], key=lambda scores: scores.rank)
    error = narrow.basis.outside(wide.basis.Q).norm()
    return Enclosure(error, first.data.span_condition.or_worse(data.span_condition))


for _claim in (*SAME_PROBLEM, claims.TRANSLATION, claims.ROTATION, claims.SCALE):
    encloses(_claim)(partial(same_span, _claim))
