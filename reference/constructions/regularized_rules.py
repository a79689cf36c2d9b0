"""The rules of RDA, SCRDA and RLDA. Their scores are rational, but for one logarithm a class."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix, Real
from reference.arithmetic.precision import working
from reference.constructions import gaussian, scatter
from reference.constructions.gaussian import Posterior
from reference.constructions.penalized import Ridge
from reference.problems import arguments
from reference.problems.problem import Problem
from reference.problems.scatter_plus_ridge import Ridged

_WEIGHT = (lambda weight: 0 <= weight < 1, "at least 0 and below 1")


@dataclass(frozen=True, eq=False)
class ClassScores(Frozen):
    """The class with the highest score wins. The arrays hold mpmath numbers."""

    scores: Matrix
    """Of shape (points, classes), right to ``digits`` digits of their largest term."""
    classes: tuple[Any, ...]
    digits: int

    @property
    def probabilities(self) -> Matrix:
        """The exponentials of the scores, scaled so that each row sums to 1."""
        with working(self.digits):
            return gaussian.exp(gaussian.normalised(self.scores))


@dataclass(frozen=True, eq=False)
class ShrunkenScores(ClassScores):
    """SCRDA's scores, and the b_i that give them."""

    shrunken_centroids: Matrix
    """Of shape (classes, features). Its zeros are exact."""


class QuadraticRule:
    """``C_i = beta (tau S_i + (1 - tau) S_t) + (1 - beta) I``, at the rows of ``points``."""

    def __init__(self, problem: Problem, beta: Any, tau: Any, points: fmpq_mat) -> None:
        self.beta = arguments.number("beta", beta, *_WEIGHT)
        self.tau = arguments.share("tau", tau)
        deviations = exact.entries(problem.deviations)
        centred = exact.entries(points) - exact.entries(problem.mean)
        total = (self.beta * (1 - self.tau) / problem.n, problem.H)
        self.covariances, distances = [], []
        for i, mean in enumerate(exact.entries(problem.centred_means)):
            members = exact.rational(deviations[problem.codes == i])
            C_i = Ridged(1 - self.beta, [(self.beta * self.tau / members.nrows(), members), total])
            self.covariances.append(C_i)
            form = C_i.form(exact.rational((centred - mean).T))
            distances.append(exact.entries(form).diagonal())
        self.distances = exact.rational(np.array(distances).T)

    def log_determinants(self) -> Matrix:
        return np.array([mp.log(linalg.real(C_i.determinant)) for C_i in self.covariances])

    def scores(self) -> Matrix:
        """``-d_i / 2`` (Wang 2012, equation 4.8)."""
        return -(linalg.rounded(self.distances) + self.log_determinants()) / 2


class ShrunkenRule:
    """``b_i = shrink(S_alpha^-1 c_i)``, with everything measured from ``origin``."""

    def __init__(
        self, problem: Problem, alpha: Any, delta: Any, points: fmpq_mat, origin: fmpq_mat
    ) -> None:
        self.alpha = arguments.number("alpha", alpha, *_WEIGHT)
        delta = arguments.number("delta", delta, lambda delta: delta >= 0, "at least 0")
        self.covariance = Ridged(1 - self.alpha, [(self.alpha / problem.n, problem.deviations)])
        self.means = problem.centred_means + exact.ones(problem.k, 1) * (problem.mean - origin)
        self.points = points - exact.ones(points.nrows(), 1) * origin
        self.unshrunken = self.covariance.solve(self.means.transpose())
        entries = [b - max(-delta, min(delta, b)) for b in self.unshrunken.entries()]
        self.shrunken = fmpq_mat(problem.m, problem.k, entries)
        offsets = exact.entries(self.means * self.shrunken).diagonal() / 2
        self._linear = exact.rational(exact.entries(self.points * self.shrunken) - offsets)
        self._priors = [fmpq(count, problem.n) for count in problem.counts]

    def log_priors(self) -> Matrix:
        return np.array([mp.log(linalg.real(prior)) for prior in self._priors])

    def scores(self) -> Matrix:
        """``(x - c_i / 2)^T b_i + log pi_i``; see the erratum wang.scrda-intercept."""
        return linalg.rounded(self._linear) + self.log_priors()


