"""Checks of the chapter on principal components."""

import numpy as np
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix, Real
from reference.checks import checks
from reference.checks.diagonalization import outside_range
from reference.checks.measures import eigen_residual, normwise, stray
from reference.checks.optimality import least_norm_solution_error
from reference.checks.ulda import whitening_error
from reference.constructions import pca, scatter
from reference.constructions.directions import unit_columns
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NotApplicable
from reference.trials.trial import Trial
from spec.chapters import pca as claims


@checks(claims.VARIANCE)
def variance(study: Study) -> Measurement:
    problem = study.problem
    V, s = pca.principal_axes(problem)
    S_t, variances = scatter.exact_scatter(problem)[0], s**2 / problem.n
    rival, S = study.orthonormal(problem.m, 1), linalg.rounded(S_t)
    residuals = [
        linalg.norm(S @ V - V * variances),
        abs(variances.sum() - linalg.real(exact.trace(S_t))),
        (rival.T @ S @ rival)[0, 0] - variances[0],
        *np.diff(variances),
    ]
    return Measurement(worst(linalg.orthogonality_error(V), *(r / variances[0] for r in residuals)))


@checks(claims.RECONSTRUCTION)
def reconstruction(study: Study) -> Measurement:
    problem, H = study.problem, linalg.rounded(study.problem.H)
    V, s = pca.principal_axes(problem)
    p = study.random.randint(1, max(len(s) - 1, 1))

    def excess(U: Matrix) -> Real:
        return (linalg.norm(H - H @ U @ U.T) ** 2 - (s[p:] ** 2).sum()) / linalg.norm(H) ** 2

    # A rival nearby is the one to fear.
    rival = linalg.qr(V[:, :p] + study.matrix(problem.m, p) / 2 ** study.random.randint(0, 20))[0]
    return Measurement(worst(abs(excess(V[:, :p])), -excess(rival)))


@checks(claims.TWO_STAGES)
def two_stages(study: Study) -> Measurement:
    problem, t = study.problem, study.problem.ranks.total
    p = study.random.randint(1, max(t - 1, 1))
    with mp.extradps(problem.lost_digits):
        stages = _separating(problem, p)
        V = linalg.svd(linalg.rounded(problem.H))[2]
        errors = []
        for result, components in ((stages, V[:, :p]), (pca.two_stages(problem, t), V[:, :t])):
            P, shares = exact.rational(components), result.correlations**2
            S_t, S_b, _ = (P.transpose() * S * P for S in scatter.exact_scatter(problem))
            operator = S_t.solve(S_b)
            errors += [
                whitening_error(problem, result.G),
                _outside(result.G, components),
                eigen_residual(operator, components.T @ result.G, shares),
                abs(shares.sum() / linalg.real(exact.trace(operator)) - 1),
                shares.sum() / linalg.real(problem.optimum) - 1,
            ]
        return Measurement(worst(*errors, least_norm_solution_error(problem, result.G)))


@checks(claims.DIRECTIONS)
def discriminants(trial: Trial) -> Measurement:
    problem, given = trial.problem, trial.attribute("n_principal")
    p = pca.default_dimension(problem) if given is None else given
    if not pca.is_dimension(p, problem):
        raise NotApplicable("n_principal is not an integer from 1 to rank(S_t)")
    stages = problem.once(("two stages", p, mp.dps), lambda: _separating(problem, int(p)))
    scores = trial.scores.first(len(stages.correlations))
    true = unit_columns(linalg.rounded(problem.H * exact.rational(stages.G)))
    error = worst(
        stray(linalg.rounded(scores.Z), true, stages.correlations),
        outside_range(scores)
        if stages.components is None
        else _outside(linalg.rounded(scores.G), stages.components),
    )
    if stages.components is None:
        return Measurement(error, problem.span_condition)
    condition = problem.extremes.largest / (stages.gap * stages.correlations[-1])
    return Measurement(error, normwise(condition))


def _separating(problem: Problem, p: int) -> pca.TwoStages:
    stages = pca.two_stages(problem, p)
    if not len(stages.correlations):
        raise NotApplicable("the class means do not differ within the principal components")
    return stages


def _outside(G: Matrix, components: Matrix) -> float:
    """Return the largest share of a column's length that is outside the components' span."""
    U = unit_columns(G)
    rest = U - linalg.long_product(components, linalg.long_product(components.T, U))
    return worst(*map(linalg.norm, rest.T))
