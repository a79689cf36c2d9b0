"""Telling a method that leaves out the null space of S_w by design from one that is wrong.

A design is one of the named constructions, and G is measured against its exact result.
"""

from dataclasses import dataclass

import numpy as np
from mpmath import mp

from reference.arithmetic import balls, exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.checks.measures import normwise, stray
from reference.constructions import covariances, gaussian, subspaces
from reference.constructions.directions import unit_columns
from reference.problems.problem import Problem
from reference.problems.scores import Scores
from reference.trials.measurement import Measurement
from reference.trials.trial import Trial

DESIGN = "drops the null space of S_w"

MARGIN = 1e-6
"""This only spares the work on a G that is plainly no such design. It never grants a pass."""


@dataclass(frozen=True)
class Solution:
    """Fisher's directions in a construction's subspace, as orthonormal scores."""

    scores: Matrix
    correlations: Matrix
    condition: float

    def cost(self, problem: Problem) -> str:
        return f"criterion {float(sum(self.correlations**2)):.3g} of {float(problem.optimum):.3g}"


def candidates(trial: Trial) -> list[subspaces.Named]:
    """Return the constructions that G might be the result of."""
    named = subspaces.named(trial.problem)
    is_possible = named and trial.scores.columns and keeps_within_class_scatter(trial.scores)
    return named if is_possible else []


def measure(trial: Trial, construction: subspaces.Named, in_order: bool) -> Measurement | None:
    """Return how far G is from a construction's directions, or only from their span."""
    true = solution(construction)
    if true is None:
        return None

    def error() -> float:
        found = linalg.rounded(trial.scores.first(len(true.correlations)).Z)
        return stray(found, true.scores, true.correlations ** int(in_order))

    return Measurement(
        trial.once((construction.name, in_order), error),
        normwise(true.condition),
        DESIGN,
        f"singular S_w: {construction.name}",
    )


def solution(construction: subspaces.Named) -> Solution | None:
    """Return None if S_w is singular in the subspace too, or the class means are equal there."""

    def solve() -> Solution | None:
        inner = construction.restriction.problem
        S = covariances.pooled(covariances.of_classes(inner), gaussian.frequencies(inner))
        rank = inner.centred_means.rank()
        if not rank or S.rank < inner.m:
            return None
        means = inner.centred_means.transpose()

        def products() -> list[Matrix]:
            W = balls.solve(balls.enclose(S.matrix), balls.enclose(means))
            return [balls.product(balls.enclose(inner.H), W)]

        (projected,) = balls.certified(products)
        roots = linalg.sqrt(inner.counts)
        sums = inner.E.transpose() * exact.rational(projected) / inner.n
        ratios, V = linalg.leading_eigenpairs(
            lambda i, j: linalg.real(sums[i, j]) * roots[j] / roots[i], inner.k, rank
        )
        scores = unit_columns(linalg.long_product(projected, V * roots[:, None]))
        correlations = linalg.sqrt(ratios / (1 + ratios))
        return Solution(scores, correlations, construction.condition / float(correlations[-1]))

    return construction.whole.once(("solution", construction.name), solve)


def keeps_within_class_scatter(scores: Scores) -> bool:
    """Whether a direction has some, beside its total or beside that of its features."""
    within = linalg.rounded(scores.total - scores.between).diagonal()
    uncancelled = _within_class_squares(scores.problem) @ linalg.rounded(scores.G) ** 2
    least = np.minimum(uncancelled, linalg.rounded(scores.total).diagonal())
    return bool((within > least * MARGIN**2).any())


def _within_class_squares(problem: Problem) -> Matrix:
    """Return the diagonal of ``n S_w`` to a few digits, with its zeros exact."""
    D = problem.float_deviations
    exponents = np.frexp(np.abs(D).max(axis=0))[1]
    squares = (np.ldexp(D, -exponents) ** 2).sum(axis=0)
    return np.array(list(map(mp.ldexp, squares.tolist(), (2 * exponents).tolist())), dtype=object)
