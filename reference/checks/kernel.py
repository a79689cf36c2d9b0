"""Checks of kernel LDA. Feature space is out of sight, so they read G off the scores.

The exact scores are rounded to float64 before they are compared. That costs eps / c_q, which is
less than any of these claims allows.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from scipy.spatial.distance import cdist

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Matrix
from reference.checks import checks, of_the_contract
from reference.checks.judging import repeats
from reference.checks.judging.verdicts import Judgement
from reference.checks.kernel_truth import DIGITS, Truth, kernel_of, new_samples, truth_of
from reference.checks.measures import best_reading
from reference.checks.penalized import any_ridge
from reference.checks.reported import first_order, must_answer, reported
from reference.constructions import kernel, ridge_rule, ulda
from reference.constructions.kernel import Dual, Kernel
from reference.constructions.penalized import Ridge
from reference.problems.problem import Problem
from reference.problems.study import Study
from reference.trials import outputs, relays
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, Refused, holds
from reference.trials.trial import Trial, real_array
from spec import Contract
from spec.chapters import kernel as claims

SMALL = 50
"""The most samples for the claims that solve again, or factor K in mpmath."""
RIDGE, EPSILON = 2.0**-6, 0.25


@dataclass(frozen=True)
class Fit:
    """An implementation's leading columns Z, and B with ``Z = T B`` for the exact scores T."""

    trial: Trial
    truth: Truth

    @cached_property
    def count(self) -> int:
        kept, q = self.trial.options.get("n_components"), len(self.truth.eigenvalues)
        return min(int(kept), q) if isinstance(kept, Integral) else q

    @cached_property
    def output(self) -> Floats:
        return outputs.on_training(self.trial, "transform")[:, : self.count]

    @cached_property
    def Z(self) -> Floats:
        return self.output - self.output.mean(axis=0)

    @cached_property
    def T(self) -> Floats:
        return self.truth.scores[: self.trial.problem.n]

    @cached_property
    def B(self) -> Floats:
        lengths = _lengths(self.T)
        return np.linalg.lstsq(self.T / lengths, self.Z, rcond=0)[0] / lengths[:, None]

    def measured(self, error: float, factor: float = 1.0, note: str = "") -> Measurement:
        return replace(first_order(error, self.truth.condition * factor), note=note)


def _fit(trial: Trial) -> Fit:
    def fit() -> Fit:
        outputs.on_training(trial, "transform")
        truth = truth_of(trial)
        truth.condition  # noqa: B018  Where it has none, nothing can be decided.
        return Fit(trial, truth)

    return trial.once("kernel fit", fit)


def _lengths(A: Floats) -> Floats:
    """Return those of the columns, with 1 for a column of zeros."""
    lengths = np.hypot.reduce(A, axis=0)
    return np.where(lengths > 0, lengths, 1)


@checks(claims.SUBSPACE)
@must_answer
def subspace(trial: Trial) -> Measurement:
    fit = _fit(trial)
    if fit.Z.shape[1] < fit.count:
        return fit.measured(1, note=f"transform returns {fit.Z.shape[1]} of {fit.count} columns")
    found, true = (np.linalg.qr(A / _lengths(A))[0] for A in (fit.Z, fit.T))
    return fit.measured(float(np.linalg.norm(found - true @ (true.T @ found), 2)))


@checks(claims.DIRECTIONS)
@must_answer
def directions(trial: Trial) -> Measurement:
    fit = _fit(trial)
    shares = fit.truth.eigenvalues / fit.truth.eigenvalues[0]
    gaps = shares[:, None] - shares[: fit.Z.shape[1]]
    return fit.measured(worst(*np.linalg.norm(gaps * fit.B / _lengths(fit.B), axis=0)))


@checks(claims.NORMALIZED)
@must_answer
def normalized(trial: Trial) -> Measurement:
    fit = _fit(trial)
    with np.errstate(all="ignore"):
        return fit.measured(abs(fit.B.T @ fit.B - np.eye(fit.Z.shape[1])).max(initial=0))


