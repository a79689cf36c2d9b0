"""The process in which an isolated target runs."""

import copy
import inspect
import operator
import os
import pickle
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from reference.auditing import targets
from reference.auditing.isolation.messages import (
    Handle,
    Key,
    Raised,
    Refilled,
    Reply,
    Request,
    receive,
    send,
)
from reference.trials.relays import round_trip

PLAIN = (type(None), bool, int, float, complex, str, bytes)


class Worker:
    def __init__(self) -> None:
        self._held: dict[Key, Any] = {}
        self._lent: WeakValueDictionary[Key, NDArray[Any]] = WeakValueDictionary()
        self._digests: dict[Key, object] = {}
        self._operations: dict[str, Callable[..., Any]] = {
            "resolve": self._resolve,
            "release": self._release,
            "call": operator.call,
            "getattr": getattr,
            "setattr": setattr,
            "deepcopy": copy.deepcopy,
            "round trip": round_trip,
            "clone": targets.clone,
            "parameters": _parameters,
        }

    def answer(self, request: Request) -> Reply:
        given = [self._refill(a) if type(a) is Refilled else a for a in request.arguments]
        for position, argument in enumerate((*given, *request.keywords.values())):
            if isinstance(argument, np.ndarray) and not argument.dtype.hasobject:
                self._lent[request.number, position] = argument
                self._digests[request.number, position] = _digest(argument)
        try:
            arguments = [self._held[a.key] if type(a) is Handle else a for a in given]
            with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
                result = self._operations[request.operation](*arguments, **request.keywords)
                value = self._export(result, ((request.number, i) for i in count()))
        except BaseException as error:
            value = Raised.of(error)
        # Reading an attribute is no occasion to write to X, and the next call would show it.
        if request.operation != "call":
            return Reply(value)
        before, self._digests = self._digests, {key: _digest(A) for key, A in self._lent.items()}
        changed = {key: A for key, A in self._lent.items() if self._digests[key] != before[key]}
        return Reply(value, changed)

    def _refill(self, again: Refilled) -> NDArray[Any]:
        """Return the very array of the earlier call, if the target has kept it."""
        kept = self._lent.pop(again.key, None)
        self._digests.pop(again.key, None)
        if kept is None or not kept.flags.writeable or kept.shape != again.values.shape:
            return again.values
        kept[...] = again.values
        return kept

    def _resolve(self, pickled: bytes, contract: str) -> tuple[str, ...]:
        target = targets.resolve(pickle.loads(pickled), contract)
        self._operations["make"] = target.make
        return target.name, target.implementation, target.version, target.source

    def _release(self, numbers: set[int]) -> None:
        self._held = {key: value for key, value in self._held.items() if key[0] not in numbers}

    def _export(self, value: Any, keys: Iterator[Key]) -> Any:
        """Return data as it is, and a handle for anything whose class the audit must not load."""
        if type(value) in PLAIN or isinstance(value, np.generic):
            return value
        if isinstance(value, list | tuple) and not hasattr(value, "fit"):
            items = [self._export(item, keys) for item in value]
            return items if isinstance(value, list) else tuple(items)
        if isinstance(value, dict) and not hasattr(value, "fit"):
            return {self._export(k, keys): self._export(v, keys) for k, v in value.items()}
        if hasattr(type(value), "toarray") or hasattr(type(value), "__array__"):
            array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
            if array.dtype.hasobject:
                return np.vectorize(lambda item: self._export(item, keys), otypes=[object])(array)
            return array
        key = next(keys)
        self._held[key] = value
        return Handle(key)


def main() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a target reads or prints, in Python or in C, must stay out of the messages.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if hasattr(os, "register_at_fork"):
        pipes = requests.fileno(), replies.fileno()
        os.register_at_fork(after_in_child=lambda: _disconnect(*pipes))
    worker = Worker()
    with suppress(EOFError, BrokenPipeError), requests, replies:
        while True:
            send(replies, pickle.dumps(worker.answer(pickle.loads(receive(requests))), protocol=5))


def _disconnect(*descriptors: int) -> None:
    """A fork of the target must neither answer for the worker nor keep its pipes open."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for each in descriptors:
        os.dup2(nowhere, each, inheritable=False)
    os.close(nowhere)


def _parameters(function: Any) -> list[tuple[str, int]]:
    return [(each.name, int(each.kind)) for each in inspect.signature(function).parameters.values()]


def _digest(array: NDArray[Any]) -> object:
    return array.shape, array.dtype, zlib.crc32(array.ravel("K").view(np.uint8).data)


if __name__ == "__main__":
    main()
