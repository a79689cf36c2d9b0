"""Checks of estimators with an l1 penalty.

An iteration is allowed far more than rounding, so float64 will do once the class means are exact.
Each direction is judged against what the estimator's own earlier ones have left, so that neither
their errors nor their choice among stationary points count against it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from reference.arithmetic import exact
from reference.arithmetic.conditioning import Condition
from reference.arithmetic.float_types import Floats
from reference.checks import checks
from reference.checks.judging import repeats
from reference.checks.reported import NOT_REPORTED, must_answer, reported
from reference.problems.problem import Problem
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds, worst_of
from reference.trials.trial import Trial, real_array
from spec import Claim
from spec.chapters import lasso as claims

Parts = Callable[[Trial], Iterator[Measurement]]

TIE = 1e-3
"""Singular values this close to the largest may lend their vectors to the start."""


@dataclass(frozen=True)
class Standardised:
    """The features that vary, each over a deviation. ``Z^T Z`` is their S_t, and ``B^T B`` S_b."""

    varying: NDArray[np.intp]
    deviations: Floats
    Z: Floats
    B: Floats
    rho: float


@dataclass(frozen=True)
class Stage:
    """One direction, and the B_j that the earlier ones have left."""

    index: int
    B: Floats
    b: Floats
    """At unit length. It is zero for the first direction that the estimator lacks."""
    condition: float

    def beyond(self, slack: float, error: float, note: str, factor: float = 1.0) -> Measurement:
        # Like any bound of first order, this one says nothing of errors above 1.
        excess, condition = np.clip(error - slack, 0, 1), self.condition * factor
        words = f"direction {self.index + 1} {note}" if excess else ""
        return Measurement(excess, Condition(condition, condition), words)


def of_each_direction(claim: Claim) -> Callable[[Parts], Parts]:
    """Register a check that yields any number of measurements."""

    def register(parts: Parts) -> Parts:
        def check(trial: Trial) -> Measurement:
            with np.errstate(all="ignore"):
                return worst_of([holds(True), *parts(trial)][::-1])

        checks(claim)(must_answer(check))
        return parts

    return register


@of_each_direction(claims.FISHER_STATIONARY)
def fisher_stationary(trial: Trial) -> Iterator[Measurement]:
    """``B^T B b = nu b + (alpha d / 2) s``, where the product with b gives nu."""
    for stage in _stages(trial, within=True):
        if stage.b.any():
            B, b = stage.B / np.linalg.norm(stage.B, 2), stage.b
            gradient, threshold = B @ b @ B, _parameter(trial, "alpha") / 2
            nu = max(gradient @ b - threshold * abs(b).sum(), 0)
            error = np.linalg.norm(_residuals(gradient - nu * b, b, threshold))
            yield stage.beyond(claims.SLACK, float(error), "is not a stationary point")


@of_each_direction(claims.FISHER_ASCENT)
def fisher_ascent(trial: Trial) -> Iterator[Measurement]:
    for stage in _stages(trial, within=True):
        _, s, Vt = np.linalg.svd(stage.B, full_matrices=False)
        alpha, tied = _parameter(trial, "alpha"), s >= (1 - TIE) * s[0]
        # No unit vector in the span of some rows has an entry longer than their column.
        start = (s[tied][-1] / s[0]) ** 2 - alpha * np.linalg.norm(Vt[tied], axis=0).sum()
        found = np.square(stage.B @ stage.b / s[0]).sum() - alpha * abs(stage.b).sum()
        note = "is worse than the start" if stage.b.any() else "is missing, and beats zero"
        yield stage.beyond(claims.SLACK, start - found, note)


@of_each_direction(claims.FISHER_NORMALIZED)
def fisher_normalized(trial: Trial) -> Iterator[Measurement]:
    n, k, data = trial.problem.n, trial.problem.k, _standardised(trial.problem, within=True)
    squares = np.square(_loadings(trial, data)).sum(axis=0)
    error, divisor = min(
        (abs(squares[squares > 0] * n / value - 1).max(initial=0), name)
        for name, value in (("n", n), ("n - 1", n - 1), ("n - k", n - k))
    )
    condition = Condition(data.rho, data.rho)
    yield Measurement(min(error, 1), condition, convention=f"divisor: {divisor}")


@of_each_direction(claims.FISHER_UNPENALIZED)
def fisher_unpenalized(trial: Trial) -> Iterator[Measurement]:
    other = _without_penalty(trial)
    yield from fisher_stationary(other)
    yield from fisher_ascent(other)


@of_each_direction(claims.SCORING_STATIONARY)
def scoring_stationary(trial: Trial) -> Iterator[Measurement]:
    for stage in _stages(trial, within=False):
        if stage.b.any():
            yield _scoring_residual(trial, stage, _penalty(trial, stage))


@of_each_direction(claims.SCORING_COMPLETE)
def scoring_complete(trial: Trial) -> Iterator[Measurement]:
    """For any s of B's columns, ``||B^T t||_inf`` is at least their least gain over sqrt(s)."""
    for stage in _stages(trial, within=False):
        if stage.b.any():
            yield stage.beyond(0, 0, "")
            continue
        rank, lengths = trial.problem.ranks.between - stage.index, np.linalg.norm(stage.B, axis=0)
        longest = stage.B[:, np.argsort(-lengths)]
        subsets = (longest[:, : rank * 2**i] for i in range(len(lengths).bit_length() + 1))
        bound = max(
            np.linalg.svd(A, compute_uv=False)[rank - 1] / np.sqrt(A.shape[1]) for A in subsets
        )
        excess = (bound - _penalty(trial, stage)) / lengths.max()
        yield stage.beyond(claims.SLACK, excess, "is missing, and zero is not a stationary point")


