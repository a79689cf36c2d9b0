"""Finding the implementation that a name, a class or an estimator stands for."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from importlib import import_module
from pathlib import Path
from typing import Any

from sklearn.base import clone

from reference.auditing.ours import FAST
from reference.trial import Factory
from spec import CONTRACTS, Contract

FAIREST_CONTRACT = "fisher"
"""For an implementation whose promises are unknown."""

BUILT_IN: Mapping[str, Mapping[str, str]] = {
    "fast": FAST,
    "sklearn": {"fisher": "sklearn.discriminant_analysis:LinearDiscriminantAnalysis"},
}
"""Each name's class for each contract that it promises. The first is its default."""


class TargetError(ValueError):
    """A target or a contract cannot be found."""


@dataclass(frozen=True)
class Target:
    name: str
    implementation: str
    version: str
    make: Factory


def find_contract(name: str) -> Contract:
    if name not in CONTRACTS:
        raise TargetError(f"There is no contract {name!r}. Choose from: {', '.join(CONTRACTS)}.")
    return CONTRACTS[name]


def default_contract(targets: Sequence[Any]) -> str:
    """Return the first contract that all targets promise."""
    first, *others = map(_promises, targets)
    for name in first:
        if all(name in promises for promises in others):
            return name
    raise TargetError("These targets promise no contract in common. Name the contract to check.")


def resolve(target: Any, contract: str) -> Target:
    """Return a built-in name, a ``module:Class``, a class or an estimator as a target."""
    if not isinstance(target, str):
        return _describe(target, None, None)
    path = target
    if target in BUILT_IN:
        classes = BUILT_IN[target]
        path = classes.get(contract, next(iter(classes.values())))
    return _describe(_load(path), target, path)


def _promises(target: Any) -> list[str]:
    if isinstance(target, str) and target in BUILT_IN:
        return list(BUILT_IN[target])
    owner = _owner(_load(target) if isinstance(target, str) else target)
    package = owner.__module__.partition(".")[0]
    paths = BUILT_IN.get(package, {})
    known = [name for name, path in paths.items() if path.endswith(f":{owner.__name__}")]
    return known or [FAIREST_CONTRACT]


def _load(path: str) -> Any:
    module, _, attribute = path.partition(":")
    if not module or not attribute:
        raise TargetError(
            f"There is no target {path!r}. Give module:Class, or one of: {', '.join(BUILT_IN)}."
        )
    # An installed command does not look in the current folder by itself.
    if str(Path.cwd()) not in sys.path:
        sys.path.insert(0, str(Path.cwd()))
    try:
        return reduce(getattr, attribute.split("."), import_module(module))
    except (Exception, SystemExit) as error:
        raise TargetError(f"Cannot load {path!r}: {type(error).__name__}: {error}") from error


def _owner(implementation: Any) -> Any:
    return implementation if hasattr(implementation, "__name__") else type(implementation)


def _describe(implementation: Any, name: str | None, path: str | None) -> Target:
    is_instance = hasattr(implementation, "fit") and not isinstance(implementation, type)
    make = partial(clone, implementation, safe=False) if is_instance else implementation
    owner = _owner(implementation)
    path = path or f"{owner.__module__}:{owner.__qualname__}"
    try:
        can_fit = callable(getattr(make(), "fit", None))
    except Exception as error:
        raise TargetError(f"Cannot create {path} without arguments: {error}") from error
    if not can_fit:
        raise TargetError(f"{path} has no fit method. A target needs scikit-learn's methods.")
    package = sys.modules.get(path.partition(":")[0].partition(".")[0])
    return Target(name or owner.__name__, path, str(getattr(package, "__version__", "")), make)
