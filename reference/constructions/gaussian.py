"""Gaussian classifiers: Bayes's formula on the class densities, and the rules that follow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix
from reference.arithmetic.precision import working
from reference.constructions import covariances, singular, subspaces, ulda
from reference.constructions.covariances import Covariance
from reference.constructions.densities import Densities, Gaussians, NoDensity
from reference.problems import arguments
from reference.problems.problem import Problem

Shrinkage = float | str | None


@dataclass(frozen=True, eq=False)
class Posterior(Frozen):
    """One row a point, and one column for each of ``classes``."""

    classes: tuple[Any, ...]
    probabilities: Matrix
    log_probabilities: Matrix


def lda_posterior(
    X: ArrayLike,
    y: ArrayLike,
    points: ArrayLike,
    *,
    priors: ArrayLike | None = None,
    shrinkage: Shrinkage = None,
    digits: int = 50,
    limit: bool = False,
) -> Posterior:
    """Return the posterior at the points, for Gaussian classes that share a covariance.

    The covariance is pooled by counts, with the divisor n. ``shrinkage`` is a share, or "auto" for
    Ledoit and Wolf's on each class's standardised features. Directions in which no sample differs
    are ignored. If the covariance S is singular in another, this raises a ValueError or, with
    ``limit``, returns the limit for ``S + e S_t`` as e goes to 0.

    >>> p = lda_posterior([[-2], [0], [0], [2]], list("aabb"), [[1]]).probabilities
    >>> mp.nstr(p[0, 1], 20)
    '0.88079707797788244406'
    """

    def shared(problem: Problem) -> list[Covariance]:
        return [covariances.pooled(estimates(problem, shrinkage), frequencies(problem))]

    problem = Problem(X, y)
    with working(digits, problem.lost_digits):
        return _posterior(_densities(problem, shared, limit), points, priors)


def qda_posterior(
    X: ArrayLike,
    y: ArrayLike,
    points: ArrayLike,
    *,
    priors: ArrayLike | None = None,
    shrinkage: Shrinkage = None,
    reg_param: float = 0.0,
    digits: int = 50,
    limit: bool = False,
) -> Posterior:
    """Return the posterior at the points, for Gaussian classes with a covariance each.

    As :func:`lda_posterior`, with the divisors n_i. After any shrinkage, the share ``reg_param``
    of each covariance gives way to the identity.
    """
    problem, share = Problem(X, y), arguments.share("reg_param", reg_param)

    def own(problem: Problem) -> list[Covariance]:
        return [S.towards(1, share) for S in estimates(problem, shrinkage)]

    with working(digits, problem.lost_digits):
        return _posterior(_densities(problem, own, limit), points, priors)


def frequencies(problem: Problem) -> list[fmpq]:
    return [fmpq(count, problem.n) for count in problem.counts]


def estimates(problem: Problem, shrinkage: Shrinkage, standardise: bool = True) -> list[Covariance]:
    """Return each class's covariance, with the divisor n_i, and shrunk."""
    own = covariances.of_classes(problem)
    if isinstance(shrinkage, str) and shrinkage == "auto":
        return [covariances.ledoit_wolf(S, standardise) for S in own]
    share = arguments.share("shrinkage", 0 if shrinkage is None else shrinkage)
    return [covariances.shrunk(S, share) for S in own]


def as_priors(problem: Problem, given: ArrayLike | None) -> list[fmpq]:
    if given is None:
        return frequencies(problem)
    priors = exact.rational([given], "priors").entries()
    if len(priors) != problem.k or min(priors) < 0 or not any(priors):
        raise ValueError(f"priors must be {problem.k} non-negative numbers, not all zero.")
    return [prior / sum(priors) for prior in priors]


def log_posterior(distances: Matrix, log_determinants: Matrix, priors: Sequence[fmpq]) -> Matrix:
    """Return ``log(f_i(x) pi_i / sum(f_j(x) pi_j))``, from the terms of the densities f."""
    return normalised(_logs(priors) - (distances + log_determinants) / 2)


def normalised(scores: Matrix) -> Matrix:
    """Return the log probabilities that differ from the scores by a constant a row."""
    lowered = scores - scores.max(axis=1, keepdims=True)
    return lowered - np.array([[mp.log(mp.fsum(exp(row[row > -mp.prec])))] for row in lowered])


def exp(A: Matrix) -> Matrix:
    return np.frompyfunc(mp.exp, 1, 1)(A)


def bayes_rule(joint: fmpq_mat) -> list[int]:
    """Return the most probable class of each point. ``joint`` has P(point, class)."""
    return [row.index(max(row)) for row in joint.tolist()]


def linear_scores(model: Gaussians, points: fmpq_mat, priors: Sequence[fmpq]) -> Matrix:
    """Return ``x^T Sigma^-1 mu_i - mu_i^T Sigma^-1 mu_i / 2 + log pi_i``."""
    coefficients = model.covariances[0].matrix.solve(model.means.transpose())
    halves = exact.entries(model.means * coefficients).diagonal() / 2
    scores = exact.entries(points * coefficients) - halves
    # What all classes share goes before rounding: an offset makes it large.
    return linalg.rounded(scores - scores[:, :1]) + _logs(priors)


def sphered_scores(model: Gaussians, points: fmpq_mat, priors: Sequence[fmpq]) -> Matrix:
    """Return ``-log det(S) / 2 - ||S^(-1/2) U^T (x - mu_i)||^2 / 2 + log pi_i``."""
    scores = []
    for mean, covariance in zip(exact.entries(model.means), model.covariances, strict=True):
        S, U = linalg.eigh(linalg.rounded(covariance.matrix))
        sphered = linalg.rounded(exact.entries(points) - mean) @ U / linalg.sqrt(S)
        scores.append(-((sphered**2).sum(axis=1) + mp.log(mp.fprod(S))) / 2)
    return np.column_stack(scores) + _logs(priors)


def sphering_directions(problem: Problem, digits: int) -> Matrix:
    """Return a maximiser of the criterion with ``G^T S_w G = I``."""
    G = ulda.by_gram(problem, digits)
    return G / linalg.sqrt(1 - problem.pencil.solved().eigenvalues)


def _logs(priors: Sequence[fmpq]) -> Matrix:
    return np.array([mp.log(linalg.real(prior)) for prior in priors], dtype=object)


def _densities(
    problem: Problem, estimate: Callable[[Problem], list[Covariance]], limit: bool
) -> Densities:
    estimated = estimate(problem)
    try:
        return Gaussians(problem, estimated)
    except NoDensity:
        if not limit or not problem.ranks.total or any(any(S.ridge) for S in estimated):
            raise
    span = subspaces.span_of_samples(problem)
    # Of the classes whose spans hold a point, the lowest dimension wins by the root of e.
    return singular.widened(span, estimate(span.problem), 4 * mp.prec)


def _posterior(model: Densities, points: ArrayLike, priors: ArrayLike | None) -> Posterior:
    problem, at = model.problem, exact.rational(points, "points")
    if at.ncols() != problem.m or not at.nrows():
        raise ValueError(f"points must have {problem.m} columns, like X, and at least one row.")
    distances, logs = model.terms(at)
    # Posteriors depend on the differences of the distances, which may be far smaller.
    with mp.extraprec(max(0, mp.mag(distances.max() + 1))):
        distances, logs = model.terms(at)
        found = log_posterior(distances, logs, as_priors(problem, priors))
    return Posterior(problem.classes, exp(found), found)
