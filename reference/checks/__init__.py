"""One function a claim, one module a chapter of the spec.

A check measures an error and names the condition number. ``reference.verdicts`` weighs it.
"""

import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

from reference.measurement import Measurement
from reference.study import Study
from reference.trial import Trial
from spec import Claim

Check = TypeVar("Check", bound=Callable[[Any], Measurement])

_CHECKS: dict[str, Callable[[Any], Measurement]] = {}


def checks(claim: Claim) -> Callable[[Check], Check]:
    """Register the check of a claim."""

    def register(check: Check) -> Check:
        if claim.id in _CHECKS:
            raise ValueError(f"{claim.id} has a check already.")
        _CHECKS[claim.id] = check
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


def of_theorem(claim: Claim) -> Callable[[Study], Measurement]:
    return all_checks()[claim.id]
