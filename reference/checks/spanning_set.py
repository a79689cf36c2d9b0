"""Checks of ILDA/SSS."""

from collections.abc import Callable

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Matrix
from reference.arithmetic.precision import Undecided
from reference.arithmetic.subspace import (
    Basis,
    eigenvector_misfit,
    outside_share,
    pencil_misfit,
    product,
)
from reference.checks import checks, diagonalization, ulda
from reference.checks.measures import normwise
from reference.constructions import scatter, spanning_set, streams
from reference.constructions.streams import Chunks
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials import streaming
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds, worst_of
from reference.trials.trial import Trial, real_array
from spec.chapters import streaming as claims

THRESHOLD = 1 / 32
"""High enough to drop something of most data, and low enough for the bound to say something."""


@checks(claims.SSS_MERGES)
def merges(study: Study) -> Measurement:
    problem, basis = study.problem, Basis(study.problem.H)
    with basis.precisely():
        chunks = streams.random_chunks(problem.n, study.random)
        model = spanning_set.follow(problem, chunks, fmpq(0))
        kept = [product(each.factor.T, each.factor) for each in (model.total, model.between)]
        S_t, S_b, _ = (linalg.rounded(S * problem.n) for S in scatter.exact_scatter(problem))
        G = exact.rational(spanning_set.solve(problem, model))
        return Measurement(
            worst(
                *map(linalg.distance, kept, (S_t, S_b)),
                linalg.distance(
                    model.class_means - model.mean, linalg.rounded(problem.centred_means)
                ),
                _ulda_error(problem, basis, G),
            )
        )


@checks(claims.SSS_DEFICIT)
def deficit(study: Study) -> Measurement:
    problem, theta = study.problem, fmpq(1, 2 ** study.random.randint(3, 6))
    chunks = streams.random_chunks(problem.n, study.random)
    kept = spanning_set.follow(problem, chunks, theta).total.factor
    total = linalg.rounded(problem.H.transpose() * problem.H)
    missing = linalg.eigh(total - product(kept.T, kept))[0] / linalg.eigh(total)[0][-1]
    return Measurement(worst(0, -missing[0], missing[-1] - _bound(chunks, linalg.real(theta))))


@checks(claims.SSS_UNTRUNCATED)
def untruncated(trial: Trial) -> Measurement:
    def measure(fed: Trial, _: Chunks) -> Measurement:
        if not fed.G.size:
            return Measurement(1, trial.problem.leading_condition, "there are no directions")
        parts = diagonalization.leading_directions, ulda.uncorrelated, diagonalization.least_norm
        return worst_of(part(fed) for part in parts)

    return _over_streams(trial, measure, 0.0)


@checks(claims.SSS_KEPT)
def kept_scatter(trial: Trial) -> Measurement:
    problem, basis = trial.problem, trial.problem.once("range", lambda: Basis(trial.problem.H))

    def measure(fed: Trial, chunks: Chunks) -> Measurement:
        s, axes = _kept(fed)
        with basis.precisely():
            total = problem.once(("total in range", mp.dps), lambda: basis.scatter(problem.H))
            unit = max(total.diagonal())
            largest = np.linalg.eigvalsh((total / unit).astype(float))[-1] * unit
            factor = exact.diagonal(map(exact.number, s)) * exact.rational(axes)
            inside = basis.coordinates(factor) / mp.sqrt(largest)
            outside = linalg.real(exact.squared_norm(factor)) / largest - linalg.norm(inside) ** 2
            missing = total / largest - product(inside.T, inside)
        # The difference was taken to all digits. Rounding it now costs eps of its own size.
        spectrum = np.linalg.eigvalsh(np.clip(missing.astype(float), -1e100, 1e100))
        errors = [
            mp.sqrt(abs(outside)),
            *abs(axes @ axes.T - np.eye(len(s))).ravel(),
            *THRESHOLD - (s / s.max(initial=0)) ** 2,
            -spectrum[0],
            spectrum[-1] - _bound(chunks, THRESHOLD),
            linalg.norm(product(inside, missing)) if len(chunks) == 1 else 0,
        ]
        return Measurement(worst(*errors), normwise(problem.extremes.largest / mp.sqrt(largest)))

    return _over_streams(trial, measure, THRESHOLD)


@checks(claims.SSS_DIRECTIONS)
def directions(trial: Trial) -> Measurement:
    problem = trial.problem

    def measure(fed: Trial, _: Chunks) -> Measurement:
        (s, axes), G = _kept(fed), fed.scores.G
        if not s.size:
            raise Undecided("the model keeps no component")
        U, sigma = exact.rational(axes), linalg.rounded(s[None])[0]
        means = linalg.rounded(problem.centred_means * U.transpose())
        X = U * G
        outside = _shares(G - U.transpose() * X, G)
        misfit = eigenvector_misfit(
            streams.between_factor(problem, means) / sigma,
            linalg.rounded(X) * sigma[:, None],
            problem.pencil.solved().correlations[0],
        )
        condition = problem.extremes.largest / min(sigma) / min(misfit.strongest, 1)
        return Measurement(worst(misfit.error, *outside), normwise(condition))

    return _over_streams(trial, measure, THRESHOLD)


def _bound(chunks: Chunks, theta: float) -> float:
    """Each chunk may be truncated by itself, and again when it is merged."""
    return (2 * len(chunks) - 1) * theta


def _over_streams(
    trial: Trial, measure: Callable[[Trial, Chunks], Measurement], threshold: float
) -> Measurement:
    """Measure fit and the streams. No other claim sees these runs, so a crash fails this one."""
    if trial.attribute("threshold") is None:
        raise NotApplicable("the model has no parameter threshold")
    try:
        return streaming.over_streams(trial, measure, with_fit=True, threshold=threshold)
    except NoAnswer as reason:
        return holds(False, f"with the threshold {threshold}, {reason}")


def _kept(trial: Trial) -> tuple[Floats, Floats]:
    s = real_array("singular_values_", trial.attribute("singular_values_"), (None,))
    if not (s > 0).all():
        raise NoAnswer("singular_values_ is not positive")
    return s, real_array("components_", trial.attribute("components_"), (len(s), trial.problem.m))


def _shares(part: fmpq_mat, whole: fmpq_mat) -> Matrix:
    """Return the length of each column of one matrix over that of the other."""
    above, below = (linalg.rounded(A.transpose() * A).diagonal() for A in (part, whole))
    return linalg.sqrt(a / b if b else 1 for a, b in zip(above, below, strict=True))


def _ulda_error(problem: Problem, basis: Basis, G: fmpq_mat) -> float:
    X = basis.coordinates(G.transpose()).T
    between = streams.between_factor(problem, basis.coordinates(problem.centred_means))
    return worst(pencil_misfit(between, basis.scatter(problem.H), X).error, outside_share(G, X))
