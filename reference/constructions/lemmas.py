"""The matrices that the lemmas speak of."""

from flint import fmpq_mat

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix


def block_triangle(A: fmpq_mat, B: fmpq_mat) -> tuple[Matrix, int]:
    """Return F of Wang 2012, Lemma 5.4, and the rank of Z_11 in ``[A; B] F^T``.

    F's first rows span A's rows without their part in the span of B's.
    """
    outside = A.transpose() - exact.PseudoInverse(B).times(B * A.transpose())
    return linalg.qr(linalg.rounded(outside), full=True)[0].T, outside.rank()


def cayley(A: fmpq_mat) -> fmpq_mat:
    """Return the rational orthogonal matrix ``(I + S)^-1 (I - S)``, where ``S = A - A^T``."""
    identity, skew = exact.identity(A.nrows()), A - A.transpose()
    return (identity + skew).solve(identity - skew)
