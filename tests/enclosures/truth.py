"""Holding intervals and balls to exact values."""

import numpy as np
from flint import fmpq
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.enclosed import storage


def is_in_ball(true, ball):
    """``true`` is a matrix of rationals or of mpmath numbers."""
    distance = exact.squared_norm(exact.rational(true) - exact.rational(storage.dense(ball.mid)))
    return distance <= exact.number(ball.radius) ** 2


def is_in_interval(true, interval):
    values = [exact.number(x) if not isinstance(x, fmpq) else x for x in np.ravel(true)]
    ends = zip(interval.low.ravel().tolist(), values, interval.high.ravel().tolist(), strict=True)
    return all(exact.number(low) <= x <= exact.number(high) for low, x, high in ends)


def singular_values(A):
    """Return those of a rational matrix to 60 digits, falling."""
    with mp.workdps(150):
        gram = A * A.transpose() if A.nrows() < A.ncols() else A.transpose() * A
        return linalg.sqrt(abs(linalg.eigh(linalg.rounded(gram))[0][::-1]))


def graded(rows, columns, condition, seed=0):
    """Return a matrix with full mantissas and this condition number."""
    random, rank = np.random.default_rng(seed), min(rows, columns)
    U, V = (np.linalg.qr(random.normal(size=(size, rank)))[0] for size in (rows, columns))
    return U * np.geomspace(1, 1 / condition, rank) @ V.T
