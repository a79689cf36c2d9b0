"""Checks of the incremental chapter's theorems. All but two are exact."""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import fmpq_mat

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.checks import checks
from reference.checks.optimality import solution_error
from reference.checks.scatter import require_independent_samples
from reference.checks.ulda import whitening_error
from reference.constructions import incremental, optimality, scatter
from reference.constructions.incremental import State
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NotApplicable, holds
from spec.chapters import incremental as claims

DEPARTURES = 6


@checks(claims.INDICATORS)
def indicators(study: Study) -> Measurement:
    problem, G = study.problem, _any_solution(study)
    S_w = scatter.exact_scatter(problem)[2]
    return holds(
        G.rank() == problem.k
        and not any((S_w * G).entries())
        and optimality.exact_criterion(problem, G) == problem.k - 1
    )


@checks(claims.BY_QR)
def by_qr(study: Study) -> Measurement:
    problem = study.problem
    require_independent_samples(problem)
    G = incremental.by_qr(problem, study.digits)
    return Measurement(linalg.distance(G, linalg.rounded(_batch(problem))))


@checks(claims.EIGENSPACE)
def eigenspace(study: Study) -> Measurement:
    problem = study.problem
    require_independent_samples(problem)
    S_t, S_b, _ = scatter.exact_scatter(problem)
    both = np.hstack([exact.entries(A) for A in (_batch(problem), exact.pseudo_inverse(S_t) * S_b)])
    return holds(exact.rational(both).rank() == _batch(problem).rank() == problem.k)


@checks(claims.TO_ULDA)
def to_ulda(study: Study) -> Measurement:
    problem = study.problem
    Psi = exact.rational(incremental.to_ulda(problem, study.digits))
    G = _any_solution(study) * Psi
    return Measurement(
        worst(whitening_error(problem, linalg.rounded(G)), solution_error(problem, G))
    )


@checks(claims.KNOWN_CLASS)
def known_class(study: Study) -> Measurement:
    return _one_sample(study, incremental.add_to_known_class, is_new=False)


@checks(claims.NEW_CLASS)
def new_class(study: Study) -> Measurement:
    return _one_sample(study, incremental.add_new_class, is_new=True)


@checks(claims.CHUNK)
def chunk(study: Study) -> Measurement:
    require_independent_samples(study.problem)
    return _in_chunks(study, incremental.add_chunk)


@checks(claims.ANY_SAMPLES)
def any_samples(study: Study) -> Measurement:
    problem = study.problem
    return holds(optimality.exact_criterion(problem, _batch(problem)) == problem.optimum)


@checks(claims.ANY_STREAM)
def any_stream(study: Study) -> Measurement:
    return _in_chunks(study, incremental.add)


@checks(claims.LOSES_A_RANK)
def loses_a_rank(study: Study) -> Measurement:
    problem = study.problem
    state, found = State(problem.X, _batch(problem), problem.classes), []
    for row in study.random.sample(range(problem.n), min(problem.n, DEPARTURES)):
        x, labels = _samples(problem, [row])
        X, E = _among(problem, np.delete(np.arange(problem.n), row))
        u, loses = incremental.influence(state, x), X.rank() < problem.X.rank()
        found.append(loses == ((x * u)[0, 0] == 1))
        if loses:
            found.append(not any(state.residual(x, labels).entries()))
            found.append(incremental.remove_direction(state, u) == exact.pseudo_inverse(X) * E)
    return holds(all(found))


@checks(claims.ANY_DEPARTURES)
def any_departures(study: Study) -> Measurement:
    problem, rows = study.problem, list(range(study.problem.n))
    state = State(problem.X, _batch(problem), problem.classes)
    for _ in range(min(problem.n - 1, DEPARTURES)):
        place = study.random.randrange(len(rows))
        state = incremental.remove(state, place, problem.classes[problem.codes[rows.pop(place)]])
    X, E = _among(problem, rows)
    return holds(exact.pseudo_inverse(X) * E == state.G)


def _among(problem: Problem, rows: Any) -> tuple[fmpq_mat, fmpq_mat]:
    return _samples(problem, rows)[0], exact.rational(exact.entries(problem.E)[rows])


def _batch(problem: Problem) -> fmpq_mat:
    return exact.pseudo_inverse(problem.X) * problem.E


def _any_solution(study: Study) -> fmpq_mat:
    """Return a solution of X G = E, which need not have the least norm."""
    problem = study.problem
    require_independent_samples(problem)
    G = _batch(problem)
    other = study.integers(problem.m, problem.k) * max(map(abs, G.entries()))
    return G + other - exact.PseudoInverse(problem.X).times(problem.X * other)


def _samples(problem: Problem, rows: Any) -> tuple[fmpq_mat, list[Any]]:
    return exact.rational(exact.entries(problem.X)[rows]), problem.y[rows].tolist()


def _in_chunks(study: Study, update: Callable[[State, fmpq_mat, list[Any]], State]) -> Measurement:
    """Add the samples in random chunks, and compare with the batch solution."""
    problem, n = study.problem, study.problem.n
    cuts = study.random.sample(range(1, n), study.random.randint(1, n - 1))
    state = State.empty(problem.m)
    for rows in np.split(study.random.sample(range(n), n), sorted(cuts)):
        state = update(state, *_samples(problem, rows))
    return holds(state.in_order(problem.classes) == _batch(problem))


def _one_sample(
    study: Study, update: Callable[[State, fmpq_mat, Any], State], is_new: bool
) -> Measurement:
    """Update the batch solution for all samples but one, and compare with that for all."""
    problem = study.problem
    require_independent_samples(problem)
    if not is_new and max(problem.counts) == 1:
        raise NotApplicable("no class has a second sample")
    code = study.random.choice([i for i, size in enumerate(problem.counts) if is_new or size > 1])
    last, *classmates = np.flatnonzero(problem.codes == code)
    others = np.flatnonzero(problem.codes != code).tolist() + ([] if is_new else classmates)
    X, labels = _samples(problem, others)
    empty = State.empty(problem.m).widened(labels)
    before = empty.after(X, exact.pseudo_inverse(X) * empty.residual(X, labels))

    x, (label,) = _samples(problem, [last])
    after = update(before, x, label)
    grown = Problem(exact.entries(after.X), [*labels, label])
    G = after.in_order(grown.classes)
    return holds(_batch(grown) == G and optimality.exact_criterion(grown, G) == grown.k - 1)
