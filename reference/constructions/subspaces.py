"""The named ways around a singular S_w. Each solves LDA in a subspace on which S_w is not."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from reference.arithmetic import exact, subspace
from reference.arithmetic.float_types import Floats
from reference.problems.problem import Problem

STANDARDISED = "the standardised pseudo-inverse"
PLAIN = "the plain pseudo-inverse"
BY_TOTAL = "the pseudo-inverse of z-scores"
PRINCIPAL = "PCA + LDA"
NAMES = (STANDARDISED, PLAIN, BY_TOTAL, PRINCIPAL)


@dataclass(frozen=True, eq=False)
class Restriction:
    """The data in the coordinates ``x B^T``."""

    whole: Problem
    B: fmpq_mat

    @cached_property
    def problem(self) -> Problem:
        return Problem(exact.entries(self.whole.project(self.B.transpose())), self.whole.codes)

    def coordinates(self, points: fmpq_mat) -> fmpq_mat:
        return (points - exact.ones(points.nrows(), 1) * self.whole.mean) * self.B.transpose()


@dataclass(frozen=True, eq=False)
class Named:
    """A construction, whose subspace is worked out only if it is asked for."""

    name: str
    whole: Problem
    condition: float
    """``kappa_w (1 + ||H_b|| / s)``, in the construction's units. s is the smallest singular value
    of the deviations in the subspace. Rounding tilts the subspace by ``eps kappa_w``, which brings
    in as much of the class means outside it.
    """
    rows: Floats | None = None
    """They span the subspace. Without them it is the range of S_w, times ``weights``."""
    weights: Floats | None = None

    @cached_property
    def restriction(self) -> Restriction:
        if self.rows is not None:
            return _at_unit_scale(self.whole, exact.rational(self.rows))
        first = np.unique(self.whole.codes, return_index=True)[1][self.whole.codes]
        rows = differences(self.whole, first)
        if self.weights is not None:
            weights = np.array(exact.integers(self.weights[None])[0].entries(), dtype=object)
            entries = np.array(rows.entries(), dtype=object).reshape(-1, self.whole.m) * weights
            rows = fmpz_mat(*entries.shape, entries.ravel().tolist())
        return _at_unit_scale(self.whole, fmpq_mat(rows))


def named(problem: Problem) -> list[Named]:
    """Return the constructions that exist for this data, the commonest first.

    The features' spreads and the principal axes are those of float64. That costs as much as one
    more rounding of the data, and all that follows from them is exact.
    """
    is_singular = 0 < problem.ranks.within < problem.ranks.total
    return problem.once("named", lambda: list(_named(problem)) if is_singular else [])


def span_of_samples(problem: Problem) -> Restriction:
    """Return coordinates in the range of S_t."""

    def restriction() -> Restriction:
        if problem.n <= problem.m:
            rows = fmpq_mat(differences(problem, np.zeros(problem.n, dtype=np.intp)))
        else:  # The echelon form of tall data is mostly that of the identity.
            echelon = (problem.H.transpose() * problem.H).rref()[0]
            rows = exact.rational(exact.entries(echelon)[: problem.ranks.total])
        return _at_unit_scale(problem, rows)

    return problem.once("span", restriction)


def differences(problem: Problem, partners: NDArray[np.intp]) -> fmpz_mat:
    """Return a basis of the differences between each sample and its partner, in integers."""

    def basis() -> fmpz_mat:
        X = np.array(problem.numerators.entries(), dtype=object).reshape(problem.n, problem.m)
        rows = X - X[partners]
        kept = rows[subspace.independent(fmpq_mat(fmpz_mat(*rows.shape, rows.ravel().tolist())))]
        return fmpz_mat(*kept.shape, kept.ravel().tolist())

    return problem.once(("differences", partners.tobytes()), basis)


def _named(problem: Problem) -> Iterator[Named]:
    unit = np.ldexp(1.0, np.frexp(np.abs(problem.floats).max())[1] - 1)
    X, D = problem.floats / unit, problem.float_deviations / unit
    H = X - X[0]
    H -= H.mean(axis=0)
    for name, spreads in (
        (STANDARDISED, np.linalg.norm(D, axis=0)),
        (PLAIN, np.ones(problem.m)),
        (BY_TOTAL, np.linalg.norm(H, axis=0)),
    ):
        # A feature without deviations has no part in any of these.
        units = np.where(D.any(axis=0) & (spreads > 1e-150), spreads, np.inf)
        s = np.linalg.svd(D / units, compute_uv=False)[problem.ranks.within - 1]
        condition = _condition(X / units, (H - D) / units, s)
        yield Named(name, problem, condition, weights=None if name == PLAIN else units**-2.0)

    _, sigma, axes = np.linalg.svd(H, full_matrices=False)
    p = problem.ranks.within
    if sigma[p - 1] > sigma[p]:
        s = np.linalg.svd(D @ axes[:p].T, compute_uv=False)[-1]
        condition = _condition(X, H - D, s) * sigma[p - 1] / (sigma[p - 1] - sigma[p])
        yield Named(PRINCIPAL, problem, condition, rows=axes[:p])


def _condition(X: Floats, between: Floats, s: float) -> float:
    with np.errstate(divide="ignore", over="ignore"):
        return float(np.linalg.norm(X, 2) / s * (1 + np.linalg.norm(between, 2) / s))


def _at_unit_scale(problem: Problem, B: fmpq_mat) -> Restriction:
    """Scale B so that float64 holds the coordinates, whatever the size of the data."""
    largest = max(map(abs, problem.project(B.transpose()).entries()))
    exponent = int(largest.p).bit_length() - int(largest.q).bit_length()
    return Restriction(problem, B * fmpq(2) ** -exponent)
