"""The least l1 norm subject to ``A g = b``, and its quadratic penalty, in rationals."""

from dataclasses import dataclass

import numpy as np
from flint import fmpq, fmpq_mat, nmod_mat
from numpy.typing import NDArray
from scipy.optimize import linprog

from reference.arithmetic import exact
from reference.arithmetic.precision import Undecided

Rationals = NDArray[np.object_]

PRIME = 2**61 - 1
SMALL = 400
"""Up to this many entries, exact pivots are quicker than asking HiGHS where to start."""
WORK_LIMIT = 10**9
"""The search is given up when pivots times the entries of A times its rows exceed this."""


@dataclass(frozen=True)
class Optimum:
    """A primal and a dual solution: ``A g = b``, and ``prices = A^T dual``."""

    g: Rationals
    dual: Rationals
    prices: Rationals


def pivot_columns(A: fmpq_mat, rank: int) -> list[int]:
    """Return the first independent columns, given how many there are."""
    integers = A.numer_denom()[0]
    # Columns that are independent modulo a prime are independent.
    for matrix in (nmod_mat(integers, PRIME), A):
        echelon, found = matrix.rref()
        if found == rank:
            break
    pivots, column = [], 0
    for row in range(found):
        while column < A.ncols() and echelon[row, column] == 0:
            column += 1
        pivots.append(column)
    return pivots


class Constraints:
    """A matrix A of full row rank."""

    def __init__(self, A: fmpq_mat) -> None:
        self._entries = exact.entries(A)
        self._transposed = A.transpose()
        self.rows, self.columns = self._entries.shape

    def least_l1(self, start: Rationals) -> Optimum:
        """Return a vertex of least l1 norm among the g with ``A g = A start``.

        The simplex method starts from ``start``'s largest entries. Floats only suggest a better
        start; optimality is established in rationals.
        """
        support = np.flatnonzero(start)
        b = self._part(support) * _column(start[support])
        order = np.argsort(-abs(start), kind="stable")
        signs = np.where(start < 0, -1, 1)
        if self._entries.size > SMALL:
            if support.size == self.rows and (optimum := self._simplex(b, order, signs, 0)):
                return optimum
            order, signs = self._suggestion(b) or (order, signs)
        optimum = self._simplex(b, order, signs, WORK_LIMIT // (self._entries.size * self.rows))
        if optimum is None:
            raise Undecided("the exact simplex method did not finish")
        return optimum

    def least_penalty(self, start: Rationals, mu: fmpq, delta: fmpq) -> Optimum:
        """Minimise ``mu ||g||_1 + ||g||^2 / (2 delta)``, by an active-set method from ``start``.

        At the optimum, ``g = delta S_mu(prices)``.
        """
        g, b = start.copy(), self._transposed.transpose() * _column(start)
        signs = np.where(g < 0, -1, 1)
        spanning = pivot_columns(self._transposed.transpose(), self.rows)
        free = sorted({*np.flatnonzero(g), *spanning})
        for _ in range(WORK_LIMIT // (self._entries.size * self.rows)):
            A, pull = self._part(free), signs[free].astype(object) * mu
            dual = (A * A.transpose()).solve(b / delta + A * _column(pull))
            prices = _flat(self._transposed * dual)
            step = (prices[free] - pull) * delta - g[free]
            blocking = [
                (-g[j] / change, j)
                for j, change in zip(free, step, strict=True)
                if signs[j] * (g[j] + change) < 0
            ]
            length, leaving = min(blocking, default=(1, None))
            g[free] += step * length
            if leaving is not None:
                free.remove(leaving)
                continue
            wanted = [j for j in np.flatnonzero(abs(prices) > mu) if j not in free]
            if not wanted:
                return Optimum(g, _flat(dual), prices)
            signs[wanted[0]] = 1 if prices[wanted[0]] > 0 else -1
            free = sorted([*free, wanted[0]])
        raise Undecided("the exact active-set method did not finish")

    def _part(self, columns: NDArray[np.intp] | list[int]) -> fmpq_mat:
        part = self._entries[:, columns]
        return fmpq_mat(*part.shape, part.ravel().tolist())

    def _simplex(
        self, b: fmpq_mat, order: NDArray[np.intp], signs: NDArray[np.int64], pivots: int
    ) -> Optimum | None:
        for width in (self.rows, 3 * self.rows, self.columns):
            basis = order[pivot_columns(self._part(order[:width]), self.rows)]
            if basis.size == self.rows:
                break
        signs, is_stuck = signs[basis], False
        for _ in range(pivots + 1):
            B = self._part(basis)
            x = _flat(B.solve(b))
            signs = np.where(x == 0, signs, np.where(x < 0, -1, 1))
            dual = B.transpose().solve(exact.rational(signs[:, None]))
            numerators, denominator = dual.numer_denom()
            prices = _flat(self._transposed * fmpq_mat(numerators))
            gains = np.flatnonzero(abs(prices) > denominator)
            if not gains.size:
                g = np.full(self.columns, fmpq(0), dtype=object)
                g[basis] = x
                return Optimum(g, _flat(dual), prices / denominator)
            # Bland's rule, while the objective stands still, rules out cycles.
            entering = gains[0] if is_stuck else gains[np.argmax(abs(prices[gains]))]
            sign = 1 if prices[entering] > 0 else -1
            descent = _flat(B.solve(self._part([entering]))) * sign
            shrinking = np.flatnonzero(descent * signs.astype(object) > 0)
            leaving = min(shrinking, key=lambda i: (x[i] / descent[i], basis[i]))
            is_stuck = x[leaving] == 0
            basis[leaving], signs[leaving] = entering, sign
        return None

    def _suggestion(self, b: fmpq_mat) -> tuple[NDArray[np.intp], NDArray[np.int64]] | None:
        """Order the columns by a floating-point solution: its support, then the tightest."""
        A = (self._entries / abs(self._entries).max()).astype(float)
        right = _flat(b)
        right = (right / (abs(right).max() or 1)).astype(float)
        result = linprog(np.ones(2 * self.columns), A_eq=np.hstack([A, -A]), b_eq=right)
        if not result.success:
            return None
        prices = A.T @ result.eqlin.marginals
        used = result.x[: self.columns] != result.x[self.columns :]
        return np.argsort(-abs(prices) - used, kind="stable"), np.where(prices < 0, -1, 1)


def _column(values: Rationals) -> fmpq_mat:
    return fmpq_mat(len(values), 1, values.tolist())


def _flat(column: fmpq_mat) -> Rationals:
    return exact.entries(column)[:, 0]
