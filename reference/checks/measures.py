"""Errors and condition numbers that the checks of several chapters share."""

import math
from collections.abc import Callable

import numpy as np
from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import Condition, worst
from reference.arithmetic.float_types import Floats
from reference.arithmetic.linalg import Matrix, Real
from reference.constructions.directions import unit_columns
from reference.problems.problem import Problem


def normwise(condition: Real) -> Condition:
    """Return the condition of an answer that depends on the features' units."""
    return Condition(float(condition), float(condition))


def missing_share(part: fmpq_mat, whole: fmpq_mat) -> float:
    """Return the largest share of a column's length that a part lacks, from their Gram matrices."""
    squares = [1 - part[j, j] / whole[j, j] for j in range(whole.nrows()) if whole[j, j]]
    return worst(*linalg.sqrt(map(linalg.real, squares)))


def eigen_residual(A: fmpq_mat, G: Matrix, eigenvalues: Matrix) -> float:
    """Return the largest relative distance of a column of ``A G`` from its multiple of G's."""
    # NumPy would repeat a lone column, and the eigenvectors that are missing would go unseen.
    if G.shape[1] != len(eigenvalues):
        return math.inf
    mapped = linalg.rounded(A * exact.rational(G))
    return worst(*map(linalg.distance, mapped.T, (G * eigenvalues).T))


def weighted_stray(c: Matrix, j: int, parts: Matrix) -> Real:
    """Return ``||(c_i - c_j) a_i|| / c_1`` for a unit vector with the parts a along the directions.

    What the parts leave has the correlation zero. The weights make ties and near ties free.
    """
    rest = abs(1 - parts @ parts)
    return mp.sqrt(linalg.norm((c - c[j]) * parts) ** 2 + c[j] ** 2 * rest) / c[0]


def stray(found: Matrix, true: Matrix, roots: Matrix) -> float:
    """Return how far found's columns are from the orthonormal eigenvectors, at any scale.

    An error e in the factor turns vector j towards vector i by e / |root_i - root_j|. So after
    weighting, e over the smallest root bounds this, whatever the gaps.
    """
    if exact.rational(found).rank() < len(roots):
        return 1.0
    parts = linalg.long_product(true.T, unit_columns(found))
    weights = abs(roots[:, None] - roots) / np.maximum(roots[:, None], roots)
    basis = linalg.qr(found)[0]
    missed = basis - linalg.long_product(true, linalg.long_product(true.T, basis))
    return worst(linalg.norm(missed), *map(linalg.norm, (weights * parts).T))


def best_divisor(problem: Problem, error: Callable[[int], float]) -> tuple[float, str]:
    """Return the least error under a divisor of the scatter matrices, and that convention."""
    n, k = problem.n, problem.k
    divisors = {"n": n, "n - 1": n - 1, "n - k": max(n - k, 1), "none": 1}
    return least({f"divisor: {name}": error(value) for name, value in divisors.items()})


def best_reading(reported: Floats, true: Matrix, name: str) -> tuple[float, str]:
    """Return the error of eigenvalues as they are or as Fisher's ratios, and that convention."""
    values = linalg.rounded([reported])[0]
    readings = {name: values}
    if (reported > -1).all():
        readings["Fisher's ratios"] = values / (values + 1)
    return least({f"eigenvalues: {key}": worst(*abs(x - true)) for key, x in readings.items()})


def least(errors: dict[str, float]) -> tuple[float, str]:
    """Return the least error and its name; of equal ones, the first."""
    name = min(errors, key=errors.__getitem__)
    return errors[name], name
