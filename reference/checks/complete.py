"""Checks of complete LDA."""

from collections.abc import Callable

from flint import fmpq_mat

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.subspace import (
    Basis,
    eigenvector_misfit,
    outside_share,
    pencil_misfit,
    product,
    whitening,
)
from reference.checks import checks
from reference.checks.measures import normwise
from reference.checks.streaming import require_affine_independence
from reference.constructions import complete, streams
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials import streaming
from reference.trials.measurement import Measurement, worst_of
from reference.trials.trial import Trial
from spec.chapters import streaming as claims


@checks(claims.COMPLETE_BY_QR)
def by_qr(study: Study) -> Measurement:
    return _solves(study.problem, lambda: complete.by_qr(study.problem))


@checks(claims.COMPLETE_UPDATES)
def updates(study: Study) -> Measurement:
    problem = study.problem
    require_affine_independence(problem)
    order = study.random.sample(range(problem.n), problem.n)
    return _solves(problem, lambda: complete.by_updates(problem, order))


@checks(claims.COMPLETE_BATCH)
def batch(trial: Trial) -> Measurement:
    return _follows(trial, trial)


@checks(claims.COMPLETE_STREAM)
def stream(trial: Trial) -> Measurement:
    return streaming.over_streams(trial, lambda fed, _: _follows(trial, fed))


def _follows(trial: Trial, run: Trial) -> Measurement:
    G, basis = (
        run.scores.G,
        trial.problem.once("split", lambda: complete.split_basis(trial.problem)),
    )
    with basis.precisely():
        return worst_of(_parts(trial.problem, basis, G))


def _solves(problem: Problem, split: Callable[[], complete.Split]) -> Measurement:
    basis = complete.split_basis(problem)
    with basis.precisely():
        G = exact.rational(complete.solve(split()))
        return Measurement(worst(*(part.error for part in _parts(problem, basis, G))))


def _parts(problem: Problem, basis: Basis, G: fmpq_mat) -> list[Measurement]:
    """Measure the columns in the null space of S_w, and those in its range."""
    t, w, size = problem.ranks.total, problem.ranks.within, problem.extremes.largest
    if G.ncols() != t:
        note = f"{G.ncols()} columns, and rank(S_t) is {t}"
        return [Measurement(1, normwise(problem.extremes.ratio), note)]
    X, columns = basis.coordinates(G.transpose()).T, exact.entries(G)
    between = streams.between_factor(problem, basis.coordinates(problem.centred_means))
    within = basis.scatter(problem.deviations)[:w, :w]
    # Rounding turns the two subspaces by up to eps times this.
    kappa_w = size * linalg.norm(whitening(within))
    turn = problem.extremes.ratio + kappa_w

    parts = []
    if w < t:
        null = X[w:, : t - w]
        misfit = eigenvector_misfit(between[:, w:], null)
        error = worst(misfit.error, outside_share(exact.rational(columns[:, : t - w]), null))
        condition = turn * linalg.norm(between) / misfit.strongest
        parts.append(Measurement(error, normwise(condition), "in the null space of S_w"))
    if w:
        regular, B = X[:w, t - w :], between[:, :w]
        total = within + product(B.T, B)
        misfit = pencil_misfit(B, total, regular, problem.pencil.solved().correlations[0])
        error = worst(misfit.error, outside_share(exact.rational(columns[:, t - w :]), regular))
        # A turned range picks up some of the between-class scatter of the null space.
        leak = kappa_w * linalg.norm(between[:, w:]) * linalg.norm(whitening(total)) if w < t else 0
        condition = (turn + leak) / misfit.strongest
        parts.append(Measurement(error, normwise(condition), "in the range of S_w"))
    return parts
