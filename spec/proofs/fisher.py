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
    three = scatter([[1, 3], [1, 1]], [[2, 2], [0, 0]], [[3, 3], [3, 2]])
    B = three.within.inv() * three.between
    # A has rank 1, so the traces are the only nonzero eigenvalues.
    return [
        A.rank() == 1,
        A.T * A * singular == (A.T * A).trace() * singular,
        A * eigen == A.trace() * eigen,
        _ratio(S, singular) == Rational(5329, 2776),
        _ratio(S, eigen) == Rational(79, 40),
        A * A.T * eigen == (A * A.T).trace() * eigen,
        # A shared eigenvector would be a null vector of the commutator.
        *((B * gram - gram * B).det() != 0 for gram in (B.T * B, B * B.T)),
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
    classes = [[0, 1], [0, -1]] * 2, [[-1, 0], [3, 0]], [[-3, 0], [1, 0]]
    S, own = scatter(*classes), [scatter(samples).total for samples in classes]
    plain = own[0] + own[1] + own[2]
    unbiased = own[0] * Rational(4, 3) + own[1] * 2 + own[2] * 2
    pairs = (S.total, plain), (S.total * Rational(8, 7), unbiased)
    ratios = [S_W.inv() * (S_T - S_W) for S_T, S_W in pairs]
    return [
        S.total - plain == sympy.diag(Rational(-11, 2), Rational(-1, 2)),
        *(ratio.is_diagonal() and bool(ratio[1, 1] > ratio[0, 0]) for ratio in ratios),
        S.total - own[0] / 2 - own[1] / 4 - own[2] / 4 == S.between,
        S.between == sympy.diag(Rational(1, 2), 0),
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
