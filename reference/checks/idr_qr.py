"""Checks of IDR/QR."""

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.subspace import Basis, outside_share, pencil_misfit, whitening
from reference.checks import checks
from reference.checks.measures import normwise
from reference.constructions import idr_qr, streams
from reference.constructions.streams import Chunks
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials import streaming
from reference.trials.measurement import Measurement, NotApplicable
from reference.trials.trial import Trial
from spec.chapters import streaming as claims


@checks(claims.IDR_STAGES)
def stages(study: Study) -> Measurement:
    problem, whole = study.problem, [np.arange(study.problem.n)]
    mu = exact.squared_norm(problem.H) * fmpq(2) ** study.random.randint(-12, 2)
    with idr_qr.resolving(problem, mu):
        reduced = idr_qr.reduce(problem, whole)
        G = exact.rational(idr_qr.solve(problem, reduced, mu))
        trace = exact.squared_norm(problem.H) - exact.squared_norm(problem.deviations)
        lost = abs(np.trace(reduced.B) / linalg.real(trace) - 1)
        basis = Basis(_class_means(problem))
        with basis.precisely():
            stated = idr_qr.Reduced(basis, basis.scatter(problem.deviations), reduced.B, 0)
        return Measurement(worst(lost, _measure(problem, stated, mu, G).error))


@checks(claims.IDR_UPDATES)
def updates(study: Study) -> Measurement:
    problem, means = study.problem, _class_means(study.problem)
    reduced = idr_qr.reduce(problem, streams.random_chunks(problem.n, study.random))
    with reduced.basis.precisely():
        Q = reduced.basis.vectors(linalg.eye(len(reduced.B)))
        span = linalg.distance(Q @ Q.T, linalg.rounded(exact.pseudo_inverse(means) * means))
        B = reduced.basis.scatter(problem.E * problem.centred_means)
    excess = np.trace(reduced.W) - linalg.real(exact.squared_norm(problem.deviations))
    relative = excess / linalg.real(exact.squared_norm(problem.H))
    return Measurement(worst(span, linalg.distance(reduced.B, B), relative, _still_exact(study)))


@checks(claims.IDR_BATCH)
def batch(trial: Trial) -> Measurement:
    return _follows(trial, [np.arange(trial.problem.n)])


@checks(claims.IDR_STREAM)
def stream(trial: Trial) -> Measurement:
    return streaming.over_streams(trial, _follows)


def _class_means(problem: Problem) -> fmpq_mat:
    return problem.inverse_counts * problem.E.transpose() * problem.X


def _still_exact(study: Study) -> float:
    """Return W's error after a sample that stretches a class mean and adds earlier ones to it."""
    problem = study.problem
    arrived = list(dict.fromkeys(problem.codes))[: study.random.randint(1, problem.k)]
    weights = [*(study.random.randint(-3, 3) for _ in arrived[1:]), study.random.randint(2, 4)]
    x = np.array(weights, dtype=object) @ exact.entries(_class_means(problem))[arrived]
    longer = Problem(np.vstack([exact.entries(problem.X), x]), [*problem.codes, arrived[-1]])
    positions = np.arange(longer.n)
    updated = idr_qr.reduce(longer, np.split(positions, [problem.n]))
    difference = linalg.norm(updated.W - idr_qr.reduce(longer, [positions]).W)
    return difference / linalg.real(exact.squared_norm(longer.H))


def _follows(trial: Trial, chunks: Chunks) -> Measurement:
    problem, G = trial.problem, trial.scores.G
    try:
        mu = streams.parameter("mu", trial.attribute("mu"))
    except ValueError as error:
        raise NotApplicable(f"the model's {error}") from error
    with idr_qr.resolving(problem, mu):
        reduced = idr_qr.reduce(problem, chunks)
        return _measure(problem, reduced, mu, G)


def _measure(problem: Problem, reduced: idr_qr.Reduced, mu: fmpq, G: fmpq_mat) -> Measurement:
    basis = reduced.basis
    with mp.extradps(basis.lost_digits):
        between = streams.between_factor(problem, basis.coordinates(problem.centred_means))
        X = basis.coordinates(G.transpose()).T
    within = reduced.W + linalg.eye(len(X)) * linalg.real(mu)
    misfit = pencil_misfit(between, within + between.T @ between, X)

    # Rounding turns Q by eps kappa_C, and that moves the reduced samples by as much of ||H||.
    size, spread = problem.extremes.largest, mp.sqrt(linalg.real(exact.squared_norm(problem.H)))
    moved = size + size * reduced.inverse_norm * spread
    condition = moved * linalg.norm(whitening(within)) / misfit.strongest
    return Measurement(worst(misfit.error, outside_share(G, X)), normwise(condition))
