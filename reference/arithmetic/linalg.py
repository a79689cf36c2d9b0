"""Linear algebra on NumPy arrays of mpmath numbers, at the precision in force.

Arrays slice, stack and may be empty, which mpmath's own matrices do badly. No function here
decides a rank: it is passed in, from exact arithmetic.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import libmp, mp
from numpy.typing import NDArray

from reference.arithmetic import exact
from reference.arithmetic.precision import Undecided

Matrix: TypeAlias = NDArray[Any]
Real: TypeAlias = Any
"""An mpmath number."""


@dataclass(frozen=True, eq=False)
class Frozen:
    """A result whose arrays are read-only too."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


def real(value: fmpq) -> Real:
    return mp.make_mpf(libmp.from_rational(int(value.p), int(value.q), mp.prec, "n"))


def rounded(A: Any, name: str = "the matrix") -> Matrix:
    """Return any matrix of real numbers at the precision in force."""
    exactly = exact.rational(A, name)
    values = [real(entry) for entry in exactly.entries()]
    return np.array(values, dtype=object).reshape(exactly.nrows(), exactly.ncols())


def long_product(A: Matrix, B: Matrix) -> Matrix:
    """Return ``A @ B``. For real-sized operands FLINT is far quicker than mpmath's loops."""
    product: fmpq_mat = exact.rational(A) * exact.rational(B)
    return rounded(product)


def combined(A: fmpq_mat, V: Matrix) -> fmpq_mat:
    """Return ``A V`` as a rational matrix of short entries, with A rounded first."""
    return exact.rational(rounded(A)) * exact.rational(V)


def zeros(rows: int, columns: int) -> Matrix:
    return np.full((rows, columns), mp.zero, dtype=object)


def eye(size: int) -> Matrix:
    return diag([mp.one] * size)


def diag(values: Any) -> Matrix:
    D = zeros(len(values), len(values))
    D[np.diag_indices(len(values))] = values
    return D


def block_diag(*blocks: Matrix) -> Matrix:
    D = zeros(sum(block.shape[0] for block in blocks), sum(block.shape[1] for block in blocks))
    row = column = 0
    for block in blocks:
        D[row : row + block.shape[0], column : column + block.shape[1]] = block
        row, column = row + block.shape[0], column + block.shape[1]
    return D


def sqrt(values: Any) -> Matrix:
    return np.array([mp.sqrt(value) for value in values], dtype=object)


def norm(A: Matrix) -> Real:
    """Return the Frobenius norm."""
    return mp.sqrt(mp.fsum(A.ravel(), squared=True))


def distance(A: Matrix, B: Matrix) -> Real:
    """Return ``||A - B|| / ||B||``, or the plain distance if B is zero."""
    return norm(A - B) / (norm(B) or 1)


def orthogonality_error(Q: Matrix) -> Real:
    """Return ``||Q^T Q - I||``."""
    return norm(Q.T @ Q - eye(Q.shape[1]))


def qr(A: Matrix, *, full: bool = False, pivoting: bool = False) -> tuple[Matrix, Matrix]:
    """Return Q and R with ``A = Q R``, by Householder reflections.

    Without pivoting R is upper triangular with a non-negative diagonal. With it, the first
    rank(A) columns of Q span the columns of A, and R is triangular up to their order.
    """
    rows, columns = A.shape
    steps = min(rows, columns)
    R, order = A + zeros(rows, columns), list(range(columns))
    reflections = []
    for j in range(steps):
        if pivoting:
            best = max(range(j, columns), key=lambda i: norm(R[j:, i]))
            R[:, [j, best]] = R[:, [best, j]]
            order[j], order[best] = order[best], order[j]
        v = R[j:, j].copy()
        v[0] += norm(v) if v[0] >= 0 else -norm(v)
        v = v * (mp.sqrt(2) / (norm(v) or 1))
        R[j:, j:] -= np.outer(v, v @ R[j:, j:])
        R[j + 1 :, j] = mp.zero
        reflections.append(v)

    width = rows if full else steps
    Q = block_diag(eye(width), zeros(rows - width, 0))
    for j, v in reversed(list(enumerate(reflections))):
        Q[j:, j:] -= np.outer(v, v @ Q[j:, j:])
    for j in range(steps):
        if R[j, j] < 0:
            Q[:, j], R[j] = -Q[:, j], -R[j]
    return Q, R[:width, np.argsort(order).astype(int)]


def complete(Q: Matrix) -> Matrix:
    """Return a square orthogonal matrix that starts with Q's orthonormal columns."""
    return np.hstack([Q, qr(Q, full=True)[0][:, Q.shape[1] :]])


def svd(A: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Return U, s and V with ``A = U diag(s) V^T``, thin, and s falling."""
    rows, columns = A.shape
    if rows < columns:
        V, s, U = svd(A.T)
        return U, s, V
    if not columns:
        return zeros(rows, 0), zeros(0, 1)[:, 0], zeros(0, 0)
    U, s, Vt = mp.svd_r(mp.matrix(A.tolist()))
    return _array(U), _array(s)[:, 0], _array(Vt).T


def eigh(A: Matrix) -> tuple[Matrix, Matrix]:
    """Return the eigenvalues of a symmetric matrix, rising, and its eigenvectors."""
    values, vectors = mp.eigsy(mp.matrix(A.tolist()))
    return _array(values)[:, 0], _array(vectors)


def leading_eigenpairs(
    entry: Callable[[int, int], Real], order: int, rank: int
) -> tuple[Matrix, Matrix]:
    """Return the nonzero eigenvalues of a semidefinite A, falling, and their vectors.

    With ``A = L L^T`` by pivoted Cholesky steps, they follow from ``L^T L``, whose order is the
    rank. That is far smaller than A's where there are more classes than features, and
    few of A's entries are then asked for.
    """
    L, left = zeros(order, rank), np.array([entry(i, i) for i in range(order)], dtype=object)
    for j in range(rank):
        pivot = int(np.argmax(left))
        if not left[pivot] > 0:
            raise Undecided("an eigenvalue is too small for this precision")
        column = np.array([entry(i, pivot) for i in range(order)], dtype=object)
        L[:, j] = (column - L[:, :j] @ L[pivot, :j]) / mp.sqrt(left[pivot])
        left -= L[:, j] ** 2
    values, vectors = eigh(long_product(L.T, L))
    values, vectors = values[::-1], vectors[:, ::-1]
    return values, long_product(L, vectors / sqrt(values))


def solve_upper(R: Matrix, B: Matrix) -> Matrix:
    """Return ``R^-1 B`` for an upper triangular R."""
    Y = B + zeros(*B.shape)
    for i in reversed(range(len(R))):
        Y[i] = (Y[i] - R[i, i + 1 :] @ Y[i + 1 :]) / R[i, i]
    return Y


def solve(A: Matrix, B: Matrix) -> Matrix:
    """Return the least-squares solution of ``A Y = B``, for A of full column rank."""
    Q, R = qr(A)
    return solve_upper(R, Q.T @ B)


def _array(A: Any) -> Matrix:
    return np.array(A.tolist(), dtype=object)
