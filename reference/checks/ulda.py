"""Checks of the ULDA chapter."""

from itertools import combinations

import numpy as np
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix, Real
from reference.checks import checks
from reference.checks.measures import best_divisor
from reference.checks.optimality import least_norm_solution_error, solution_error
from reference.constructions import diagonalization, scatter, ulda
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials.measurement import Measurement, holds
from reference.trials.trial import Trial
from spec.chapters import ulda as claims


@checks(claims.BY_SVD)
def by_svd(study: Study) -> Measurement:
    return _eigenvectors(study.problem, ulda.by_svd(study.problem, study.digits))


@checks(claims.BY_GRAM)
def by_gram(study: Study) -> Measurement:
    return _eigenvectors(study.problem, ulda.by_gram(study.problem, study.digits))


@checks(claims.BY_QR)
def by_qr(study: Study) -> Measurement:
    problem, G = study.problem, ulda.by_qr(study.problem, study.digits)
    return Measurement(worst(whitening_error(problem, G), least_norm_solution_error(problem, G)))


@checks(claims.RIDGE_CRITERION)
def ridge_criterion(study: Study) -> Measurement:
    problem, t = study.problem, study.problem.ranks.total
    d = diagonalization.diagonalization(problem, study.digits)
    S_t, S_b, _ = map(linalg.rounded, scatter.exact_scatter(problem))
    mu = mp.mpf(2) ** study.random.randint(-10, 10)

    def score(G: Matrix) -> Real:
        return np.trace(linalg.solve(G.T @ S_t @ G + linalg.eye(G.shape[1]) * mu, G.T @ S_b @ G))

    rival = d.Phi_t @ study.orthonormal(t, study.random.randint(1, t))
    top = linalg.real(problem.optimum) / (1 + mu)
    return Measurement(worst(abs(score(d.Phi_q) / top - 1), score(rival) / top - 1))


@checks(claims.CLASSIFICATION)
def classification(study: Study) -> Measurement:
    problem, G = study.problem, ulda.by_svd(study.problem, study.digits)
    point = study.integers(1, problem.n) * problem.H + study.integers(1, problem.m)
    offsets = exact.ones(problem.k, 1) * point - problem.centred_means
    inverse = exact.pseudo_inverse(scatter.exact_scatter(problem)[0])
    full = linalg.rounded(offsets * inverse * offsets.transpose()).diagonal()
    reduced = ((linalg.rounded(offsets) @ G) ** 2).sum(axis=1)
    excess = full - reduced
    return Measurement((max(excess) - min(excess)) / max(full))


@checks(claims.FAMILY)
def family(study: Study) -> Measurement:
    ranks = study.problem.ranks
    return _both_ways(study, study.random.randint(0, ranks.total - ranks.between))


@checks(claims.SMALLEST_FAMILY)
def smallest_family(study: Study) -> Measurement:
    return _both_ways(study, 0)


@checks(claims.UNCORRELATED)
def uncorrelated(trial: Trial) -> Measurement:
    T = trial.scores.total
    pairs = combinations(range(T.nrows()), 2)
    squares = [T[i, j] ** 2 / (T[i, i] * T[j, j]) for i, j in pairs if T[i, j]]
    return Measurement(worst(*linalg.sqrt(map(linalg.real, squares))), trial.problem.condition)


@checks(claims.UNIT_VARIANCE)
def unit_variance(trial: Trial) -> Measurement:
    error, convention = best_divisor(trial.problem, lambda divisor: _variance_error(trial, divisor))
    return Measurement(error, trial.problem.condition, convention=convention)


@checks(claims.DIVISOR)
def divisor(trial: Trial) -> Measurement:
    return Measurement(_variance_error(trial, trial.problem.n), trial.problem.condition)


@checks(claims.COLUMNS)
def fewest_columns(trial: Trial) -> Measurement:
    found, q = trial.scores.columns, trial.problem.ranks.between
    note = f"{found} columns, and rank(S_b) is {q}"
    return Measurement(int(found != q), trial.problem.span_condition, note)


def whitening_error(problem: Problem, G: Matrix) -> Real:
    """Return ``||G^T S_t G - I||``."""
    return linalg.orthogonality_error(linalg.rounded(problem.H) @ G / mp.sqrt(problem.n))


def _variance_error(trial: Trial, divisor: int) -> float:
    return worst(*abs(linalg.rounded(trial.scores.total / divisor).diagonal() - 1))


def _eigenvectors(problem: Problem, G: Matrix) -> Measurement:
    S_t, S_b, _ = scatter.exact_scatter(problem)
    mapped = linalg.rounded(exact.pseudo_inverse(S_t) * S_b * exact.rational(G))
    expected = G * problem.pencil.solved().eigenvalues
    return Measurement(
        worst(
            whitening_error(problem, G),
            least_norm_solution_error(problem, G),
            linalg.distance(mapped, expected),
        )
    )


def _both_ways(study: Study, extra: int) -> Measurement:
    """Build a member and see that it solves ULDA; solve ULDA otherwise and see that it is one."""
    problem = study.problem
    m, t, q = problem.m, problem.ranks.total, problem.ranks.between
    solutions = ulda.UldaSolutions(problem, study.digits)
    d, columns = solutions.diagonalization, q + extra
    null = d.Phi[:, t:] @ study.matrix(m - t, columns) / d.sigma[0]
    M_1 = d.P[:, q:] @ study.orthonormal(t - q, extra)
    built = solutions.member(M_1, null, study.orthonormal(columns, columns))

    # The QR route knows nothing of the theorem's basis. Gram-Schmidt under S_t adds columns.
    rest = d.Phi_t[:, q:] @ linalg.rounded(study.full_rank(t - q, extra))
    start = np.hstack([ulda.by_qr(problem, study.digits), rest]) + null
    R = linalg.qr(linalg.rounded(problem.H) @ start / mp.sqrt(problem.n))[1]
    other = start @ linalg.solve_upper(R, study.orthonormal(columns, columns))
    found = solutions.parameters(other)
    if found is None:
        return holds(False, "a solution was rejected")
    wrong = [other * mp.mpf(1.5), d.Phi_t[:, 1:]]
    if any(solutions.parameters(G) is not None for G in wrong):
        return holds(False, "a matrix that is no solution was accepted")
    rebuilt = solutions.member(found.M_1, found.M_2, found.Z)
    return Measurement(
        worst(
            whitening_error(problem, built),
            solution_error(problem, built),
            linalg.distance(rebuilt, other),
        )
    )
