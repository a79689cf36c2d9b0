"""Principal components, and discriminant analysis on the leading ones."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix, Real
from reference.arithmetic.precision import Undecided, working
from reference.constructions import discriminants as rules
from reference.constructions import ulda
from reference.constructions.directions import (
    Directions,
    directions,
    negligible,
    runs,
)
from reference.problems import arguments
from reference.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class PrincipalComponents(Frozen):
    """A projection ``(X - mean) @ components``. The arrays hold mpmath numbers."""

    components: Matrix
    """Orthonormal, of shape (features, rank(S_t))."""
    variances: Matrix
    """The nonzero eigenvalues of S_t (divisor n), falling."""
    mean: Matrix
    digits: int


@dataclass(frozen=True, eq=False)
class TwoStages(Frozen):
    G: Matrix
    """No columns if the class means do not differ within the components."""
    correlations: Matrix
    components: Matrix | None
    """None if all are kept."""
    gap: Real
    """Between the centred X's last singular value that is kept, and the next."""


def pca(X: ArrayLike, digits: int = 50) -> PrincipalComponents:
    """Return the eigenvectors of S_t with nonzero eigenvalues.

    The eigenproblem has the order of X's short side, and takes seconds from about 50.

    >>> pca([[-3, -4], [3, 4]]).components.astype(float)
    array([[0.6],
           [0.8]])
    """
    samples = exact.rational(X, "X").tolist()
    if all(row == samples[0] for row in samples):
        raise ValueError("X has no principal components: it needs two samples that differ.")
    # Any labels will do: nothing that depends on them is used.
    problem = Problem(X, np.arange(len(samples)) == 0)
    V = rules.confirmed_columns(lambda: principal_axes(problem)[0], problem, digits)
    with working(digits, problem.lost_digits):
        scores = linalg.rounded(problem.H * exact.rational(V))
        variances = (scores**2).sum(axis=0) / problem.n
        return PrincipalComponents(V, variances, linalg.rounded(problem.mean)[0], digits)


def pca_lda(
    X: ArrayLike, y: ArrayLike, digits: int = 50, *, n_principal: int | None = None
) -> Directions:
    """Return the G of ``fast.PCALDA``: ULDA on the first ``n_principal`` principal components.

    Raises ``Undecided`` if the last component that is kept ties with the next.

    >>> X = [[-3, 1], [-1, -1], [1, -1], [3, 1]]
    >>> float(pca_lda(X, [0, 0, 1, 1], n_principal=1).between[0])
    0.8
    """
    problem = arguments.separable(X, y)
    p, t = default_dimension(problem) if n_principal is None else n_principal, problem.ranks.total
    if not is_dimension(p, problem):
        raise ValueError(f"n_principal must be an integer from 1 to rank(S_t) = {t}, not {p!r}.")

    def construct() -> Matrix:
        G = two_stages(problem, int(p)).G
        if not G.shape[1]:
            raise ValueError(f"The class means do not differ along the first {p} components.")
        return G

    return directions(problem, rules.confirmed_columns(construct, problem, digits), digits)


def default_dimension(problem: Problem) -> int:
    return min(problem.ranks.total, max(problem.n - problem.k, 1))


def is_dimension(p: Any, problem: Problem) -> bool:
    is_integer = isinstance(p, Integral) and not isinstance(p, bool)
    return is_integer and 1 <= p <= problem.ranks.total


def principal_axes(problem: Problem) -> tuple[Matrix, Matrix]:
    """Return V and the nonzero s of ``H = U diag(s) V^T``, from the short side's Gram matrix."""
    H, t = problem.H, problem.ranks.total
    is_wide = problem.n < problem.m
    gram = H * H.transpose() if is_wide else H.transpose() * H
    squares, vectors = linalg.eigh(linalg.rounded(gram))
    s, V = linalg.sqrt(squares[::-1][:t]), vectors[:, ::-1][:, :t]
    if is_wide:
        V = linalg.rounded(H.transpose() * exact.rational(V)) / s
    return rules.canonical(V, runs(s)), s


def two_stages(problem: Problem, p: int) -> TwoStages:
    """``G = sqrt(n) V_p diag(s_p)^-1 P``, with P from the SVD of the whitened class means."""
    if p == problem.ranks.total:
        correlations = problem.pencil.solved().correlations
        return TwoStages(ulda.canonical(problem), correlations, None, problem.extremes.smallest)
    V, s = principal_axes(problem)
    if not any(run.stop == p for run in runs(s)):
        raise Undecided(f"principal components {p} and {p + 1} have the same variance")
    whitening = V[:, :p] / s[:p]
    means = linalg.rounded(problem.centred_means * exact.rational(whitening))
    P, correlations, _ = linalg.svd(means.T * linalg.sqrt(problem.counts))
    correlations = correlations[correlations > negligible()]
    G = linalg.zeros(problem.m, 0)
    if len(correlations):
        G = linalg.long_product(whitening, P[:, : len(correlations)] * mp.sqrt(problem.n))
        G = rules.canonical(G, runs(correlations))
    return TwoStages(G, correlations, V[:, :p], s[p - 1] - s[p])
