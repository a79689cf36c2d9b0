"""All solutions of regularised OLDA, by Wang's own steps."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix, Real
from reference.constructions import ridge_rule
from reference.constructions.solutions import Solutions
from reference.constructions.triangularization import triangular_rotation, triangularize
from reference.problems import arguments
from reference.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class RoldaParameters(Frozen):
    """The free parameters of Wang 2012, equation 5.26."""

    W: Matrix
    W_22: Matrix
    W_32: Matrix


class RoldaSolutions(Solutions):
    """``G = Q T [I, -V_22^T W_22; 0, W_22; 0, W_32] W`` (Wang 2012, Theorem 5.8).

    ``T = [V_12 0 0; V_22 I 0; 0 0 I]``, from the blocks of ``V_lambda``. ``V`` is its counterpart
    without regularisation.
    """

    def __init__(
        self, problem: Problem, digits: int, epsilon: fmpq, ridge: fmpq | None, more_columns: bool
    ) -> None:
        super().__init__(problem, digits)
        with self._working():
            form = triangularize(problem, economic=False)
            self._norms = ridge_rule.by_blocks(problem, form)
            self.regularization: Real = (
                self._norms.rule(linalg.real(epsilon), more_columns=more_columns)
                if ridge is None
                else linalg.real(ridge)
            )
            q, rest = len(form.R_12), len(form.R_22)
            self.Q: Matrix = form.Q
            self.V: Matrix = triangular_rotation(form.R_12, form.R_22)
            self.V_lambda: Matrix = triangular_rotation(
                np.hstack([form.R_12, linalg.zeros(q, rest)]),
                np.hstack([form.R_22, linalg.eye(rest) * mp.sqrt(self.regularization)]),
            )

    def bound(self, *, more_columns: bool = False) -> Real:
        """Return the bound of Theorem 5.11, or with more than q columns that of Theorem 5.10.

        The second bounds ``||V_lambda - V||_F`` too (Lemma 5.9). Either is infinite if lambda is
        too large for it.
        """
        with self._working():
            return self._norms.bound(self.regularization, more_columns=more_columns)

    def member(self, W: Any = None, W_22: Any = None, W_32: Any = None) -> Matrix:
        """Return the solution with l columns that has these parameters.

        W is l x l and orthogonal; without it l = q. ``[V_21^T W_22; W_32]`` must have orthonormal
        columns.
        """
        with self._working():
            return self._build(self.V_lambda, self._checked(W, W_22, W_32))

    def matching(self, W: Any = None, W_22: Any = None, W_32: Any = None) -> Matrix:
        """Return the OLDA solution that equation 5.46 pairs with that member."""
        with self._working():
            given = self._checked(W, W_22, W_32)
            moved = linalg.solve(self._V_21(self.V).T, self._V_21(self.V_lambda).T @ given.W_22)
            return self._build(self.V, RoldaParameters(given.W, moved, given.W_32))

    def parameters(self, G: Any) -> RoldaParameters | None:
        """Return parameters that build G if it is a solution, and None otherwise."""
        t, q = self._problem.ranks.total, self._problem.ranks.between
        with self._working():
            G = self._candidate(G)
            optimal = self.member()
            B = G.T @ optimal
            # As in the criterion, an error counts under S_t + lambda I.
            factor = np.vstack(
                [
                    linalg.rounded(self._problem.H) / mp.sqrt(self._problem.n),
                    linalg.eye(len(G)) * mp.sqrt(self.regularization),
                ]
            )
            wanted, span = linalg.qr(factor @ optimal)[0], linalg.qr(factor @ G)[0]
            if (
                linalg.orthogonality_error(G) > self._rounding
                or linalg.norm(wanted - span @ (span.T @ wanted)) > self._tolerance
            ):
                return None
            W = linalg.qr(B, full=True)[0].T
            others = linalg.solve(self._T(self.V_lambda), self.Q.T @ G @ W[q:].T)
            return RoldaParameters(W, others[q:t], others[t:])

    def _checked(self, W: Any, W_22: Any, W_32: Any) -> RoldaParameters:
        m, t, q = self._problem.m, self._problem.ranks.total, self._problem.ranks.between
        columns = q if W is None else max(q, exact.rational(W, "W").ncols())
        W = self._parameter("W", W, linalg.eye(columns))
        W_22 = self._parameter("W_22", W_22, linalg.zeros(t - q, columns - q))
        W_32 = self._parameter("W_32", W_32, linalg.zeros(m - t, columns - q))
        others = np.vstack([self._V_21(self.V_lambda).T @ W_22, W_32])
        self._require(linalg.orthogonality_error(W), "W must be orthogonal")
        self._require(linalg.orthogonality_error(others), "[V_21^T W_22; W_32] must be orthonormal")
        return RoldaParameters(W, W_22, W_32)

    def _build(self, V: Matrix, given: RoldaParameters) -> Matrix:
        m, t, q = self._problem.m, self._problem.ranks.total, self._problem.ranks.between
        others = np.vstack([-V[q:, t - q :].T @ given.W_22, given.W_22, given.W_32])
        return self.Q @ (self._T(V) @ np.hstack([linalg.eye(m)[:, :q], others])) @ given.W

    def _T(self, V: Matrix) -> Matrix:
        q, T = self._problem.ranks.between, linalg.eye(self._problem.m)
        T[: len(V), :q] = V[:, len(V) - q :]
        return T

    def _V_21(self, V: Matrix) -> Matrix:
        q = self._problem.ranks.between
        return V[q:, : len(V) - q]


def rolda_solutions(
    X: ArrayLike,
    y: ArrayLike,
    digits: int = 50,
    *,
    epsilon: Any = 1e-2,
    regularization: Any = None,
    more_columns: bool = False,
) -> RoldaSolutions:
    """Return all solutions of ROLDA, for small data (Wang 2012, Algorithm 5.3).

    lambda is ``regularization``, or else follows from ``epsilon``: by equation 5.52, or with
    ``more_columns`` by equation 5.51. The result has ``member``, ``parameters``, ``matching``,
    ``bound``, ``regularization``, ``V`` and ``V_lambda``.

    >>> family = rolda_solutions([[0, 1], [1, 0], [2, 2], [4, 1]], [0, 0, 1, 1], epsilon=0.1)
    >>> [mp.nstr(x, 3) for x in (linalg.norm(family.member() - family.matching()), family.bound())]
    ['0.0254', '0.1']
    """
    given = None if regularization is None else arguments.positive("regularization", regularization)
    return RoldaSolutions(
        Problem(X, y), digits, arguments.positive("epsilon", epsilon), given, more_columns
    )
