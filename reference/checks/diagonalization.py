"""Checks of the diagonalization chapter."""

from itertools import combinations

import numpy as np
from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Matrix
from reference.checks import checks
from reference.checks.measures import best_reading, least, missing_share, weighted_stray
from reference.constructions import diagonalization, scatter
from reference.constructions.discriminants import leading_entries
from reference.problems.scores import Scores
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.trials.trial import Trial, real_array
from spec.chapters import diagonalization as claims


@checks(claims.SIMULTANEOUS)
def simultaneous(study: Study) -> Measurement:
    problem = study.problem
    d = diagonalization.diagonalization(problem, study.digits)
    m, t, q = problem.m, problem.ranks.total, problem.ranks.between
    S_t, S_b, S_w = map(linalg.rounded, scatter.exact_scatter(problem))
    D_t = linalg.diag([mp.one] * t + [mp.zero] * (m - t))
    D_b = linalg.diag([*problem.pencil.solved().eigenvalues, *[mp.zero] * (m - q)])
    Phi = d.Phi
    # The null vectors have length 1, while the others scale inversely with the data.
    scaled = np.hstack([Phi[:, :t], Phi[:, t:] / d.sigma[0]])
    equations = [(S_t, D_t), (S_b, D_b), (S_w, D_t - D_b)]
    return Measurement(
        worst(
            *(linalg.norm(scaled.T @ S @ scaled - D) for S, D in equations),
            linalg.norm(d.eigenvalues - D_b.diagonal()[:q]),
            linalg.orthogonality_error(Phi[:, t:]),
        )
    )


@checks(claims.PSEUDO_INVERSE)
def pseudo_inverse(study: Study) -> Measurement:
    Phi_t = diagonalization.diagonalization(study.problem, study.digits).Phi_t
    inverse = exact.pseudo_inverse(scatter.exact_scatter(study.problem)[0])
    return Measurement(linalg.distance(Phi_t @ Phi_t.T, linalg.rounded(inverse)))


def reported_eigenvalues(trial: Trial) -> Floats | Measurement:
    """Return the target's ``eigenvalues_``, or its failure to give numbers."""
    given = trial.attribute("eigenvalues_")
    if given is None:
        raise NotApplicable("the estimator has no eigenvalues_")
    try:
        return real_array("eigenvalues_", given, (None,))
    except NoAnswer as reason:
        return holds(False, str(reason))


@checks(claims.EIGENVALUES)
def eigenvalues(trial: Trial) -> Measurement:
    columns = trial.scores.columns
    if isinstance(reported := reported_eigenvalues(trial), Measurement):
        return reported
    true = trial.problem.pencil.solved().eigenvalues
    if len(reported) < min(columns, len(true)):
        return holds(False, f"there are {len(reported)} eigenvalues for {columns} directions")
    padded = np.append(true, [mp.zero] * len(reported))[: len(reported)]
    error, convention = best_reading(reported, padded, "those of S_t^+ S_b")
    return Measurement(error / true[0], trial.problem.leading_condition, convention=convention)


@checks(claims.LEADING_DIRECTIONS)
def leading_directions(trial: Trial) -> Measurement:
    scores = trial.scores.first(trial.problem.ranks.between)
    # A tie's basis is free, but must be one: later columns cannot make up for a repeated one.
    gap = mp.sqrt(linalg.real(scores.gap))
    error = worst(gap, direction_error(scores, exact.identity(scores.columns)))
    return Measurement(error, trial.problem.leading_condition, convention=scale_of(scores))


@checks(claims.LEAST_NORM)
def least_norm(trial: Trial) -> Measurement:
    error = trial.once("outside", lambda: outside_range(trial.scores))
    return Measurement(error, trial.problem.span_condition)


@checks(claims.SHORTEST_FIRST)
def shortest_first(trial: Trial) -> Measurement:
    problem = trial.problem
    ties = [block for block in problem.pencil.solved().blocks if len(block) > 1]
    if not ties:
        raise NotApplicable("no eigenvalues are equal")
    scores = trial.scores.first(problem.ranks.between)
    B = _unit_scores(scores, scores.gram_schmidt)
    lengths = B.T @ linalg.rounded(scores.G.transpose() * scores.G) @ B
    errors = [
        max(abs(lengths[i, j]), lengths[i, i] - lengths[j, j]) / (max(lengths.diagonal()) or 1)
        for tie in ties
        for i, j in combinations(tie, 2)
        if j < scores.columns
    ]
    return Measurement(worst(*errors), problem.span_condition)


@checks(claims.SIGNS)
def signs(trial: Trial) -> Measurement:
    return holds(bool((leading_entries(trial.G) > 0).all()), "a leading entry is not positive")


def direction_error(scores: Scores, U: fmpq_mat) -> float:
    """Return the eigenvector residual of the columns of ``Z U``, each for its own eigenvalue."""
    spectrum = scores.problem.pencil.solved()
    c = spectrum.correlations
    parts = spectrum.V.T @ linalg.rounded(scores.class_sums) @ _unit_scores(scores, U)
    parts = np.hstack([parts, linalg.zeros(len(c), len(c) - scores.columns)])
    return worst(*(weighted_stray(c, j, column) for j, column in enumerate(parts.T)))


def outside_range(scores: Scores) -> float:
    """Return the largest share of a column's length that lies in the null space of S_t."""
    G = scores.G
    return missing_share(scores.problem.inverse.captured_by_rows(G), G.transpose() * G)


def _unit_scores(scores: Scores, U: fmpq_mat) -> Matrix:
    """Return U, scaled so that ``Z U`` has unit columns. Zero columns stay zero."""
    lengths = linalg.sqrt(linalg.rounded(U.transpose() * scores.total * U).diagonal())
    return linalg.rounded(U) * np.array([1 / x if x else 0 for x in lengths], dtype=object)


def scale_of(scores: Scores) -> str:
    """Name the normalisation of G's columns."""
    n, k = scores.problem.n, scores.problem.k
    total, within = scores.total, scores.total - scores.between
    forms = {"unit columns": scores.G.transpose() * scores.G}
    for divisor, value in {"n": n, "n - 1": n - 1, "n - k": n - k}.items():
        if value:
            forms[f"G^T S_t G = I, divisor {divisor}"] = total / value
            forms[f"G^T S_w G = I, divisor {divisor}"] = within / value
    error, name = least(
        {name: worst(*abs(linalg.rounded(form).diagonal() - 1)) for name, form in forms.items()}
    )
    return f"scale: {name}" if error < 1e-6 else ""
