"""Orthogonal LDA by four routes, and the family of all its solutions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import working
from reference.constructions import discriminants as rules
from reference.constructions import ulda
from reference.constructions.discriminants import Discriminants
from reference.constructions.solutions import Solutions
from reference.constructions.triangularization import (
    plain_rotation,
    triangular_rotation,
    triangularize,
)
from reference.problems import arguments
from reference.problems.problem import Problem


def olda(X: ArrayLike, y: ArrayLike, digits: int = 50, *, route: str = "gram") -> Discriminants:
    """Return an optimal G with ``G^T G = I``, in the range of S_t.

    ``route="gram"`` works at real sizes, and returns the unique G of ``fast.OLDA``. For small
    data, ``"svd"`` is Ye 2005, Algorithm 2; ``"triangular-qr"`` and ``"qr"`` are Wang 2012,
    Algorithms 5.1 and 5.2. They return the basis that their steps lead to.

    >>> olda([[0, 1], [-2, -1], [2, 1], [0, -1]], [0, 0, 1, 1]).scalings.astype(float)
    array([[ 0.70710678],
           [-0.70710678]])
    """
    routes = {"gram": by_gram, "svd": by_svd, "triangular-qr": by_triangular_qr, "qr": by_plain_qr}
    construct = arguments.route(route, routes)
    problem = arguments.separable(X, y)
    return rules.discriminants(problem, construct(problem, digits), digits)


def by_gram(problem: Problem, digits: int) -> Matrix:
    """The orthonormal factor of the canonical ULDA solution."""

    def canonical() -> Matrix:
        return rules.with_fixed_signs(linalg.qr(ulda.canonical(problem))[0])

    return rules.confirmed_columns(canonical, problem, digits)


def by_svd(problem: Problem, digits: int) -> Matrix:
    """``G = Q`` of ``Phi_q = Q R`` (Ye 2005, Algorithm 2)."""
    with working(digits, problem.lost_digits):
        return linalg.qr(ulda.by_svd(problem, digits))[0]


def by_triangular_qr(problem: Problem, digits: int) -> Matrix:
    """Equation 5.12 with its free parameters at rest (Wang 2012, Algorithm 5.1)."""
    return OldaSolutions(problem, digits).member()


def by_plain_qr(problem: Problem, digits: int) -> Matrix:
    """``G = Q [V_12; V_22; 0]`` (Wang 2012, Algorithm 5.2)."""
    t, q = problem.ranks.total, problem.ranks.between
    with working(digits, problem.lost_digits):
        form = triangularize(problem, economic=True)
        return form.Q[:, :t] @ plain_rotation(form.R_12, form.R_22)[:, t - q :]


@dataclass(frozen=True, eq=False)
class OldaParameters(Frozen):
    """The free parameters of Wang 2012, equation 5.12."""

    W: Matrix
    W_11: Matrix
    W_22: Matrix
    W_31: Matrix
    W_32: Matrix


class OldaSolutions(Solutions):
    """``G = Q T [I, W_12; 0, W_22; W_31, W_32] diag(W_11, I) W`` (Wang 2012, Theorem 5.7).

    ``T = [V_12 0 0; V_22 I 0; 0 0 I]``, and ``W_12 = -V_22^T W_22 - W_31^T W_32``.
    """

    def __init__(self, problem: Problem, digits: int) -> None:
        super().__init__(problem, digits)
        m, t, q = problem.m, problem.ranks.total, problem.ranks.between
        with self._working():
            form = triangularize(problem, economic=False)
            self.Q: Matrix = form.Q
            self.V: Matrix = triangular_rotation(form.R_12, form.R_22)
            self._to_scores = linalg.rounded(problem.H) @ form.Q[:, :t]
            self._T = linalg.eye(m)
            self._T[:t, :q] = self.V[:, t - q :]

    def member(
        self, W: Any = None, W_11: Any = None, W_22: Any = None, W_31: Any = None, W_32: Any = None
    ) -> Matrix:
        """Return the solution with l columns that has these parameters.

        W is l x l and orthogonal; without it l = q. ``[I; W_31] W_11`` must have orthonormal
        columns, and so must ``[V_21^T W_22; W_32; W_31^T W_32]``. W_11 is by default the identity,
        and the others are zero.
        """
        m, t, q = self._problem.m, self._problem.ranks.total, self._problem.ranks.between
        with self._working():
            columns = q if W is None else max(q, exact.rational(W, "W").ncols())
            W = self._parameter("W", W, linalg.eye(columns))
            W_11 = self._parameter("W_11", W_11, linalg.eye(q))
            W_22 = self._parameter("W_22", W_22, linalg.zeros(t - q, columns - q))
            W_31 = self._parameter("W_31", W_31, linalg.zeros(m - t, q))
            W_32 = self._parameter("W_32", W_32, linalg.zeros(m - t, columns - q))
            V_21, V_22 = self.V[q:, : t - q], self.V[q:, t - q :]
            leading = np.vstack([linalg.eye(q), linalg.zeros(t - q, q), W_31]) @ W_11
            others = np.vstack([V_21.T @ W_22, W_32, W_31.T @ W_32])
            for name, value in [
                ("W", W),
                ("[I; W_31] W_11", leading),
                ("[V_21^T W_22; W_32; W_31^T W_32]", others),
            ]:
                self._require(linalg.orthogonality_error(value), f"{name} must be orthonormal")
            W_12 = -V_22.T @ W_22 - W_31.T @ W_32
            return self.Q @ (self._T @ np.hstack([leading, np.vstack([W_12, W_22, W_32])])) @ W

    def parameters(self, G: Any) -> OldaParameters | None:
        """Return parameters that build G if it is a solution, and None otherwise."""
        t, q = self._problem.ranks.total, self._problem.ranks.between
        with self._working():
            G = self._candidate(G)
            if linalg.orthogonality_error(G) > self._rounding:
                return None
            # G is a solution when some B gives G B the optimal scores.
            coordinates = self.Q.T @ G
            optimal = linalg.qr(self._to_scores @ self._T[:t, :q])[0]
            U, strengths, V = linalg.svd(self._to_scores @ coordinates[:t])
            seen = strengths > self._rounding * linalg.norm(self._to_scores)
            U, strengths, V = U[:, seen], strengths[seen], V[:, seen]
            B = V / strengths @ (U.T @ optimal)
            if linalg.norm(optimal - U @ (U.T @ optimal)) > self._tolerance:
                return None
            W = linalg.qr(B, full=True)[0].T
            blocks = linalg.solve(self._T, coordinates @ W.T)
            W_11 = blocks[:q, :q]
            W_31 = linalg.solve(W_11.T, blocks[t:, :q].T).T
            return OldaParameters(W, W_11, blocks[q:t, q:], W_31, blocks[t:, q:])


def olda_solutions(X: ArrayLike, y: ArrayLike, digits: int = 50) -> OldaSolutions:
    """Return all solutions of OLDA, with the methods ``member`` and ``parameters``.

    >>> family = olda_solutions([[-1, 0], [1, 0]], [0, 1], digits=15)
    >>> family.parameters([[0.6], [0.8]]) is None, family.parameters([[0], [1]]) is None
    (False, True)
    """
    return OldaSolutions(Problem(X, y), digits)
