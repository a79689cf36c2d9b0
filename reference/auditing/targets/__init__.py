"""Finding the implementation that a name, a class, a function or an estimator stands for."""

import inspect
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from reference.arithmetic.float_types import DOUBLE, Precision
from reference.auditing.targets import adapters, commands, signatures
from reference.auditing.targets.adapters.program import Program
from reference.auditing.targets.built_in import BUILT_IN
from reference.auditing.targets.matrices import FromFunction
from reference.auditing.targets.names import (
    NotInstalled,
    TargetError,
    did_you_mean,
    load,
    parse,
    spell,
)
from reference.auditing.targets.ours import UNIT_FREE
from reference.auditing.targets.signatures import BySignature
from reference.problems.problem import Problem
from reference.trials.trial import Factory, Trial
from spec import CONTRACTS, Contract
from spec.model import EDITION

__all__ = [
    "BUILT_IN",
    "FAIREST_CONTRACT",
    "NotInstalled",
    "Target",
    "TargetError",
    "default_contract",
    "find_contract",
    "resolve",
]

FAIREST_CONTRACT = "fisher"
"""For an implementation whose promises are unknown."""
OPTIONS_IN_A_SCRIPT = inspect.getsource(signatures).split('"""', 2)[2].rstrip()


@dataclass(frozen=True)
class Target:
    name: str
    implementation: str
    version: str
    make: Factory
    source: str = ""
    """Python text that defines ``make`` without this package. Empty if no script can."""
    can_refit: bool = True
    """False for results that were computed elsewhere."""
    precision: Precision = DOUBLE

    def trial(self, problem: Problem, contract: Contract, make: Factory | None = None) -> Trial:
        """Return a trial on this target's terms. ``make`` may stand in for its own."""
        is_ours = self.implementation.startswith(("fast:", "fast."))
        equilibrates = is_ours and contract.name in UNIT_FREE
        return Trial(make or self.make, problem, self.precision, equilibrates)


def find_contract(name: str, edition: int = EDITION) -> Contract:
    if isinstance(edition, bool) or edition not in range(1, EDITION + 1):
        raise TargetError(f"There is no edition {edition!r}. This release has 1 to {EDITION}.")
    if name not in CONTRACTS:
        raise TargetError(f"There is no contract {name!r}. Choose from: {', '.join(CONTRACTS)}.")
    if not (contract := CONTRACTS[name].at(edition)).claims:
        raise TargetError(f"The contract {name} is of a later edition.")
    return contract


def default_contract(targets: Sequence[Any]) -> str:
    """Return the first contract that all targets promise."""
    first, *others = map(_promises, targets)
    for name in first:
        if all(name in promises for promises in others):
            return name
    raise TargetError("These targets promise no contract in common. Name the contract to check.")


def resolve(target: Any, contract: str) -> Target:
    """Return a built-in name, a ``module:name``, a class, a function or an estimator as a target.

    ``command:PROGRAM`` is a program in any language. A name may end in keyword arguments:
    ``sklearn(solver="eigen")``.
    """
    if not isinstance(target, str):
        owner = _owner(target)
        return _describe(target, owner.__name__, f"{owner.__module__}:{owner.__qualname__}", {})
    if target.startswith(commands.PREFIX):
        return _commanded(target)
    path, arguments = parse(target)
    if path in BUILT_IN:
        classes = BUILT_IN[path]
        path, preset = parse(classes.get(contract, next(iter(classes.values()))))
        arguments = preset | arguments
    elif ":" not in path.strip(":"):
        module, _, name = path.rpartition(".")
        hint = did_you_mean(path, [f"{module}:{name}"] if module else BUILT_IN)
        raise TargetError(
            f"There is no target {path!r}.{hint} Give module:Class, module:function, "
            f"command:PROGRAM, or one of: {', '.join(BUILT_IN)}."
        )
    return _describe(load(path), target, path, arguments)


def clone(estimator: Any) -> Any:
    # Here, since a worker that is started again should not wait for scikit-learn.
    from sklearn import base

    return base.clone(estimator, safe=False)


def _promises(target: Any) -> list[str]:
    """Go by the name alone: loading a target can end the process that does it."""
    if isinstance(target, str) and target.startswith(commands.PREFIX):
        return [FAIREST_CONTRACT]
    if isinstance(target, str):
        path = parse(target)[0]
    else:
        path = f"{_owner(target).__module__}:{_owner(target).__name__}"
    if path in BUILT_IN:
        return list(BUILT_IN[path])
    module, _, name = path.partition(":")
    known = (
        contract
        for classes in BUILT_IN.values()
        for contract, each in classes.items()
        if each.endswith(f":{name}") and re.split("[.:]", each)[0] == module.partition(".")[0]
    )
    return list(dict.fromkeys(known)) or [FAIREST_CONTRACT]


