"""Wang's block triangular form of the scatter factors, on which her OLDA and ROLDA rest."""

from dataclasses import dataclass

import numpy as np
from mpmath import mp

from reference.arithmetic import linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.constructions.scatter import householder
from reference.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class Triangularization(Frozen):
    """``[A_2 A_3] = Q [R_11 R_12; 0 R_22; 0 0]``, where ``S_b = A_2 A_2^T``, ``S_w = A_3 A_3^T``.

    R_11 has q rows and R_22 has t - q, all independent (Wang 2012, equation 5.8).
    """

    Q: Matrix
    R_11: Matrix
    R_12: Matrix
    R_22: Matrix


def triangularize(problem: Problem, *, economic: bool) -> Triangularization:
    """Return equation 5.8, with Q square or with at most n columns (Wang 2012, Remark 5.4)."""
    k, t, q = problem.k, problem.ranks.total, problem.ranks.between
    A = linalg.rounded(problem.X).T / mp.sqrt(problem.n)
    Q_1, R = linalg.qr(A, full=not economic)
    R_23 = R @ householder(problem).basis[:, 1:]
    Q_2, reduced = linalg.qr(R_23, full=True, pivoting=True)
    Q_3, R_11 = linalg.qr(reduced[:t, : k - 1], full=True, pivoting=True)
    R_3 = Q_3.T @ reduced[:t, k - 1 :]
    Q = Q_1 @ Q_2 @ linalg.block_diag(Q_3, linalg.eye(len(Q_2) - t))
    return Triangularization(Q, R_11[:q], R_3[:q], R_3[q:])


def plain_rotation(R_12: Matrix, R_22: Matrix) -> Matrix:
    """Return the orthogonal V of Wang 2012, equations 5.9 to 5.11, with any V_12."""
    V_1, lower_transposed = linalg.qr(R_22.T)
    return linalg.qr(np.vstack([R_12 @ V_1, lower_transposed.T]), full=True)[0]


def triangular_rotation(R_12: Matrix, R_22: Matrix) -> Matrix:
    """Return the one V whose V_12 is lower triangular and non-negative (Wang 2012, Remark 5.3)."""
    V = plain_rotation(R_12, R_22)
    q, rest = len(R_12), len(R_22)
    Gamma, _ = linalg.qr(V[:q, rest:].T)
    return np.hstack([V[:, :rest], V[:, rest:] @ Gamma])
