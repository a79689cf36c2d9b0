"""Telling a method that leaves out the null space of S_w from one that is wrong."""

from itertools import pairwise

import numpy as np
from mpmath import mp

from reference import linalg
from reference.measurement import NoAnswer, Refused
from reference.problem import Problem
from reference.scores import Scores
from reference.trial import Trial

DESIGN = "drops the null space of S_w"

MARGIN = 1e-6
"""This only sorts a missed claim into fault or design. It never grants a pass."""


def cost_of_dropping(trial: Trial) -> str:
    """Return what the design costs here, or nothing if G does not look like its result.

    Such a method solves Fisher's problem in a subspace on which S_w is nonsingular. So every
    direction keeps some within-class scatter, and the directions diagonalize S_t and S_b, in
    falling order of their ratio.
    """
    problem = trial.problem
    if problem.ranks.within == problem.ranks.total:
        return ""
    try:
        scores = trial.scores.first(problem.ranks.between)
    except (NoAnswer, Refused):
        return ""
    total, between = linalg.rounded(scores.total), linalg.rounded(scores.between)
    if not scores.columns or not all(total.diagonal()):
        return ""
    lengths = linalg.sqrt(total.diagonal())
    total, between = total / np.outer(lengths, lengths), between / np.outer(lengths, lengths)
    ratios = between.diagonal()
    if (
        not keeps_within_class_scatter(scores)
        or any(later > earlier + MARGIN for earlier, later in pairwise(ratios))
        or linalg.norm(total - linalg.eye(scores.columns)) > MARGIN
        or linalg.norm(between - linalg.diag(ratios)) > MARGIN
    ):
        return ""
    return f"criterion {float(sum(ratios)):.3g} of {float(problem.optimum):.3g}"


def keeps_within_class_scatter(scores: Scores) -> bool:
    """Whether each direction's scatter is more than what is left when its features' cancel."""
    within = linalg.rounded(scores.total - scores.between).diagonal()
    uncancelled = _within_class_squares(scores.problem) @ linalg.rounded(scores.G) ** 2
    return bool((within > uncancelled * MARGIN**2).all())


def _within_class_squares(problem: Problem) -> linalg.Matrix:
    """Return the diagonal of ``n S_w`` to a few digits, with its zeros exact."""
    exponents = np.frexp(np.abs(problem.floats).max(axis=0))[1]
    X = np.ldexp(problem.floats, -exponents)
    classes = (X[problem.codes == code] for code in range(problem.k))
    squares = np.sum([len(rows) * (rows - rows[0]).var(axis=0) for rows in classes], axis=0)
    return np.array(list(map(mp.ldexp, squares.tolist(), (2 * exponents).tolist())), dtype=object)
