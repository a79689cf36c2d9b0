"""Checks of least-squares LDA."""

import numpy as np
from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.checks import checks
from reference.checks.streaming import class_columns, require_affine_independence
from reference.constructions import least_squares, streams, ulda
from reference.problems.study import Study
from reference.trials import streaming
from reference.trials.measurement import Measurement, NoAnswer, holds
from reference.trials.trial import Trial
from spec.chapters import streaming as claims


@checks(claims.LS_UPDATES)
def updates(study: Study) -> Measurement:
    problem = study.problem
    require_affine_independence(problem)
    order = study.random.sample(range(problem.n), problem.n)
    inverse, G = least_squares.by_updates(problem, order)
    is_inverse = inverse == exact.pseudo_inverse(streams.rows(problem.H, order))
    return holds(is_inverse and problem.inverse.times(problem.E) == G)


@checks(claims.LS_ROTATION)
def ulda_rotation(study: Study) -> Measurement:
    problem, ranks = study.problem, study.problem.ranks
    G, Phi = least_squares.batch(problem) * mp.sqrt(problem.n), ulda.canonical(problem)
    c = problem.pencil.solved().correlations
    Z = linalg.solve(Phi, G) / c[:, None]
    # This is similar to G^T S_t G, which is a projector exactly when all of c is 1.
    gram = problem.inverse_counts * problem.pencil.M
    if (gram * gram == gram) != (ranks.total == ranks.between + problem.deviations.rank()):
        return holds(False, "the ranks do not tell whether it is a rotation")
    return Measurement(worst(linalg.distance(Phi * c @ Z, G), linalg.orthogonality_error(Z.T)))


@checks(claims.LS_BATCH)
def batch(trial: Trial) -> Measurement:
    problem, found = trial.problem, trial.G
    if found.shape[1] != problem.k:
        return holds(False, f"G has {found.shape[1]} columns for {problem.k} classes")
    try:
        columns = class_columns(trial)
    except NoAnswer as reason:
        return holds(False, str(reason))

    def exact_parts() -> tuple[fmpq_mat, fmpq_mat, float]:
        G = exact.rational(found[:, columns])
        Z, whole = problem.H * G, exact.squared_norm(G)
        share = 1 - exact.trace(problem.inverse.captured_by_rows(G)) / whole if whole else 0
        return Z.transpose() * Z, problem.E.transpose() * Z, float(share)

    # ||Z - H H^+ E N^-1/2||^2, expanded so that all but the roots of the counts is rational.
    total, sums, outside = trial.once("regression", exact_parts)
    cross = (linalg.rounded(sums).diagonal() / linalg.sqrt(problem.counts)).sum()
    square = (linalg.real(exact.trace(total)) - 2 * cross) / linalg.real(problem.optimum) + 1
    return Measurement(worst(mp.sqrt(abs(square)), np.sqrt(outside)), problem.leading_condition)


@checks(claims.LS_STREAM)
def stream(trial: Trial) -> Measurement:
    return streaming.over_streams(trial, lambda fed, _: batch(fed))
