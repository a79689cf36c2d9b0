"""Checks of the theorems behind the Gaussian classifiers."""

from collections.abc import Callable, Sequence

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix
from reference.checks import checks
from reference.checks.fisher import require_nonsingular
from reference.checks.optimality import solution_error
from reference.constructions import covariances, gaussian, scatter
from reference.constructions.covariances import Covariance
from reference.constructions.densities import Gaussians
from reference.problems.study import Study
from reference.trials.measurement import Measurement, holds
from spec.chapters import gaussian as claims


@checks(claims.BAYES_RULE)
def bayes_rule(study: Study) -> Measurement:
    n, k = study.problem.n, study.problem.k
    masses = exact.entries(study.integers(n, k)) ** 2 + exact.entries(study.problem.E)
    joint = masses / masses.sum()

    def risk(rule: Sequence[int]) -> fmpq:
        return 1 - joint[np.arange(n), rule].sum()

    best = gaussian.bayes_rule(exact.rational(joint))
    # The risk is a sum over the points, so a better rule would be better at a single one.
    rivals = [[*best[:i], code, *best[i + 1 :]] for i in range(n) for code in range(k)]
    return holds(all(risk(best) <= risk(rival) for rival in rivals))


@checks(claims.LINEAR_RULE)
def linear_rule(study: Study) -> Measurement:
    own = _nonsingular_estimates(study)
    shared = covariances.pooled(own, gaussian.frequencies(study.problem))
    return _against_densities(study, [shared], gaussian.linear_scores)


@checks(claims.QUADRATIC_RULE)
def quadratic_rule(study: Study) -> Measurement:
    return _against_densities(study, _nonsingular_estimates(study), gaussian.sphered_scores)


@checks(claims.REDUCED_SPACE)
def reduced_space(study: Study) -> Measurement:
    problem = study.problem
    require_nonsingular(problem)
    S_t, _, S_w = scatter.exact_scatter(problem)
    inverse = S_w.inv()
    offsets = exact.ones(problem.k, 1) * study.integers(1, problem.n) * problem.H
    offsets -= problem.centred_means
    # 1 - lambda is at least 1 / trace(S_w^-1 S_t), and its root divides G.
    lost = int(mp.log10(linalg.real(exact.trace(inverse * S_t))))
    with mp.extradps(lost):
        G = gaussian.sphering_directions(problem, study.digits + lost)
        G = G @ study.orthonormal(G.shape[1], G.shape[1])
        full = linalg.rounded(offsets * inverse * offsets.transpose()).diagonal()
        excess = full - ((linalg.rounded(offsets) @ G) ** 2).sum(axis=1)
        spread = (max(excess) - min(excess)) / max(full)
        return Measurement(worst(spread, solution_error(problem, G)))


def _nonsingular_estimates(study: Study) -> list[Covariance]:
    """Return the classes' covariances, moved towards the identity by a random share."""
    problem, share = study.problem, fmpq(study.random.randint(0, 4), 8)
    own = gaussian.estimates(problem, None)
    if any(S.rank < problem.m for S in own):
        share += fmpq(1, 8)
    unit = exact.squared_norm(problem.H) / problem.n
    return [S.towards(unit, share) for S in own]


def _against_densities(
    study: Study,
    estimated: list[Covariance],
    scores: Callable[[Gaussians, fmpq_mat, Sequence[fmpq]], Matrix],
) -> Measurement:
    problem = study.problem
    model = Gaussians(problem, estimated)
    points = exact.ones(3, 1) * problem.mean + study.integers(3, problem.n) * problem.H / 4
    priors = gaussian.as_priors(problem, [study.random.randint(1, 9) for _ in range(problem.k)])
    # An eigenvalue far below the largest loses as many digits as they are apart.
    matrices = [S.matrix for S in estimated]
    ratio = max(exact.trace(M) * exact.trace(M.inv()) for M in matrices)
    with mp.extradps(int(mp.log10(linalg.real(ratio)))):
        true = gaussian.log_posterior(*model.terms(points), priors)
        found = gaussian.normalised(scores(model, points, priors))
        return Measurement(abs(found - true).max() / abs(true).max())
