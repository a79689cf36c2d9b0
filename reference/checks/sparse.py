"""Checks of the sparse ULDA chapter."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.basis_pursuit import Optimum
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix, Real
from reference.arithmetic.precision import Undecided
from reference.checks import checks
from reference.checks.judging.verdicts import Verdict, weigh_trial
from reference.checks.measures import missing_share
from reference.checks.optimality import solution_error
from reference.checks.ulda import whitening_error
from reference.constructions import sparse, ulda
from reference.constructions.directions import negligible
from reference.problems.problem import Problem
from reference.problems.scores import Scores
from reference.problems.study import Study
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.trials.trial import Trial, call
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
    iteration = sparse.Bregman(problem, study.digits, mu, *_step_sizes(study))
    iterate = next(islice(iteration, study.random.randint(0, 20), None))
    error = whitening_error(problem, iterate.scalings) / mp.sqrt(problem.ranks.between)
    return Measurement(worst(0, (error - iterate.orthogonality_bound) / max(1, error)))


@checks(claims.CONVERGENCE)
def convergence(study: Study) -> Measurement:
    problem = study.problem
    dense = sparse.dense_columns(problem, study.digits)
    mu, (delta, tau) = _mu(study, dense), _step_sizes(study)
    optima = sparse.penalised(problem, dense, mu, delta)
    if not _are_minimisers(problem, optima, dense, mu, delta):
        return holds(False, "the limit is not the minimiser")
    G = linalg.rounded(np.column_stack([optimum.g for optimum in optima]))
    V = linalg.rounded(np.column_stack([optimum.prices for optimum in optima]))
    iteration = sparse.Bregman(problem, study.digits, mu, delta, tau)
    iterates = list(islice(iteration, ITERATIONS))

    radius = 2 * mp.sqrt(linalg.real(delta / tau)) * linalg.norm(iteration.start - V)
    excesses = []
    for k, iterate in enumerate(iterates, start=1):
        shrunk = _shrunk(iterate.V, linalg.real(mu), linalg.real(delta))
        # G^k is within delta tau ||G^k - G_mu|| of that, since S_mu stretches no distance.
        distance = linalg.norm(iterate.scalings - G) * linalg.real(1 - delta * tau)
        excesses += [x - radius / (k + 1) for x in (linalg.norm(shrunk - G), distance)]
    at_limit = iteration.step(V)
    return Measurement(
        worst(
            *(excess / linalg.norm(G) for excess in excesses),
            _departure(problem, iterates, dense, mu, delta, tau),
            linalg.distance(at_limit.V, V),
            linalg.distance(at_limit.scalings, G),
        )
    )


@checks(claims.EXACT_PENALTY)
def exact_penalty(study: Study) -> Measurement:
    problem, (delta, _) = study.problem, _step_sizes(study)
    dense, constraints = sparse.dense_columns(problem, study.digits), sparse.SameScores(problem)
    least = [abs(constraints.least_l1(g).g).sum() for g in dense]
    mu, columns = abs(dense).max(), dense
    for _ in range(GROWTHS):
        optima = sparse.penalised(problem, columns, mu, delta)
        columns = np.array([optimum.g for optimum in optima])
        if abs(columns).sum(axis=1).tolist() == least:
            later = [optimum.g for optimum in sparse.penalised(problem, dense, 7 * mu, delta)]
            # A minimiser of least l1 norm has the least Frobenius norm among those.
            is_minimal = _are_minimisers(problem, optima, dense, mu, delta)
            return holds(is_minimal and np.array_equal(later, columns))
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


@checks(claims.ANY_ROTATION)
def any_rotation(study: Study) -> Measurement:
    problem, q = study.problem, study.problem.ranks.between
    Z, other = study.orthonormal(q, q), study.orthonormal(q, q)
    dense, H = ulda.by_gram(problem, study.digits), linalg.rounded(problem.H)
    G, rival = (sparse.least_l1(problem, study.digits, each) for each in (Z, other))
    proofs = sparse.certificates(problem, exact.rational(dense @ Z))
    slopes = (H @ dense).T @ linalg.rounded(np.column_stack([proof.dual for proof in proofs]))
    return Measurement(
        worst(
            whitening_error(problem, G),
            linalg.distance(H @ G, H @ dense @ Z),
            abs((slopes * Z).sum() / abs(G).sum() - 1),
            (slopes * other).sum() / abs(rival).sum() - 1,
        )
    )


@checks(claims.NO_LARGER)
def no_larger(trial: Trial) -> Measurement:
    problem = trial.problem
    scores, own = trial.scores.first(problem.ranks.between), _without_rotation(trial)
    fixed = own or Scores(problem, exact.rational(ulda.canonical(problem)))
    fixed, constraints = fixed.first(scores.columns), sparse.SameScores(problem)
    minima = [constraints.least_l1(g).g for g in exact.entries(fixed.G).T]
    norm, least = (
        _at_unit_variance(scores, exact.entries(scores.G).T),
        _at_unit_variance(fixed, minima),
    )
    note = f"l1 norm {mp.nstr(norm, 9)}, and the fixed rotation's is {mp.nstr(least, 9)}"
    found = Measurement(worst(0, 1 - least / (norm or 1)), problem.span_condition, note)
    if own:
        return found
    # Rounding turns two eigenvectors by the inverse of their gap.
    c = problem.pencil.solved().correlations
    gap = min(c[:-1] - c[1:], default=c[-1])
    if gap > negligible():
        return replace(found, condition=problem.condition.times(1 / min(gap, c[-1])))
    if weigh_trial(claims.NO_LARGER, found, trial).verdict is Verdict.FAIL:
        raise Undecided("eigenvalues tie, so the fixed rotation is a convention")
    return found


def _without_rotation(trial: Trial) -> Scores | None:
    """Return None if there is no such option, or the model cannot be fitted again."""
    if "rotate" in trial.options:
        with suppress(NotApplicable):
            return trial.once("fixed", lambda: trial.with_options(rotate=False)).scores
    return None


def _at_unit_variance(scores: Scores, columns: Iterable[Matrix]) -> Real:
    """Return the l1 norm of columns with these scores, once each has variance 1."""
    spreads = linalg.sqrt(linalg.rounded(scores.total / scores.problem.n).diagonal())
    norms = (linalg.real(abs(g).sum()) for g in columns)
    return mp.fsum(norm / spread for norm, spread in zip(norms, spreads, strict=True) if spread)


def _optima(trial: Trial) -> list[Optimum]:
    def solve() -> list[Optimum]:
        constraints = sparse.SameScores(trial.problem)
        return [constraints.least_l1(g) for g in exact.entries(trial.scores.G).T]

    return trial.once("least l1", solve)


def _departure(
    problem: Problem, iterates: list[sparse.Iterate], dense: Matrix, *parameters: fmpq
) -> float:
    """Return how far any G^k or V^k is from Zhang and Chu 2013, equation 12.

    The rate is too slack to tell a wrong G^k within a few steps. ``U_1 U_1^T`` is ``H^+ H``, and
    ``U_1 Sigma_t^-1 P_1`` is the dense solution.
    """
    mu, delta, tau = map(linalg.real, parameters)
    projector, solution = linalg.rounded(_projector(problem)), linalg.rounded(dense.T)
    previous = extrapolated = solution * tau
    errors = []
    for k, iterate in enumerate(iterates):
        G = _shrunk(extrapolated, mu, delta)
        V = extrapolated - (linalg.long_product(projector, G) - solution) * tau
        errors += [linalg.norm(x) / linalg.norm(V) for x in (iterate.scalings - G, iterate.V - V)]
        previous, extrapolated = V, V + (V - previous) * (mp.mpf(k) / (k + 3))
    return worst(*errors)


def _are_minimisers(
    problem: Problem, optima: list[Optimum], dense: Matrix, mu: fmpq, delta: fmpq
) -> bool:
    """Whether each g has its scores, and is ``delta S_mu(v)`` for a v in the range of S_t."""
    G, V = np.array([each.g for each in optima]), np.array([each.prices for each in optima])
    return (
        np.array_equal(G, _shrunk(V, mu, delta))
        and problem.H * exact.rational(G.T) == problem.H * exact.rational(dense.T)
        and exact.rational(V) * _projector(problem) == exact.rational(V)
    )


def _projector(problem: Problem) -> fmpq_mat:
    return exact.pseudo_inverse(problem.H) * problem.H


def _shrunk(V: Matrix, mu: Real, delta: Real) -> Matrix:
    """Return ``delta sign(V) max(|V| - mu, 0)``, of rationals or of reals."""
    return np.where(abs(V) > mu, np.where(V > 0, V - mu, V + mu), V * 0) * delta


def _step_sizes(study: Study) -> tuple[fmpq, fmpq]:
    """Return any delta and tau with ``0 < delta < 1`` and ``0 < tau < 1 / delta``."""
    delta, product = (fmpq(study.random.randint(1, 31), 32) for _ in range(2))
    return delta, product / delta


def _mu(study: Study, dense: Matrix) -> fmpq:
    return abs(dense).max() * fmpq(2) ** study.random.randint(-4, 2)