@checks(claims.EIGENVALUES)
@must_answer
def eigenvalues(trial: Trial) -> Measurement:
    if not trial.offers("eigenvalues_"):
        raise NotApplicable("the estimator has no eigenvalues_")
    fit, given = _fit(trial), real_array("eigenvalues_", trial.attribute("eigenvalues_"), (None,))
    true = fit.truth.eigenvalues[: fit.Z.shape[1]]
    if not 0 < len(true) <= len(given):
        return holds(False, f"there are {len(given)} eigenvalues for {len(true)} columns")
    error, convention = best_reading(given[: len(true)], true, "shares of the total")
    return replace(fit.measured(error / true[0]), convention=convention)


@checks(claims.NEW_SAMPLES)
@must_answer
def on_new_samples(trial: Trial) -> Measurement:
    fit, points = _fit(trial), new_samples(trial.problem)
    expected = fit.truth.scores[trial.problem.n :] @ fit.B + fit.output.mean(axis=0)
    errors = []
    for rows in (slice(None), slice(1), slice(-2, None)):
        found = outputs.at(trial, "transform", points[rows])[:, : fit.count]
        if found.shape != expected[rows].shape:
            return holds(False, "transform returns another number of columns for new samples")
        errors.append((abs(found - expected[rows]) / _lengths(fit.Z)).max(initial=0))
    return fit.measured(worst(*errors), fit.truth.reach(trial.unit))


@checks(claims.NEAREST_MEAN)
@must_answer
def nearest_mean(trial: Trial) -> Measurement:
    if not trial.offers("predict"):
        raise NotApplicable("the estimator has no predict")
    fit, problem = _fit(trial), trial.problem
    points = np.vstack([problem.floats, new_samples(problem)])
    Z, predicted = (outputs.at(trial, method, points) for method in ("transform", "predict"))
    Z = (Z - Z[: problem.n].mean(axis=0)) / _lengths(fit.Z).max(initial=1e-300)
    means = [Z[: problem.n][problem.codes == code].mean(axis=0) for code in range(problem.k)]
    distances = cdist(Z, means)
    excess = distances[np.arange(len(Z)), predicted] - distances.min(axis=1)
    return fit.measured(excess.max(), fit.truth.reach(trial.unit))


@checks(claims.RULE)
@must_answer
def rule(trial: Trial) -> Measurement:
    if not {"epsilon", "regularization"} <= set(trial.options):
        raise NotApplicable("the estimator takes no epsilon, or no regularization")
    _require_small(trial)
    other = trial.once("rule", lambda: trial.with_options(regularization=None, epsilon=EPSILON))
    truth = truth_of(other, 0.0)
    condition, found = truth.condition, reported(other, "regularization_")
    expected, eta_2 = trial.problem.once(("rule", truth.kernel), lambda: _wangs_rule(truth))
    note = f"lambda {found:.6g}, and the rule gives {mp.nstr(expected, 6)}"
    error = abs(found - expected) / max(found, expected)
    return replace(first_order(error, condition * (1 + eta_2**2) / eta_2), note=note)


def _wangs_rule(truth: Truth) -> tuple[linalg.Real, linalg.Real]:
    """Return lambda and eta_2, from ROLDA's construction on explicit features."""
    with mp.workdps(DIGITS):
        explicit = Problem(kernel.features(truth.dual.K), truth.problem.y)
        if explicit.ranks.between != truth.dual.pencil.rank:
            raise NotApplicable("rounded features do not have the kernel's rank(S_b)")
        sensitivity = ridge_rule.by_gram(explicit, ulda.canonical(explicit))
        if not sensitivity.eta_2:
            raise NotApplicable("the rule has no largest lambda")
        return sensitivity.rule(EPSILON), sensitivity.eta_2


@of_the_contract(claims.OPTIONS)
def options(trial: Trial, contract: Contract) -> Judgement:
    _require_small(trial)

    def judged() -> Iterator[Judgement]:
        for given, other in _variants(trial):
            how = "with " + ", ".join(f"{name}={value!r}" for name, value in given.items())
            with suppress(Refused):
                with suppress(NoAnswer):  # A crash fails below.
                    other.offers("fit")
                yield repeats.again(trial, other, contract, how, claims.OF_ONE_FIT, False)

    return repeats.worst_of(judged())


