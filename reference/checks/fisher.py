"""Checks of the chapter on Fisher's discriminant."""

from collections.abc import Callable

import numpy as np
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix, Real
from reference.checks import checks
from reference.checks.measures import (
    best_divisor,
    best_reading,
    eigen_residual,
    missing_share,
    normwise,
    stray,
)
from reference.checks.optimality import solution_error
from reference.checks.ulda import whitening_error
from reference.constructions import fisher, scatter, successive
from reference.constructions.directions import unit_columns
from reference.problems.deviations import Deviations
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.trials.trial import Trial, real_array
from spec.chapters import fisher as claims


@checks(claims.BY_EIGENVECTORS)
def by_eigenvectors(study: Study) -> Measurement:
    return _solves(study.problem, fisher.by_eigenvectors)


@checks(claims.BY_WHITENING)
def by_whitening(study: Study) -> Measurement:
    return _solves(study.problem, fisher.by_whitening)


@checks(claims.TOTAL_SCATTER)
def total_scatter(study: Study) -> Measurement:
    problem, within = study.problem, _bounded(study.problem)
    G, r = fisher.by_eigenvectors(within), within.ratios.solved().eigenvalues
    S_t, S_b, _ = scatter.exact_scatter(problem)
    residual = eigen_residual(exact.pseudo_inverse(S_t) * S_b, G, r / (1 + r))
    return Measurement(worst(solution_error(problem, G), residual))


@checks(claims.TWO_CLASSES)
def two_classes(study: Study) -> Measurement:
    problem = Problem(exact.entries(study.problem.X), study.problem.codes == 0)
    difference = (exact.rational([[1, -1]]) * problem.centred_means).transpose()
    w = exact.pseudo_inverse(scatter.exact_scatter(problem)[2]) * difference
    if not exact.squared_norm(w):
        raise NotApplicable("S_w^+ times the difference of the means is zero")
    g, u = unit_columns(fisher.by_whitening(Deviations(problem))), unit_columns(linalg.rounded(w))
    if g.shape != u.shape:
        return holds(False, "there is not exactly one direction")
    return Measurement(min(linalg.norm(g - u), linalg.norm(g + u)))


@checks(claims.TRACE_RATIO)
def trace_ratio(study: Study) -> Measurement:
    problem, within = study.problem, _bounded(study.problem)
    columns = study.random.randint(1, problem.ranks.between)
    with mp.extradps(within.lost_digits):
        H = scatter.factors(problem)

        def score(G: Matrix) -> Real:
            return (linalg.norm(H.between @ G) / linalg.norm(H.within @ G)) ** 2

        _, L, V = linalg.svd(H.within)
        t = problem.ranks.total
        rival = V[:, :t] / L[:t] @ study.orthonormal(t, columns)
        top = within.ratios.solved().eigenvalues[:columns].sum() / columns
        best = fisher.by_eigenvectors(within)[:, :columns]
        return Measurement(worst(abs(score(best) / top - 1), score(rival) / top - 1))


@checks(claims.SUCCESSIVE_ULDA)
def successive_ulda(study: Study) -> Measurement:
    problem = study.problem
    require_nonsingular(problem)
    within = Deviations(problem)
    S_t, S_b, S_w = scatter.exact_scatter(problem)
    with mp.extradps(within.lost_digits + problem.lost_digits):
        G, r = successive.by_jin(problem), within.ratios.solved().eigenvalues
        errors = [whitening_error(problem, G), eigen_residual(S_t.inv() * S_b, G, r / (1 + r))]
        for j in range(1, G.shape[1]):
            D, inverse = exact.rational(G[:, :j].T), S_w.inv()
            core = (D * S_t * inverse * S_t * D.transpose()).inv()
            U_j = exact.identity(problem.m) - S_t * D.transpose() * core * D * S_t * inverse
            errors.append(eigen_residual(inverse * U_j * S_b, G[:, j : j + 1], r[j : j + 1]))
    return Measurement(worst(*errors))


@checks(claims.WHITENED)
def whitened(trial: Trial) -> Measurement:
    scores = trial.scores
    within, identity = scores.total - scores.between, exact.identity(scores.columns)
    error, convention = best_divisor(
        trial.problem, lambda divisor: worst(*abs(linalg.rounded(within / divisor - identity)).flat)
    )
    condition = normwise(deviations(trial).condition).or_worse(trial.problem.condition)
    return Measurement(error, condition, convention=convention)


@checks(claims.SHARES)
def reported_ratios(trial: Trial) -> Measurement:
    given, scores = trial.attribute("eigenvalues_"), trial.scores
    if given is None:
        raise NotApplicable("the estimator has no eigenvalues_")
    try:
        reported = real_array("eigenvalues_", given, (None,))[: scores.columns]
    except NoAnswer as reason:
        return holds(False, str(reason))
    if len(reported) < scores.columns:
        return holds(False, f"{len(reported)} eigenvalues for {scores.columns} directions")
    between, total = (linalg.rounded(S).diagonal() for S in (scores.between, scores.total))
    true = np.array([b / t if t else mp.zero for b, t in zip(between, total, strict=True)])
    error, convention = best_reading(reported, true, "shares of the variance")
    return Measurement(error, trial.problem.condition, convention=convention)


@checks(claims.PSEUDO_INVERSE)
def pseudo_inverse(trial: Trial) -> Measurement:
    within = deviations(trial)
    if not within.ratios.rank:
        raise NotApplicable("the class means differ only in the null space of S_w")
    G, spectrum = trial.scores.first(within.ratios.rank).G, within.ratios.solved()
    roots = spectrum.correlations
    true = linalg.rounded(linalg.combined(within.whitened, spectrum.V))
    error = worst(
        stray(linalg.rounded(trial.problem.deviations * G), true, roots),
        missing_share(within.inverse.captured_by_rows(G), G.transpose() * G),
    )
    # Rounding tilts the range by eps kappa_w, which brings in as much of the means outside it.
    leak = within.null.solved().correlations[0] / within.smallest if within.null.rank else 0
    return Measurement(error, normwise(within.condition * (1 + roots[0] + leak) / roots[-1]))


def deviations(trial: Trial) -> Deviations:
    return trial.problem.once("deviations", lambda: Deviations(trial.problem))


def require_nonsingular(problem: Problem) -> None:
    if problem.ranks.within < problem.m:
        raise NotApplicable("S_w is singular")


def _bounded(problem: Problem) -> Deviations:
    if problem.ranks.within < problem.ranks.total:
        raise NotApplicable("Fisher's ratio has no maximum")
    return Deviations(problem)


def _solves(problem: Problem, construct: Callable[[Deviations], Matrix]) -> Measurement:
    within = Deviations(problem)
    _, S_b, S_w = scatter.exact_scatter(problem)
    operator = exact.pseudo_inverse(S_w) * S_b
    if within.ratios.rank != operator.rank():
        return holds(False, "the number of eigenvalues is wrong")
    if not within.ratios.rank:
        raise NotApplicable("the class means differ only in the null space of S_w")
    with mp.extradps(within.lost_digits):
        G, ratios = construct(within), within.ratios.solved().eigenvalues
        return Measurement(
            worst(
                linalg.orthogonality_error(scatter.factors(problem).within @ G),
                eigen_residual(operator, G, ratios),
                abs(ratios.sum() / linalg.real(exact.trace(operator)) - 1),
            )
        )
