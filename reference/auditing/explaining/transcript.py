"""The calls that a check makes on a target, written down as Python."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from reference.auditing.targets.names import spell
from reference.trials.relays import round_trip
from reference.trials.trial import Factory

WIDTH = 80
"""Of a matrix that is written on one line."""
PRELUDE = '''unchanged = []


def compare(call, rejected):
    """Note whether a call still gives what it gave when the oracle failed the claim."""
    try:
        found = call()
    except Exception as error:
        found = type(error).__name__
    if rejected is None:
        unchanged.append(not isinstance(found, str))
        return
    print(found)
    found, rejected = np.asarray(found), np.asarray(rejected)
    if found.shape == rejected.shape and found.dtype.kind in "fc" and rejected.dtype.kind in "fc":
        unchanged.append(np.allclose(found, rejected, rtol=1e-13, atol=0, equal_nan=True))
    else:
        unchanged.append(np.array_equal(found, rejected))'''


class Unwritable(Exception):
    """A value has no literal."""


def literal(value: Any) -> str:
    """Return Python text for exactly this value. It needs ``np``, ``inf`` and ``nan``."""
    if isinstance(value, np.ndarray) and value.ndim == 2 and value.size:
        rows = list(map(literal, value.tolist()))
        in_line, in_lines = ", ".join(rows), "".join(f"\n    {row}," for row in rows) + "\n"
        return _in_its_form(value, f"np.array([{in_line if len(in_line) <= WIDTH else in_lines}]")
    if isinstance(value, np.ndarray):
        return f"np.array({literal(value.tolist())})"
    if isinstance(value, np.generic):
        return literal(value.item())
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    if value is None or type(value) in (bool, int, float, complex, str, bytes):
        return ascii(value)
    raise Unwritable(type(value).__name__)


def _in_its_form(A: np.ndarray[Any, Any], opening: str) -> str:
    """Close the call that makes a matrix, so that it has A's type and layout."""
    is_narrow = A.dtype.kind in "iuf" and A.itemsize < 8
    text = opening + (f", dtype={A.dtype.name!r}" if is_narrow else "")
    text += ", order='F')" if A.flags.f_contiguous and not A.flags.c_contiguous else ")"
    if not (A.flags.c_contiguous or A.flags.f_contiguous):
        text = f"np.repeat({text}[::-1], 2, axis=1)[::-1, ::2]"
    return text if A.flags.writeable else f"np.broadcast_to({text}, {A.shape})"


class Transcript:
    def __init__(self, make: Factory) -> None:
        self._make, self._models = make, 0
        self._arrays: list[Any] = []
        self.lines: list[str] = []
        self.is_complete = True

    def make(self) -> Any:
        return self.named(self._make(), "make()")

    def named(self, model: Any, expression: str) -> "Recorded":
        self._models += 1
        self.lines.append(f"model_{self._models} = {expression}")
        return Recorded(self, model, f"model_{self._models}")

    def written(self, value: Any) -> str:
        # A literal makes a new array, so it cannot show what happens to one that is used again.
        self.is_complete &= not any(value is each for each in self._arrays)
        self._arrays += [value] if isinstance(value, np.ndarray) else []
        try:
            return literal(value)
        except Unwritable:
            self.is_complete = False
            return "None"

    def observe(self, expression: str, action: Callable[[], Any]) -> Any:
        try:
            value = action()
        except Exception as error:
            self.lines.append(f"compare(lambda: {expression}, {type(error).__name__!r})")
            raise
        try:
            seen = literal(value)
        except Unwritable:  # Such as the model itself, which fit returns.
            seen = "None"
        self.lines.append(f"compare(lambda: {expression}, {seen})")
        return value


class Recorded:
    """Stands for a model, and adds each use of it to the transcript."""

    def __init__(self, transcript: Transcript, model: Any, name: str) -> None:
        self._transcript, self._model, self._name = transcript, model, name

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        transcript, value = self._transcript, getattr(self._model, name, None)
        if not callable(value):
            return transcript.observe(f"{self._name}.{name}", lambda: getattr(self._model, name))

        def method(*arguments: Any, **keywords: Any) -> Any:
            named = (f"{key}={transcript.written(each)}" for key, each in keywords.items())
            call = spell(f"{self._name}.{name}", {}, *map(transcript.written, arguments), *named)
            result = transcript.observe(call, lambda: value(*arguments, **keywords))
            return self if name in ("fit", "partial_fit", "forget", "set_params") else result

        method.__wrapped__ = value  # type: ignore[attr-defined]
        return method

    def __round_trip__(self) -> "Recorded":
        return self._transcript.named(round_trip(self._model), f"loads(dumps({self._name}))")

    def __deepcopy__(self, memo: object) -> "Recorded":
        return self._transcript.named(copy.deepcopy(self._model), f"deepcopy({self._name})")
