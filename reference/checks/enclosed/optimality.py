"""Enclosures of how far G is from the optimum."""

from reference.arithmetic.enclosed.intervals import Doubt
from reference.arithmetic.precision import Undecided
from reference.checks.enclosed import Enclosure, encloses, scores_of
from reference.problems.enclosed.scores import Scores
from reference.trials.trial import Trial
from spec.chapters import optimality as claims
from spec.tolerances import WIDEST_DECISIVE_BOUND


@encloses(claims.CRITERION)
def criterion(trial: Trial) -> Enclosure:
    scores = _telling(scores_of(trial))
    error, optimum = scores.root_gap, scores.data.optimum.mid
    note = f"criterion {optimum * (1 - error.mid**2):.6g} of {optimum:.6g}"
    return Enclosure(error, scores.data.leading_condition, note)


@encloses(claims.SUBSPACE)
def subspace(trial: Trial) -> Enclosure:
    scores = scores_of(trial)
    error, data, convention = _telling(scores).sines, scores.data, ""
    if data.span.rank < data.m:
        is_used = scores.outside_range.mid > WIDEST_DECISIVE_BOUND
        convention = f"null space of S_t: {'used' if is_used else 'left out (least norm)'}"
    return Enclosure(error, data.span_condition, convention=convention)


def _telling(scores: Scores) -> Scores:
    """Return the scores. With so many columns that any G is a solution, only the first can tell."""
    data = scores.data
    if scores.columns > data.k and scores.rank == data.span.rank > data.k:
        if scores.leading.root_gap.high < WIDEST_DECISIVE_BOUND:
            return scores.leading
        if scores.leading.root_gap.low <= WIDEST_DECISIVE_BOUND:
            raise Doubt("the first columns may be a solution")
        raise Undecided("G keeps every direction of the data, so it is a solution trivially")
    return scores
