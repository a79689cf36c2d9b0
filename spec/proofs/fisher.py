"""Proofs for the chapter on Fisher's discriminant."""

from typing import Any

import sympy
from sympy import Matrix, Rational

from spec.chapters import fisher as chapter
from spec.proofs import proves
from spec.proofs.symbolic import Scatter, general, scatter, vanishes


def _ratio(S: Scatter, a: Matrix) -> Any:
    return a.dot(S.between * a) / a.dot(S.within * a)


@proves(chapter.TWO_CLASSES.id)
def two_classes() -> list[bool]:
    """S_b is a multiple of d d^T, so for any M the vector M d is an eigenvector of M S_b."""
    rows, M = general("x", 5, 2).tolist(), general("m", 2, 2)
    S = scatter(rows[:2], rows[2:])
    d = S.means[0] - S.means[1]
    return [
        vanishes(S.between - Rational(6, 25) * d * d.T),
        vanishes(M * d * d.T * M * d - d.dot(M * d) * M * d),
    ]


@proves(chapter.SINGULAR_VECTOR.id)
def singular_vector() -> list[bool]:
    S = scatter([[0, 0], [2, 0], [1, 1]], [[1, 2], [3, 2], [2, 5]])
    A, singular, eigen = S.within.inv() * S.between, Matrix([3, 8]), Matrix([5, 8])
    # A has rank 1, so the traces are the only nonzero eigenvalues.
    return [
        A.rank() == 1,
        A.T * A * singular == (A.T * A).trace() * singular,
        A * eigen == A.trace() * eigen,
        _ratio(S, singular) == Rational(5329, 2776),
        _ratio(S, eigen) == Rational(79, 40),
    ]


@proves(chapter.SINGULAR_WITHIN.id)
def singular_within() -> list[bool]:
    S, x = scatter([[0, 0], [2, 0]], [[1, 1], [3, 1]]), sympy.Symbol("x", real=True)
    a = Matrix([1, 0])
    three = scatter([[0, 0], [2, 0]], [[1, 1], [3, 1]], [[-1, 2], [1, 2]])
    solution = Matrix([2, 1])
    return [
        S.within.pinv() * S.between * a == a / 4,
        Matrix.hstack(S.between * a, S.within * a).rank() == 2,
        vanishes(_ratio(S, Matrix([1, x])) - (1 + x) ** 2 / 4),
        # With a third class there is a solution of equation 18, and it fails equation 20.
        three.between * solution == three.within * solution / 2,
        three.within.pinv() * three.between * solution != solution / 2,
    ]


@proves(chapter.UNWEIGHTED_WITHIN.id)
def unweighted_within() -> list[bool]:
    total = scatter([[-1], [1]], [[0], [2]]).total[0]
    summed = scatter([[-1], [1]]).total[0] + scatter([[0], [2]]).total[0]
    small, large = [[-1, 0], [1, 0]], [[1, 0], [1, 2], [1, 0], [1, 2]]
    S = scatter(small, large)
    d, plain = S.means[1] - S.means[0], scatter(small).total + scatter(large).total
    return [
        total - summed == Rational(-3, 4),
        total * Rational(4, 3) - summed * 2 == Rational(-7, 3),
        plain.inv() * d == Matrix([1, 1]),
        S.within.inv() * d == Rational(3, 2) * Matrix([2, 1]),
    ]


@proves(chapter.REVERSED_OBJECTIVE.id)
def reversed_objective() -> list[bool]:
    S, alpha = scatter([[0, -1], [0, 1]], [[2, -1], [2, 1]]), sympy.Symbol("alpha", positive=True)
    return [
        S.within - alpha * S.between == sympy.diag(-alpha, 1),
        S.means[0][1] == S.means[1][1],
    ]


@proves(chapter.MULTIPLIERS_ON_THE_LEFT.id)
def multipliers_on_the_left() -> list[bool]:
    S_B, W = Matrix([[2, 1], [1, 2]]), Matrix([[1, 1], [1, -1]])
    return [W * sympy.diag(3, 1) == S_B * W, not (S_B * W * W.inv()).is_diagonal()]
