"""The ways in which libraries estimate a Gaussian model, and each one's condition number."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from flint import arb, arb_mat, fmpq
from mpmath import mp

from reference.arithmetic import balls, exact, linalg
from reference.arithmetic.conditioning import Condition
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Matrix
from reference.constructions import covariances, singular, subspaces
from reference.constructions.covariances import Covariance
from reference.constructions.densities import Densities, Gaussians, NoDensity
from reference.constructions.gaussian import Shrinkage, estimates, frequencies
from reference.problems.problem import Problem

LIMIT = "the limit of S + e S_t"
PSEUDO_INVERSES = "each class's pseudo-inverse"
RULES = (LIMIT, PSEUDO_INVERSES, *subspaces.NAMES)
BITS = 80
"""Of a truth that is compared with float64."""
LIMIT_BITS = 112
APPROACH_BITS = 24
"""An implementation of the limit may stop at an e this large."""

FEATURES = {True: "standardised", False: "raw"}


@dataclass(frozen=True)
class Settings:
    """What an estimator's parameters ask for."""

    priors: tuple[fmpq, ...]
    shrinkage: Shrinkage
    reg_param: fmpq
    may_ignore_reg_param: bool


@dataclass(frozen=True, eq=False)
class Reading:
    """One defensible model for the settings."""

    model: Densities
    estimate: str
    pooling: str = ""
    """Empty if counts and priors agree, or nothing is pooled."""
    rule: str = ""
    """How it gets around a singular covariance. Empty if there is none."""
    approach: Densities | None = None
    """If the model is a limit, the one for ``e = 2^-APPROACH_BITS``."""
    known_condition: float | None = None

    @cached_property
    def condition(self) -> Condition:
        """kappa_w."""
        if not isinstance(self.model, Gaussians):
            assert self.known_condition is not None
            return Condition(self.known_condition, self.known_condition)
        model = self.model
        first, *others = (
            model.problem.once(S, partial(_condition, model, S)) for S in model.covariances
        )
        for other in others:
            first = first.or_worse(other)
        return first


Readings = Callable[[Problem, Settings], Iterator[Reading]]


def linear(problem: Problem, settings: Settings) -> Iterator[Reading]:
    """Yield the models with a shared covariance, the commonest first."""
    try:
        for S, estimate, pooling in _shared(problem, settings):
            yield Reading(Gaussians(problem, [S]), estimate, pooling)
        return
    except NoDensity:
        if any(S.ridge):
            raise
    unshrunk, span = replace(settings, shrinkage=None), subspaces.span_of_samples(problem)
    condition = _deviations_condition(problem, problem.float_deviations, problem.ranks.within)
    for S, estimate, pooling in _shared(span.problem, unshrunk):
        yield _limit(span, [S], estimate, pooling, condition)
    for each in subspaces.named(problem):
        with suppress(NoDensity):
            inner = each.restriction.problem
            for S, estimate, pooling in _shared(inner, unshrunk):
                model = singular.Restricted(each.restriction, Gaussians(inner, [S]))
                yield Reading(model, estimate, pooling, each.name, known_condition=each.condition)


def quadratic(problem: Problem, settings: Settings) -> Iterator[Reading]:
    """Yield the models with a covariance a class, the commonest first."""
    try:
        for own, estimate in _own(problem, settings):
            yield Reading(Gaussians(problem, own), estimate)
        return
    except NoDensity:
        if any(any(S.ridge) for S in own):
            raise
    unshrunk = replace(settings, shrinkage=None, reg_param=fmpq(0))
    span, D = subspaces.span_of_samples(problem), problem.float_deviations
    ranks = [S.rank for S in covariances.of_classes(problem)]
    condition = max(
        _deviations_condition(problem, D[problem.codes == code], rank)
        for code, rank in enumerate(ranks)
    )
    for own, estimate in _own(span.problem, unshrunk):
        yield _limit(span, own, estimate, "", condition)
    for own, estimate in _own(problem, unshrunk) if all(ranks) else ():
        model = singular.PseudoInverses(problem, own)
        yield Reading(model, estimate, "", PSEUDO_INVERSES, known_condition=condition**2)


def _shared(problem: Problem, settings: Settings) -> Iterator[tuple[Covariance, str, str]]:
    """Yield each estimate of a shared covariance, its name, and how it is pooled."""
    n, k, counts = problem.n, problem.k, frequencies(problem)
    poolings = {"": counts}
    if list(settings.priors) != counts:
        poolings = {"by counts": counts, "by priors": list(settings.priors)}
    for estimate, parts in _estimates(problem, settings.shrinkage):
        for pooling, shares in poolings.items():
            divisors = {"n": shares, "n - k": [s * fmpq(n, max(n - k, 1)) for s in shares]}
            divisors["n_i - 1"] = [s * u for s, u in zip(shares, _unbiasing(problem), strict=True)]
            for divisor, factors in divisors.items():
                key = settings.shrinkage, estimate, *factors
                S = problem.once(key, partial(covariances.pooled, parts, factors))
                yield S, f"divisor {divisor}{estimate}", pooling
    if settings.shrinkage == "auto":
        S = covariances.pooled(estimates(problem, None), counts)
        for standardise, features in FEATURES.items():
            once = problem.once(features, partial(covariances.ledoit_wolf, S, standardise))
            for divisor, factor in {"n": fmpq(1), "n - k": fmpq(n, max(n - k, 1))}.items():
                estimate = f"divisor {divisor}, pooled Ledoit-Wolf on {features} features"
                yield once.times(factor), estimate, next(iter(poolings))


