"""Checks of LDA/GSVD, null-space LDA and Foley-Sammon."""

import numpy as np
from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Real
from reference.arithmetic.spectrum import Pencil
from reference.checks import checks
from reference.checks.fisher import deviations, require_nonsingular
from reference.checks.measures import eigen_residual, missing_share, normwise, stray, weighted_stray
from reference.checks.ulda import whitening_error
from reference.constructions import olda, scatter, successive, ulda, undersampled
from reference.problems.deviations import Deviations
from reference.problems.problem import Problem
from reference.problems.scores import Scores
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.trials.trial import Trial, real_array
from spec.chapters import undersampled as claims


@checks(claims.GSVD_IS_ULDA)
def gsvd_is_ulda(study: Study) -> Measurement:
    problem, G = study.problem, undersampled.by_gsvd(study.problem)
    S_t, S_b, _ = scatter.exact_scatter(problem)
    eigenvalues = problem.pencil.solved().eigenvalues
    residual = eigen_residual(exact.pseudo_inverse(S_t) * S_b, G, eigenvalues)
    return Measurement(worst(whitening_error(problem, G), residual))


@checks(claims.GSVD_CRITERION)
def gsvd_criterion(study: Study) -> Measurement:
    problem, q = study.problem, study.problem.ranks.between
    least = (1 / problem.pencil.solved().eigenvalues - 1).sum()

    def excess(G: fmpq_mat) -> Real:
        scores = Scores(problem, G)
        if scores.between.rank() < q:
            return mp.inf
        value = exact.trace(exact.solve(scores.between, scores.total - scores.between))
        return (linalg.real(value) - least) / (1 + least)

    rival = study.integers(problem.m, q + study.random.randint(0, 2))
    return Measurement(worst(abs(excess(exact.rational(ulda.canonical(problem)))), -excess(rival)))


@checks(claims.GSVD_PAIRS)
def gsvd_pairs(trial: Trial) -> Measurement:
    given = {name: trial.attribute(name) for name in ("cosines_", "sines_")}
    if any(value is None for value in given.values()):
        raise NotApplicable("the estimator has no cosines_ and sines_")
    columns = trial.scores.columns
    try:
        reported = [real_array(name, value, (columns,)) for name, value in given.items()]
    except NoAnswer as reason:
        return holds(False, str(reason))
    squares = np.append(trial.problem.pencil.solved().eigenvalues, [mp.zero] * columns)[:columns]
    true = np.array([linalg.sqrt(squares), linalg.sqrt(abs(1 - squares))])
    return Measurement(worst(*abs(linalg.rounded(reported) - true).flat), trial.problem.condition)


@checks(claims.NULL_SPACE_CONSTRUCTION)
def null_space_construction(study: Study) -> Measurement:
    problem, d = study.problem, _null_dimension(study.problem)
    within = Deviations(problem)
    G = undersampled.in_null_space(within)
    _, S_b, S_w = scatter.exact_scatter(problem)
    N = exact.identity(problem.m) - exact.pseudo_inverse(S_w) * S_w
    if not G.shape[1] == (N * S_b * N).rank() == d:
        return holds(False, "the number of directions is not rank(S_t) - rank(S_w)")
    with mp.extradps(problem.lost_digits):
        return Measurement(
            worst(
                linalg.orthogonality_error(G),
                eigen_residual(N * S_b * N, G, within.null.solved().eigenvalues / problem.n),
                linalg.distance(G, olda.by_gram(problem, study.digits)[:, :d]),
            )
        )


@checks(claims.NULL_SPACE_EQUALS_OLDA)
def null_space_equals_olda(study: Study) -> Measurement:
    problem, ranks = study.problem, study.problem.ranks
    null, optimal = Deviations(problem).outside, problem.inverse.times(problem.E)
    both = exact.rational(np.hstack([exact.entries(null), exact.entries(optimal)]))
    are_equal = null.rank() == both.rank()
    return holds(
        both.rank() == optimal.rank()
        and are_equal == (ranks.total == ranks.between + ranks.within)
        and (are_equal or not problem.has_independent_samples)
    )


