"""Target names as users write them: ``module:name(keyword=literal, ...)``."""

import ast
import sys
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import Any


class TargetError(ValueError):
    """A target or a contract cannot be found."""


class NotInstalled(TargetError):
    """The library behind a built-in target is missing."""


def parse(name: str) -> tuple[str, dict[str, Any]]:
    """Return the path and the arguments. They are literals, and nothing in them is run.

    >>> parse("module:Class(solver='eigen', priors=[0.5, 0.5])")
    ('module:Class', {'solver': 'eigen', 'priors': [0.5, 0.5]})
    """
    path, bracket, rest = name.partition("(")
    if not bracket:
        return path, {}
    try:
        call = ast.parse(f"f({rest}", mode="eval").body
        if not isinstance(call, ast.Call) or not isinstance(call.func, ast.Name) or call.args:
            raise ValueError
        if any(each.arg is None for each in call.keywords):
            raise ValueError
        return path.strip(), {str(each.arg): ast.literal_eval(each.value) for each in call.keywords}
    except (SyntaxError, TypeError, ValueError) as error:
        raise TargetError(
            f"Cannot read the arguments of {name}. Give them by name, as Python literals with "
            f"text in quotes: \"{path}(solver='eigen', tol=1e-8)\"."
        ) from error


def spell(name: str, arguments: Mapping[str, Any], *leading: str) -> str:
    """Return a call as Python text."""
    listed = [*leading, *(f"{key}={value!r}" for key, value in arguments.items())]
    return f"{name}({', '.join(listed)})"


def load(path: str) -> Any:
    module, _, attribute = path.partition(":")
    # An installed command does not look in the current folder by itself.
    if str(Path.cwd()) not in sys.path:
        sys.path.insert(0, str(Path.cwd()))
    try:
        return reduce(getattr, attribute.split("."), import_module(module))
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}{_advice(error, module)}"
        raise TargetError(f"Cannot load {path!r}: {cause}") from error


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return a sentence with the nearest of the known names, or nothing."""
    by_lower_case = {each.lower(): each for each in known}
    nearest = get_close_matches(name.lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""


def _advice(error: BaseException, module: str) -> str:
    if isinstance(error, AttributeError) and error.name:
        return f".{did_you_mean(error.name, dir(error.obj))}"
    if module.endswith(".py") or Path(module).name != module:
        return f". Name the module, {Path(module).stem}, and run the command in its folder."
    # What the module itself fails to import is another matter.
    if isinstance(error, ModuleNotFoundError) and f"{module}.".startswith(f"{error.name}."):
        return ". It must be in the current folder, installed, or on PYTHONPATH."
    return ""
