"""One function a claim, one module a chapter of the spec.

A check measures an error and names the condition number. ``judging.verdicts`` weighs it.
"""

import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, TypeVar, cast

from reference.problems.study import Study
from reference.trials.measurement import Measurement
from reference.trials.trial import Trial
from spec import Claim, Contract

Check = TypeVar("Check", bound=Callable[[Any], Measurement])
Dependent = TypeVar("Dependent", bound=Callable[[Trial, Contract], Any])
"""It returns a measurement, or the judgement of other claims that it had judged again."""

_NEED_THE_CONTRACT: set[str] = set()
_CHECKS: dict[str, Callable[[Any], Measurement]] = {}


def checks(claim: Claim) -> Callable[[Check], Check]:
    """Register the check of a claim."""

    def register(check: Check) -> Check:
        if claim.id in _CHECKS:
            raise ValueError(f"{claim.id} has a check already.")
        _CHECKS[claim.id] = check
        return check

    return register


def of_the_contract(claim: Claim) -> Callable[[Dependent], Dependent]:
    """Register a check that is told the contract, too."""

    def register(check: Dependent) -> Dependent:
        checks(claim)(cast(Callable[[Any], Measurement], check))
        _NEED_THE_CONTRACT.add(claim.id)
        return check

    return register


@cache
def all_checks() -> dict[str, Callable[[Any], Measurement]]:
    """Return every check, by the id of its claim."""
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return _CHECKS


def of_implementation(claim: Claim) -> Callable[[Trial], Measurement]:
    return all_checks()[claim.id]


def for_contract(claim: Claim, contract: Contract) -> Callable[[Trial], Any] | None:
    """Return the check of a claim whose meaning depends on the contract. None for any other."""
    check: Callable[..., Any] = all_checks()[claim.id]
    return (lambda trial: check(trial, contract)) if claim.id in _NEED_THE_CONTRACT else None


def of_theorem(claim: Claim) -> Callable[[Study], Measurement]:
    return all_checks()[claim.id]
