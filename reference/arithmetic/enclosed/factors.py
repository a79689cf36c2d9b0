"""Orthonormal bases and singular values of thin matrices. LAPACK guesses, and products prove.

For a thin A, let T be the computed inverse of the triangle of its QR factorisation, ``W = A T``,
and ``d >= |W^T W - I|``. If ``d <= 1/4``, A's columns are independent. Gram-Schmidt gives
``W = Q (I + D)`` with D upper triangular, and ``D + D^T + D^T D = W^T W - I``. So
``sqrt(2) |D| <= d + |D|^2``, and as D grows continuously from zero, ``|D| <= d``. The ball about W
with d more radius therefore holds Q, which is A's own Gram-Schmidt basis up to signs.

For a computed SVD, the same step puts exactly orthonormal U and V in balls, and a product bounds
``delta >= |A - U S V^T|``. Then each singular value is within delta of its estimate (Weyl). The
modulus ``(A A^T)^(1/2)`` is within ``sqrt(2) delta`` of ``U S U^T``: it is a block of the absolute
value of ``[0 A; A^T 0]``, and a function of slope at most 1 moves a symmetric matrix no further, in
the Frobenius norm, than its argument moves. No gap between singular values is needed, so ties are
free.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from reference.arithmetic.enclosed.intervals import Doubt, Floats, Interval
from reference.arithmetic.enclosed.matrices import Ball, identity

LARGEST_DEFECT = 0.25
"""The bound on Gram-Schmidt's change holds up to sqrt(2) - 1."""


@dataclass(frozen=True)
class Basis:
    """``W = A T`` with T upper triangular, and ``||W^T W - I||_F <= defect``.

    Gram-Schmidt makes ``W = Q R`` of it, with ``||R - I||_F <= defect``.
    """

    T: Ball
    Q: Ball
    defect: float

    @property
    def U(self) -> Ball:
        """``T R^-1``, for which ``A U = Q``."""
        return self.T @ identity(self.T.shape[1]).widened(2 * self.defect)

    @property
    def stretch(self) -> Interval:
        """Holds all eigenvalues of ``W^T W``."""
        return Interval(1).widened(self.defect)

    @property
    def log_determinant(self) -> Interval:
        """That of ``A^T A``."""
        # Each eigenvalue 1 + x of W^T W has |log(1 + x)| <= 2 |x|.
        of_W = 2 * self.defect * Interval(self.T.shape[1]).sqrt()
        return (-2 * Interval(abs(self.T.mid.diagonal())).log().sum()).widened(of_W.high)

    def inside(self, B: Ball) -> Ball:
        """``Q Q^T B``."""
        return (self.Q @ (self.Q.T @ Ball(B.mid))).widened(B.radius)

    def outside(self, B: Ball) -> Ball:
        """``(I - Q Q^T) B``."""
        known = Ball(B.mid)
        return (known - self.inside(known)).widened(B.radius)


def basis(A: Ball) -> Basis:
    """Prove that A's columns are independent, and orthonormalise them up to signs."""
    if A.shape[1] > A.shape[0]:
        raise Doubt("there are more columns than rows")
    guess = Ball(inverse_of_triangle(triangle(A.mid)))
    W = A @ guess
    defect = _defect(W)
    return Basis(guess, W.widened(defect), defect)


@dataclass(frozen=True)
class Decomposition:
    """``||A - U diag(estimates) V^T||_F <= distance``, for a U and a V with orthonormal columns."""

    U: Ball
    estimates: Floats
    V: Ball
    distance: float

    @property
    def values(self) -> Interval:
        """A's singular values, falling."""
        return Interval(self.estimates).widened(self.distance).at_least(0)

    def modulus_times(self, B: Ball) -> Ball:
        """``(A A^T)^(1/2) B``. The modulus moves by at most sqrt(2) times as much as A."""
        product = (self.U * Interval(self.estimates)) @ (self.U.T @ B)
        return product.widened(1.5 * self.distance * B.spectral_norm().high)


def decomposition(A: Ball) -> Decomposition:
    if not np.isfinite(A.mid).all():
        raise Doubt("a matrix overflows")
    try:
        left, estimates, right = np.linalg.svd(A.mid, full_matrices=False)
    except np.linalg.LinAlgError as error:
        raise Doubt("the SVD did not converge") from error
    estimates = np.minimum.accumulate(abs(estimates))
    U, V = (Ball(W, _defect(Ball(W))) for W in (left, right.T))
    residual = A - (U * Interval(estimates)) @ V.T
    return Decomposition(U, estimates, V, float(residual.norm().high))


def triangle(A: Floats) -> Floats:
    """Return a guess at the R of ``A = Q R``."""
    return np.asarray(np.linalg.qr(A, mode="r"))


def inverse_of_triangle(R: Floats) -> Floats:
    """Return a guess at the inverse of R's upper triangle."""
    if not R.size:
        return R
    inverse, failure = lapack.dtrtri(R)
    if failure or not np.isfinite(inverse).all():
        raise Doubt("columns may be dependent")
    return np.triu(inverse)


def _defect(W: Ball) -> float:
    """Bound ``||W^T W - I||_F``, which also bounds W's distance to its Gram-Schmidt basis."""
    defect = float((W.T @ W - identity(W.shape[1])).norm().high)
    if defect > LARGEST_DEFECT:
        raise Doubt("columns may be dependent")
    return defect
