"""Gaussian classes that are told apart in the leading discriminant directions alone."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix, Real
from reference.arithmetic.precision import working
from reference.constructions import covariances, gaussian
from reference.constructions.covariances import Covariance
from reference.constructions.gaussian import Posterior, Shrinkage
from reference.problems.problem import Problem


class ReducedRank:
    """The eigenvectors w_j of ``Sigma^-1 S_b``, with the classes weighted by their priors.

    Let M hold the class means minus their average, and P the priors. If u_j is an eigenvector of
    ``P^(1/2) M Sigma^-1 M^T P^(1/2)`` for ``s_j^2``, then ``w_j = Sigma^-1 M^T P^(1/2) u_j / s_j``.
    """

    def __init__(self, problem: Problem, S: Covariance, priors: Sequence[fmpq]) -> None:
        if S.rank < problem.m:
            raise ValueError("The pooled covariance is singular.")
        shift = fmpq_mat([list(priors)]) * problem.centred_means
        M = problem.centred_means - exact.ones(problem.k, 1) * shift
        self._centre, self._priors = problem.mean + shift, priors
        self._solved = S.matrix.solve(M.transpose())
        K, roots = M * self._solved, linalg.sqrt(map(linalg.real, priors))
        rank = exact.rank(exact.diagonal(priors) * K)
        values, U = linalg.leading_eigenpairs(
            lambda i, j: linalg.real(K[i, j]) * roots[i] * roots[j], problem.k, rank
        )
        self.spreads: Matrix = linalg.sqrt(values)
        self._V = U * roots[:, None] / self.spreads
        self._centroids = linalg.rounded(K) @ self._V

    def gap(self, count: int) -> Real:
        """Return how clearly the first directions stand apart from the rest, from 0 to 1."""
        s = np.append(self.spreads, 0)
        count = min(count, len(self.spreads))
        return (s[count - 1] - s[count]) / s[0]

    def distances(self, points: fmpq_mat, count: int) -> Matrix:
        """Return the squared distances to the class means, along the first directions."""
        centred = points - exact.ones(points.nrows(), 1) * self._centre
        Z = linalg.rounded(centred * self._solved) @ self._V[:, :count]
        return ((Z[:, None] - self._centroids[:, :count]) ** 2).sum(axis=2)

    def log_posterior(self, distances: Matrix) -> Matrix:
        return gaussian.log_posterior(distances, linalg.zeros(1, len(self._priors)), self._priors)


def reduced_rank_posterior(
    X: ArrayLike,
    y: ArrayLike,
    points: ArrayLike,
    dimen: int,
    *,
    priors: ArrayLike | None = None,
    shrinkage: Shrinkage = None,
    digits: int = 50,
) -> Posterior:
    """Return the posterior of :func:`lda_posterior` from the first ``dimen`` directions alone.

    The pooled covariance must be nonsingular, if need be by shrinkage.

    >>> p = reduced_rank_posterior([[-2], [0], [0], [2]], list("aabb"), [[1]], 1).probabilities
    >>> mp.nstr(p[0, 1], 20)
    '0.88079707797788244406'
    """
    problem, at = Problem(X, y), exact.rational(points, "points")
    if isinstance(dimen, bool) or not isinstance(dimen, int | np.integer) or dimen < 1:
        raise ValueError(f"dimen must be a positive integer, not {dimen!r}.")
    if at.ncols() != problem.m or not at.nrows():
        raise ValueError(f"points must have {problem.m} columns, like X, and at least one row.")
    problem.require_separation()
    with working(digits, problem.lost_digits):
        S = covariances.pooled(
            gaussian.estimates(problem, shrinkage), gaussian.frequencies(problem)
        )
        weights = gaussian.as_priors(problem, priors)
        rule = ReducedRank(problem, S, weights)
        if not rule.spreads.size or rule.gap(dimen) < mp.mpf(10) ** -digits:
            raise ValueError(f"Direction {dimen} ties with the next, so the first are not defined.")
        # A small gap costs the directions digits, and large distances cost their differences.
        with mp.extraprec(mp.mag((1 + rule.distances(at, dimen).max()) / rule.gap(dimen) ** 2)):
            rule = ReducedRank(problem, S, weights)
            logs = rule.log_posterior(rule.distances(at, dimen))
        return Posterior(problem.classes, gaussian.exp(logs), logs)