@checks(claims.COLLAPSES)
def collapses(trial: Trial) -> Measurement:
    scores = trial.scores.first(_null_dimension(trial.problem))
    return Measurement(missing_share(scores.between, scores.total), trial.problem.condition)


@checks(claims.NULL_SPACE_DIRECTIONS)
def null_space_directions(trial: Trial) -> Measurement:
    G = trial.scores.first(_null_dimension(trial.problem)).G
    within = deviations(trial)
    roots = within.null.solved().correlations
    error = stray(linalg.rounded(G), undersampled.in_null_space(within), roots)
    # Rounding tilts the range of S_w, and so moves the means inside it into the null space.
    inside = within.ratios.solved().correlations[0] if within.ratios.rank else 0
    condition = within.condition + (1 + inside) * trial.problem.extremes.largest / roots[-1]
    return Measurement(error, normwise(condition))


@checks(claims.FOLEY_SAMMON_ROUTES)
def foley_sammon_routes(study: Study) -> Measurement:
    problem, q = study.problem, study.problem.ranks.between
    require_nonsingular(problem)
    within = Deviations(problem)
    _, S_b, S_w = scatter.exact_scatter(problem)
    with mp.extradps(within.lost_digits + problem.lost_digits):
        G, inverse = successive.by_inverse(problem, q), S_w.inv()
        errors = [linalg.orthogonality_error(G), linalg.distance(successive.by_gram(problem, q), G)]
        for j in range(q):
            projector, g = exact.identity(problem.m), exact.rational(G[:, j : j + 1])
            if j:
                D = exact.rational(G[:, :j].T)
                projector -= inverse * D.transpose() * (D * inverse * D.transpose()).solve(D)
            ratio = linalg.rounded((g.transpose() * S_w * g).solve(g.transpose() * S_b * g))[0]
            errors.append(eigen_residual(projector * inverse * S_b, G[:, j : j + 1], ratio))
    return Measurement(worst(*errors))


@checks(claims.FOLEY_SAMMON_MAXIMA)
def successive_maxima(trial: Trial) -> Measurement:
    problem, scores = trial.problem, trial.scores
    if scores.columns < problem.ranks.between:
        return Measurement(1, problem.span_condition, f"G has only {scores.columns} columns")
    errors, weakest = [], mp.one
    for j, (pencil, sums) in enumerate(trial.once("steps", lambda: _steps(scores))):
        # Where nothing that is left separates the classes, every direction is a maximiser.
        if pencil.rank:
            spectrum, length = pencil.solved(), mp.sqrt(linalg.real(scores.total[j, j])) or 1
            c, parts = spectrum.correlations, spectrum.V.T @ linalg.rounded(sums)[:, 0] / length
            errors.append(weighted_stray(c, 0, parts))
            weakest = min(weakest, c[0])
    return Measurement(worst(*errors), normwise(problem.condition.normwise / weakest))


def _steps(scores: Scores) -> list[tuple[Pencil, fmpq_mat]]:
    """Return each column's eigenproblem, and the class sums of its scores' feasible part.

    g is orthogonal to the columns of G exactly when ``H g`` is to those of ``(H^+)^T G``.
    """
    problem, k = scores.problem, scores.problem.k
    constraints = exact.entries(problem.inverse.transposed_times(scores.G))
    steps = []
    for j, z in enumerate(exact.entries(scores.Z).T):
        B = exact.rational(np.column_stack([exact.entries(problem.E), z]))
        M, sums = problem.pencil.M, exact.rational(exact.entries(scores.class_sums)[:, [j]])
        if j:
            taken = exact.entries(
                exact.PseudoInverse(exact.rational(constraints[:, :j])).captured(B)
            )
            M, sums = M - exact.rational(taken[:k, :k]), sums - exact.rational(taken[:k, k:])
        steps.append((Pencil(M, problem.counts), sums))
    return steps


def _null_dimension(problem: Problem) -> int:
    if problem.ranks.within == problem.ranks.total:
        raise NotApplicable("every direction that separates classes has within-class scatter")
    return problem.ranks.total - problem.ranks.within
