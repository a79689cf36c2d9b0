"""The data sets of an audit: one or two of each family, some large ones, and real data."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any
from zlib import crc32

import numpy as np
from numpy.typing import ArrayLike

from reference.arithmetic.float_types import DOUBLE, SINGLE, Floats, Precision
from reference.arithmetic.precision import working
from reference.auditing import large_cases
from reference.checks.judging.verdicts import DIGITS
from reference.files import DataError
from reference.problems import families
from reference.problems.families import Data, Labels
from reference.problems.problem import Problem
from reference.trials.everyday import is_everyday

CONDITION_EXPONENTS = (3, 6, 8, 10, 14)
SHAPES = {"tall": False, "wide": True}
VARIED = (
    "iris",
    "unbalanced",
    "shuffled labels (tall)",
    "shuffled labels (wide)",
    "two classes (tall)",
    "two classes (wide)",
    "total column",
    "20 classes (tall)",
)
"""The cases that are fitted again with other labels, types, layouts and options."""

DataSets = Mapping[str, tuple[ArrayLike, ArrayLike]]


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    edition: int = 1
    """The one that brought it."""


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
    editions = {
        1: (*_real(), *_generated(1), *_graded()),
        2: (*_generated(2), *large_cases.large(TypicalChoices)),
    }
    cases = tuple(
        Case(name, Problem(np.asarray(X, float), y, enclose=name in large_cases.ENCLOSED), edition)
        for edition, listed in editions.items()
        for name, (X, y) in listed
    )
    for case in cases:
        case.problem.is_spared = case.name not in VARIED
    return cases


def route_of(name: str) -> bool | None:
    """Return whether the built-in case of this name is enclosed. None if there is no such case."""
    return name in large_cases.ENCLOSED if any(each.name == name for each in built_in()) else None


def chosen(
    data: DataSets | None, contract: str, edition: int, precision: Precision
) -> tuple[Case, ...]:
    """Return a caller's data sets or, without any, an edition's cases for a contract."""
    if data is not None:
        return given(data, precision)
    return tuple(
        case
        for case in built_in()
        if case.edition <= edition and large_cases.is_for(contract, case.name)
    )


def of_everyday_data(listed: Iterable[Case]) -> tuple[Case, ...]:
    with working(DIGITS):
        kept = tuple(case for case in listed if is_everyday(case.problem))
    if not kept:
        raise DataError(
            "Only everyday data was asked for, and this is extreme in its units or its "
            "conditioning. Audit it without that option."
        )
    return kept


def given(data: DataSets, precision: Precision = DOUBLE) -> tuple[Case, ...]:
    """Return a caller's data sets in float64. Each remembers the form in which it came."""
    if not data:
        raise ValueError("data is empty. Pass {name: (X, y)}, or None for the built-in cases.")
    cases = []
    for name, (X, y) in data.items():
        try:
            cases.append(Case(name, as_problem(X, y, precision)))
        except (TypeError, ValueError) as error:
            raise ValueError(f"Data set {name!r}: {error}") from error
    return tuple(cases)


def as_problem(X: Any, y: Any, precision: Precision) -> Problem:
    # A list is a way to write an array down, and no form of its own.
    X, y = (np.asarray(each) if isinstance(each, list | tuple | range) else each for each in (X, y))
    values = np.asarray(X.toarray() if hasattr(type(X), "toarray") else X)
    if np.iscomplexobj(values):
        raise ValueError("X holds complex numbers.")
    types = X.dtypes if hasattr(X, "columns") and hasattr(X, "dtypes") else [values.dtype]
    is_single = precision is SINGLE or any(str(each).lower() == "float32" for each in types)
    problem = Problem(np.asarray(values, dtype=np.float64, order="C"), y, is_single=is_single)
    is_plain = type(X) is type(y) is np.ndarray and X.dtype == np.float64
    if not (is_plain and X.flags.c_contiguous and X.flags.writeable):
        problem.given = X, y
    return problem


def _real() -> Iterator[tuple[str, Data]]:
    # Here, since a worker that is started again should not wait for scikit-learn.
    from sklearn import datasets

    yield "iris", datasets.load_iris(return_X_y=True)
    yield "wine", datasets.load_wine(return_X_y=True)
    yield "breast cancer", datasets.load_breast_cancer(return_X_y=True)
    X, y = datasets.load_digits(return_X_y=True)
    yield "digits", (X, y)
    yield "digits (40 samples)", (X[:40], y[:40])


def _generated(edition: int) -> Iterator[tuple[str, Data]]:
    for name, family in families.FAMILIES.items():
        if family.edition != edition or family.build is families.graded_condition:
            continue
        built = {shape: family.build(TypicalChoices(name, wide)) for shape, wide in SHAPES.items()}
        if built["tall"][0].shape == built["wide"][0].shape:
            yield name, built["tall"]
        else:
            yield from ((f"{name} ({shape})", data) for shape, data in built.items())


def _graded() -> Iterator[tuple[str, Data]]:
    for exponent in CONDITION_EXPONENTS:
        for shape, wide in SHAPES.items():
            choose = TypicalChoices("graded condition", wide)
            data = families.graded(choose, families.either_shape(choose), exponent)
            yield f"condition 1e{exponent} ({shape})", data
