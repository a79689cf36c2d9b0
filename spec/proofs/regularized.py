"""Proofs for the chapter on regularised methods."""

from typing import Any

import sympy
from sympy import Rational

from spec.chapters import regularized as chapter
from spec.proofs import proves
from spec.proofs.symbolic import scatter, vanishes


@proves(chapter.SQUARED_INVERSE.id)
def squared_inverse() -> list[bool]:
    S, x = scatter([[-3], [3]], [[1], [7]]), sympy.Symbol("x")
    S_alpha = (S.within[0] + 1) / 2
    pairs = [(mean[0], mean[0] / S_alpha) for mean in S.means]

    def border(scores: list[Any]) -> Any:
        return sympy.solve(scores[0] - scores[1], x)

    return [
        border([x * c / S_alpha - c * c / S_alpha / 2 for c, _ in pairs]) == [2],
        border([x * b - c * b / 2 for c, b in pairs]) == [2],
        border([x * b - b * b / 2 for _, b in pairs]) == [Rational(2, 5)],
    ]


@proves(chapter.SWAPPED_WEIGHTS.id)
def swapped_weights() -> list[bool]:
    classes = [[-1], [1]], [[2], [6]]
    S, beta, tau, x = scatter(*classes), Rational(1, 2), 1, Rational(7, 4)
    own = [scatter(samples).total[0] for samples in classes]
    defined = [beta * (tau * S_i + (1 - tau) * S.total[0]) + 1 - beta for S_i in own]
    corrected = [beta * tau * S_i + (1 - tau) * beta * S.total[0] + 1 - beta for S_i in own]
    printed = [beta * tau * S_i + (1 - beta) * tau * S.total[0] + 1 - tau for S_i in own]

    def first_wins(variances: list[Any]) -> bool:
        d = [(x - c[0]) ** 2 / M + sympy.log(M) for c, M in zip(S.means, variances, strict=True)]
        return bool(d[0] < d[1])

    return [
        defined == corrected == [1, Rational(5, 2)],
        printed == [Rational(15, 4), Rational(21, 4)],
        first_wins(defined) != first_wins(printed),
    ]


@proves(chapter.FARTHEST_CLASS.id)
def farthest_class() -> list[bool]:
    """Both classes have S_i = 0, so they share one positive variance M."""
    S, M = scatter([[-1], [-1]], [[1], [1]]), sympy.Symbol("M", positive=True)
    d = [[(x[0] - c[0]) ** 2 / M + sympy.log(M) for c in S.means] for x in S.means]
    return [S.within.is_zero_matrix, *((d[j][1 - j] - d[j][j]).is_positive for j in range(2))]


@proves(chapter.RLDA_COLUMNS.id)
def rlda_columns() -> list[bool]:
    """S_t and S_b are diagonal, so U is the first two axes and U_b the identity."""
    S = scatter([[-1, 1, 0, 0], [-1, -1, 0, 0]], [[2, 0, 0, 0]])
    mu = sympy.Symbol("mu", positive=True)
    T = S.total + mu * sympy.eye(4)
    G = sympy.eye(4)[:, :2] * sympy.diag(1 / sympy.sqrt(T[0, 0]), 1 / sympy.sqrt(T[1, 1]))
    attained = ((G.T * T * G).inv() * G.T * S.between * G).trace()
    return [
        S.total == sympy.diag(2, Rational(2, 3), 0, 0),
        S.between == sympy.diag(2, 0, 0, 0),
        vanishes(attained - (T.inv() * S.between).trace()),
        vanishes(attained - 2 / (2 + mu)),
    ]
