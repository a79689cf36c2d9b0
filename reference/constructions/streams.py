"""What the constructions of the streaming methods share."""

import math
from collections.abc import Sequence
from numbers import Integral
from random import Random
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import NDArray

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.arithmetic.subspace import product, whitening
from reference.constructions import discriminants as rules
from reference.problems import arguments
from reference.problems.problem import Problem

Chunks = list[NDArray[np.intp]]
"""The samples of each chunk of a stream, by their positions in the problem."""


def prepare(X: Any, y: Any, sizes: Sequence[int] | None) -> tuple[Problem, Chunks]:
    """Return a caller's data, cut into chunks of these sizes. None is one chunk."""
    problem = arguments.separable(X, y)
    listed = [problem.n] if sizes is None else list(sizes)
    if not all(isinstance(s, Integral) and s >= 1 for s in listed) or sum(listed) != problem.n:
        raise ValueError(f"chunks must be positive integers that sum to {problem.n}, not {listed}.")
    return problem, np.split(np.arange(problem.n), np.cumsum(listed)[:-1])


def parameter(name: str, value: Any, below: float = math.inf) -> fmpq:
    def is_allowed(number: fmpq) -> bool:
        return not isinstance(value, bool) and 0 <= exact.fraction(number) < below

    return arguments.number(name, value, is_allowed, f"a number in [0, {below})")


def random_chunks(n: int, random: Random, most: int = 3) -> Chunks:
    """Return the samples shuffled and cut. The last chunk is a single sample."""
    cuts = {n - 1, *(random.randint(1, n - 1) for _ in range(most - 2))}
    return np.split(np.array(random.sample(range(n), n)), sorted(cuts))


def rows(A: fmpq_mat, positions: Any) -> fmpq_mat:
    return exact.rational(exact.entries(A)[positions])


def require_affine_independence(problem: Problem) -> None:
    if problem.ranks.total < problem.n - 1:
        raise ValueError(
            f"The published updates need centred samples of rank {problem.n - 1}, and these have "
            f"rank {problem.ranks.total}. Leave chunks out to get the batch result."
        )


def generalized_eigh(B: Matrix, W: Matrix) -> tuple[Matrix, Matrix]:
    """Return the eigenvalues of ``W^-1 B``, falling, and X with ``X^T W X = I``."""
    if not B.size:
        return B.diagonal(), B
    U = whitening(W)
    values, V = linalg.eigh(product(U.T, product(B, U)))
    return values[::-1], product(U, V[:, ::-1])


def settled(G: Matrix, values: Matrix, unit: int = 0) -> Matrix:
    """Return G with the shortest direction first among equal eigenvalues, and fixed signs.

    Eigenvalues are compared on the scale of the largest, or of ``unit`` if all may be zero.
    """
    if not G.size:
        return G
    apart = values[:-1] - values[1:] > max(values[0], unit) * mp.sqrt(mp.eps)
    return rules.canonical(G, np.split(np.arange(G.shape[1]), np.flatnonzero(apart) + 1))


def between_factor(problem: Problem, reduced_means: Matrix) -> Matrix:
    """Return H_b from the centred class means, in any coordinates."""
    return reduced_means * linalg.sqrt(problem.counts)[:, None]
