"""LDA/QR and its updates, in rationals.

Wang normalises each new direction by alpha, a root, and then divides by alpha again. Keeping the
direction at its own length gives the same G without leaving the rationals.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq_mat
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import working
from reference.constructions import discriminants as rules
from reference.constructions.scatter import reflection
from reference.problems import arguments
from reference.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class IndicatorFit(Frozen):
    """``X^+ E``, with a column of ``scalings`` for each of ``classes``."""

    scalings: Matrix
    classes: tuple[Any, ...]


def lda_qr(X: ArrayLike, y: ArrayLike, digits: int = 50, *, route: str = "gram") -> IndicatorFit:
    """Return ``G = X^+ E`` for the class indicators E, in mpmath numbers.

    ``route="gram"`` takes any data. ``"qr"`` is Wang 2012, Algorithm 3.1, for a few independent
    samples.

    >>> lda_qr([[2, 0], [0, 4]], ["b", "a"]).scalings.astype(float)
    array([[0.  , 0.5 ],
           [0.25, 0.  ]])
    """
    problem = Problem(X, y)
    construct = arguments.route(route, {"gram": by_gram, "qr": by_qr})
    return IndicatorFit(construct(problem, digits), problem.classes)


def by_gram(problem: Problem, digits: int) -> Matrix:
    inverse = exact.PseudoInverse(problem.X)

    def compute() -> Matrix:
        return linalg.rounded(inverse.times(problem.E, lambda A: exact.rational(linalg.rounded(A))))

    return rules.confirmed_columns(compute, problem, digits)


def by_qr(problem: Problem, digits: int) -> Matrix:
    """``G = Q R^-T E``, where ``X^T = Q R``."""
    if not problem.has_independent_samples:
        raise ValueError("LDA/QR needs linearly independent samples; route='gram' does not.")

    def compute() -> Matrix:
        Q, R = linalg.qr(linalg.rounded(problem.X).T)
        return Q @ linalg.solve_upper(R.T[::-1, ::-1], linalg.rounded(problem.E)[::-1])[::-1]

    return rules.confirmed_columns(compute, problem, digits)


def to_ulda(problem: Problem, digits: int) -> Matrix:
    """Return Psi of Wang 2012, Theorem 3.10, for scatter matrices that are divided by n."""
    with working(digits, problem.lost_digits):
        shares = linalg.sqrt(problem.counts) / linalg.sqrt([problem.n])
        return reflection(problem.counts)[:, 1:] / shares[:, None]


@dataclass(frozen=True)
class State:
    """The samples so far, and their ``G = X^+ E``. Classes are in the order of their arrival."""

    X: fmpq_mat
    G: fmpq_mat
    classes: tuple[Any, ...] = ()

    @classmethod
    def empty(cls, features: int) -> "State":
        return cls(fmpq_mat(0, features), fmpq_mat(features, 0))

    def outside(self, rows: fmpq_mat) -> fmpq_mat:
        """Return ``rows (I - Q Q^T)``: their part outside the span of the samples so far."""
        X = self.X
        return rows - exact.solve(X * X.transpose(), X * rows.transpose()).transpose() * X

    def widened(self, labels: Iterable[Any]) -> "State":
        """Return the state with a zero column of G for each new class."""
        classes = tuple(dict.fromkeys((*self.classes, *labels)))
        padding = np.eye(len(self.classes), len(classes), dtype=int)
        return State(self.X, self.G * exact.rational(padding), classes)

    def residual(self, rows: fmpq_mat, labels: list[Any]) -> fmpq_mat:
        """Return ``Z - rows G``, for the indicator rows Z."""
        Z = [[int(label == each) for each in self.classes] for label in labels]
        return fmpq_mat(Z) - rows * self.G

    def after(self, rows: fmpq_mat, G: fmpq_mat) -> "State":
        return State(exact.stacked(self.X, rows), G, self.classes)

    def in_order(self, classes: Iterable[Any]) -> fmpq_mat:
        """Return G with its columns in another order of the classes."""
        columns = [self.classes.index(label) for label in classes]
        return exact.rational(exact.entries(self.G)[:, columns])


def add_to_known_class(state: State, x: fmpq_mat, label: Any) -> State:
    """``G + r (z - G^T x)^T / r^T r`` (Wang 2012, Algorithm 3.3)."""
    r = state.outside(x)
    change = r.transpose() * state.residual(x, [label]) / exact.squared_norm(r)
    return state.after(x, state.G + change)


def add_new_class(state: State, x: fmpq_mat, label: Any) -> State:
    """``[G - u x^T G, u]``, with ``u = r / r^T r`` (Wang 2012, Algorithm 3.4)."""
    r = state.outside(x)
    u = r.transpose() / exact.squared_norm(r)
    G = np.hstack([exact.entries(state.G - u * (x * state.G)), exact.entries(u)])
    return state.widened([label]).after(x, exact.rational(G))


def add_chunk(state: State, rows: fmpq_mat, labels: list[Any]) -> State:
    """``[G, 0] + R^+ (Z - rows [G, 0])``, with R the rows' new part (Wang 2012, Algorithm 3.5)."""
    state, R = state.widened(labels), state.outside(rows)
    change = R.transpose() * (R * R.transpose()).solve(state.residual(rows, labels))
    return state.after(rows, state.G + change)


