"""Telling skl2onnx of our classes when it is imported, be that before or after this package.

It finds a converter by a model's exact class, has no entry points, and is slow to import.
"""

import sys
import warnings
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

LIBRARY = "skl2onnx"


def install() -> None:
    if sys.modules.get(LIBRARY):
        _register()
    else:
        sys.meta_path.insert(0, _Finder())


def _register() -> None:
    try:
        import_module("fast.export.converters")
    except (ImportError, TypeError) as error:  # Other models must still convert.
        message = f"This {LIBRARY} cannot convert the models of fast: {error}"
        warnings.warn(message, stacklevel=1)


class _Finder:
    """Leaves every other import alone."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == LIBRARY else None
        if spec is not None and spec.loader is not None:
            spec.loader = _Loader(spec.loader)  # type: ignore[assignment]
        return spec


class _Loader:
    def __init__(self, usual: Any) -> None:
        self._usual = usual

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        module.__loader__ = module.__spec__.loader = self._usual
        self._usual.exec_module(module)
        _register()
