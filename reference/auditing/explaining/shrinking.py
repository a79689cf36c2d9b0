"""Making a failing case small: fewer digits, features and samples, while it fails the same way."""

import time
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.auditing.explaining import experiments
from reference.auditing.explaining.causes import Cause, diagnose, was_stopped
from reference.auditing.targets import Target
from reference.checks.judging.verdicts import Judgement, Verdict, badness, judge
from reference.problems.problem import Problem
from spec import Claim, Contract
from spec.tolerances import THRESHOLD

ATTEMPTS = 120
CLEAR_RATIO = 100 * THRESHOLD
"""A smaller case must not be one that only just fails."""

Data = tuple[Floats, NDArray[Any]]


def shrink(
    claim: Claim,
    target: Target,
    contract: Contract,
    problem: Problem,
    judgement: Judgement,
    cause: Cause,
    seconds: float,
    hints: Sequence[Problem] = (),
) -> tuple[Problem, Judgement]:
    """Return the smallest problem found, and its judgement. ``hints`` are tried first."""
    if was_stopped(judgement):
        return problem, judgement
    deadline, least_ratio = time.monotonic() + seconds, min(badness(judgement) / 2, CLEAR_RATIO)
    seen: set[bytes] = set()
    # On large data the experiments that find a cause were not run.
    is_any_cause = cause == Cause() and problem.floats.size > experiments.LARGEST
    hinted = [(each.floats, each.y) for each in hints if each.floats.size < problem.floats.size]
    candidates: Iterator[Data] = chain(hinted, _smaller(problem))
    while len(seen) < ATTEMPTS and time.monotonic() < deadline:
        X, y = next(candidates, (None, None))
        if X is None or y is None:
            break
        key = X.tobytes() + y.tobytes()
        if key in seen or not X.size or len(set(y.tolist())) < 2:
            continue
        seen.add(key)
        trial = target.trial(problem.like(X, y), contract)
        found = judge(claim, trial, contract)
        if was_stopped(found):
            break
        if (
            found.verdict is Verdict.FAIL
            and badness(found) >= least_ratio
            and _symptom(found) == _symptom(judgement)
            and (is_any_cause or diagnose(claim, trial, contract, found) == cause)
        ):
            problem, judgement, candidates = trial.problem, found, _smaller(trial.problem)
    return problem, judgement


def _symptom(judgement: Judgement) -> str:
    """Tell a crash from a wrong number, and one exception from another."""
    if judgement.error != np.inf:
        return ""
    return "".join(filter(str.isalpha, judgement.note.partition(":")[0])) or "exact"


def _smaller(problem: Problem) -> Iterator[Data]:
    """Yield the boldest cuts first. They are also the cheapest to judge."""
    X, y, codes = problem.floats, problem.y, problem.codes
    place = np.zeros(problem.n)
    for code, count in enumerate(problem.counts):
        place[codes == code] = np.arange(count)
    share = place / np.array(problem.counts)[codes]

    for samples, features in ((2, 2), (4, 3), (2, 8), (8, 6), (4, 24)):
        rows = (place < samples) & (codes < 3)
        if 4 * rows.sum() * min(features, problem.m) <= X.size:
            yield X[rows, :features], y[rows]
    for part in (2, 4):
        for block in np.array_split(np.arange(problem.m), min(part, problem.m))[::-1]:
            yield np.delete(X, block, axis=1), y
        for start in reversed(range(part)):
            kept = np.floor(share * part) != start
            if not kept.all():
                yield X[kept], y[kept]
    for code in reversed(range(problem.k)):
        yield X[codes != code], y[codes != code]
    for column in reversed(range(problem.m)):
        yield np.delete(X, column, axis=1), y
    for row in np.argsort(-place, kind="stable"):
        yield np.delete(X, row, axis=0), np.delete(y, row)
    for digits in (1, 3):
        rounded = np.array([[float(f"{entry:.{digits}g}") for entry in row] for row in X])
        if np.isfinite(rounded).all() and not np.array_equal(rounded, X):
            yield rounded, y
