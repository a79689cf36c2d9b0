"""Proofs for the ULDA chapter."""

import sympy
from sympy import Matrix, Rational

from spec.chapters import ulda as chapter
from spec.proofs import proves
from spec.proofs.symbolic import general, scatter, vanishes


@proves(chapter.UNCORRELATED.id)
def uncorrelated() -> list[bool]:
    """The covariance of the projected samples is G^T S_t G, for all X and G of one shape."""
    X, G = general("x", 3, 2), general("g", 2, 2)
    return [vanishes(scatter((X * G).tolist()).total - G.T * scatter(X.tolist()).total * G)]


@proves(chapter.UNCONSTRAINED_RIDGE.id)
def unconstrained_ridge() -> list[bool]:
    c, mu = sympy.symbols("c mu", positive=True)
    S = scatter([[-1]], [[1]])
    score = c**2 * S.between[0] / (c**2 * S.total[0] + mu)
    return [S.total == Matrix([1]), sympy.factor(score.diff(c)).is_positive is True]


@proves(chapter.TWO_DISTANCES.id)
def two_distances() -> list[bool]:
    S = scatter([[1, 3], [1, 1]], [[2, 2], [0, 0]], [[3, 3], [3, 2]])
    offsets = [Matrix([2, 0]) - mean for mean in S.means]
    within, total = ([d.dot(M.inv() * d) for d in offsets] for M in (S.within, S.total))
    return [
        within == [Rational(123, 5), Rational(63, 5), Rational(42, 5)],
        total == [Rational(987, 85), Rational(423, 85), Rational(528, 85)],
        within.index(min(within)) != total.index(min(total)),
    ]


@proves(chapter.CENTROID_SPAN.id)
def centroid_span() -> list[bool]:
    S = scatter([[0, 1], [-2, -1]], [[2, 1], [0, -1]])
    direction = Matrix([1, -1])
    return [
        all(mean[1] == 0 for mean in S.means),
        S.between.rank() == 1,
        S.total.inv() * S.between * direction == direction,
    ]
