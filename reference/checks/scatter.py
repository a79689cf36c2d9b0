"""Checks of the scatter chapter."""

import numpy as np

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix, Real
from reference.checks import checks
from reference.constructions import gsvd, scatter
from reference.problems.problem import Problem, Ranks
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NotApplicable, holds
from spec.chapters import scatter as claims


@checks(claims.DECOMPOSITION)
def decomposition(study: Study) -> Measurement:
    S_t, S_b, S_w = scatter.exact_scatter(study.problem)
    return holds(S_t == S_b + S_w)


@checks(claims.FACTORS)
def factors(study: Study) -> Measurement:
    H = scatter.factors(study.problem)
    return Measurement(_factor_error(study.problem, H.total, H.between, H.within))


@checks(claims.PROJECTIONS)
def projections(study: Study) -> Measurement:
    problem = study.problem
    n, X = problem.n, problem.X
    identity, J = exact.identity(n), exact.ones(n, n) / n
    P = problem.E * problem.inverse_counts * problem.E.transpose()
    forms = tuple(X.transpose() * M * X / n for M in (identity - J, P - J, identity - P))
    return holds(forms == scatter.exact_scatter(problem))


@checks(claims.RANK_SUM)
def rank_sum(study: Study) -> Measurement:
    problem = study.problem
    require_independent_samples(problem)
    n, k = problem.n, problem.k
    found = Ranks(*(S.rank() for S in scatter.exact_scatter(problem)))
    return holds(found == problem.ranks == Ranks(n - 1, k - 1, n - k))


@checks(claims.HOUSEHOLDER)
def householder(study: Study) -> Measurement:
    A = scatter.householder(study.problem)
    return Measurement(
        worst(
            linalg.orthogonality_error(A.basis),
            _factor_error(study.problem, np.vstack([A.between, A.within]), A.between, A.within),
        )
    )


@checks(claims.GSVD)
def generalized_svd(study: Study) -> Measurement:
    problem, ranks = study.problem, study.problem.ranks
    result = gsvd.gsvd(problem.centred_means, problem.deviations, study.digits)
    A, B = linalg.rounded(problem.centred_means), linalg.rounded(problem.deviations)
    t, Sigma, Omega = ranks.total, result.Sigma, result.Omega
    cosines = linalg.sqrt((Sigma * Sigma).sum(axis=0))
    sines = linalg.sqrt((Omega * Omega).sum(axis=0))
    between, perfect = ranks.between, t - ranks.within
    if np.count_nonzero(cosines) != between or np.count_nonzero(sines) != ranks.within:
        return holds(False, "the numbers of zeros do not match the ranks")
    diagonal_Sigma = linalg.zeros(len(A), t)
    diagonal_Sigma[:between, :between] = linalg.diag(cosines[:between])
    diagonal_Omega = linalg.zeros(len(B), t)
    diagonal_Omega[len(B) - ranks.within :, perfect:] = linalg.diag(sines[perfect:])
    leading, null = result.Phi[:, :t], result.Phi[:, t:]
    return Measurement(
        worst(
            *map(linalg.orthogonality_error, (result.U, result.V, null)),
            linalg.norm(result.U.T @ A @ leading - diagonal_Sigma),
            linalg.norm(result.V.T @ B @ leading - diagonal_Omega),
            linalg.norm(Sigma - diagonal_Sigma) + linalg.norm(Omega - diagonal_Omega),
            linalg.norm(np.vstack([A, B]) @ null) / linalg.norm(np.vstack([A, B])),
            linalg.norm(cosines**2 + sines**2 - 1),
            *(cosines[1:] - cosines[:-1]),
        )
    )


def require_independent_samples(problem: Problem) -> None:
    if not problem.has_independent_samples:
        raise NotApplicable("the samples are linearly dependent")


def _factor_error(problem: Problem, *factors: Matrix) -> Real:
    matrices = [linalg.rounded(S) for S in scatter.exact_scatter(problem)]
    errors = [linalg.norm(H.T @ H - S) for H, S in zip(factors, matrices, strict=True)]
    return max(errors) / linalg.norm(matrices[0])
