"""The part of a script that finds the target, cut down to what the script needs."""

import ast
import re
from importlib.machinery import PathFinder
from pathlib import Path

from reference.auditing.explaining.transcript import Unwritable, literal
from reference.auditing.targets import OPTIONS_IN_A_SCRIPT, Target
from reference.auditing.targets.matrices import FromFunction


def search_path(target: Target) -> list[str]:
    """Return the lines that find a module in the current folder, as the audit did."""
    module = target.implementation.partition(":")[0]
    if f"from {module} import" not in target.source:
        return []
    if not all(part.isidentifier() for part in module.split(".")):
        raise Unwritable(module)
    if not PathFinder.find_spec(module.partition(".")[0], [str(Path.cwd())]):
        return []
    return ["import sys", f"sys.path[:0] = {literal(['', str(Path.cwd())])}"]


def for_script(source: str, body: str) -> str:
    """Leave out the stand-in for get_params and set_params, unless the script calls them."""
    if OPTIONS_IN_A_SCRIPT not in source or re.search(r"\b[gs]et_params\(", body):
        return source
    imports, call = _split(source.replace(OPTIONS_IN_A_SCRIPT, ""))
    return f"{imports}\n\n\ndef make():\n    return {ast.unparse(call.args[0])}"


def direct_call(source: str) -> tuple[str, str] | None:
    """Return the import of a target that is a function of X and y, and a call of it."""
    if FromFunction.IN_A_SCRIPT not in source:
        return None
    imports, call = _split(source.replace(FromFunction.IN_A_SCRIPT, ""))
    direct = ast.Call(call.args[0], [ast.Name("X"), ast.Name("y")], call.keywords)
    return imports, ast.unparse(direct)


def _split(source: str) -> tuple[str, ast.Call]:
    """Return what comes before ``make``, and the call that it returns."""
    imports, _, expression = source.rpartition("\ndef make():\n    return ")
    call = ast.parse(expression, mode="eval").body
    assert isinstance(call, ast.Call)
    return imports.rstrip(), call
