"""Proofs for the scatter chapter."""

import sympy
from sympy import Matrix, eye, ones, sqrt

from spec.chapters import scatter as chapter
from spec.proofs import proves
from spec.proofs.symbolic import general, scatter, vanishes


@proves(chapter.DECOMPOSITION.id)
def decomposition() -> list[bool]:
    """One entry of one class's share, for any class size; the shares add up to the matrices."""
    size, sum_a, sum_b, sum_ab, c_a, c_b = sympy.symbols("size sum_a sum_b sum_ab c_a c_b")

    def about(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
        return sum_ab - a * sum_b - b * sum_a + size * a * b

    mean_a, mean_b = sum_a / size, sum_b / size
    between = size * (mean_a - c_a) * (mean_b - c_b)
    return [vanishes(about(c_a, c_b) - between - about(mean_a, mean_b))]


@proves(chapter.PROJECTIONS.id)
def projections() -> list[bool]:
    """For all data in classes of one, two and three; an entry involves only two features."""
    X = general("x", 6, 2)
    rows = X.tolist()
    S = scatter(rows[:1], rows[1:3], rows[3:])
    J = ones(6, 6) / 6
    P = sympy.diag(*(ones(size, size) / size for size in (1, 2, 3)))
    return [
        vanishes(6 * S.total - X.T * (eye(6) - J) * X),
        vanishes(6 * S.between - X.T * (P - J) * X),
        vanishes(6 * S.within - X.T * (eye(6) - P) * X),
    ]


@proves(chapter.HOUSEHOLDER.id)
def householder() -> list[bool]:
    """For any n and n_1, with u = (sqrt(n_1), ..., sqrt(n_k)) and v = u - sqrt(n) e_1.

    The printed vector v / sqrt(n - sqrt(n n_1)) has squared length 2, so it defines a reflection,
    and that reflection takes u to u - v. A class's own reflection is the case n_i = 1 for all i.
    """
    n, first = sympy.symbols("n n_1", positive=True)
    divisor = n - sqrt(n * first)
    v_dot_v = (sqrt(first) - sqrt(n)) ** 2 + (n - first)
    v_dot_u = (sqrt(first) - sqrt(n)) * sqrt(first) + (n - first)
    return [vanishes(v_dot_v / divisor - 2), vanishes(v_dot_u / divisor - 1)]


@proves(chapter.SINGLETON_REFLECTION.id)
def singleton_reflection() -> list[bool]:
    size = sympy.Integer(1)
    return [(1 - sqrt(size)) / sqrt(size - sqrt(size)) is sympy.nan]


@proves(chapter.UNSCALED_FACTOR.id)
def unscaled_factor() -> list[bool]:
    centred = Matrix([-1, 1])
    return [scatter([[-1]], [[1]]).total == Matrix([1]), centred.dot(centred) == 2]
