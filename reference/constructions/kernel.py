"""Kernel LDA from the kernel matrix. Only an exponential is rounded; the solve is exact."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Self

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix, Real
from reference.arithmetic.precision import confirmed
from reference.arithmetic.spectrum import Pencil
from reference.problems import arguments
from reference.problems.problem import Problem

NAMES = ("rbf", "laplacian", "poly", "linear")


@dataclass(frozen=True)
class Kernel:
    """One of ``NAMES``, as scikit-learn defines it. All are semidefinite."""

    name: str
    gamma: fmpq
    degree: int
    coef0: fmpq

    @classmethod
    def of(cls, name: Any, gamma: Any = 1, degree: Any = 3, coef0: Any = 1) -> Self:
        name = "poly" if name == "polynomial" else name
        if name not in NAMES:
            raise ValueError(f"kernel must be one of {', '.join(map(repr, NAMES))}, not {name!r}.")
        if name == "linear":
            return cls(name, fmpq(1), 1, fmpq(0))
        if name != "poly":
            return cls(name, arguments.positive("gamma", gamma), 1, fmpq(0))
        whole = arguments.number("degree", degree, lambda x: x.q == 1 and x > 0, "a whole number")
        constant = arguments.number("coef0", coef0, lambda x: x >= 0, "a non-negative number")
        return cls(name, arguments.positive("gamma", gamma), int(whole), constant)

    def values(self, A: fmpq_mat, B: fmpq_mat) -> fmpq_mat:
        """Return those between the rows of A and of B, to the precision in force."""
        if self.name in ("poly", "linear"):
            products = (A * B.transpose()).entries()
            found = [(self.gamma * each + self.coef0) ** self.degree for each in products]
        else:
            distances = _squared_distances(A, B) if self.name == "rbf" else _manhattan(A, B)
            found = list(map(cache(self._decay), distances.ravel()))
        return fmpq_mat(A.nrows(), B.nrows(), found)

    def _decay(self, distance: fmpq) -> fmpq:
        """``exp(-gamma distance)`` over one denominator, which keeps the exact solve short."""
        power = min(self.gamma * distance, fmpq(mp.prec))
        return fmpq(int(mp.ldexp(mp.exp(-linalg.real(power)), mp.prec)), 2**mp.prec)


@dataclass(frozen=True, eq=False)
class KernelDiscriminants(Frozen):
    """Scores in a kernel's feature space. The arrays hold mpmath numbers."""

    scores: Matrix
    """Of shape (points, rank(S_b)). The signs, and the basis of a tie, follow no rule."""
    eigenvalues: Matrix
    """The nonzero eigenvalues of ``(S_t + lambda I)^+ S_b``, falling."""
    classes: tuple[Any, ...]
    digits: int


class Dual:
    """``values`` has a column for each training sample. Its rows are those, and then any others."""

    def __init__(self, problem: Problem, values: fmpq_mat, ridge: fmpq) -> None:
        self.problem, self.ridge, self.centred = problem, ridge, centred(values)
        self.K = _rows(self.centred, range(problem.n))

    @cached_property
    def W(self) -> fmpq_mat:
        """``(K + n lambda I)^+ E``. E is centred, so the constants may get any eigenvalue."""
        n = self.problem.n
        A = self.K + exact.identity(n) * (n * self.ridge) + exact.ones(n, n)
        return exact.solve(A, _without_mean(self.problem.E, n))

    @cached_property
    def pencil(self) -> Pencil:
        return Pencil(self.problem.E.transpose() * self.K * self.W, self.problem.counts)

    def scores(self) -> Matrix:
        """``sqrt(n) k W V``, for the centred kernel values k of each row."""
        V = self.pencil.solved().V * mp.sqrt(self.problem.n)
        # Long rationals are slow to reduce, so the integers are multiplied and rounded as they are.
        (k, first), (W, second) = self.centred.numer_denom(), self.W.numer_denom()
        with mp.extradps(self.pencil.lost_digits):
            fitted = np.array([mp.mpf(int(each)) for each in (k * W).entries()], dtype=object)
            return fitted.reshape(-1, len(V)) @ V / mp.mpf(int(first * second))


def centred(values: fmpq_mat) -> fmpq_mat:
    """Return the inner products after the training samples' mean is taken out of every sample."""
    n = values.ncols()
    return _without_mean(_without_mean(values, n).transpose(), n).transpose()


