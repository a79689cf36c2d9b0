"""Proofs for the incremental chapter."""

import math

from sympy import Identity, Matrix, MatrixSymbol, eye, symbols

from spec.chapters import incremental as chapter
from spec.proofs import proves
from spec.proofs.symbolic import criterion, general, scatter, vanishes


@proves(chapter.ANY_SAMPLES.id)
def any_samples() -> list[bool]:
    """The identity behind the claim's proof, for matrices of any size.

    The projection of E on the columns of X and the ones is ``P E + w a``, for a row a that is
    zero if w is. It differs from ``P E (I - 1 a)`` by the constant ``1 a``.
    """
    n, k = symbols("n k", integer=True, positive=True)
    P, E = MatrixSymbol("P", n, n), MatrixSymbol("E", n, k)
    class_ones, a = MatrixSymbol("u", k, 1), MatrixSymbol("a", 1, k)
    ones = E * class_ones
    w = ones - P * ones
    difference = (P * E + w * a) - P * E * (Identity(k) - class_ones * a) - ones * a
    return [bool(difference.expand().doit().is_ZeroMatrix)]


@proves(chapter.LEAST_NORM.id)
def least_norm() -> list[bool]:
    """X is the identity, so G is E."""
    S, G = scatter([[1, 0, 0], [0, 1, 0]], [[0, 0, 1]]), Matrix([[1, 0], [1, 0], [0, 1]])
    return [criterion(S, G) == criterion(S, G / 2) == 1, bool((G / 2).norm() < G.norm())]


@proves(chapter.UNSTABLE_UPDATE.id)
def unstable_update() -> list[bool]:
    """The exact identity is shown in a basis that starts with Q's columns."""
    Q, sample = eye(3)[:, :2], general("x", 3, 1)
    inside = Q.T * sample
    left = sample - Q * inside
    x = (1.0, 2.0**-27)
    r = x[0]
    return [
        vanishes(sample.dot(sample) - inside.dot(inside) - left.dot(left)),
        math.sqrt(x[0] * x[0] + x[1] * x[1] - r * r) == 0,
        math.hypot(x[0] - r, x[1]) == x[1],
    ]
