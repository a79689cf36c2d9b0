"""Checks of the sparse ULDA chapter."""

from itertools import islice

import numpy as np
from flint import fmpq
from mpmath import mp

from reference import exact, linalg
from reference.basis_pursuit import Optimum
from reference.checks import checks
from reference.checks.measures import missing_share
from reference.checks.optimality import solution_error
from reference.checks.ulda import whitening_error
from reference.constructions import sparse, ulda
from reference.linalg import Matrix
from reference.measurement import Measurement, NoAnswer, NotApplicable, holds, worst
from reference.study import Study
from reference.trial import Trial, call
from spec.chapters import sparse as claims

ITERATIONS = 40
GROWTHS = 40


@checks(claims.CONSTRAINT)
def constraint(study: Study) -> Measurement:
    problem = study.problem
    G, dense = sparse.least_l1(problem, study.digits), ulda.by_gram(problem, study.digits)
    if np.count_nonzero(G, axis=0).max() > problem.ranks.total:
        return holds(False, "a column has more than t entries")
    excess = abs(G).sum(axis=0) / abs(dense).sum(axis=0) - 1
    return Measurement(worst(whitening_error(problem, G), solution_error(problem, G), *excess))


@checks(claims.CERTIFICATE)
def certificate(study: Study) -> Measurement:
    H, g = study.problem.H, study.integers(study.problem.m, 1)
    (proof,) = sparse.certificates(study.problem, g)
    sparsest, dual = exact.rational(proof.sparsest[:, None]), exact.rational(proof.dual[None])
    return holds(
        H * sparsest == H * g
        and max(map(abs, (dual * H).entries())) <= 1
        and exact.fraction((dual * H * g)[0, 0]) == abs(proof.sparsest).sum() == proof.minimum
    )


@checks(claims.ORTHOGONALITY_BOUND)
def orthogonality_bound(study: Study) -> Measurement:
    problem = study.problem
    mu = _mu(study, sparse.dense_columns(problem, study.digits))
    iterate = next(
        islice(sparse.Bregman(problem, study.digits, mu), study.random.randint(0, 20), None)
    )
    error = whitening_error(problem, iterate.scalings) / mp.sqrt(problem.ranks.between)
    return Measurement(worst(0, (error - iterate.orthogonality_bound) / max(1, error)))


@checks(claims.CONVERGENCE)
def convergence(study: Study) -> Measurement:
    problem = study.problem
    dense = sparse.dense_columns(problem, study.digits)
    mu = _mu(study, dense)
    optima = sparse.penalised(problem, dense, mu)
    G = linalg.rounded(np.column_stack([optimum.g for optimum in optima]))
    V = linalg.rounded(np.column_stack([optimum.prices for optimum in optima]))
    iteration = sparse.Bregman(problem, study.digits, mu)
    steps = linalg.real(exact.number(sparse.DELTA / sparse.TAU))
    radius = 2 * mp.sqrt(steps) * linalg.norm(iteration.start - V)
    excesses = [
        (linalg.norm(iteration.shrink(iterate.V) - G) - radius / (k + 1)) / linalg.norm(G)
        for k, iterate in enumerate(islice(iteration, ITERATIONS), start=1)
    ]
    at_limit = iteration.step(V)
    standstill = linalg.distance(at_limit.V, V), linalg.distance(at_limit.scalings, G)
    return Measurement(worst(*standstill, *excesses))


@checks(claims.EXACT_PENALTY)
def exact_penalty(study: Study) -> Measurement:
    problem = study.problem
    dense = sparse.dense_columns(problem, study.digits)[:1]
    least = abs(sparse.SameScores(problem).least_l1(dense[0]).g).sum()
    mu, g = abs(dense).max(), dense[0]
    for _ in range(GROWTHS):
        g = sparse.penalised(problem, g[None], mu)[0].g
        if abs(g).sum() == least:
            return holds(bool((sparse.penalised(problem, dense, 7 * mu)[0].g == g).all()))
        mu *= 2**16
    return holds(False, "no mu gave the least l1 norm")


@checks(claims.LEAST_L1)
def least_l1(trial: Trial) -> Measurement:
    norms = abs(exact.entries(trial.scores.G)).sum(axis=0)
    minima = [abs(optimum.g).sum() for optimum in _optima(trial)]
    shares = [1 - least / norm for least, norm in zip(minima, norms, strict=True) if norm]
    note = f"l1 norm {mp.nstr(linalg.real(sum(norms, fmpq(0))), 9)}, and the least is "
    note += mp.nstr(linalg.real(sum(minima, fmpq(0))), 9)
    return Measurement(worst(*map(linalg.real, shares)), trial.problem.condition, note)


@checks(claims.EXACT_ZEROS)
def exact_zeros(trial: Trial) -> Measurement:
    problem, used = trial.problem, (trial.G != 0).T
    crowded = np.flatnonzero(used.sum(axis=1) > problem.ranks.total)
    slacks = [linalg.real(1 - abs(_optima(trial)[j].prices[used[j]]).min()) for j in crowded]
    note = f"{used.sum(axis=1).max(initial=0)} entries, and rank(S_t) is {problem.ranks.total}"
    return Measurement(worst(*slacks), problem.condition, note)


@checks(claims.SUPPORT)
def support(trial: Trial) -> Measurement:
    get_support, used = trial.attribute("get_support"), trial.G.any(axis=1)
    if get_support is None:
        raise NotApplicable("the estimator has no get_support")
    try:
        mask = np.asarray(call("get_support", get_support))
    except NoAnswer as reason:
        return holds(False, str(reason))
    return holds(np.array_equal(mask, used), "the mask is not that of the nonzero rows")


@checks(claims.COLLAPSE)
def collapse(trial: Trial) -> Measurement:
    ranks = trial.problem.ranks
    if ranks.total != ranks.between + ranks.within:
        raise NotApplicable("the classes cannot be separated perfectly")
    scores = trial.scores.first(ranks.between)
    return Measurement(missing_share(scores.between, scores.total), trial.problem.condition)


def _optima(trial: Trial) -> list[Optimum]:
    def solve() -> list[Optimum]:
        constraints = sparse.SameScores(trial.problem)
        return [constraints.least_l1(g) for g in exact.entries(trial.scores.G).T]

    return trial.once("least l1", solve)


def _mu(study: Study, dense: Matrix) -> fmpq:
    return abs(dense).max() * fmpq(2) ** study.random.randint(-4, 2)
