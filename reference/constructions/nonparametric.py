"""Fukunaga's nonparametric discriminant, sample by sample."""

from bisect import bisect, bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from numbers import Integral
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike, NDArray

from reference.arithmetic import exact, linalg
from reference.arithmetic.basis_pursuit import pivot_columns
from reference.arithmetic.linalg import Matrix, Real
from reference.constructions import discriminants as rules
from reference.constructions import forms
from reference.constructions.directions import Directions, directions
from reference.problems import arguments
from reference.problems.problem import Problem

TOTAL, WITHIN, EUCLIDEAN = "S_t^+", "S_w^+", "Euclidean"
TIE = 2**29
"""Squared distances are equal if they differ by less than one part in this many."""


def nonparametric_lda(
    X: ArrayLike, y: ArrayLike, digits: int = 50, *, n_neighbors: int = 5, alpha: Any = 2
) -> Directions:
    """Return every direction of ``fast.NonparametricLDA``: ``S_n g = lambda (S_w + S_n) g``.

    For small data.

    >>> G = nonparametric_lda([[-1], [0], [0], [1]], [0, 1, 1, 0], alpha=0).scalings
    >>> (G**-2).astype(float)
    array([[0.75]])
    """
    problem, options = Problem(X, y), parameters(n_neighbors, alpha)
    if not problem.ranks.total:
        raise ValueError("X does not vary.")

    def construct() -> Matrix:
        return solved(problem, list(links(problem, TOTAL, *options))).scalings(problem)

    return directions(problem, rules.confirmed_columns(construct, problem, digits), digits)


def parameters(n_neighbors: Any, alpha: Any) -> tuple[int, fmpq]:
    if isinstance(n_neighbors, bool) or not isinstance(n_neighbors, Integral) or n_neighbors < 1:
        raise ValueError(f"n_neighbors must be a positive integer, not {n_neighbors!r}.")
    return int(n_neighbors), arguments.number("alpha", alpha, lambda x: x >= 0, "at least 0")


@dataclass(frozen=True, eq=False)
class Link:
    """One term ``w d d^T`` of S_n: a sample, and the members of another class."""

    sample: int
    members: NDArray[np.intp]
    """Nearest first."""
    count: int
    shares: list[fmpq]
    """Of the first members in the local mean. There are more than ``count`` if the last tie."""
    weight: fmpq
    radii: tuple[int, int]
    """The squared distances a and b of the weight."""


def links(problem: Problem, metric: str, neighbours: int, alpha: fmpq) -> Iterator[Link]:
    squares, _ = squared_distances(problem, metric)
    classes = [np.flatnonzero(problem.codes == code) for code in range(problem.k)]
    for i, (row, code) in enumerate(zip(squares, problem.codes, strict=True)):
        ranked = [members[np.argsort(row[members], kind="stable")] for members in classes]
        own = ranked.pop(code)
        for members in ranked:
            count = min(neighbours, len(members))
            b = row[members[count - 1]]
            # The nearest in its own class is the sample itself.
            a = row[own[: neighbours + 1][-1]] if len(own) > 1 else b
            shares = _shares(row[members], count)
            yield Link(i, members, count, shares, _weight(a, b, alpha), (a, b))


def between(problem: Problem, terms: list[Link]) -> forms.Form:
    """S_n: the mean of ``w (x - m) (x - m)^T``, multiplied out. Many terms may share their m."""
    K = fmpq_mat(problem.n, problem.n)
    totals: dict[frozenset[tuple[int, fmpq]], fmpq] = defaultdict(fmpq)
    for link in terms:
        i, mean = link.sample, frozenset(zip(link.members.tolist(), link.shares, strict=False))
        K[i, i] += link.weight
        totals[mean] += link.weight
        for j, share in mean:
            K[i, j] = K[j, i] = K[i, j] - link.weight * share
    for mean, weight in totals.items():
        for (i, first), (j, second) in product(mean, repeat=2):
            K[i, j] += weight * first * second
    return lambda Z: K * Z / (problem.k - 1)


def solved(problem: Problem, terms: list[Link]) -> forms.Eigenvectors:
    S_n, Y = between(problem, terms), _whitened(problem)
    if not exact.trace(Y.transpose() * S_n(Y)):
        raise ValueError("There is no local between-class scatter: S_n is zero.")
    return forms.eigenvectors(Y, S_n, forms.plus_within(problem, S_n))


def squared_distances(problem: Problem, metric: str) -> tuple[Matrix, int]:
    """Return those between the samples, and the largest from the mean, as integers in one unit."""

    def measure() -> tuple[Matrix, int]:
        Y = problem.H if metric == EUCLIDEAN else _whitened(problem)
        Y = forms.whitened(Y, forms.within(problem)) if metric == WITHIN else Y
        A = Y.numer_denom()[0]
        products = np.array([int(x) for x in (A * A.transpose()).entries()], dtype=object)
        products = products.reshape(problem.n, problem.n)
        lengths = products.diagonal()
        return lengths[:, None] + lengths - 2 * products, lengths.max()

    return problem.once(("squared distances", metric, mp.dps), measure)


def _whitened(problem: Problem) -> fmpq_mat:
    """Return a basis of the columns of H that is orthonormal to the precision in force."""

    def whiten() -> fmpq_mat:
        independent = pivot_columns(problem.H, problem.ranks.total)
        return forms.whitened(exact.rational(exact.entries(problem.H)[:, independent]), forms.total)

    return problem.once(("whitened samples", mp.dps), whiten)


def _shares(squares: Matrix, count: int) -> list[fmpq]:
    """Those that tie for the last places share them."""
    last = squares[count - 1]
    inside, reached = bisect_left(squares, last - last // TIE), bisect(squares, last + last // TIE)
    tied = reached - inside
    return [fmpq(1, count)] * inside + [fmpq(count - inside, count * tied)] * tied


def _weight(a: int, b: int, alpha: fmpq) -> fmpq:
    """``min(a, b)^alpha / (a^alpha + b^alpha)`` from the squares, or 1/2 if both are zero."""
    ratio: Real = mp.mpf(min(a, b)) / max(a, b) if a or b else mp.one
    odds = ratio ** linalg.real(alpha / 2)
    return exact.number(odds / (1 + odds))
