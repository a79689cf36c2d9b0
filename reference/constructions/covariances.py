"""Covariance estimates in rationals, as weighted scatter matrices plus a diagonal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from flint import arb, fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import balls, exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.arithmetic.precision import Undecided
from reference.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class ClassDeviations:
    """One class's samples minus their mean."""

    A: fmpq_mat
    sizes: Matrix
    """The largest magnitude of each feature before that, which sets its rounding errors."""

    @cached_property
    def scatter(self) -> fmpq_mat:
        """``A^T A``. Wide data does without it."""
        return self.A.transpose() * self.A

    @cached_property
    def squares(self) -> Matrix:
        """The diagonal of ``A^T A``."""
        return (exact.entries(self.A) ** 2).sum(axis=0)


@dataclass(frozen=True, eq=False)
class Covariance:
    """``sum(weight A^T A) + diag(ridge)``."""

    terms: tuple[tuple[fmpq, ClassDeviations], ...]
    ridge: Matrix
    """Rationals that are all positive, or all zero."""
    share_condition: float = 0.0
    """How much an estimated shrinkage magnifies the data's rounding errors."""

    @property
    def is_wide(self) -> bool:
        return bool(sum(each.A.nrows() for _, each in self.terms) < len(self.ridge))

    @cached_property
    def variances(self) -> Matrix:
        return sum((each.squares * weight for weight, each in self.terms), self.ridge)

    @cached_property
    def matrix(self) -> fmpq_mat:
        return sum((each.scatter * w for w, each in self.terms), exact.diagonal(self.ridge))

    @cached_property
    def rank(self) -> int:
        if any(self.ridge):
            return len(self.ridge)
        if not self.is_wide:
            return exact.rank(self.matrix)
        A, weights = self.rows()
        return exact.PseudoInverse(exact.rational(A * weights[:, None])).rank

    def rows(self) -> tuple[Matrix, Matrix]:
        """Return all deviations, and the weight of each."""
        weights = [weight for weight, each in self.terms for _ in range(each.A.nrows())]
        return np.vstack([exact.entries(each.A) for _, each in self.terms]), np.array(weights)

    def times(self, factor: fmpq) -> "Covariance":
        terms = tuple((weight * factor, each) for weight, each in self.terms)
        return replace(self, terms=terms, ridge=self.ridge * factor)

    def towards(self, diagonal: Any, share: fmpq) -> "Covariance":
        kept = self.times(1 - share)
        return replace(kept, ridge=kept.ridge + np.asarray(diagonal, dtype=object) * share)


_OF_CLASSES: WeakKeyDictionary[Problem, tuple[Covariance, ...]] = WeakKeyDictionary()


def of_classes(problem: Problem) -> tuple[Covariance, ...]:
    """Return ``sum((x - mu_i) (x - mu_i)^T) / n_i`` for each class."""
    if problem not in _OF_CLASSES:
        found, A = [], exact.entries(problem.deviations)
        for code, count in enumerate(problem.counts):
            members = problem.codes == code
            own = ClassDeviations(
                exact.rational(A[members]), abs(problem.floats[members]).max(axis=0)
            )
            found.append(Covariance(((fmpq(1, count), own),), np.full(problem.m, fmpq(0))))
        _OF_CLASSES[problem] = tuple(found)
    return _OF_CLASSES[problem]


def pooled(parts: Sequence[Covariance], shares: Sequence[fmpq]) -> Covariance:
    """Return ``sum(share_i Sigma_i)``."""
    scaled = [part.times(share) for part, share in zip(parts, shares, strict=True)]
    return Covariance(
        tuple(term for part in scaled for term in part.terms),
        np.sum([part.ridge for part in scaled], axis=0),
        max(part.share_condition for part in parts),
    )


def shrunk(S: Covariance, share: fmpq) -> Covariance:
    """Return ``(1 - share) S + share (trace(S) / m) I``."""
    return S.towards(S.variances.sum() / len(S.ridge), share) if share else S


def ledoit_wolf(S: Covariance, standardise: bool = True) -> Covariance:
    """Return ``(1 - a) S + a mu diag(units)``, a = min(1, b / d) (Ledoit and Wolf 2004).

    With z the deviations over the roots of the units, C their covariance and mu its mean
    variance, ``d = ||C - mu I||^2`` and ``b = (mean(||z||^4) - ||C||^2) / n``. Standardising takes
    the variances as units, and 1 where they are zero. S must give each deviation the weight 1 / n.
    """
    A = S.rows()[0]
    n, m = A.shape
    # b is the variance of z z^T, which is zero exactly if z takes two opposite values.
    if m == 1 or all((row == A[0]).all() or (row == -A[0]).all() for row in A):
        return S
    units = np.array([v if v and standardise else fmpq(1) for v in S.variances])
    target = units * ((S.variances / units).sum() / m)

    def moments() -> list[Matrix]:
        """Dividing by the target, and not by the units, leaves a as it is and makes mu 1."""
        Z = balls.enclose(A) / np.array([arb(variance).sqrt() for variance in target])
        short = balls.product(Z, Z.T) if n < m else balls.product(Z.T, Z)
        lengths = (Z * Z).sum(axis=1)
        fourth, squared_norm = (lengths * lengths).sum() / n, (short * short).sum() / n**2
        return [np.array([fourth, (fourth - squared_norm) / n, squared_norm - m])]

    with mp.extraprec(mp.prec):
        fourth, b, d = balls.certified(moments)[0]
        if b <= fourth * mp.sqrt(mp.eps):
            raise Undecided("Ledoit and Wolf's share is too near zero to compute.")
        share, cancellation = (b / d, fourth / (n * b) + (d + m) / d) if b < d else (1, 1)
    sizes = np.max([each.sizes for _, each in S.terms], axis=0)
    offsets = (sizes / linalg.sqrt(map(linalg.real, target)))[S.variances != 0]
    estimate = S.towards(target, exact.number(share))
    return replace(estimate, share_condition=float(cancellation * max(offsets)))