def _owner(implementation: Any) -> Any:
    return implementation if hasattr(implementation, "__name__") else type(implementation)


def _describe(implementation: Any, name: str, path: str, arguments: Mapping[str, Any]) -> Target:
    if isinstance(implementation, type) and adapters.holds(implementation):
        return _adapted(implementation, name, arguments)
    module, _, attribute = path.partition(":")
    lines = [f"from {module} import {attribute.partition('.')[0]}"]
    is_named = implementation is _owner(implementation) or name != _owner(implementation).__name__
    make: Factory = partial(implementation, **arguments) if callable(implementation) else object
    expression = spell(attribute, arguments)

    if hasattr(implementation, "fit") and not isinstance(implementation, type):
        if arguments:
            raise TargetError(f"{path} is an estimator already, so it takes no arguments.")
        make = partial(clone, implementation)
        if is_named:
            lines.insert(0, "from copy import deepcopy")
            expression = f"deepcopy({attribute})"
        else:
            expression = _constructor(implementation, attribute)
    elif _takes_data(implementation, arguments):
        make = partial(FromFunction, make)
        lines.append(FromFunction.IN_A_SCRIPT)
        expression = spell("FromFunction", arguments, attribute)
    elif not is_named:
        expression = ""

    _require_estimator(make, path, arguments)
    if not _lists_its_options(make()):
        build = implementation if callable(implementation) and is_named else None
        make = partial(_by_signature, make, build, arguments)
        lines.append(OPTIONS_IN_A_SCRIPT)
        expression = expression and spell(
            "BySignature", arguments, expression, str(build and attribute)
        )
    source = "\n".join([*lines, "", "", "def make():", f"    return {expression}"])
    is_importable = expression and module != "__main__" and "<" not in attribute
    version = getattr(sys.modules.get(module.partition(".")[0]), "__version__", "")
    shown = spell(path, arguments) if arguments else path
    return Target(name, shown, str(version), make, source if is_importable else "")


def _by_signature(make: Factory, build: Any, arguments: Mapping[str, Any]) -> BySignature:
    return BySignature(make(), build, **arguments)


def _adapted(adapter: Any, name: str, arguments: Mapping[str, Any]) -> Target:
    try:
        version = adapter.version()
    except (ImportError, OSError) as error:
        raise NotInstalled(f"{name} is not installed. To get it: {adapter.INSTALL}") from error
    make = partial(adapter, **arguments)
    _require_estimator(make, name, arguments)
    shown = spell(adapter.WRAPS, arguments) if arguments else adapter.WRAPS
    return Target(name, shown, version, make, _with_adapter(adapter, arguments))


def _commanded(name: str) -> Target:
    words, options = commands.read(name)
    make = partial(Program, words, **options)
    _require_estimator(make, name, options)
    return Target(name, name, "", make, _with_adapter(Program, options, repr(words)))


def _with_adapter(adapter: type, arguments: Mapping[str, Any], *leading: str) -> str:
    call = spell(adapter.__name__, arguments, *leading)
    return f"{adapters.source(adapter)}\n\ndef make():\n    return {call}"


def _lists_its_options(estimator: Any) -> bool:
    """A get_params that raises must not hide the options from their claims."""
    try:
        estimator.get_params()
    except Exception:
        return False
    return hasattr(estimator, "set_params")


def _constructor(estimator: Any, name: str) -> str:
    """Return the call that makes this estimator, if its parameters can be written down."""
    try:
        call = spell(name, estimator.get_params(deep=False))
        parse(call)
    except (AttributeError, TypeError, TargetError):
        return ""
    return call


def _takes_data(implementation: Any, arguments: Mapping[str, Any]) -> bool:
    """Tell a function of X and y from one that makes an estimator."""

    def accepts(*given: None) -> bool:
        try:
            inspect.signature(implementation).bind(*given, **arguments)
        except (TypeError, ValueError):
            return False
        return True

    return not isinstance(implementation, type) and accepts(None, None) and not accepts()


def _require_estimator(make: Factory, path: str, arguments: Mapping[str, Any]) -> None:
    try:
        can_fit = callable(getattr(make(), "fit", None))
    except (Exception, SystemExit) as error:
        how = "with these arguments" if arguments else "without arguments"
        lacks_them = isinstance(error, TypeError) and not arguments
        advice = f'. Give them after the name: "{path}(name=value)".' if lacks_them else ""
        raise TargetError(f"Cannot create {path} {how}: {error}{advice}") from error
    if not can_fit:
        raise TargetError(
            f"{path} has no fit method. A target has scikit-learn's methods, or is a function "
            "from X and y to G."
        )
