"""Enclosures of the angle between two fits."""

from functools import partial

from reference.arithmetic.enclosed.residues import least_centred_rank
from reference.arithmetic.precision import Undecided
from reference.checks.enclosed import Enclosure, data_of, encloses, scores_of
from reference.checks.invariance import second_trial
from reference.problems.enclosed.scores import Scores
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused, holds
from reference.trials.trial import Trial
from spec import Claim
from spec.chapters import invariance as claims

SAME_PROBLEM = (claims.SAMPLE_ORDER, claims.LABEL_NAMES)


def same_span(claim: Claim, trial: Trial) -> Enclosure | Measurement:
    if claim is claims.ROTATION and trial.problem.m < 2:
        raise NotApplicable("one feature cannot be rotated")
    first, other = scores_of(trial), second_trial(claim, trial)
    data = first.data if claim in SAME_PROBLEM else other.problem.enclosed
    if data and not data.between_rank:
        raise Undecided("rounding in the changed data made all class means equal")
    try:
        G = other.G
    except NoAnswer as reason:
        return holds(False, f"on the changed data, {reason}")
    except Refused as reason:
        raise Refused(f"on the changed data, {reason}") from reason
    if max(first.columns, G.shape[1]) > first.data.between_rank:
        raise NotApplicable("columns beyond rank(S_b) are free")
    if not data and least_centred_rank(other.problem.floats) > first.data.span.rank:
        # Only its rounding can have raised the rank, so kappa leaves no error to fail or pass.
        raise Undecided("singular values at rounding level in the changed data")
    second = Scores(data or data_of(other), G)
    narrow, wide = sorted([first, second], key=lambda scores: scores.rank)
    error = narrow.basis.outside(wide.basis.Q).norm()
    return Enclosure(error, first.data.span_condition.or_worse(second.data.span_condition))


for _claim in (*SAME_PROBLEM, claims.TRANSLATION, claims.ROTATION, claims.SCALE):
    encloses(_claim)(partial(same_span, _claim))
