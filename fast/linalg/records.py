"""The parts of a model, and their plain form: dicts, tuples, arrays and numbers.

A pickle holds only that form. It names a part by its kind, so that classes may move or be renamed.
"""

import zlib
from dataclasses import fields
from typing import Any, ClassVar, Self

import numpy as np
from scipy import sparse

_KINDS: dict[str, type["Record"]] = {}


class Record:
    """A dataclass that models keep. Its kind and its fields belong to the pickle format."""

    kind: ClassVar[str]
    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __init_subclass__(cls, *, kind: str) -> None:
        cls.kind, _KINDS[kind] = kind, cls

    def stored(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        return cls(**stored)


def plain(value: Any) -> Any:
    if isinstance(value, Record):
        return {"record": value.kind, **{name: plain(v) for name, v in value.stored().items()}}
    if type(value) is tuple:
        return tuple(map(plain, value))
    if sparse.issparse(value):
        X = value.tocsr()
        return {"record": "csr", "arrays": (X.data, X.indices, X.indptr), "shape": X.shape}
    return np.asarray(value) if isinstance(value, np.memmap) else value


def is_stored(value: Any) -> bool:
    return isinstance(value, dict) and value.get("record") in (*_KINDS, "csr")


def rebuilt(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(rebuilt, value))
    if not is_stored(value):
        return value
    if value["record"] == "csr":
        return sparse.csr_array(value["arrays"], shape=value["shape"])
    stored = {name: rebuilt(v) for name, v in value.items() if name != "record"}
    return _KINDS[value["record"]].restored(stored)


def fingerprint(*arrays: Any) -> int:
    """Return a number that changes with any entry of the arrays."""
    result = 0
    for A in arrays:
        result = zlib.crc32(np.ascontiguousarray(A, dtype="<f8").reshape(-1).data, result)
    return result
