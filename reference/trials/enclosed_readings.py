"""The ways of estimating a Gaussian model, in the order and with the names of the exact route."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from reference.arithmetic.enclosed.intervals import Interval, rational
from reference.constructions.gaussian import Shrinkage
from reference.problems import arguments
from reference.problems.enclosed import covariances
from reference.problems.enclosed.covariances import Classes, Covariance
from reference.problems.enclosed.data import Data
from reference.problems.enclosed.densities import Gaussians
from reference.trials.gaussian_readings import FEATURES, Settings


@dataclass(frozen=True, eq=False)
class Reading:
    classes: Classes
    covariances: Sequence[Covariance]
    estimate: str
    pooling: str = ""

    @cached_property
    def model(self) -> Gaussians:
        return Gaussians(self.classes, self.covariances)


Readings = Callable[[Classes, Settings], Iterator[Reading]]


def linear(classes: Classes, settings: Settings) -> Iterator[Reading]:
    data, counts = classes.data, frequencies(classes.data)
    ways = list(poolings(data, settings.priors))
    for estimate, parts in _estimates(classes, settings.shrinkage):
        for shares, divisor, pooling in ways:
            S = covariances.pooled(parts, list(map(rational, shares)))
            yield Reading(classes, [S], f"divisor {divisor}{estimate}", pooling)
    if settings.shrinkage == "auto":
        S = covariances.pooled(classes.covariances, list(map(rational, counts)))
        for standardise, features in FEATURES.items():
            once = S.ledoit_wolf(classes, standardise)
            for divisor, factor in _common_factors(data).items():
                name = f"divisor {divisor}, pooled Ledoit-Wolf on {features} features"
                yield Reading(classes, [once.times(rational(factor))], name, ways[0][2])


def quadratic(classes: Classes, settings: Settings) -> Iterator[Reading]:
    shares = {"": settings.reg_param}
    if settings.reg_param and settings.may_ignore_reg_param:
        shares[", reg_param ignored"] = fmpq(0)
    divisors = {"n_i": [fmpq(1)] * classes.data.k, "n_i - 1": _unbiasing(classes.data)}
    for estimate, parts in _estimates(classes, settings.shrinkage):
        for divisor, factors in divisors.items():
            for remark, share in shares.items():
                own = [S.times(rational(f)) for S, f in zip(parts, factors, strict=True)]
                own = [S.towards(classes.unit, rational(share)) for S in own] if share else own
                yield Reading(classes, own, f"divisor {divisor}{estimate}{remark}")


def poolings(data: Data, priors: tuple[fmpq, ...]) -> Iterator[tuple[list[fmpq], str, str]]:
    """Yield the factors of the classes' covariances, the divisor, and how they are pooled."""
    counts = frequencies(data)
    ways = {"": counts} if priors == counts else {"by counts": counts, "by priors": priors}
    divisors = {name: [each] * data.k for name, each in _common_factors(data).items()}
    divisors["n_i - 1"] = _unbiasing(data)
    for pooling, shares in ways.items():
        for divisor, own in divisors.items():
            yield [a * b for a, b in zip(shares, own, strict=True)], divisor, pooling


def frequencies(data: Data) -> tuple[fmpq, ...]:
    return tuple(fmpq(count, data.n) for count in data.counts.tolist())


def _common_factors(data: Data) -> dict[str, fmpq]:
    return {"n": fmpq(1), "n - k": fmpq(data.n, max(data.n - data.k, 1))}


def _unbiasing(data: Data) -> list[fmpq]:
    return [fmpq(count, max(count - 1, 1)) for count in data.counts.tolist()]


def _estimates(classes: Classes, shrinkage: Shrinkage) -> Iterator[tuple[str, list[Covariance]]]:
    own = classes.covariances
    if shrinkage == "auto":
        for standardise, features in FEATURES.items():
            name = f", Ledoit-Wolf per class on {features} features"
            yield name, [S.ledoit_wolf(classes, standardise) for S in own]
    elif shrinkage:
        share: Interval = rational(arguments.share("shrinkage", shrinkage))
        yield "", [S.shrunk(share, classes.identity) for S in own]
    else:
        yield "", own
