"""Checks of the classical statistics.

Moving X by eps ||X|| multiplies S_w by a matrix within eps kappa_w of the identity, and moves the
root of an eigenvalue lambda of ``S_w^-1 S_b`` by eps kappa_w (1 + sqrt(lambda)). So ``1 + lambda``
keeps its relative accuracy, and so do products of such terms.
"""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import Condition, worst
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Real
from reference.arithmetic.precision import Undecided
from reference.checks import checks
from reference.checks.measures import normwise
from reference.constructions import statistics
from reference.constructions.statistics import Analysis, Significance
from reference.problems.problem import Problem
from reference.trials.gaussian_readings import least_singular_value
from reference.trials.measurement import Measurement, NoAnswer, NotApplicable, holds
from reference.trials.trial import Trial
from spec import Claim
from spec.chapters import statistics as claims
from spec.tolerances import THRESHOLD, WIDEST_DECISIVE_BOUND

Errors = Iterator[tuple[str, Any]]
"""Each attribute's name, with its error."""
Compare = Callable[[Trial, Analysis], Errors]
SMALLEST_P = 1e-290
"""Below this a p-value may underflow."""


def compares(
    claim: Claim, conditioned: Callable[[Analysis], Condition]
) -> Callable[[Compare], Compare]:
    """Register a comparison. ``conditioned`` raises if the data does not define the statistic."""

    def register(compare: Compare) -> Compare:
        @wraps(compare)
        def check(trial: Trial) -> Measurement:
            problem = trial.problem
            analysis = _analysis(problem)
            condition = problem.once(claim.id, lambda: conditioned(analysis))
            try:
                with mp.extradps(statistics.lost_to_separation(problem)):
                    names, errors = zip(*compare(trial, analysis), strict=True)
            except NoAnswer as reason:
                # Where rounding hides a rank, another shape or NaN is a right answer.
                if _is_in_doubt(trial, condition):
                    raise Undecided(f"a rank is at rounding level, and {reason}") from reason
                return holds(False, str(reason))
            name = names[np.argmax([float(each) for each in errors])]
            return Measurement(min(worst(*errors), 1.0), condition, f"{name} is furthest off")

        checks(claim)(check)
        return compare

    return register


def _analysis(problem: Problem) -> Analysis:
    return problem.once("statistics", lambda: Analysis(problem))


def _is_in_doubt(trial: Trial, condition: Condition) -> bool:
    widest = condition.or_worse(trial.problem.span_condition)
    entitled = widest.equilibrated if trial.equilibrates else widest.normwise
    return THRESHOLD * trial.unit * entitled > WIDEST_DECISIVE_BOUND


def _within(analysis: Analysis, rows: Any = slice(None)) -> Condition:
    """Return kappa_w. If the features that vary are independent, their units do not matter."""
    problem, r = analysis.problem, analysis.r
    if not analysis.has_spread:
        raise NotApplicable("a direction separates classes without within-class scatter")
    D, varies = problem.float_deviations[rows], analysis.squares != 0
    least, exponent = least_singular_value(D, r)
    own = plain = float(problem.extremes.largest / mp.ldexp(least, exponent)) if least else np.inf
    if analysis.has_coefficients:
        sizes = abs(problem.floats[:, varies]).max(axis=0)
        least, exponent = least_singular_value(D[:, varies] / sizes, r)
        with np.errstate(all="ignore"):
            own = np.linalg.norm(problem.floats[:, varies] / sizes, 2) / np.ldexp(least, exponent)
    return Condition(plain, min(plain, float(own))).or_worse(problem.condition)


def _of_the_classes(analysis: Analysis) -> Condition:
    if not analysis.classes:
        raise NotApplicable("a class has a singular covariance")
    found = Condition()
    for code in range(analysis.problem.k):
        found = found.or_worse(_within(analysis, analysis.problem.codes == code))
    return found


