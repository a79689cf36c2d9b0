"""Proofs for the diagonalization chapter."""

import sympy
from sympy import Matrix, cos, diag, sin

from spec.chapters import diagonalization as chapter
from spec.proofs import proves
from spec.proofs.symbolic import scatter, vanishes


@proves(chapter.PSEUDO_INVERSE.id)
def pseudo_inverse() -> list[bool]:
    """Penrose's four conditions, in the basis U, for any rotation P of a rank of two."""
    angle = sympy.Symbol("angle", real=True)
    first, second = sympy.symbols("sigma_1 sigma_2", positive=True)
    P = Matrix([[cos(angle), -sin(angle)], [sin(angle), cos(angle)]])
    Phi = diag(diag(1 / first, 1 / second) * P, 1)
    S_t, D_t = diag(first**2, second**2, 0), diag(1, 1, 0)
    inverse = Phi * D_t * Phi.T
    return [
        vanishes(Phi.T * S_t * Phi - D_t),
        vanishes(S_t * inverse * S_t - S_t),
        vanishes(inverse * S_t * inverse - inverse),
        vanishes(S_t * inverse - (S_t * inverse).T),
        vanishes(inverse * S_t - (inverse * S_t).T),
    ]


@proves(chapter.SINGULAR_BASIS.id)
def singular_basis() -> list[bool]:
    S_t = scatter([[-1, 0]], [[1, 0]]).total
    restated = diag(1 / sympy.sqrt(S_t[0, 0]), 0)
    return [S_t == diag(1, 0), restated.det() == 0]
