"""Proofs for the optimality chapter."""

from sympy import Identity, Matrix, MatrixSymbol, symbols

from spec.chapters import optimality as chapter
from spec.proofs import proves
from spec.proofs.symbolic import criterion, general, scatter, vanishes


@proves(chapter.BASIS_DEPENDENCE.id)
@proves(chapter.BASIS_FREE.id)
def basis_free() -> list[bool]:
    """F(G) depends on the scores Z only through their projector Z (Z^T Z)^+ Z^T.

    Write Z = Y R, with Y of full column rank and R of full row rank. Then (Z^T Z)^+ =
    R^+ (Y^T Y)^-1 R^+T, and the projector is Y (Y^T Y)^-1 Y^T whatever R is. M changes only R.
    The first statement is the cancellation of a square R, in any size; the second is that of a
    general R with more columns than rows.
    """
    size = symbols("size", integer=True, positive=True)
    T, R = MatrixSymbol("T", size, size), MatrixSymbol("R", size, size)
    square = (R * (R.T * T * R).inv() * R.T * T).doit() == Identity(size)

    Y, row = general("y", 2, 1), general("r", 1, 2)
    Z, length = Y * row, Y.dot(Y)
    row_inverse = row.T / row.dot(row)
    gram, inverse = Z.T * Z, row_inverse * row_inverse.T / length
    return [
        square,
        vanishes(gram * inverse * gram - gram),
        vanishes(Z * inverse * Z.T - Y * Y.T / length),
    ]


@proves(chapter.INCOMPLETE_FAMILY.id)
def incomplete_family() -> list[bool]:
    S = scatter([[-1, 0]], [[1, 0]])
    Phi_q, other = Matrix([1, 0]), Matrix([1, 1])
    maximum = (S.total.pinv() * S.between).trace()
    return [
        criterion(S, Phi_q) == criterion(S, other) == maximum,
        Phi_q.row_join(other).rank() == 2,
    ]
