"""The ways in which libraries estimate a Gaussian model, and each one's condition number."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb, fmpq
from mpmath import mp

from reference import balls, exact, linalg
from reference.conditioning import Condition
from reference.constructions import covariances
from reference.constructions.covariances import Covariance
from reference.constructions.gaussian import Gaussians, Shrinkage, estimates, frequencies
from reference.linalg import Matrix
from reference.problem import Problem

_FEATURES = {True: "standardised", False: "raw"}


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

    model: Gaussians
    estimate: str
    pooling: str = ""
    """Empty if counts and priors agree, or nothing is pooled."""

    @cached_property
    def condition(self) -> Condition:
        """kappa_w."""
        first, *others = (_condition(self.model, S) for S in self.model.covariances)
        for other in others:
            first = first.or_worse(other)
        return first


def linear(problem: Problem, settings: Settings) -> Iterator[Reading]:
    """Yield the models with a shared covariance, the commonest first."""
    n, k, counts = problem.n, problem.k, frequencies(problem)
    poolings = {"": counts}
    if list(settings.priors) != counts:
        poolings = {"by counts": counts, "by priors": list(settings.priors)}
    for estimate, parts in _estimates(problem, settings.shrinkage):
        for pooling, shares in poolings.items():
            divisors = {"n": shares, "n - k": [s * fmpq(n, max(n - k, 1)) for s in shares]}
            divisors["n_i - 1"] = [s * u for s, u in zip(shares, _unbiasing(problem), strict=True)]
            for divisor, factors in divisors.items():
                model = Gaussians(problem, [covariances.pooled(parts, factors)])
                yield Reading(model, f"divisor {divisor}{estimate}", pooling)
    if settings.shrinkage == "auto":
        S = covariances.pooled(estimates(problem, None), counts)
        for standardise, features in _FEATURES.items():
            once = covariances.ledoit_wolf(S, standardise)
            for divisor, factor in {"n": fmpq(1), "n - k": fmpq(n, max(n - k, 1))}.items():
                estimate = f"divisor {divisor}, pooled Ledoit-Wolf on {features} features"
                yield Reading(
                    Gaussians(problem, [once.times(factor)]), estimate, next(iter(poolings))
                )


def quadratic(problem: Problem, settings: Settings) -> Iterator[Reading]:
    """Yield the models with a covariance a class, the commonest first."""
    shares = {"": settings.reg_param}
    if settings.reg_param and settings.may_ignore_reg_param:
        shares[", reg_param ignored"] = fmpq(0)
    for estimate, parts in _estimates(problem, settings.shrinkage):
        divisors = {"n_i": [fmpq(1)] * problem.k, "n_i - 1": _unbiasing(problem)}
        for divisor, factors in divisors.items():
            for remark, share in shares.items():
                own = [S.times(f).towards(1, share) for S, f in zip(parts, factors, strict=True)]
                yield Reading(Gaussians(problem, own), f"divisor {divisor}{estimate}{remark}")


def is_tame(problem: Problem, S: Covariance) -> bool:
    """Whether a covariance is plainly nonsingular once each feature has its own unit."""
    if S.rank < problem.m:
        return False
    spreads = linalg.sqrt(map(linalg.real, S.variances))
    correlations = (linalg.rounded(S.matrix) / np.outer(spreads, spreads)).astype(float)
    values = np.linalg.eigvalsh(correlations)
    sizes = abs(problem.floats).max(axis=0) / spreads
    return bool(values[-1] <= 1e6 * values[0] and max(sizes) <= 1e8)


def _estimates(problem: Problem, shrinkage: Shrinkage) -> Iterator[tuple[str, list[Covariance]]]:
    if shrinkage != "auto":
        yield "", estimates(problem, shrinkage)
        return
    for standardise, features in _FEATURES.items():
        name = f", Ledoit-Wolf per class on {features} features"
        yield name, estimates(problem, shrinkage, standardise)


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
        unit = exact.number(largest)
        own = np.array([exact.number(size) for size in sizes], dtype=object)

        def scaled_inverses() -> list[Matrix]:
            P = model.solve(S, balls.enclose(exact.identity(problem.m)))[0]
            return [P * arb(unit**2), P * balls.enclose(np.outer(own, own))]

        normwise, equilibrated = map(_norm, balls.certified(scaled_inverses))
        squares = normwise, equilibrated * problem.m
    normwise, equilibrated = (float(mp.sqrt(x)) + 1 + S.share_condition for x in squares)
    return Condition(normwise, min(normwise, equilibrated))


def _norm(P: Matrix) -> linalg.Real:
    top = max(P.diagonal()) or 1
    return top * mp.mpf(np.linalg.norm((P / top).astype(float), 2))
