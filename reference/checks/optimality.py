"""Checks of the optimality chapter."""

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix
from reference.arithmetic.precision import Undecided
from reference.checks import checks
from reference.checks.diagonalization import outside_range
from reference.checks.scatter import require_independent_samples
from reference.constructions import optimality, scatter
from reference.problems.problem import Problem
from reference.problems.scores import Scores
from reference.problems.study import Study
from reference.trials.measurement import Measurement, holds
from reference.trials.trial import Trial
from spec.chapters import optimality as claims
from spec.tolerances import WIDEST_DECISIVE_BOUND

GRAM_RESOLVES = 1e4
"""Up to this condition number, a float64 Gram matrix keeps half of its digits."""


@checks(claims.MAXIMUM)
def maximum(study: Study) -> Measurement:
    S_t, S_b, _ = scatter.exact_scatter(study.problem)
    inverse = exact.pseudo_inverse(S_t)
    top = exact.trace(inverse * S_b)
    return holds(top == study.problem.optimum and _is_maximum(study, top, inverse, fmpq(0)))


@checks(claims.REGULARIZED_MAXIMUM)
def regularized_maximum(study: Study) -> Measurement:
    S_t, S_b, _ = scatter.exact_scatter(study.problem)
    ridge = exact.trace(S_t) * fmpq(2) ** study.random.randint(-20, 4)
    inverse = (S_t + exact.identity(study.problem.m) * ridge).inv()
    return holds(_is_maximum(study, exact.trace(inverse * S_b), inverse, ridge))


@checks(claims.INDEPENDENT_SAMPLES)
def independent_samples(study: Study) -> Measurement:
    require_independent_samples(study.problem)
    return holds(study.problem.optimum == study.problem.k - 1)


@checks(claims.BASIS_FREE)
def basis_free(study: Study) -> Measurement:
    problem, G = study.problem, _rival(study)
    mixed = G * study.full_rank(G.ncols(), G.ncols())
    values = {optimality.exact_criterion(problem, each) for each in (G, mixed)}
    return holds(len(values) == 1)


@checks(claims.FAMILY)
def family(study: Study) -> Measurement:
    problem, q = study.problem, study.problem.ranks.between
    solutions = optimality.Maximisers(problem, study.digits)
    M = study.full_rank(q, q + study.random.randint(0, 2))
    G = solutions.member(M)
    recovered = solutions.parameters(G)
    if recovered is None:
        return holds(False, "a member was rejected")
    if q > 1 and solutions.parameters(G[:, : q - 1]) is not None:
        return holds(False, "too few columns were accepted")
    Phi, t = solutions.diagonalization.Phi, problem.ranks.total
    for other in (*Phi.T[q:t], *Phi.T[t:] * linalg.norm(G)):
        if solutions.parameters(G + other[:, None]) is not None:
            return holds(False, "a matrix of another form was accepted")
    return Measurement(
        worst(solution_error(problem, G), linalg.distance(recovered, linalg.rounded(M)))
    )


@checks(claims.CRITERION)
def criterion(trial: Trial) -> Measurement:
    gap, optimum = _telling(trial.scores).gap, trial.problem.optimum
    note = f"criterion {float(optimum * (1 - gap)):.6g} of {float(optimum):.6g}"
    return Measurement(mp.sqrt(linalg.real(gap)), trial.problem.leading_condition, note)


@checks(claims.SUBSPACE)
def subspace(trial: Trial) -> Measurement:
    problem, scores = trial.problem, _telling(trial.scores)
    error = mp.sqrt(linalg.real(scores.squared_sines))
    convention = ""
    if problem.ranks.total < problem.m:
        # An answer is within 1e-2 or undecided, so a larger part is there on purpose.
        outside = trial.once("roughly outside", lambda: _roughly_outside_range(trial)) > 1e-2
        convention = f"null space of S_t: {'used' if outside else 'left out (least norm)'}"
    return Measurement(error, problem.span_condition, convention=convention)


def solution_error(problem: Problem, G: Matrix) -> float:
    """Return the angle from the optimal scores to those of a high-precision G."""
    return worst(mp.sqrt(linalg.real(Scores(problem, exact.rational(G)).squared_sines)))


def least_norm_solution_error(problem: Problem, G: Matrix) -> float:
    """Return that angle or, if larger, G's share outside the range of S_t."""
    return worst(solution_error(problem, G), outside_range(Scores(problem, exact.rational(G))))


def _roughly_outside_range(trial: Trial) -> float:
    """Return ``outside_range`` to two places, which names a convention and decides no verdict.

    The exact solve takes longer than all of the claim on thousands of samples.
    """
    problem = trial.problem
    if problem.condition.normwise > GRAM_RESOLVES or not trial.G.any():
        return trial.once("outside", lambda: outside_range(trial.scores))
    H = problem.floats / np.abs(problem.floats).max()
    H -= H.mean(axis=0)
    G = trial.G[:, trial.G.any(axis=0)]
    G = G / np.abs(G).max(axis=0)
    is_wide, rank = problem.n <= problem.m, problem.ranks.total
    squares, vectors = np.linalg.eigh(H @ H.T if is_wide else H.T @ H)
    squares, vectors = squares[-rank:, None], vectors[:, -rank:]
    inside = vectors.T @ (H @ G) / np.sqrt(squares) if is_wide else vectors.T @ G
    return float(np.sqrt(abs(1 - (inside**2).sum(axis=0) / (G**2).sum(axis=0)).max()))


def _telling(scores: Scores) -> Scores:
    """Return the scores. With so many columns that any G is a solution, only the first can tell."""
    problem = scores.problem
    if scores.columns > problem.k and scores.inverse.rank == problem.ranks.total > problem.k:
        first = scores.first(problem.ranks.between)
        if float(first.gap) < WIDEST_DECISIVE_BOUND**2:
            return first
        raise Undecided("G keeps every direction of the data, so it is a solution trivially")
    return scores


def _rival(study: Study) -> fmpq_mat:
    return study.integers(study.problem.m, study.random.randint(1, study.problem.k + 1))


def _is_maximum(study: Study, top: fmpq, inverse: fmpq_mat, ridge: fmpq) -> bool:
    problem = study.problem
    best = inverse * problem.centred_means.transpose()
    return bool(
        optimality.exact_criterion(problem, _rival(study), ridge)
        <= optimality.exact_criterion(problem, best, ridge)
        == top
    )