@of_each_direction(claims.SCORING_UNPENALIZED)
def scoring_unpenalized(trial: Trial) -> Iterator[Measurement]:
    other, problem = _without_penalty(trial), trial.problem
    Z, ridge = _standardised(problem, within=False).Z, _parameter(other, "ridge")
    _, s, Vt = np.linalg.svd(Z, full_matrices=False)
    whitening = (Vt.T / np.sqrt(s**2 + ridge))[:, : problem.ranks.total]
    for stage in _stages(other, within=False):
        found = 0.0
        if stage.b.any():
            yield _scoring_residual(other, stage, 0)
            found = np.square(stage.B @ stage.b).sum() / (np.square(Z @ stage.b).sum() + ridge)
        lack = 1 - found / np.linalg.norm(stage.B @ whitening, 2) ** 2
        yield stage.beyond(claims.SHORTFALL, lack, "is not the strongest that is left")


@checks(claims.SCORING_PENALTY)
def scoring_penalty(trial: Trial) -> Measurement:
    """The other claims take the reported penalties on trust."""
    alpha = trial.options.get("alpha")
    if not (isinstance(alpha, Real) and float(alpha) > 0):
        raise NotApplicable("the estimator has no positive alpha")
    penalties = _penalties(trial)
    # A direction that was never found may be listed without a penalty.
    if not penalties[: np.count_nonzero(trial.G.any(axis=0))].all():
        return holds(False, f"alpha is {alpha}, and a direction has no penalty")
    repeats.require_small(trial)
    halved = _penalties(trial.with_options(alpha=float(alpha) / 2))[0]
    note = f"the first penalty is {penalties[0]:g}, and {halved:g} with half the alpha"
    return holds(halved < penalties[0], note)


@checks(claims.COLUMNS)
def column_count(trial: Trial) -> Measurement:
    count, k = np.count_nonzero(trial.G.any(axis=0)), trial.problem.k
    return holds(int(count) < k, f"{count} directions for {k} classes")


@checks(claims.CONSTANTS)
def constants(trial: Trial) -> Measurement:
    X = trial.problem.floats
    if not (is_constant := (X[0] == X).all(axis=0)).any():
        raise NotApplicable("no feature is constant")
    G = abs(trial.G[:, trial.G.any(axis=0)])
    return Measurement((G[is_constant] / G.max(axis=0)).max(initial=0))


def _scoring_residual(trial: Trial, stage: Stage, penalty: float) -> Measurement:
    """The loss along b is least at the length ``(||B b|| - lambda ||b||_1) / b^T A b``."""
    Z, B, b = _standardised(trial.problem, within=False).Z, stage.B, stage.b
    curved, fit = Z @ b @ Z + _parameter(trial, "ridge") * b, np.linalg.norm(B @ b)
    gain = fit - penalty * abs(b).sum()
    if not (gain > 0 and curved @ b > 0):
        return stage.beyond(0, 1, "does no better than zero at any length")
    length = gain / (curved @ b)
    residuals = _residuals(B @ b @ B / fit - length * curved, b, penalty)
    error = residuals.max() / np.linalg.norm(B, axis=0).max()
    return stage.beyond(claims.SLACK, error, "is not a stationary point", 1 + length * abs(b).sum())


