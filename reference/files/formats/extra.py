"""The libraries that a plain install does not have."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from reference.files.cells import DataError


def require(module: str, purpose: str) -> None:
    package = module.partition(".")[0]
    if not find_spec(package):
        name = package.replace("_", "-")
        raise DataError(
            f"{purpose} needs {name}: pip install {name}, or install lda-oracle with its extra "
            '"tables"'
        )


def load(module: str, purpose: str) -> Any:
    require(module, purpose)
    try:
        return import_module(module)
    except ImportError as error:
        raise DataError(f"{purpose} needs {module}, which does not load ({error})") from error