class SphericalRule:
    """RLDA's classes as Gaussians in the reduced space, with the variance ``mean(1 - lambda_j)``.

    The class means differ only along G, so distances there differ as they do under ``T^-1``.
    """

    def __init__(self, ridge: Ridge, points: fmpq_mat) -> None:
        problem, pencil = ridge.problem, ridge.pencil
        self.variance = 1 - exact.trace(problem.inverse_counts * pencil.M) / pencil.rank
        solved = ridge.W * problem.inverse_counts * problem.n
        centred = points - exact.ones(points.nrows(), 1) * problem.mean
        halves = exact.entries(problem.centred_means * solved).diagonal() / 2
        self._linear = exact.entries(centred * solved) - halves

    def scores(self) -> Matrix:
        """``-||G^T (x - c_i)||^2 / (2 v)``, less the largest of each row."""
        lowered = self._linear - self._linear.max(axis=1, keepdims=True)
        return linalg.rounded(exact.rational(lowered) / self.variance)


def rlda_posterior(
    X: ArrayLike, y: ArrayLike, points: ArrayLike, regularization: Any, digits: int = 50
) -> Posterior:
    """Return the posterior at the points, for spherical Gaussians in RLDA's reduced space.

    The classes are equally likely, and their variance is the mean of ``1 - eigenvalues``.

    >>> p = rlda_posterior([[-1], [1]], list("ab"), [[1]], regularization=1).probabilities
    >>> mp.nstr(p[0, 1], 20)
    '0.88079707797788244406'
    """
    problem = Problem(X, y)
    problem.require_separation()
    with working(digits):
        rule = SphericalRule(Ridge(problem, regularization), _points(problem, points))
        logs = gaussian.normalised(rule.scores())
        return Posterior(problem.classes, gaussian.exp(logs), logs)


def rda(
    X: ArrayLike, y: ArrayLike, points: ArrayLike, beta: Any, tau: Any, digits: int = 50
) -> ClassScores:
    """Return ``-((x - c_i)^T C_i^-1 (x - c_i) + log det C_i) / 2`` for each row x of ``points``.

    ``C_i = beta (tau S_i + (1 - tau) S_t) + (1 - beta) I`` (Wang 2012, section 4.3).

    >>> rda([[-1], [1]], [0, 1], [[3]], beta=0.5, tau=0).scores.astype(float).tolist()
    [[-8.0, -2.0]]
    """
    problem = Problem(X, y)
    with working(digits):
        rule = QuadraticRule(problem, beta, tau, _points(problem, points))
        return ClassScores(rule.scores(), problem.classes, digits)


def scrda(
    X: ArrayLike, y: ArrayLike, points: ArrayLike, alpha: Any, delta: Any, digits: int = 50
) -> ShrunkenScores:
    """Return ``(x - c_i / 2)^T b_i + log(n_i / n)`` for each row x of ``points``, and the b_i.

    b_i is ``(alpha S_w + (1 - alpha) I)^-1 c_i``, moved towards zero by delta entry by entry (Wang
    2012, section 4.1). x and c_i are measured from the mean of the samples.

    >>> result = scrda([[-1, -4], [1, 4]], [0, 1], [[0, 0]], alpha=0.5, delta=3)
    >>> result.shrunken_centroids.astype(float).tolist()
    [[0.0, -5.0], [0.0, 5.0]]
    """
    problem = Problem(X, y)
    with working(digits):
        rule = ShrunkenRule(problem, alpha, delta, _points(problem, points), problem.mean)
        centroids = linalg.rounded(rule.shrunken).T
        return ShrunkenScores(rule.scores(), problem.classes, digits, centroids)


def reduced_distances(problem: Problem, beta: Real, tau: Real, points: Matrix) -> Matrix:
    """Return d(j, i) of Wang 2012, Algorithm 4.3, with step 6 as equation 4.10 has it."""
    U, sigma, _ = linalg.svd(scatter.factors(problem).total.T)
    U, sigma = U[:, : problem.ranks.total], sigma[: problem.ranks.total]
    A, B = linalg.rounded(problem.H) @ U, (points - linalg.rounded(problem.mean)) @ U
    roots = linalg.sqrt(sigma**2 * ((1 - tau) * beta) + (1 - beta))
    columns = []
    for i, count in enumerate(problem.counts):
        members = A[problem.codes == i]
        centroid = members.sum(axis=0) / count
        X_i = ((members - centroid) / roots * mp.sqrt(beta * tau / count)).T
        core, z = linalg.eye(count) + X_i.T @ X_i, ((B - centroid) / roots).T
        distances = (z * (z - X_i @ linalg.solve(core, X_i.T @ z))).sum(axis=0)
        columns.append(distances + mp.log(mp.det(mp.matrix(core.tolist())) * mp.fprod(roots) ** 2))
    return np.array(columns).T


def _points(problem: Problem, points: ArrayLike) -> fmpq_mat:
    rows = exact.rational(points, "points")
    if rows.ncols() != problem.m:
        raise ValueError(f"X has {problem.m} features, but points has {rows.ncols()}.")
    return rows
