"""What the audit and its worker send each other: pickles, each behind its length."""

import pickle
from dataclasses import dataclass, field
from io import BytesIO
from typing import IO, Any, Self

import numpy as np
from numpy.typing import NDArray

from reference.auditing.targets import NotInstalled, TargetError
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from reference.trials.relays import laid_out

Key = tuple[int, int]
"""The number of a request, and a position in it or in its result."""

KINDS = (NotInstalled, TargetError, NotApplicable, Refused, NoAnswer)
BUILT_IN_KINDS = (ValueError, NotImplementedError, AttributeError, TypeError, LookupError)


@dataclass(frozen=True)
class Handle:
    """An object that stays in the worker."""

    key: Key


@dataclass(frozen=True)
class Refilled:
    """An array that the target was given before, with what it holds now."""

    key: Key
    values: NDArray[Any]


@dataclass(frozen=True)
class Request:
    number: int
    operation: str
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


@dataclass(frozen=True)
class Raised:
    """An exception, without the class that only the worker may import."""

    name: str
    kinds: tuple[type[Exception], ...]
    message: str

    @classmethod
    def of(cls, error: BaseException) -> Self:
        kinds = tuple(kind for kind in (*KINDS, *BUILT_IN_KINDS) if isinstance(error, kind))
        return cls(type(error).__name__, kinds, str(error))

    def rebuilt(self) -> Exception:
        return type(self.name, self.kinds or (Exception,), {})(self.message)


@dataclass(frozen=True)
class Reply:
    value: Any
    changed: dict[Key, NDArray[Any]] = field(default_factory=dict)
    """The arguments, of this request or an earlier one, that the target wrote to."""


class _KeepingViews(pickle.Pickler):
    """NumPy's own pickle of a view is a plain array, and a target must get the view."""

    def reducer_override(self, value: Any) -> Any:
        if type(value) is not np.ndarray or value.flags.forc or value.dtype.hasobject:
            return NotImplemented
        return laid_out, (value.copy(), value.strides, value.flags.writeable)


def dumps(request: Request) -> bytes:
    stream = BytesIO()
    _KeepingViews(stream, protocol=5).dump(request)
    return stream.getvalue()


def send(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(8))
    stream.write(message)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    head = stream.read(8)
    message = stream.read(int.from_bytes(head))
    if len(head) < 8 or len(message) < int.from_bytes(head):
        raise EOFError
    return message
