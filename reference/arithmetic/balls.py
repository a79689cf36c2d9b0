"""Ball arithmetic, for systems whose exact solutions would be too long to compute.

Each number carries a rigorous error bound, so a result is accepted only when it is narrow.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx, fmpq_mat
from mpmath import mp

from reference.arithmetic.linalg import Matrix, Real
from reference.arithmetic.precision import Undecided

DOUBLINGS = 8
GUARD_BITS = 96


def certified(compute: Callable[[], Sequence[Matrix]]) -> list[Matrix]:
    """Return arrays of balls as mpmath numbers, each right to the precision in force.

    The error is relative to the number itself or to 1, whichever is larger.
    """
    return [np.frompyfunc(midpoint, 1, 1)(A) for A in narrow(compute)]


def narrow(compute: Callable[[], Sequence[Matrix]]) -> Sequence[Matrix]:
    """Return the balls themselves, at the first precision at which they are that narrow."""
    for doubling in range(DOUBLINGS + 1):
        with ctx.workprec((mp.prec + GUARD_BITS) * 2**doubling):
            try:
                results = compute()
            except ZeroDivisionError:  # At this precision the matrix may be singular.
                continue
            allowed = arb(2) ** -mp.prec
            if all(x.rad() < allowed * (abs(x.mid()) + 1) for A in results for x in A.flat):
                return results
    raise Undecided("The error bounds did not narrow as the precision rose.")


def enclose(A: fmpq_mat | Matrix) -> Matrix:
    """Return rationals as balls."""
    return np.frompyfunc(arb, 1, 1)(A) if isinstance(A, np.ndarray) else array(arb_mat(A))


def product(A: Matrix, B: Matrix) -> Matrix:
    return array(matrix(A) * matrix(B))


def solve(A: Matrix, B: Matrix) -> Matrix:
    return array(matrix(A).solve(matrix(B)))


def log_determinant(A: Matrix) -> Any:
    return matrix(A).det().log()


def matrix(A: Matrix) -> arb_mat:
    return arb_mat(*A.shape, A.ravel().tolist())


def array(A: arb_mat) -> Matrix:
    return np.array(A.entries(), dtype=object).reshape(A.nrows(), A.ncols())


def midpoint(ball: arb) -> Real:
    mantissa, exponent = ball.mid().man_exp()
    return mp.ldexp(mp.mpf(int(mantissa)), int(exponent))
