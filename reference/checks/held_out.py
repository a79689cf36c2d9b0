"""Checks of the cross-validation chapter, on a random fold with and without a ridge."""

import numpy as np
from flint import fmpq, fmpq_mat

from reference.arithmetic import exact
from reference.checks import checks
from reference.constructions import held_out
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NotApplicable, holds
from spec.chapters import held_out as claims


@checks(claims.DELETION)
def deletion(study: Study) -> Measurement:
    X, E, (D, kept) = study.problem.X, study.problem.E, _fold(study)
    loses_rank = held_out.centred(kept * X).rank() < study.problem.ranks.total

    def agrees(ridge: fmpq) -> bool:
        P, is_singular = held_out.residual_maker(X, ridge), loses_rank and not ridge
        if (D * P * D.transpose()).det() == 0 or is_singular:
            return (D * P * D.transpose()).det() == 0 and is_singular
        e, fit = held_out.misses(P, E, D), held_out.regression(kept * X, kept * E, ridge)
        squares = E.transpose() * P * E - (D * P * E).transpose() * e
        return e == D * E - fit.predict(D * X) and squares == fit.squares

    return holds(all(map(agrees, _ridges(study))))


@checks(claims.INTERPOLATION)
def interpolation(study: Study) -> Measurement:
    problem = study.problem
    if problem.ranks.total < problem.n - 1:
        raise NotApplicable("the centred samples have a rank below n - 1")
    X, E, H, (D, kept) = problem.X, problem.E, problem.H, _fold(study)
    e = held_out.misses(exact.pseudo_inverse(H * H.transpose()), E, D)
    fit = held_out.regression(kept * X, kept * E, fmpq(0))
    W = exact.PseudoInverse(H).times(E - D.transpose() * e)
    return holds(e == D * E - fit.predict(D * X) and W == fit.W)


@checks(claims.DISCRIMINANTS)
def discriminants(study: Study) -> Measurement:
    problem = study.problem
    B = problem.H.transpose() * problem.E

    def agrees(ridge: fmpq) -> bool:
        within = held_out.scatter(problem.X, ridge) - B * problem.inverse_counts * B.transpose()
        if within.det() == 0:
            return True
        W = held_out.regression(problem.X, problem.E, ridge).W
        return within * held_out.within_solution(W, B, problem.inverse_counts) == B

    return holds(all(map(agrees, _ridges(study))))


@checks(claims.DOWNDATE)
def downdate(study: Study) -> Measurement:
    X, (D, kept) = study.problem.X, _fold(study)
    x, t = study.integers(1, X.ncols()), kept.nrows()
    y, offset = held_out.with_ones(x), x - held_out.mean(kept * X)

    def agrees(ridge: fmpq) -> bool:
        A, T = held_out.downdated(X, D, ridge), held_out.scatter(kept * X, ridge)
        if A.det() != t * T.det() or T.det() == 0:
            return A.det() == t * T.det()
        distance = (offset * T.solve(offset.transpose()))[0, 0]
        return (y * A.solve(y.transpose()))[0, 0] == fmpq(1, t) + distance

    return holds(all(map(agrees, _ridges(study))))


def _fold(study: Study) -> tuple[fmpq_mat, fmpq_mat]:
    """Return the rows of the identity that pick the samples left out, and the others."""
    n = study.problem.n
    rows = np.eye(n, dtype=int)[study.random.sample(range(n), n)]
    size = study.random.randint(1, n // 2)
    return exact.rational(rows[:size]), exact.rational(rows[size:])


def _ridges(study: Study) -> tuple[fmpq, fmpq]:
    """The positive one meets every precondition on the rank."""
    return fmpq(0), fmpq(study.random.randint(1, 99), 10)
