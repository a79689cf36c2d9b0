"""Enclosures of the lengths of G's columns and the angles between them."""

import numpy as np

from reference.arithmetic.enclosed.intervals import Interval
from reference.arithmetic.enclosed.matrices import Ball, identity
from reference.checks.enclosed import Enclosure, data_of, encloses, least, scores_of
from reference.problems.enclosed.scores import Scores
from reference.trials.trial import Trial
from spec.chapters import olda, ulda


@encloses(ulda.UNCORRELATED)
def uncorrelated(trial: Trial) -> Enclosure:
    scores = scores_of(trial)
    i, j = np.triu_indices(scores.columns, 1)
    cosines = scores.total.entries()[i, j] * scores.inverse_lengths[i] * scores.inverse_lengths[j]
    return Enclosure(abs(cosines).largest(), scores.data.condition)


@encloses(ulda.UNIT_VARIANCE)
def unit_variance(trial: Trial) -> Enclosure:
    scores, n, k = scores_of(trial), trial.problem.n, trial.problem.k
    divisors = {"n": n, "n - 1": n - 1, "n - k": max(n - k, 1), "none": 1}
    error, name = least({name: _variance_error(scores, each) for name, each in divisors.items()})
    return Enclosure(error, scores.data.condition, convention=f"divisor: {name}")


@encloses(ulda.DIVISOR)
def divisor(trial: Trial) -> Enclosure:
    scores = scores_of(trial)
    return Enclosure(_variance_error(scores, trial.problem.n), scores.data.condition)


@encloses(ulda.COLUMNS)
def fewest_columns(trial: Trial) -> Enclosure:
    data = data_of(trial)
    found, q = trial.G.shape[1], data.between_rank
    note = f"{found} columns, and rank(S_b) is {q}"
    return Enclosure(Interval(int(found != q)), data.span_condition, note)


@encloses(olda.ORTHONORMAL)
def orthonormal(trial: Trial) -> Enclosure:
    G = Ball(trial.G)
    return Enclosure(abs((G.T @ G - identity(G.shape[1])).entries()).largest())


def _variance_error(scores: Scores, divisor: int) -> Interval:
    squares = (scores.squares * scores.is_live).ldexp(2 * scores.exponents * scores.is_live)
    return abs(squares / divisor - 1).largest()