def _variants(trial: Trial) -> Iterator[tuple[dict[str, Any], Trial]]:
    X, ridge = trial.problem.floats, {"regularization": RIDGE}
    spread, size = (2.0 ** -int(np.frexp(x)[1]) for x in (X.var(axis=0).sum(), (X**2).sum(1).max()))
    own = kernel_of(trial)
    listed: list[dict[str, Any]] = [
        ridge,
        {"regularization": 0.0},
        {"gamma": 3 * spread, **ridge},
        {"kernel": "laplacian", "gamma": float(np.sqrt(spread / X.shape[1])), **ridge},
        {"kernel": "poly", "gamma": size, "degree": 2, "coef0": 0.5, **ridge},
        {"kernel": "linear", "regularization": RIDGE / spread},
        {"kernel": "linear", "regularization": 0.0},
        {"n_components": 1, **ridge},
        {"n_landmarks": len(X), **ridge},
    ]
    for given in listed:
        if set(given) <= set(trial.options):
            yield given, trial.with_options(**given)
    if set(given := {"kernel": "precomputed", **ridge}) <= set(trial.options):

        def values(points: Floats) -> Floats:
            with mp.workdps(DIGITS):
                found = own.values(exact.rational(points), exact.rational(X))
                return linalg.rounded(found).astype(points.dtype)

        other = trial.with_options(**given).behind(lambda model: relays.Converted(model, values))
        other.once("kernel", lambda: own)
        yield given, other


def _require_small(trial: Trial) -> None:
    repeats.require_small(trial)
    if trial.problem.n > SMALL:
        raise NotApplicable("this is tried on small data only")


@checks(claims.TRICK)
def trick(study: Study) -> Measurement:
    """``(x . z + 1)^2`` is the inner product of the features ``(x, 1) (x, 1)^T``."""
    problem = study.problem
    points = exact.entries(_with_others(study))[:, :3]
    points = points / (abs(points).max() or 1)  # The products must stay within float64.
    padded = np.column_stack([points, np.full(len(points), fmpq(1))])
    products = (padded[:, :, None] * padded[:, None]).reshape(len(points), -1)
    explicit = Problem(products[: problem.n], problem.y)
    if not explicit.ranks.between:
        raise NotApplicable("these features do not separate the classes")
    mu, A = any_ridge(replace(study, problem=explicit)), exact.rational(points)
    values = Kernel.of("poly", degree=2).values(A, exact.rational(points[: problem.n]))
    with mp.extradps(explicit.lost_digits):
        expected = _projected(explicit, exact.rational(products), Ridge(explicit, mu).directions())
        return Measurement(kernel.apart(Dual(problem, values, mu).scores(), expected))


@checks(claims.LINEAR)
def linear(study: Study) -> Measurement:
    problem, points = study.problem, _with_others(study)
    dual = Dual(problem, Kernel.of("linear").values(points, problem.X), fmpq(0))
    expected = _projected(problem, points, ulda.canonical(problem))
    return Measurement(kernel.apart(dual.scores(), expected))


@checks(claims.LANDMARKS)
def landmarks(study: Study) -> Measurement:
    problem = study.problem
    distinct = np.unique(problem.floats, axis=0, return_index=True)[1].tolist()
    study.random.shuffle(distinct)
    gamma = problem.n / exact.squared_norm(problem.H)
    values = Kernel.of("rbf", gamma).values(_with_others(study), problem.X)
    found, expected = (
        Dual(problem, K, fmpq(1, 64)).scores() for K in (kernel.nystroem(values, distinct), values)
    )
    return Measurement(kernel.apart(found, expected))


def _with_others(study: Study) -> fmpq_mat:
    """Return the samples, and two more that are seldom in their span."""
    X = study.problem.X
    scale = exact.number(abs(study.problem.floats).max())
    return exact.stacked(X, study.integers(2, X.ncols()) * scale)


def _projected(problem: Problem, points: fmpq_mat, G: Matrix) -> Matrix:
    centred = points - exact.ones(points.nrows(), 1) * problem.mean
    return linalg.rounded(centred * exact.rational(G))
