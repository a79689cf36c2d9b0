"""The generalized singular value decomposition, in the form of Paige and Saunders."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import working


@dataclass(frozen=True, eq=False)
class GSVD(Frozen):
    """``U^T A Phi = [Sigma 0]`` and ``V^T B Phi = [Omega 0]``."""

    U: Matrix
    V: Matrix
    Phi: Matrix
    Sigma: Matrix
    Omega: Matrix


def gsvd(A: Any, B: Any, digits: int = 50) -> GSVD:
    """Return the GSVD of two matrices with as many columns (Wang 2012, Lemma 3.5).

    ``Sigma^T Sigma + Omega^T Omega = I``, of order gamma, the rank of A and B stacked. Sigma's
    diagonal starts in its top left corner and falls; Omega's rises to its bottom right corner.

    >>> float(gsvd([[3]], [[4]]).Sigma[0, 0])
    0.6
    """
    A, B = exact.rational(A, "A"), exact.rational(B, "B")
    if A.ncols() != B.ncols():
        raise ValueError(f"A has {A.ncols()} columns, but B has {B.ncols()}.")
    stacked = exact.stacked(A, B)
    gamma, rank_a, rank_b = stacked.rank(), A.rank(), B.rank()
    only_a = gamma - rank_b

    with working(digits, _lost_digits(stacked, A, B)):
        W, lengths, Z = linalg.svd(linalg.rounded(stacked))
        W_a, W_b = W[: A.nrows(), :gamma], W[A.nrows() :, :gamma]
        U, cosines, Y = linalg.svd(W_a)
        U, Y = linalg.complete(U[:, :rank_a]), linalg.complete(Y[:, :rank_a])
        Sigma = linalg.block_diag(
            linalg.diag(cosines[:rank_a]), linalg.zeros(A.nrows() - rank_a, gamma - rank_a)
        )
        # W_a^T W_a + W_b^T W_b = I, so W_b Y has orthogonal columns too.
        V, sines = linalg.qr(W_b @ Y[:, only_a:], full=True)
        Omega = linalg.block_diag(
            linalg.zeros(B.nrows() - rank_b, only_a), linalg.diag(sines.diagonal())
        )
        null = linalg.complete(Z[:, :gamma])[:, gamma:]
        Phi = np.hstack([Z[:, :gamma] / lengths[:gamma] @ Y, null])
        return GSVD(U, np.roll(V, -rank_b, axis=1), Phi, Sigma, Omega)


def _lost_digits(stacked: fmpq_mat, *parts: fmpq_mat) -> int:
    """Return the digits of the squared ratio of the largest singular value to any smallest."""
    inverses = max(exact.squared_norm(exact.pseudo_inverse(M)) for M in (stacked, *parts))
    return math.ceil(mp.log10(linalg.real(1 + exact.squared_norm(stacked) * inverses)))