def add_dependent(state: State, x: fmpq_mat, label: Any) -> State:
    """``G + u (z - G^T x)^T / (1 + x^T u)``, with ``u = (X^T X)^+ x``."""
    state = state.widened([label])
    u = influence(state, x)
    return state.after(x, state.G + u * state.residual(x, [label]) / (1 + (x * u)[0, 0]))


def add(state: State, rows: fmpq_mat, labels: list[Any]) -> State:
    """Apply whichever updates the chunk calls for."""
    if len(labels) > 1 and state.outside(rows).rank() == len(labels):
        return add_chunk(state, rows, labels)
    for row, label in zip(rows.tolist(), labels, strict=True):
        x = fmpq_mat([row])
        update = add_to_known_class if label in state.classes else add_new_class
        state = (update if any(state.outside(x).entries()) else add_dependent)(state, x, label)
    return state


def remove_direction(state: State, u: fmpq_mat) -> fmpq_mat:
    """``G - u u^T G / u^T u``."""
    return state.G - u * (u.transpose() * state.G) / exact.squared_norm(u)


def remove_dependent(state: State, u: fmpq_mat, x: fmpq_mat, label: Any) -> fmpq_mat:
    """``G - u (z - G^T x)^T / (1 - x^T u)``."""
    return state.G - u * state.residual(x, [label]) / (1 - (x * u)[0, 0])


def influence(state: State, x: fmpq_mat) -> fmpq_mat:
    """``u = (X^T X)^+ x``."""
    return exact.PseudoInverse(state.X.transpose() * state.X).times(x.transpose())


def remove(state: State, row: int, label: Any) -> State:
    """Forget a row of X. A class keeps its column of G, even if it has no sample left."""
    rows = state.X.tolist()
    x = fmpq_mat([rows.pop(row)])
    u = influence(state, x)
    G = remove_direction(state, u) if (x * u)[0, 0] == 1 else remove_dependent(state, u, x, label)
    return State(fmpq_mat(rows) if rows else fmpq_mat(0, x.ncols()), G, state.classes)


def incremental_lda(chunks: Iterable[tuple[ArrayLike, ArrayLike]]) -> IndicatorFit:
    """Run ILDA/QR over chunks ``(X, y)`` of small data. ``scalings`` holds exact fractions.

    The classes are in the order of their arrival.

    >>> incremental_lda([([[2, 0]], ["b"]), ([[1, 4]], ["a"])]).scalings[1]
    array([Fraction(-1, 8), Fraction(1, 4)], dtype=object)
    """
    state = None
    for X, y in chunks:
        rows, labels = exact.rational(X, "X"), np.asarray(y)
        state = state or State.empty(rows.ncols())
        if rows.ncols() != state.X.ncols() or labels.shape != (rows.nrows(),):
            raise ValueError(
                f"A chunk needs {state.X.ncols()} features and a label for each sample, but X is "
                f"{rows.nrows()} x {rows.ncols()} and y has the shape {labels.shape}."
            )
        state = add(state, rows, labels.tolist())
    if state is None:
        raise ValueError("There are no chunks.")
    scalings = np.frompyfunc(exact.fraction, 1, 1)(exact.entries(state.G))
    return IndicatorFit(scalings, state.classes)
