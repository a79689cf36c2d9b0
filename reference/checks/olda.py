"""Checks of the OLDA chapter."""

import numpy as np

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix
from reference.checks import checks
from reference.checks.diagonalization import direction_error
from reference.checks.optimality import least_norm_solution_error, solution_error
from reference.constructions import diagonalization, olda
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials.measurement import Measurement, holds
from reference.trials.trial import Trial
from spec.chapters import olda as claims


@checks(claims.BY_ULDA)
def by_ulda(study: Study) -> Measurement:
    return Measurement(_error(study.problem, olda.by_svd(study.problem, study.digits)))


@checks(claims.BY_TRIANGULAR_QR)
def by_triangular_qr(study: Study) -> Measurement:
    problem, q = study.problem, study.problem.ranks.between
    solutions = olda.OldaSolutions(problem, study.digits)
    V_12 = solutions.V[:q, -q:]
    if not all(V_12.diagonal() > 0):
        return holds(False, "the diagonal of V_12 is not positive")
    return Measurement(worst(_error(problem, solutions.member()), linalg.norm(np.triu(V_12, 1))))


@checks(claims.BY_PLAIN_QR)
def by_plain_qr(study: Study) -> Measurement:
    return Measurement(_error(study.problem, olda.by_plain_qr(study.problem, study.digits)))


@checks(claims.FAMILY)
def family(study: Study) -> Measurement:
    problem = study.problem
    m, t, q = problem.m, problem.ranks.total, problem.ranks.between
    solutions, extra = olda.OldaSolutions(problem, study.digits), study.random.randint(0, m - q)

    W_31 = study.matrix(m - t, q)
    W_11 = _normaliser(np.vstack([linalg.eye(q), W_31])) @ study.orthonormal(q, q)
    free = linalg.rounded(study.full_rank(m - q, extra))
    W_22, W_32 = free[: t - q], free[t - q :]
    scale = _normaliser(np.vstack([solutions.V[q:, : t - q].T @ W_22, W_32, W_31.T @ W_32]))
    W = study.orthonormal(q + extra, q + extra)
    built = solutions.member(W, W_11, W_22 @ scale, W_31, W_32 @ scale)

    # Ye's route knows nothing of the theorem's basis.
    d = diagonalization.diagonalization(problem, study.digits)
    optimal = linalg.qr(d.Phi_q)[0] + d.Phi[:, t:] @ W_31
    start = np.hstack([optimal, linalg.complete(linalg.qr(optimal)[0])[:, q:] @ free])
    other = linalg.qr(start)[0] @ W
    found = solutions.parameters(other)
    if found is None:
        return holds(False, "a solution was rejected")
    wrong = [other * 2, linalg.qr(d.Phi[:, 1:])[0]]
    if any(solutions.parameters(G) is not None for G in wrong):
        return holds(False, "a matrix that is no solution was accepted")
    rebuilt = solutions.member(found.W, found.W_11, found.W_22, found.W_31, found.W_32)
    return Measurement(
        worst(
            linalg.orthogonality_error(built),
            solution_error(problem, built),
            linalg.distance(rebuilt, other),
        )
    )


@checks(claims.ORTHONORMAL)
def orthonormal(trial: Trial) -> Measurement:
    G = trial.scores.G
    residual = G.transpose() * G - exact.identity(G.ncols())
    return Measurement(worst(*abs(linalg.rounded(residual)).ravel()))


@checks(claims.NESTED)
def nested(trial: Trial) -> Measurement:
    scores = trial.scores.first(trial.problem.ranks.between)
    error = direction_error(scores, scores.gram_schmidt)
    return Measurement(error, trial.problem.leading_condition)


def _error(problem: Problem, G: Matrix) -> float:
    return worst(linalg.orthogonality_error(G), least_norm_solution_error(problem, G))


def _normaliser(A: Matrix) -> Matrix:
    """Return the B for which ``A B`` has orthonormal columns."""
    return linalg.solve_upper(linalg.qr(A)[1], linalg.eye(A.shape[1]))
