"""Checks of RLDA and penalised LDA.

Moving X by eps ||X|| moves ``T^(-1/2) H_b``, whose singular values are the c_j, by eps kappa_T.
Moving Omega by eps ||Omega|| multiplies it by a matrix within eps omega of the identity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Matrix, Real
from reference.arithmetic.precision import working
from reference.checks import checks
from reference.checks.diagonalization import outside_range
from reference.checks.measures import missing_share, weighted_stray
from reference.checks.reported import exactly, first_order, must_answer, reported
from reference.constructions import penalized, scatter, ulda
from reference.constructions.penalized import Penalized, Penalty, Ridge
from reference.problems.problem import Problem
from reference.problems.scores import Scores
from reference.problems.study import Study
from reference.trials.measurement import Measurement, holds
from reference.trials.trial import Trial, real_array
from spec.chapters import regularized as claims


@dataclass(frozen=True)
class Fit:
    """An implementation's first q directions, beside the exact problem that it was given."""

    trial: Trial
    truth: Penalized

    @cached_property
    def scores(self) -> Scores:
        return self.trial.scores.first(self.trial.problem.ranks.between)

    @cached_property
    def form(self) -> fmpq_mat:
        """``n G^T T G``."""
        G = self.scores.G
        return (
            self.scores.total + G.transpose() * self.truth.penalty_times(G) * self.trial.problem.n
        )

    @property
    def correlations(self) -> Matrix:
        return self.truth.pencil.solved().correlations

    def condition(self, correlation: Real = 1) -> Real:
        """``kappa_T / correlation + omega``."""
        problem, (norm, least) = self.trial.problem, self.truth.extremes()
        kappa = problem.extremes.largest / mp.sqrt(problem.n * least)
        return kappa / correlation + 1 + norm / least


def directions(fit: Fit) -> Measurement:
    c, lengths = fit.correlations, linalg.sqrt(abs(linalg.rounded(fit.form).diagonal()))
    along = fit.truth.pencil.solved().V.T @ linalg.rounded(fit.scores.class_sums)
    errors = [weighted_stray(c, j, along[:, j] / (length or 1)) for j, length in enumerate(lengths)]
    return first_order(worst(*errors, *c[len(lengths) :] / c[0]), fit.condition(c[0]))


def subspace(fit: Fit) -> Measurement:
    M, sums = fit.truth.pencil.M, fit.scores.class_sums
    missed = M - sums * exact.solve(fit.form, sums.transpose())
    squared_sines = fit.trial.once("penalized angle", lambda: exact.trace(exact.solve(M, missed)))
    return first_order(
        mp.sqrt(abs(linalg.real(squared_sines))), fit.condition(fit.correlations[-1])
    )


def normalized(fit: Fit) -> Measurement:
    residual = fit.form / fit.trial.problem.n - exact.identity(fit.scores.columns)
    return first_order(worst(*abs(linalg.rounded(residual)).ravel()), fit.condition())


def eigenvalues(fit: Fit) -> Measurement:
    given = real_array("eigenvalues_", fit.trial.attribute("eigenvalues_"), (None,))
    if len(given) < fit.scores.columns:
        return holds(False, f"there are {len(given)} eigenvalues for {fit.scores.columns} columns")
    c = fit.correlations
    true = np.append(c**2, [mp.zero] * len(given))[: len(given)]
    # Under a ridge far above the data, float64 has no numbers as small as the eigenvalues.
    scale = max(c[0] ** 2, np.finfo(np.float64).tiny)
    return first_order(worst(*abs(linalg.rounded([given])[0] - true) / scale), fit.condition(c[0]))


def with_ridge(trial: Trial) -> Fit:
    def fit() -> Fit:
        return Fit(trial, Ridge(trial.problem, reported(trial, "regularization_")))

    return exactly(trial, "ridge", fit)


def _with_penalty(trial: Trial) -> Fit:
    def fit() -> Fit:
        problem, own = trial.problem, trial.attribute("penalty")
        if own is not None:
            return Fit(trial, Penalty(problem, real_array("penalty", own, (problem.m, problem.m))))
        Omega = roughness(problem)
        return Fit(trial.with_options(penalty=Omega), Penalty(problem, Omega))

    return exactly(trial, "penalty", fit)


def roughness(problem: Problem) -> Floats:
    """Return ``D^T D`` for the second differences D, at about the size of S_t. It is exact."""
    D = np.diff(np.eye(problem.m), min(2, problem.m - 1), axis=0)
    exponent = int(np.frexp(np.ptp(problem.floats / 8, axis=0).max())[1])
    return np.ldexp(D.T @ D, np.clip(2 * exponent - 2, -900, 900))


