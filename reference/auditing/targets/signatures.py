"""Options for an implementation without get_params and set_params, read from its signature.

Scripts hold this module's text, so it imports nothing from the project.
"""

import inspect
from typing import Any


class BySignature:
    """Stands for the model that ``build(**arguments)`` returns."""

    _model: Any
    _build: Any
    _arguments: dict[str, Any]

    def __init__(self, model: Any, build: Any = None, /, **arguments: Any) -> None:
        # A function without parameters has chosen the options, and the model's class names them.
        build = build if build and _defaults(build) else type(model)
        vars(self).update(_model=model, _build=build, _arguments=arguments)

    def get_params(self) -> dict[str, Any]:
        found = {
            name: getattr(self._model, name, default)
            for name, default in _defaults(self._build).items()
        }
        try:
            own = dict(self._model.get_params())
        except Exception:
            own = {}
        known = {**found, **self._arguments, **own}
        return {name: x for name, x in known.items() if x is not inspect.Parameter.empty}

    def set_params(self, **options: Any) -> None:
        named = _defaults(self._build)
        arguments = {**self.get_params(), **options}
        arguments = {k: x for k, x in arguments.items() if k in named or k in self._arguments}
        vars(self).update(_model=self._build(**arguments), _arguments=arguments)
        for name in options.keys() - arguments.keys():
            setattr(self._model, name, options[name])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._model, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._model, name, value)


def _defaults(build: Any) -> dict[str, Any]:
    try:
        listed = inspect.signature(build).parameters.values()
    except (TypeError, ValueError):
        return {}
    return {
        p.name: p.default for p in listed if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
    }
