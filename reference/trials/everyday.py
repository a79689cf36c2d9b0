"""Everyday data: what people measure, as opposed to what is built to strain the arithmetic."""

import numpy as np

from reference.arithmetic.float_types import Floats
from reference.problems.problem import Problem
from reference.trials.trial import Trial
from spec.model import Domain

EXTREME = "it is tried on everyday data, and this is extreme in its units or its conditioning"
RANGES = 1e-3, 1e9
"""Of a feature that varies."""
LARGEST_CONDITION = 1e9
LARGEST_IN_OWN_UNITS = 5e3
WEAKEST_CORRELATION = 1e-2
TAME_COVARIANCE = 1e3
"""The condition number of standardised deviations that nobody takes for singular."""


def is_everyday(problem: Problem) -> bool:
    def decide() -> bool:
        ranks, ranges = problem.ranks, 2 * np.ptp(problem.floats / 2, axis=0)
        return bool(
            ranks.between
            and ranks.within
            and RANGES[0] <= ranges[ranges > 0].min() <= ranges.max() <= RANGES[1]
            and problem.condition.normwise <= LARGEST_CONDITION
            and problem.condition_in_own_units <= LARGEST_IN_OWN_UNITS
            and problem.correlations[-1] >= WEAKEST_CORRELATION
        )

    with np.errstate(over="ignore"):
        return problem.once("everyday", decide)


def must_answer(domain: Domain, trial: Trial) -> bool:
    """Whether this is everyday data of the kind that a contract names."""
    problem = trial.problem
    if not is_everyday(problem):
        return False
    if domain is Domain.ANY:
        return True
    if domain is Domain.VARYING:
        varies = (problem.floats[0] != problem.floats).any(axis=0)
        return bool(problem.float_deviations[:, varies].any(axis=0).all())
    if domain is Domain.DISTINCT:
        copies = np.unique(problem.floats, axis=0, return_counts=True)[1]
        return 2 * int(np.count_nonzero(copies == 1)) > problem.n
    if min(problem.counts) < 2:
        return False
    if domain is Domain.INDEPENDENT:
        return problem.ranks.total == problem.n - 1
    D = problem.float_deviations
    if domain is Domain.CLASSES:
        return all(_is_tame(D[problem.codes == code]) for code in range(problem.k))
    # Ledoit and Wolf's share is zero for a class of two.
    is_shrunk = bool(trial.options.get("shrinkage")) and min(problem.counts) > 2
    return is_shrunk or _is_tame(D)


def _is_tame(deviations: Floats) -> bool:
    spreads = np.linalg.norm(deviations, axis=0)
    if len(deviations) <= len(spreads) or not spreads.all():
        return False
    s = np.linalg.svd(deviations / spreads, compute_uv=False)
    return bool(s[0] <= TAME_COVARIANCE * s[-1])