def nystroem(values: fmpq_mat, landmarks: Sequence[int]) -> fmpq_mat:
    """Return the inner products of the projections onto the landmarks' differences."""
    n, first = values.ncols(), landmarks[0]
    places = np.eye(n, dtype=int)
    D = exact.rational(places[:, landmarks] - places[:, [first]])
    along = values * D
    training = _rows(along, range(n))
    return along * exact.solve(D.transpose() * training, training.transpose())


def features(K: fmpq_mat) -> Matrix:
    """Return F with ``F F^T = K`` by pivoted Cholesky steps. Equal rows of K stay equal."""
    left, columns = linalg.rounded(K), []
    for _ in range(exact.rank(K)):
        pivot = int(np.argmax(left.diagonal()))
        columns.append(left[:, pivot] / mp.sqrt(left[pivot, pivot]))
        left = left - np.outer(columns[-1], columns[-1])
    return np.column_stack(columns)


def kernel_lda(
    X: Any,
    y: ArrayLike,
    kernel: str = "rbf",
    regularization: Any = 0,
    *,
    gamma: Any = 1,
    degree: int = 3,
    coef0: Any = 1,
    landmarks: Sequence[int] | None = None,
    points: Any = None,
    digits: int = 50,
) -> KernelDiscriminants:
    """Return the discriminant scores in a kernel's feature space, of ``points`` or else of X.

    The kernel is ``"rbf"``, ``"laplacian"``, ``"poly"`` or ``"linear"``, as in scikit-learn. The
    directions have ``G^T (S_t + regularization I) G = I``. ``landmarks`` are the rows of X for
    Nystroem's approximation.

    >>> X, y = [[0, 0], [1, 1], [0, 1], [1, 0]], [0, 0, 1, 1]
    >>> [float(abs(z)) for z in kernel_lda(X, y, "poly", degree=2).scores[:, 0]]
    [1.0, 1.0, 1.0, 1.0]
    """
    problem, function = Problem(X, y), Kernel.of(kernel, gamma, degree, coef0)
    ridge = arguments.number("regularization", regularization, lambda x: x >= 0, "at least 0")
    others = problem.X if points is None else exact.rational(points, "points")
    if others.ncols() != problem.m:
        raise ValueError(f"X has {problem.m} features, but points has {others.ncols()}.")
    if landmarks is not None and not (len(landmarks) and set(landmarks) <= set(range(problem.n))):
        raise ValueError(f"landmarks must be rows of X, from 0 to {problem.n - 1}.")

    def solved() -> KernelDiscriminants | None:
        values = function.values(exact.stacked(problem.X, others), problem.X)
        dual = Dual(problem, values if landmarks is None else nystroem(values, landmarks), ridge)
        if not dual.pencil.rank:
            return None
        scores, eigenvalues = dual.scores()[problem.n :], dual.pencil.solved().eigenvalues
        return KernelDiscriminants(scores, eigenvalues, problem.classes, digits)

    def agree(a: KernelDiscriminants | None, b: KernelDiscriminants | None) -> bool:
        if a is None or b is None or a.scores.shape != b.scores.shape:
            return a is b
        errors = apart(a.scores, b.scores), linalg.distance(a.eigenvalues, b.eigenvalues)
        return bool(max(errors) < mp.mpf(10) ** -digits)

    if (found := confirmed(solved, agree, digits)) is None:
        raise ValueError("There is no between-class scatter in the kernel's feature space.")
    return found


def apart(Z: Matrix, other: Matrix) -> Real:
    """Return the distance of two sets of scores, whatever their signs and their basis."""
    return linalg.distance(linalg.long_product(Z, Z.T), linalg.long_product(other, other.T))


def _without_mean(A: fmpq_mat, n: int) -> fmpq_mat:
    """Subtract the mean of the first n rows from all."""
    weights = fmpq_mat(1, A.nrows(), [fmpq(int(i < n), n) for i in range(A.nrows())])
    return A - exact.ones(A.nrows(), 1) * (weights * A)


def _rows(A: fmpq_mat, rows: range) -> fmpq_mat:
    return fmpq_mat(len(rows), A.ncols(), exact.entries(A)[rows].ravel().tolist())


def _squared_distances(A: fmpq_mat, B: fmpq_mat) -> Matrix:
    a, b = (np.square(exact.entries(each)).sum(axis=1) for each in (A, B))
    return a[:, None] + b - 2 * exact.entries(A * B.transpose())


def _manhattan(A: fmpq_mat, B: fmpq_mat) -> Matrix:
    rows = exact.entries(B)
    return np.array([abs(rows - row).sum(axis=1) for row in exact.entries(A)])
