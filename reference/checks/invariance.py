"""Checks that fit a second time, on changed data.

The changes are exact on data of few digits. Where they round, the second problem's own condition
number says what that may cost.
"""

from collections.abc import Callable

import numpy as np
from flint import fmpq
from mpmath import mp
from numpy.typing import NDArray

from reference.arithmetic import exact, linalg
from reference.arithmetic.float_types import Floats
from reference.arithmetic.precision import Undecided
from reference.checks import checks
from reference.problems.problem import Problem
from reference.problems.scores import Scores
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused, holds
from reference.trials.trial import Trial
from spec import Claim
from spec.chapters import invariance as claims


@checks(claims.SAMPLE_ORDER)
def sample_order(trial: Trial) -> Measurement:
    return _same_span(trial, claims.SAMPLE_ORDER)


@checks(claims.LABEL_NAMES)
def label_names(trial: Trial) -> Measurement:
    return _same_span(trial, claims.LABEL_NAMES)


@checks(claims.TRANSLATION)
def translation(trial: Trial) -> Measurement:
    return _same_span(trial, claims.TRANSLATION)


@checks(claims.ROTATION)
def rotation(trial: Trial) -> Measurement:
    if trial.problem.m < 2:
        raise NotApplicable("one feature cannot be rotated")
    return _same_span(trial, claims.ROTATION)


@checks(claims.SCALE)
def scale(trial: Trial) -> Measurement:
    return _same_span(trial, claims.SCALE)


def second_trial(claim: Claim, trial: Trial) -> Trial:
    """Return the same implementation on the data as this claim changes it."""
    changed = trial.problem.once(claim.id, lambda: _changed(claim, trial.problem))
    return trial.once(claim.id, lambda: trial.on(changed))


def shuffled(samples: int) -> NDArray[np.int64]:
    """Return an order that moves the first sample, and so is never the given one."""
    return np.append(np.random.default_rng(0).permutation(samples - 1) + 1, 0)


def _changed(claim: Claim, problem: Problem) -> Problem:
    if claim is claims.SAMPLE_ORDER:
        order = shuffled(problem.n)
        return problem.like(problem.floats[order], problem.y[order])
    if claim is claims.LABEL_NAMES:
        # The same labels, each moved to the next class: a library may accept no others.
        examples = problem.y[np.unique(problem.codes, return_index=True)[1]]
        return problem.like(problem.floats, np.roll(examples, 1)[problem.codes])
    moves = {claims.TRANSLATION: _translate, claims.ROTATION: _rotate, claims.SCALE: _rescale}
    return _moved(problem, moves[claim])


def _translate(X: Floats) -> Floats:
    return X + np.ldexp(np.resize([1.0, -2.0, 3.0], X.shape[1]), np.frexp(abs(X).max(0))[1])


def _rescale(X: Floats) -> Floats:
    return X * (3 * 2.0**-30 if abs(X).max() > 2.0**-900 else 3 * 2.0**30)


def _rotate(X: Floats) -> Floats:
    """Turn pairs of features by the angle of a 3-4-5 triangle, and stretch all by 5/4.

    Constant features are left out of the pairs: rounding would make them vary.
    """
    varying = np.flatnonzero((X[0] != X).any(axis=0))
    a, b = varying[: varying.size // 2 * 2].reshape(2, -1)
    turned = 1.25 * X
    turned[:, a], turned[:, b] = 0.75 * X[:, a] + X[:, b], 0.75 * X[:, b] - X[:, a]
    return turned


def _moved(problem: Problem, move: Callable[[Floats], Floats]) -> Problem:
    with np.errstate(over="ignore", invalid="ignore"):
        X = move(problem.floats)
    if not np.isfinite(X).all():
        raise NotApplicable("the changed data overflows float64")
    return problem.like(X, problem.y)


def _same_span(trial: Trial, claim: Claim) -> Measurement:
    """Measure the angle between the two fits' scores."""
    first, other = trial.scores, second_trial(claim, trial)
    # In another order or under other names it is the same problem, which is solved already.
    problem = trial.problem if claim in (claims.SAMPLE_ORDER, claims.LABEL_NAMES) else other.problem
    if not problem.ranks.between:
        raise Undecided("rounding in the changed data made all class means equal")
    try:
        second = Scores(problem, other.scores.G)
    except NoAnswer as reason:
        return holds(False, f"on the changed data, {reason}")
    except Refused as reason:
        raise Refused(f"on the changed data, {reason}") from reason
    if max(first.columns, second.columns) > trial.problem.ranks.between:
        raise NotApplicable("columns beyond rank(S_b) are free")

    def squared_sines() -> fmpq:
        shared = first.inverse.captured(second.Z)
        squared_cosines = exact.trace(exact.solve(second.total, shared))
        return max(first.inverse.rank, second.inverse.rank) - squared_cosines

    error = mp.sqrt(linalg.real(trial.once((claim.id, "angle"), squared_sines)))
    return Measurement(error, trial.problem.span_condition.or_worse(problem.span_condition))
