"""The definitions, in sympy."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy
from sympy import Matrix


class Scatter(NamedTuple):
    total: Matrix
    between: Matrix
    within: Matrix
    means: list[Matrix]


def scatter(*classes: Sequence[Sequence[Any]]) -> Scatter:
    """Return the scatter matrices of Ye 2005, equation 1. Each argument lists a class's samples."""
    groups = [[Matrix(sample) for sample in samples] for samples in classes]
    means = [_mean(group) for group in groups]
    pairs = [(x, mean) for group, mean in zip(groups, means, strict=True) for x in group]
    centre = _mean([x for x, _ in pairs])
    return Scatter(
        _mean([(x - centre) * (x - centre).T for x, _ in pairs]),
        _mean([(mean - centre) * (mean - centre).T for _, mean in pairs]),
        _mean([(x - mean) * (x - mean).T for x, mean in pairs]),
        means,
    )


def criterion(S: Scatter, G: Matrix) -> Any:
    """Return ``trace((G^T S_t G)^+ G^T S_b G)``."""
    return ((G.T * S.total * G).pinv() * G.T * S.between * G).trace()


def general(name: str, rows: int, columns: int) -> Matrix:
    """Return a matrix of distinct real symbols."""
    return Matrix(rows, columns, lambda i, j: sympy.Symbol(f"{name}{i}{j}", real=True))


def vanishes(expression: Any) -> bool:
    """Whether a scalar or a matrix is zero for all values of its symbols."""
    entries = expression if isinstance(expression, sympy.MatrixBase) else [expression]
    return all(sympy.cancel(entry) == 0 or sympy.simplify(entry) == 0 for entry in entries)


def _mean(terms: Sequence[Matrix]) -> Matrix:
    return sum(terms[1:], terms[0]) / len(terms)
