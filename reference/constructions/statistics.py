"""The classical statistics, from exact ranks, traces and determinants."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix, Real
from reference.arithmetic.precision import working
from reference.constructions import gaussian
from reference.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class Significance:
    """A statistic, the F or chi-squared that follows from it, and that one's upper tail."""

    value: Real
    statistic: Real
    df: tuple[Real, ...]
    """Two numbers for an F, and one for a chi-squared."""
    p: Real


@dataclass(frozen=True, eq=False)
class Statistics(Frozen):
    """The tables of a discriminant analysis, in mpmath numbers. What is not defined is None."""

    canonical_correlations: Matrix
    wilks: tuple[Significance, ...] | None
    pillai: Significance | None
    box: Significance | None
    coefficients: Matrix | None
    standardized_coefficients: Matrix | None
    structure_coefficients: Matrix | None
    """Like the other two, only if the features that vary are independent."""
    features: tuple[Significance | None, ...]
    """Each value is the ratio of the two sums of squares."""


class Analysis:
    """Each statistic on its own, at the precision in force."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.r = problem, problem.ranks.total
        self.has_spread = problem.ranks.within == self.r

    @cached_property
    def squares(self) -> Matrix:
        """Each feature's sum of squares within the classes."""
        return (exact.entries(self.problem.deviations) ** 2).sum(axis=0)

    @property
    def has_coefficients(self) -> bool:
        return self.has_spread and np.count_nonzero(self.squares) == self.r

    @cached_property
    def classes(self) -> list[fmpq_mat] | None:
        """Each class's deviations in r independent features, if they all have that rank."""
        problem = self.problem
        if not self.has_spread or min(problem.counts) <= self.r:
            return None
        echelon = exact.entries(problem.H.rref()[0])[: self.r]
        D = exact.entries(problem.deviations)[:, [np.flatnonzero(row)[0] for row in echelon]]
        found = [exact.rational(D[problem.codes == code]) for code in range(problem.k)]
        return found if all(exact.rank(A) == self.r for A in found) else None

    def wilks(self) -> tuple[Significance, ...]:
        n, k = self.problem.n, self.problem.k
        values, found = self.problem.pencil.solved().eigenvalues, []
        for j in range(len(values)):
            L, a, b = mp.fprod(1 - values[j:]), self.r - j, k - 1 - j
            t = mp.sqrt(mp.mpf(a**2 * b**2 - 4) / (a**2 + b**2 - 5)) if a * b > 2 else mp.one
            within = (n - 1 - mp.mpf(self.r + k) / 2) * t - mp.mpf(a * b) / 2 + 1
            found.append(_f_test(L, L ** (-1 / t) - 1, a * b, within))
        return tuple(found)

    def pillai(self) -> Significance:
        n, k, V = self.problem.n, self.problem.k, self.problem.optimum
        h = min(self.r, k - 1)
        degrees = self.r * (k - 1), h * (n - k - self.r + h)
        return _f_test(linalg.real(V), linalg.real(V / (h - V)), *degrees)

    def box(self) -> Significance:
        assert self.classes is not None
        n, k, r = self.problem.n, self.problem.k, self.r
        scatters = [(A.transpose() * A, A.nrows() - 1) for A in self.classes]
        pooled = (sum((S for S, _ in scatters), fmpq_mat(r, r)) / (n - k)).det()
        M = mp.fsum(free * mp.log(linalg.real(pooled / (S / free).det())) for S, free in scatters)
        excess = sum(fmpq(1, free) for _, free in scatters) - fmpq(1, n - k)
        chi2 = M * linalg.real(1 - excess * fmpq(2 * r**2 + 3 * r - 1, 6 * (r + 1) * (k - 1)))
        df = (mp.mpf(r * (r + 1) * (k - 1) // 2),)
        return Significance(M, chi2, df, upper_tail(chi2, df))

    def features(self) -> tuple[Significance | None, ...]:
        problem = self.problem
        totals = (exact.entries(problem.H) ** 2).sum(axis=0)
        ratios = [
            linalg.real(t / w - 1) if w else None for t, w in zip(totals, self.squares, strict=True)
        ]
        degrees = problem.k - 1, problem.n - problem.k
        return tuple(None if x is None else _f_test(x, x, *degrees) for x in ratios)

    def scaled(self, G: fmpq_mat) -> tuple[Matrix, Matrix]:
        """Return ``D G`` and ``D^-1 S G``. A constant feature has NaN in the second."""
        problem, free = self.problem, self.problem.n - self.problem.k
        D = linalg.sqrt(linalg.real(each / free) for each in self.squares)[:, None]
        SG = problem.deviations.transpose() * (problem.deviations * G) / free
        return linalg.rounded(G) * D, linalg.rounded(SG) / np.where(D != 0, D, mp.nan)


def discriminant_statistics(X: ArrayLike, y: ArrayLike, digits: int = 50) -> Statistics:
    """Return the canonical correlations, the tests of significance, and the coefficients.

    >>> found = discriminant_statistics([[-2], [0], [0], [2]], list("aabb"))
    >>> mp.nstr(found.wilks[0].value), mp.nstr(found.wilks[0].p, 20)
    ('0.5', '0.2928932188134524756')
    """
    problem = Problem(X, y)
    problem.require_separation()
    analysis, G, standardized, structure = Analysis(problem), None, None, None
    with working(digits, problem.lost_digits + lost_to_separation(problem)):
        if analysis.has_coefficients:
            G = gaussian.sphering_directions(problem, mp.dps)
            G = G * mp.sqrt(mp.mpf(problem.n - problem.k) / problem.n)
            standardized, structure = analysis.scaled(exact.rational(G))
        return Statistics(
            problem.pencil.solved().correlations,
            analysis.wilks() if analysis.has_spread else None,
            analysis.pillai() if analysis.has_spread else None,
            analysis.box() if analysis.classes else None,
            G,
            standardized,
            structure,
            analysis.features(),
        )


def lost_to_separation(problem: Problem) -> int:
    """Return the most digits that a ``1 - c_j^2`` can lose: those of their product."""
    L = (exact.identity(problem.k) - problem.inverse_counts * problem.pencil.M).det()
    return int(-mp.log10(linalg.real(L))) + 1 if L else 0


def upper_tail(statistic: Real, df: tuple[Real, ...]) -> Real:
    """Return the p-value of an F or, for one number of degrees of freedom, of a chi-squared."""
    if statistic <= 0:
        return mp.one
    if len(df) == 1:
        return mp.gammainc(df[0] / 2, statistic / 2, mp.inf, regularized=True)
    d, e = df
    return mp.betainc(e / 2, d / 2, 0, e / (e + d * statistic), regularized=True)


def _f_test(value: Real, ratio: Real, between: Real, within: Real) -> Significance:
    df = mp.mpf(between), mp.mpf(within)
    F = ratio * df[1] / df[0]
    return Significance(value, F, df, upper_tail(F, df))