def _own(problem: Problem, settings: Settings) -> Iterator[tuple[list[Covariance], str]]:
    """Yield each estimate of the classes' covariances, and its name."""
    shares = {"": settings.reg_param}
    if settings.reg_param and settings.may_ignore_reg_param:
        shares[", reg_param ignored"] = fmpq(0)
    for estimate, parts in _estimates(problem, settings.shrinkage):
        divisors = {"n_i": [fmpq(1)] * problem.k, "n_i - 1": _unbiasing(problem)}
        for divisor, factors in divisors.items():
            for remark, share in shares.items():
                key = "own", settings.shrinkage, estimate, divisor, share
                own = problem.once(key, partial(_regularised, parts, factors, share))
                yield own, f"divisor {divisor}{estimate}{remark}"


def _regularised(parts: list[Covariance], factors: list[fmpq], share: fmpq) -> list[Covariance]:
    return [S.times(factor).towards(1, share) for S, factor in zip(parts, factors, strict=True)]


def _limit(
    span: subspaces.Restriction,
    estimated: list[Covariance],
    estimate: str,
    pooling: str,
    condition: float,
) -> Reading:
    model, approach = (
        span.whole.once((bits, *estimated), partial(singular.widened, span, estimated, bits))
        for bits in (LIMIT_BITS, APPROACH_BITS)
    )
    return Reading(model, estimate, pooling, LIMIT, approach, condition)


def _deviations_condition(problem: Problem, D: Floats, rank: int) -> float:
    """Return kappa or, if larger, ``||X||`` over D's smallest nonzero singular value."""
    if not rank:
        return problem.condition.normwise
    smallest, exponent = least_singular_value(D, rank)
    ratio = problem.extremes.largest / mp.ldexp(smallest, exponent) if smallest else mp.inf
    return max(problem.condition.normwise, float(ratio))


def least_singular_value(D: Floats, rank: int) -> tuple[float, int]:
    """Return s and e, where float64 finds ``s 2^e`` for the last one that is not zero."""
    exponent = int(np.frexp(abs(D).max())[1])
    return np.linalg.svd(np.ldexp(D, -exponent), compute_uv=False)[rank - 1], exponent


def is_tame(problem: Problem, S: Covariance) -> bool:
    """Whether a covariance is plainly nonsingular once each feature has its own unit."""
    if S.rank < problem.m:
        return False
    spreads = linalg.sqrt(map(linalg.real, S.variances))
    scaling = arb_mat(exact.diagonal(1 / exact.number(spread) for spread in spreads))
    correlations = balls.array(scaling * arb_mat(S.matrix) * scaling).astype(float)
    return are_tame(correlations, abs(problem.floats).max(axis=0) / spreads)


def are_tame(correlations: Floats, sizes: Matrix) -> bool:
    """``sizes`` are the features' largest magnitudes over their spreads."""
    values = np.linalg.eigvalsh(correlations)
    return bool(values[-1] <= 1e6 * values[0] and max(sizes) <= 1e8)


def _estimates(problem: Problem, shrinkage: Shrinkage) -> Iterator[tuple[str, list[Covariance]]]:
    if shrinkage != "auto":
        yield "", problem.once(("shrunk", shrinkage), partial(estimates, problem, shrinkage))
        return
    for standardise, features in FEATURES.items():
        name = f", Ledoit-Wolf per class on {features} features"
        yield name, problem.once(name, partial(estimates, problem, shrinkage, standardise))


def _unbiasing(problem: Problem) -> list[fmpq]:
    return [fmpq(count, max(count - 1, 1)) for count in problem.counts]


def _condition(model: Gaussians, S: Covariance) -> Condition:
    """Return ``||X|| sqrt(||S^+|| / n)``, as it is and with each feature in its own unit.

    Rounding moves the deviations by eps ||X||, and so a whitened vector by this share.
    """
    problem = model.problem
    sizes = linalg.rounded([abs(problem.floats).max(axis=0)])[0]
    largest = problem.extremes.largest / mp.sqrt(problem.n)
    if S.is_wide and any(S.ridge):
        inverse = 1 / linalg.rounded([S.ridge])[0]
        squares = largest**2 * max(inverse), max(sizes**2 * inverse) * problem.m
    else:
        own = np.where(sizes != 0, sizes, max(sizes))
        top, P = _inverse_in_units(model, S, own)
        shares = (min(own) / own).astype(float)
        normwise = top * (largest / min(own)) ** 2 * np.linalg.norm(P * np.outer(shares, shares), 2)
        squares = normwise, top * np.linalg.norm(P, 2) * problem.m
    normwise, equilibrated = (float(mp.sqrt(x)) + 1 + S.share_condition for x in squares)
    return Condition(normwise, min(normwise, equilibrated))


def _inverse_in_units(model: Gaussians, S: Covariance, units: Matrix) -> tuple[linalg.Real, Floats]:
    """Return ``diag(units) S^+ diag(units)`` to a few digits: its largest entry, and the rest."""
    with mp.workprec(BITS):
        D = arb_mat(exact.diagonal(map(exact.number, units)))

        def diagonal() -> list[Matrix]:
            found[:] = [D * model.inverse(S).times(D)]
            return [np.array([found[0][i, i] for i in range(len(units))])]

        found: list[arb_mat] = []
        top = max(balls.certified(diagonal)[0]) or mp.one
    return top, balls.array(found[0] / arb(exact.number(top))).astype(float)
