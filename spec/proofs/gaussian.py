"""Proofs for the chapter on Gaussian classifiers."""

import sympy
from sympy import Matrix, Rational

from spec.chapters import gaussian as chapter
from spec.proofs import proves
from spec.proofs.symbolic import criterion, general, scatter, vanishes


@proves(chapter.LINEAR_RULE.id)
def linear_rule() -> list[bool]:
    """The quadratic score exceeds the linear one by a term without the class mean."""
    x, mu, A = general("x", 3, 1), general("m", 3, 1), general("a", 3, 3)
    P = A + A.T
    linear = x.T * P * mu - mu.T * P * mu / 2
    return [vanishes(-(x - mu).T * P * (x - mu) / 2 - linear + x.T * P * x / 2)]


@proves(chapter.UNSCALED_DIRECTIONS.id)
def unscaled_directions() -> list[bool]:
    plane = [[1, 3], [1, 1]], [[2, 2], [0, 0]], [[3, 3], [3, 2]]
    S = scatter(*([[*x, third] for x in samples for third in (1, -1)] for samples in plane))
    G, offsets = sympy.eye(3)[:, :2], [Matrix([2, 0, 0]) - mean for mean in S.means]
    reduced, within = ([d.dot(M * d) for d in offsets] for M in (G * G.T, S.within.inv()))
    return [
        criterion(S, G) == (S.total.inv() * S.between).trace(),
        S.between.rank() == 2,
        reduced.index(min(reduced)) == 1,
        within.index(min(within)) == 2,
    ]


@proves(chapter.LOST_DETERMINANT.id)
def lost_determinant() -> list[bool]:
    x, classes = Rational(1, 2), [scatter([[-1], [1]]), scatter([[-1], [3]])]
    printed = [-((x - S.means[0][0]) ** 2) / (2 * S.total[0]) for S in classes]
    densities = [
        sympy.exp(score) / sympy.sqrt(2 * sympy.pi * S.total[0])
        for score, S in zip(printed, classes, strict=True)
    ]
    return [
        printed == [Rational(-1, 8), Rational(-1, 32)],
        [S.total[0] for S in classes] == [1, 4],
        bool(densities[0] > densities[1]),
    ]