def _measure(
    measure: Callable[[Fit], Measurement], fit: Callable[[Trial], Fit], trial: Trial
) -> Measurement:
    return measure(fit(trial))


for _claims, _fit in ((claims.RIDGE, with_ridge), (claims.PENALTY, _with_penalty)):
    for _claim, _each in zip(_claims, (directions, subspace, normalized, eigenvalues), strict=True):
        checks(_claim)(must_answer(partial(_measure, _each, _fit)))


@checks(claims.PENALTY_LEAST_NORM)
@must_answer
def least_norm(trial: Trial) -> Measurement:
    fit = _with_penalty(trial)
    assert isinstance(fit.truth, Penalty)
    G = fit.scores.G
    error = missing_share(fit.truth.inverse.captured(G), G.transpose() * G)
    return first_order(error, fit.condition(fit.correlations[-1]))


@checks(claims.RLDA_BY_SVD)
def by_svd(study: Study) -> Measurement:
    problem, ridge = study.problem, Ridge(study.problem, any_ridge(study))
    T = scatter.exact_scatter(problem)[0] + exact.identity(problem.m) * ridge.mu
    values = ridge.pencil.solved().eigenvalues
    routes = penalized.by_svd(problem, linalg.real(ridge.mu)), ridge.directions()
    return Measurement(worst(*(_eigenvector_error(problem, T, G, values) for G in routes)))


@checks(claims.TENDS_TO_ULDA)
def tends_to_ulda(study: Study) -> Measurement:
    problem, mu = study.problem, any_ridge(study)
    limit, S_t = problem.pencil.solved(), scatter.exact_scatter(problem)[0]
    t = linalg.svd(scatter.factors(problem).total)[1][problem.ranks.total - 1] ** 2
    shares = Ridge(problem, mu).pencil.solved().eigenvalues / limit.eigenvalues
    errors = [max(shares) - 1, t / (t + linalg.real(mu)) - min(shares)]

    # This ridge splits a tie in the last digit, so its eigenvectors need all the digits twice.
    vanishing = Ridge(problem, mp.ldexp(1, mp.mag(t) - mp.prec))
    with working(2 * mp.dps):
        G = vanishing.directions()
    lengths = G.T @ G
    for i, j in (pair for tie in limit.blocks for pair in combinations(tie, 2)):
        errors.append(max(abs(lengths[i, j]), lengths[i, i] - lengths[j, j]) / lengths[j, j])
    errors.append(outside_range(Scores(problem, exact.rational(G))))
    return Measurement(worst(_eigenvector_error(problem, S_t, G, limit.eigenvalues), *errors))


@checks(claims.WITHIN_CLASS)
def within_class(study: Study) -> Measurement:
    problem, m, mu = study.problem, study.problem.m, any_ridge(study)
    D = study.integers(study.random.randint(1, m), m)
    penalty = Penalty(problem, D.transpose() * D * mu)
    G, values = penalty.directions(), penalty.pencil.solved().eigenvalues
    S_t, S_b, S_w = scatter.exact_scatter(problem)
    between, within = (linalg.rounded(S * exact.rational(G)) for S in (S_b, S_w + penalty.Omega))
    return Measurement(
        worst(
            linalg.norm(between * (1 - values) - within * values) / linalg.norm(between),
            _eigenvector_error(problem, S_t + penalty.Omega, G, values),
            linalg.distance(
                Penalty(problem, exact.identity(m) * mu).directions(),
                Ridge(problem, mu).directions(),
            ),
            linalg.distance(Penalty(problem, fmpq_mat(m, m)).directions(), ulda.canonical(problem)),
        )
    )


def any_ridge(study: Study) -> fmpq:
    """Return a power of two from a millionth of ``trace(S_t)`` to some times it."""
    trace = linalg.real(exact.squared_norm(study.problem.H) / study.problem.n)
    return fmpq(2) ** (int(mp.mag(trace)) + study.random.randint(-20, 4))


def _eigenvector_error(problem: Problem, T: fmpq_mat, G: Matrix, values: Matrix) -> float:
    """Return the residuals of ``T^+ S_b G = G diag(values)`` and ``G^T T G = I``."""
    rational, S_b = exact.rational(G), scatter.exact_scatter(problem)[1]
    mapped = linalg.rounded(exact.solve(T, S_b * rational))
    form = linalg.rounded(rational.transpose() * T * rational)
    return worst(linalg.distance(mapped, G * values), linalg.norm(form - linalg.eye(len(form))))
