"""Proofs for the ROLDA chapter."""

from typing import Any

from sympy import Matrix, Rational, eye, sqrt, symbols, zoo

from spec.chapters import rolda as chapter
from spec.proofs import proves
from spec.proofs.symbolic import scatter, vanishes

rho, eta_1, eta_2, epsilon, rest = symbols("rho eta_1 eta_2 epsilon rest", positive=True)


def _rule(first: Any, second: Any) -> Any:
    return epsilon / (rho**2 * (epsilon * first + (1 + sqrt(2)) * second))


def _bound(ridge: Any, first: Any, second: Any) -> Any:
    return (1 + sqrt(2)) * ridge * rho**2 * second / (1 - ridge * rho**2 * first)


@proves(chapter.RULES.id)
def rules() -> list[bool]:
    """Each rule solves bound = epsilon. ``rest`` stands for sqrt(n - q)."""
    cases = [(eta_1, eta_2), (1 + eta_1, rest + eta_2)]
    return [vanishes(_bound(_rule(*case), *case) - epsilon) for case in cases]


@proves(chapter.MISPLACED_ROOT.id)
def misplaced_root() -> list[bool]:
    printed = epsilon / (rho * sqrt(epsilon) * eta_1 + (1 + sqrt(2)) * eta_2) ** 2
    right, point = _rule(eta_1, eta_2), {eta_1: 1, eta_2: 1, epsilon: Rational(1, 100)}
    return [
        vanishes(right.subs(rho, rho / 2) - 4 * right),
        not vanishes(printed.subs(rho, rho / 2) - 4 * printed),
        bool((printed / right).subs(point).subs(rho, 1) < 1),
        bool((printed / right).subs(point).subs(rho, 10) > 20),
        bool((_bound(printed, eta_1, eta_2) - epsilon).subs(point).subs(rho, 10) > 0),
    ]


@proves(chapter.DEGENERATE_RULE.id)
def degenerate_rule() -> list[bool]:
    ridge = symbols("lambda", positive=True)
    S, line = scatter([[-1, 1], [-1, -1]], [[1, 1], [1, -1]]), scatter([[-2], [0]], [[2]])
    axis = Matrix([1, 0])
    return [
        S.between.columnspace() == [axis],
        (axis.T * S.within).is_zero_matrix,
        _rule(0, 0) is zoo,
        vanishes((S.total + ridge * eye(2)).inv() * S.between * axis - axis / (1 + ridge)),
        line.total.rank() == line.between.rank(),
    ]