def _of_the_coefficients(analysis: Analysis) -> Condition:
    if not analysis.has_coefficients:
        raise NotApplicable("the features that vary have a singular S_w")
    return _within(analysis)


def _of_the_features(analysis: Analysis) -> Condition:
    lengths = (exact.entries(analysis.problem.X) ** 2).sum(axis=0)
    ratios = [x / w for x, w in zip(lengths, analysis.squares, strict=True) if w]
    if not ratios:
        raise NotApplicable("no feature varies within a class")
    return normwise(mp.sqrt(linalg.real(max(ratios))))


@compares(claims.CORRELATIONS, lambda analysis: analysis.problem.condition)
def correlations(trial: Trial, _: Analysis) -> Errors:
    true = trial.problem.pencil.solved().correlations
    found = _numbers(trial, "canonical_correlations_", true.shape)
    yield "canonical_correlations_", worst(*abs(found - true))
    with np.errstate(all="ignore"):
        implied = 1 / np.sqrt(1 + 1 / _read(trial, "eigenvalues_", true.shape))
    yield "eigenvalues_", worst(*abs(implied - true))


@compares(claims.WILKS, _within)
def wilks(trial: Trial, analysis: Analysis) -> Errors:
    tests = analysis.wilks()
    q = len(tests)
    values, f, p = (_numbers(trial, f"wilks_{name}_", (q,)) for name in ("lambda", "f", "p"))
    df = _numbers(trial, "wilks_df_", (q, 2))
    for j, true in enumerate(tests):
        yield "wilks_lambda_", abs(values[j] - true.value) / max(true.value, SMALLEST_P)
        yield from _f_test("wilks", true, f[j], df[j], p[j])


@compares(claims.PILLAI, _within)
def pillai(trial: Trial, analysis: Analysis) -> Errors:
    true = analysis.pillai()
    V, f, p = (_numbers(trial, f"pillai_{name}_", ()).item() for name in ("trace", "f", "p"))
    yield "pillai_trace_", _relative(V, true.value, 1)
    yield from _f_test("pillai", true, f, _numbers(trial, "pillai_df_", (2,)), p)


@compares(claims.BOX, _of_the_classes)
def box(trial: Trial, analysis: Analysis) -> Errors:
    true, unit = analysis.box(), trial.problem.n * analysis.r
    M, chi2, df, p = (_numbers(trial, f"box_{x}_", ()).item() for x in ("m", "chi2", "df", "p"))
    yield "box_m_", _relative(M, true.value, unit)
    yield "box_chi2_", _relative(chi2, true.statistic, unit)
    yield from _tail("box", true, chi2, [df], p)


@compares(claims.FEATURES, _of_the_features)
def features(trial: Trial, analysis: Analysis) -> Errors:
    f, p = (_read(trial, f"feature_{name}_", (trial.problem.m,)) for name in ("f", "p"))
    df = _numbers(trial, "feature_df_", (2,))
    for j, true in enumerate(analysis.features()):
        if true is not None:
            _require_finite("feature_f_ or feature_p_", [f[j], p[j]])
            yield from _f_test("feature", true, f[j], df, p[j])


@compares(claims.COEFFICIENTS, _of_the_coefficients)
def coefficients(trial: Trial, analysis: Analysis) -> Errors:
    problem, varies = trial.problem, analysis.squares != 0
    shape, free = (problem.m, problem.ranks.between), problem.n - problem.k
    G = exact.rational(_numbers(trial, "coefficients_", shape))
    within, total = (A.transpose() * A / free for A in (problem.deviations * G, problem.project(G)))
    yield "coefficients_", abs(linalg.rounded(within) - linalg.eye(shape[1])).max()
    # With these eigenvalues on orthonormal columns, the trace is at its maximum.
    values = problem.pencil.solved().eigenvalues
    ratios = values / (1 - values)
    misfit = linalg.rounded(total - within) - linalg.diag(ratios)
    yield "coefficients_", abs(misfit).max() / (1 + ratios[0])
    yield "coefficients_", _stray(analysis, G, ratios)
    scaled = analysis.scaled(G)
    for kind, true in zip(("standardized", "structure"), scaled, strict=True):
        found = _read(trial, name := f"{kind}_coefficients_", shape)[varies]
        _require_finite(name, found)
        yield name, (abs(found - true[varies]) / (1 + abs(scaled[0]).max(axis=0))).max()