def _residuals(gradient: Floats, b: Floats, penalty: float) -> Floats:
    """Return each entry's distance from the nearest subgradient of ``penalty ||b||_1``."""
    nearest = np.where(b == 0, gradient.clip(-penalty, penalty), penalty * np.sign(b))
    return abs(gradient - nearest)


def _stages(trial: Trial, within: bool) -> Iterator[Stage]:
    """Columns beyond rank(S_b) are free, and n_components may ask for fewer."""
    data = _standardised(trial.problem, within)
    loadings, wanted = _loadings(trial, data), trial.options.get("n_components")
    columns = [b / abs(b).max() for b in loadings.T if b.any()] + [np.zeros(len(loadings))]
    rank = trial.problem.ranks.between
    count = min(rank, int(wanted)) if isinstance(wanted, Integral) else rank
    B, least = data.B, np.inf
    for index, column in enumerate(columns[:count]):
        b = column / (np.linalg.norm(column) or 1)
        least = min(least, float(np.linalg.norm(B, 2)))
        if not least > data.rho * np.finfo(np.float64).eps:
            # Rounding is all that is left, so nothing can be told of this direction.
            yield Stage(index, np.ones_like(B), b, 1 / np.finfo(np.float64).eps)
            return
        yield Stage(index, B, b, max(data.rho / least, 1))
        if not (fit := float(np.linalg.norm(B @ b))):
            return
        t, least = B @ b / fit, min(least, fit)
        B = B - np.outer(t, t @ B)


def _loadings(trial: Trial, data: Standardised) -> Floats:
    return trial.G[data.varying] * data.deviations[:, None]


def _standardised(problem: Problem, within: bool) -> Standardised:
    def build() -> Standardised:
        varying = np.flatnonzero((problem.floats[0] != problem.floats).any(axis=0))
        # Powers of two, so that no square overflows and nothing is rounded.
        exponents = np.frexp(abs(problem.floats[:, varying]).max(axis=0))[1]
        X = np.ldexp(problem.floats[:, varying], -exponents)
        H = X - X[0]
        H -= H.mean(axis=0)
        spread = np.ldexp(problem.float_deviations[:, varying], -exponents) if within else H
        if not (lengths := np.linalg.norm(spread, axis=0)).all():
            raise NotApplicable("a feature differs between the classes and within none of them")
        units = np.array([fmpq(2) ** int(each) for each in exponents])
        means = (exact.entries(problem.centred_means)[:, varying] / units).astype(np.float64)
        B = means * np.sqrt(problem.counts)[:, None] / lengths
        rho = float(np.linalg.norm(X / lengths))
        deviations = np.ldexp(lengths / np.sqrt(problem.n), exponents)
        return Standardised(varying, deviations, H / lengths, B, rho)

    return problem.once(("standardised for a lasso", within), build)


def _parameter(trial: Trial, name: str) -> float:
    """An estimator is held to a number that it was given, whatever it reports."""
    given = trial.options.get(name)
    value = float(given) if isinstance(given, Real) else reported(trial, f"{name}_")
    if not value >= 0:
        raise NoAnswer(f"the estimator's {name} is {value}")
    return value


def _penalty(trial: Trial, stage: Stage) -> float:
    values = _penalties(trial)
    return float(values[min(stage.index, len(values) - 1)])


def _penalties(trial: Trial) -> Floats:
    if (given := trial.attribute("penalties_")) is None:
        raise NoAnswer(NOT_REPORTED + "penalties_")
    values = real_array("penalties_", np.atleast_1d(given), (None,))
    if not values.size or values.min() < 0:
        raise NoAnswer("penalties_ is empty or negative")
    return values


def _without_penalty(trial: Trial) -> Trial:
    if "alpha" not in trial.options:
        raise NotApplicable("the estimator takes no alpha")
    repeats.require_small(trial)
    return trial.once("no l1 penalty", lambda: trial.with_options(alpha=0))
