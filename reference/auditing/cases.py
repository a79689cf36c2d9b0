"""The data sets of an audit: one or two of each family, and scikit-learn's bundled real data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from zlib import crc32

import numpy as np
from numpy.typing import ArrayLike

from reference import families
from reference.families import Data, Labels
from reference.problem import Problem
from reference.trial import Floats

CONDITION_EXPONENTS = (3, 6, 8, 10, 14)


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem


class TypicalChoices:
    """Typical sizes and seeded entries."""

    def __init__(self, seed: str, is_wide: bool = False) -> None:
        # RandomState's stream is frozen, so the cases are the same under every NumPy.
        self._random = np.random.RandomState(crc32(seed.encode()))
        self._is_wide = is_wide

    def size(self, least: int, typical: int) -> int:
        return typical

    exponent = size

    def wide(self) -> bool:
        return self._is_wide

    def matrix(self, rows: int, columns: int) -> Floats:
        limit = families.LARGEST_ENTRY
        return self._random.randint(-limit, limit + 1, (rows, columns)).astype(np.float64)

    def order(self, length: int) -> Labels:
        return self._random.permutation(length)


@cache
def built_in() -> tuple[Case, ...]:
    """Return the built-in cases. They keep their exact results from one audit to the next."""
    return given(dict((*_real(), *_generated())))


def given(data: Mapping[str, tuple[ArrayLike, ArrayLike]]) -> tuple[Case, ...]:
    """Return a caller's data sets, in the float64 that the target will see."""
    if not data:
        raise ValueError("data is empty. Pass {name: (X, y)}, or None for the built-in cases.")
    cases = []
    for name, (X, y) in data.items():
        try:
            if np.iscomplexobj(X):
                raise ValueError("X holds complex numbers.")
            cases.append(Case(name, Problem(np.asarray(X, dtype=np.float64), y)))
        except (TypeError, ValueError) as error:
            raise ValueError(f"Data set {name!r}: {error}") from error
    return tuple(cases)


def _real() -> Iterator[tuple[str, Data]]:
    # Here, since a worker that is started again should not wait for scikit-learn.
    from sklearn import datasets

    yield "iris", datasets.load_iris(return_X_y=True)
    yield "wine", datasets.load_wine(return_X_y=True)
    yield "breast cancer", datasets.load_breast_cancer(return_X_y=True)
    X, y = datasets.load_digits(return_X_y=True)
    yield "digits", (X, y)
    yield "digits (40 samples)", (X[:40], y[:40])


def _generated() -> Iterator[tuple[str, Data]]:
    shapes = {"tall": False, "wide": True}
    for name, family in families.FAMILIES.items():
        if family.build is families.graded_condition:
            continue
        built = {shape: family.build(TypicalChoices(name, wide)) for shape, wide in shapes.items()}
        if built["tall"][0].shape == built["wide"][0].shape:
            yield name, built["tall"]
        else:
            yield from ((f"{name} ({shape})", data) for shape, data in built.items())
    for exponent in CONDITION_EXPONENTS:
        for shape, wide in shapes.items():
            choose = TypicalChoices("graded condition", wide)
            data = families.graded(choose, families.either_shape(choose), exponent)
            yield f"condition 1e{exponent} ({shape})", data
