"""Reading the costs of confusing two classes, and the between-class factor that they give."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fast.linalg.blas import Array

FORMS = (
    "a square matrix in the order of the sorted classes, a data frame with the classes as its "
    "index and its columns, or a dict such as {(first, second): 10}"
)


def cost_matrix(costs: Any, classes: NDArray[Any]) -> Array:
    """Return the costs in the order of ``classes``, symmetric and with a zero diagonal."""
    labels, k = classes.tolist(), len(classes)
    if costs is None or isinstance(costs, Mapping):
        costs = _of_pairs(costs or {}, labels)
    elif hasattr(costs, "loc"):
        costs = _of_frame(costs, labels)
    try:
        matrix = np.asarray(costs)
    except ValueError as error:
        raise ValueError(f"costs has rows of unequal length. It must be {FORMS}.") from error
    if matrix.shape != (k, k):
        raise ValueError(
            f"costs has the shape {matrix.shape}, and y has {k} classes. It must be {FORMS}."
        )
    for (i, j), cost in np.ndenumerate(matrix.astype(object)):
        if not (isinstance(cost, Real) and 0 <= float(cost) < np.inf):
            raise ValueError(
                f"costs must be finite non-negative numbers, but that of {labels[i]!r} and "
                f"{labels[j]!r} is {cost!r}."
            )
    halves = matrix.astype(np.float64) * (1 - np.eye(k)) / 2
    if not halves.any():
        raise ValueError("costs is zero for every pair of classes, so no direction is preferred.")
    return halves + halves.T


def pair_factor(weights: Array) -> Array:
    """Return F with ``||F z||^2 = sum over i < j of weights[i, j] (z_i - z_j)^2``.

    Eliminating a class adds to the weights of the others and subtracts nothing. So a small weight
    keeps its digits beside a large one, and F has a row for each class, not for each pair.
    """
    weights, F = weights.copy(), np.zeros_like(weights)
    for i in range(len(F) - 1):
        links = weights[i, i + 1 :]
        if total := links.sum():
            F[i, i], F[i, i + 1 :] = np.sqrt(total), -links / np.sqrt(total)
            weights[i + 1 :, i + 1 :] += np.outer(links, links / total)
    return F


def _of_pairs(costs: Mapping[Any, Any], labels: list[Any]) -> NDArray[Any]:
    positions = {label: i for i, label in enumerate(labels)}
    matrix = np.ones((len(labels), len(labels)), dtype=object)
    for pair, cost in costs.items():
        if not (isinstance(pair, tuple) and len(pair) == 2 and set(pair) <= positions.keys()):
            raise ValueError(f"costs has the key {pair!r}, which is no pair of {labels}.")
        i, j = (positions[label] for label in pair)
        matrix[i, j] = cost
        matrix[j, i] = costs.get(pair[::-1], cost)
    return matrix


def _of_frame(costs: Any, labels: list[Any]) -> Any:
    for axis in costs.axes:
        if missing := [label for label in labels if label not in axis]:
            raise ValueError(
                f"costs is a data frame whose index and columns must both name every class, "
                f"but {missing[0]!r} is missing. Pass costs.to_numpy() to go by position."
            )
    return costs.reindex(index=labels, columns=labels)
