"""Proofs for the chapter on streaming methods. Wang's scatter matrices are n times ours."""

import sympy
from sympy import Matrix, Rational

from spec.chapters import streaming as chapter
from spec.proofs import proves
from spec.proofs.symbolic import general, scatter, vanishes

_PAIR = ([[-1, 0], [-1, 0]], [[2, 0]])
_NEWCOMER = [[0, 2]]


@proves(chapter.IDR_UPDATES.id)
def within_increment() -> list[bool]:
    """Step 8 of Algorithm 2.2 adds what the sample adds to n S_w."""
    old, x = general("a", 2, 2).tolist(), general("x", 2, 1)
    before, after = scatter(old), scatter([*old, list(x)])
    u, v = x - before.means[0], after.means[0] - before.means[0]
    added = 3 * after.within - 2 * before.within
    return [vanishes(added - (u - v) * (u - v).T - 2 * v * v.T)]


@proves(chapter.SQUARED_RESIDUALS.id)
def squared_residuals() -> list[bool]:
    before, after = scatter(*_PAIR), scatter(*_PAIR, _NEWCOMER)
    # U_1 and V_1 are the first axis, so all of r = c - x is outside them.
    r = -Matrix(_NEWCOMER[0])

    def step_4(alpha: sympy.Expr) -> Matrix:
        return sympy.diag(6, 0) + Rational(3, 4) * Matrix([r[0], alpha]) * Matrix([[r[0], alpha]])

    return [
        3 * before.total == 3 * before.between == sympy.diag(6, 0),
        4 * after.total == 4 * after.between == step_4(r.norm()) == sympy.diag(6, 3),
        step_4(r.norm() ** 2) == sympy.diag(6, 12),
    ]


@proves(chapter.CLASS_COORDINATES.id)
def class_coordinates() -> list[bool]:
    first, second, x = general("a", 2, 2), general("b", 1, 2), general("x", 2, 1)
    before = scatter(first.tolist(), second.tolist())
    after = scatter([*first.tolist(), list(x)], second.tolist())
    r, to_class = (2 * before.means[0] + before.means[1]) / 3 - x, before.means[0] - x
    gain = Rational(3, 4) * r * r.T - Rational(2, 3) * to_class * to_class.T
    return [
        scatter(*_PAIR).between.rank() != len(x),
        vanishes(4 * after.between - 3 * before.between - gain),
    ]


@proves(chapter.STALE_EIGENVALUES.id)
def stale_eigenvalues() -> list[bool]:
    return [scatter(*_PAIR).between.rank() == 1, scatter(*_PAIR, _NEWCOMER).between.rank() == 2]


@proves(chapter.SPANNING_SET_SIZE.id)
def spanning_set_size() -> list[bool]:
    old, chunk = ([[-1, 0, 0]] * 2, [[2, 0, 0]]), ([[0, 0, 1]] * 2, [[0, 3, 1]])
    return [
        scatter(*classes).total.rank() == scatter(*classes).between.rank() == rank
        for classes, rank in ((old, 1), (chunk, 1), ((*old, *chunk), 3))
    ]


@proves(chapter.ORTHOGONAL_EIGENVECTORS.id)
def orthogonal_eigenvectors() -> list[bool]:
    classes = [[1, 0, 0, 1], [-1, 0, 0, 1]], [[1, 3, 1, 1], [1, -1, 1, 1]]
    S = scatter(*classes)
    ratio = S.within[:2, :2].inv() * S.between[:2, :2]
    strong, weak = Matrix([4, 1]), Matrix([1, -1])
    return [
        Matrix([*classes[0], *classes[1]]).rank() == 4,
        S.within[2:, :].is_zero_matrix is True,
        ratio * strong == strong * Rational(5, 8),
        (ratio * weak).is_zero_matrix is True,
        strong.dot(weak) != 0,
    ]
