"""Orthonormal coordinates in the span of rational vectors, and eigenvectors judged in them."""

import math
from contextlib import AbstractContextManager
from dataclasses import dataclass

import numpy as np
from flint import fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import worst
from reference.arithmetic.linalg import Matrix, Real
from reference.arithmetic.precision import Undecided

SHORT = 24
"""Up to this inner dimension, dot products cost less than converting to FLINT and back."""


def product(A: Matrix, B: Matrix) -> Matrix:
    """Return ``A @ B`` by whichever way is quicker. Any dimension may be zero."""
    if len(B) > SHORT:
        return linalg.long_product(A, B)
    entries = [mp.fdot(row, column) for row in A for column in B.T]
    return np.array(entries, dtype=object).reshape(len(A), B.shape[1])


class Basis:
    """The Gram-Schmidt basis Q of some rows, without those that depend on earlier ones.

    With A the kept rows, ``Q = A^T U`` for a triangular U. The long side enters exact products
    only, so real sizes are within reach.
    """

    def __init__(self, rows: fmpq_mat) -> None:
        self.kept = independent(rows)
        rank = len(self.kept)
        self._columns = exact.rational(exact.entries(rows)[self.kept].T)
        self._gram = self._columns.transpose() * self._columns
        self._factors: dict[int, Matrix] = {}
        # The eigenvalues' mean over their geometric mean bounds the condition number.
        spread = (exact.trace(self._gram) / rank) ** rank / self._gram.det() if rank else 1
        self.lost_digits = math.ceil(mp.log10(4 * linalg.real(exact.number(spread))))

    def precisely(self) -> AbstractContextManager[None]:
        """Raise the precision by what the Gram matrix loses, and double it for roots of squares."""
        return mp.extradps(mp.dps + self.lost_digits)

    @property
    def U(self) -> Matrix:
        """Its norm is about one over the smallest singular value of the kept rows."""
        if mp.dps not in self._factors:
            with mp.extradps(self.lost_digits):
                factor = whitening(linalg.rounded(self._gram))
            self._factors[mp.dps] = factor
        return self._factors[mp.dps]

    def coordinates(self, rows: fmpq_mat) -> Matrix:
        """Return ``rows Q``."""
        return product(linalg.rounded(rows * self._columns), self.U)

    def scatter(self, rows: fmpq_mat) -> Matrix:
        """Return ``Q^T rows^T rows Q``."""
        moments = rows * self._columns
        inner = linalg.rounded(moments.transpose() * moments)
        return product(self.U.T, product(inner, self.U))

    def vectors(self, coordinates: Matrix) -> Matrix:
        """Return ``Q coordinates``."""
        return linalg.rounded(self._columns * exact.rational(product(self.U, coordinates)))


def independent(rows: fmpq_mat) -> list[int]:
    """Return the rows that do not depend on earlier ones."""
    n, m = rows.nrows(), rows.ncols()
    if n <= 2 * m:
        echelon, rank = (rows * rows.transpose() if n < m else rows.transpose()).rref()
        return [next(j for j, x in enumerate(row) if x) for row in echelon.tolist()[:rank]]
    # An echelon form of all would express every row in the kept ones. Most need only be ruled out.
    entries, candidates = exact.entries(rows), list(range(2 * m))
    while True:
        kept = [candidates[j] for j in independent(exact.rational(entries[candidates]))]
        null = exact.rational(entries[kept]).numer_denom()[0].nullspace()[0]
        outside = [i for i, row in enumerate((rows * null).tolist()) if any(row)]
        if not outside:
            return kept
        candidates = kept + outside[:m]


def whitening(A: Matrix) -> Matrix:
    """Return the upper triangular U with ``U^T A U = I`` and a positive diagonal."""
    U = linalg.zeros(*A.shape)
    for j in range(len(A)):
        coupling = [mp.fdot(A[j, : i + 1], U[: i + 1, i]) for i in range(j)]
        pivot = A[j, j] - mp.fsum(coupling, squared=True)
        if not pivot > 0:
            raise Undecided("a scatter matrix is singular at this precision")
        U[j, j] = 1 / mp.sqrt(pivot)
        U[:j, j] = [-U[j, j] * mp.fdot(U[i, i:j], coupling[i:]) for i in range(j)]
    return U


def lengths(A: Matrix) -> Matrix:
    """Return the length of each column."""
    return np.array([linalg.norm(column) for column in A.T], dtype=object)


def outside_share(G: fmpq_mat, coordinates: Matrix) -> float:
    """Return the largest share of a column of G that its coordinates do not account for."""
    squares = linalg.rounded(G.transpose() * G).diagonal()
    pairs = zip(lengths(coordinates), squares, strict=True)
    return worst(*(mp.sqrt(abs(1 - inside**2 / whole)) if whole else 1 for inside, whole in pairs))


@dataclass(frozen=True)
class Misfit:
    error: float
    strongest: Real
    """The correlation that the error is relative to."""


def eigenvector_misfit(F: Matrix, Y: Matrix, at_least: Real = 0) -> Misfit:
    """Return how far Y's columns are from F's leading right singular vectors, at any scale.

    F is the whitened between-class factor, and Y holds the whitened directions. These are
    residuals, so they do not grow as singular values get close, and any basis of a tie passes.
    A direction that is missing counts with its singular value.
    """
    columns = Y.shape[1]
    short = F if len(F) <= F.shape[1] else F.T
    squares = linalg.eigh(product(short, short.T))[0][::-1] if F.size else F.ravel()
    c = linalg.sqrt([*map(abs, squares), *[0] * (columns + 1)])
    unit = max(c[0], at_least)
    if not all(lengths(Y)):
        return Misfit(1, unit)
    Y = Y / lengths(Y)
    image = product(F, Y)
    residual = product(F.T, image) - Y * c[:columns] ** 2
    error = worst(
        *abs(product(Y.T, Y) - linalg.eye(columns)).ravel(),
        *lengths(residual) / unit**2,
        *abs(lengths(image) - c[:columns]) / unit,
        c[columns] / unit,
    )
    return Misfit(error, unit)


def pencil_misfit(between: Matrix, T: Matrix, X: Matrix, at_least: Real = 0) -> Misfit:
    """The same for the eigenvectors X of ``T^-1 between^T between``."""
    U = whitening(T)
    return eigenvector_misfit(product(between, U), product(U.T, product(T, X)), at_least)
