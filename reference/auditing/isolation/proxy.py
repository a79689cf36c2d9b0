"""Objects in the worker, used as if they were here."""

import inspect
import weakref
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.auditing.isolation.messages import Handle, Key, Raised, Refilled, Request, dumps
from reference.auditing.isolation.process import Process
from reference.trials.relays import ANSWERING, FITTING


class Family:
    """One estimator and all that was reached through it.

    It keeps the requests that were answered. When another estimator's fit takes the worker down,
    they build this one again, so it is not blamed.
    """

    def __init__(self, process: Process) -> None:
        self._process, self._life = process, process.life
        self._history: list[tuple[bytes, float]] = []
        self._lent: weakref.WeakValueDictionary[Key, NDArray[Any]] = weakref.WeakValueDictionary()
        self._numbers: list[int] = []
        self.methods: dict[tuple[Handle, str], Handle] = {}
        """Those that were looked up since the last fit. A look-up costs as much as a call."""
        weakref.finalize(self, process.unused.extend, self._numbers)

    def ask(self, operation: str, /, *arguments: Any, **keywords: Any) -> Any:
        process = self._process
        if self._life != process.life:
            for earlier in self._history:
                process.exchange(*earlier)
            self._life = process.life

        number, operations = next(process.numbers), 0.0
        self._numbers.append(number)
        earlier_keys = {id(array): key for key, array in self._lent.items()}
        for position, argument in enumerate((*arguments, *keywords.values())):
            if type(argument) is np.ndarray:
                self._lent[number, position] = argument
                operations += argument.size * min(argument.shape, default=0)
        handles: tuple[Any, ...] = tuple(a._handle if type(a) is Proxy else a for a in arguments)
        handles = tuple(
            Refilled(earlier_keys[id(each)], each) if id(each) in earlier_keys else each
            for each in handles
        )
        message = dumps(Request(number, operation, handles, keywords))
        reply = process.exchange(message, operations)
        self._history.append((message, operations))

        for key, changed in reply.changed.items():
            mine = self._lent.get(key)
            if mine is not None and mine.flags.writeable:
                # A new shape cannot be copied, but must show as a change.
                mine[...] = changed if changed.shape == mine.shape else np.logical_not(mine)
        if isinstance(reply.value, Raised):
            raise reply.value.rebuilt()
        return self._import(reply.value)

    def _import(self, value: Any) -> Any:
        if type(value) is Handle:
            return Proxy(self, value)
        if type(value) in (list, tuple):
            return type(value)(map(self._import, value))
        if type(value) is dict:
            return {key: self._import(item) for key, item in value.items()}
        return value


class Proxy:
    """Forwards attributes, calls and copies. Data comes back as data, the rest as proxies."""

    _family: Family
    _handle: Handle

    def __init__(self, family: Family, handle: Handle) -> None:
        vars(self).update(_family=family, _handle=handle)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        methods = self._family.methods
        if name in (*FITTING, "set_params"):
            methods.clear()
        if name not in ANSWERING:
            return self._family.ask("getattr", self, name)
        if (self._handle, name) not in methods:
            found = self._family.ask("getattr", self, name)
            if type(found) is not Proxy:
                return found
            methods[self._handle, name] = found._handle
        return Proxy(self._family, methods[self._handle, name])

    def __setattr__(self, name: str, value: Any) -> None:
        self._family.methods.clear()
        self._family.ask("setattr", self, name, value)

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        return self._family.ask("call", self, *arguments, **keywords)

    def __deepcopy__(self, memo: object) -> Any:
        return self._family.ask("deepcopy", self)

    def __round_trip__(self) -> Any:
        return self._family.ask("round trip", self)

    def __sklearn_clone__(self) -> Any:
        return self._family.ask("clone", self)

    @property
    def __signature__(self) -> inspect.Signature:
        """The names and kinds of the parameters."""
        listed = self._family.ask("parameters", self)
        return inspect.Signature([inspect.Parameter(name, kind) for name, kind in listed])