def _stray(analysis: Analysis, G: Any, ratios: Any) -> Real:
    """Return ``||S_b G - S_w G diag(ratios)||`` under ``S_t^+``, over ``1 + ratios[0]``.

    The trace is flat at its maximum, and would miss a small part outside the span.
    """
    problem = analysis.problem
    within = problem.deviations * G
    scores = problem.project(G) - within - within * exact.diagonal(map(exact.number, ratios))
    squared = exact.trace(problem.inverse.captured(scores)) / (problem.n - problem.k)
    return mp.sqrt(linalg.real(squared)) / (1 + ratios[0])


@checks(claims.UNDEFINED)
def undefined(trial: Trial) -> Measurement:
    analysis, places = _analysis(trial.problem), dict[str, Any]()
    if not analysis.has_spread:
        places |= dict.fromkeys(["wilks_f_", "wilks_p_", "pillai_f_", "pillai_p_"], ...)
    if not analysis.classes:
        places |= dict.fromkeys(["box_m_", "box_chi2_", "box_p_"], ...)
    if not analysis.has_coefficients:
        places |= dict.fromkeys(["coefficients_", "standardized_coefficients_"], ...)
    if (is_constant := analysis.squares == 0).any():
        places |= dict.fromkeys(["feature_f_", "feature_p_"], is_constant)
    if not places:
        raise NotApplicable("every statistic is defined")
    for name, where in places.items():
        shape = None if where is ... else where.shape
        if not np.isnan(_read(trial, name, shape)[where]).all():
            if _is_in_doubt(trial, Condition()):
                raise Undecided("a rank is at rounding level")
            return holds(False, f"{name} has a number where none is defined")
    return holds(bool(trial.attribute("notes_")), "notes_ does not say what is undefined")


def _f_test(name: str, true: Significance, f: float, df: Floats, p: float) -> Errors:
    yield f"{name}_f_", _relative(f, true.statistic, true.df[1] / true.df[0])
    yield from _tail(name, true, f, df, p)


def _tail(name: str, true: Significance, statistic: float, df: Any, p: float) -> Errors:
    """Near 0 a tail is steep, so it is held to the statistic that was reported."""
    yield f"{name}_df_", worst(*(_relative(a, b, 1) for a, b in zip(df, true.df, strict=True)))
    expected = mp.log(max(statistics.upper_tail(mp.mpf(statistic), true.df), SMALLEST_P))
    yield f"{name}_p_", abs(mp.log(max(p, SMALLEST_P)) - expected) / (1 - expected)


def _relative(found: float, true: Real, unit: Real) -> Real:
    return abs(mp.mpf(found) - true) / (unit + true)


def _read(trial: Trial, name: str, shape: tuple[int, ...] | None) -> Floats:
    """Return an attribute, which may hold NaN."""
    if (value := trial.attribute(name)) is None:
        raise NoAnswer(f"the estimator has no {name}")
    try:
        found = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise NoAnswer(f"{name} does not hold numbers") from error
    if shape not in (None, found.shape):
        raise NoAnswer(f"{name} has the shape {found.shape}, not {shape}")
    return found


def _numbers(trial: Trial, name: str, shape: tuple[int, ...]) -> Floats:
    _require_finite(name, found := _read(trial, name, shape))
    return found


def _require_finite(name: str, values: Any) -> None:
    if not np.isfinite(values).all():
        raise NoAnswer(f"{name} holds NaN or infinity")
