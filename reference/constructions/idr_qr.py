"""IDR/QR: regularised LDA in the span of the class means (Wang 2012, section 2.1)."""

import math
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

import numpy as np
from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix, Real
from reference.arithmetic.subspace import Basis
from reference.constructions import discriminants as rules
from reference.constructions import streams
from reference.constructions.directions import Directions, directions
from reference.constructions.streams import Chunks
from reference.problems.problem import Problem


def idr_qr(
    X: ArrayLike,
    y: ArrayLike,
    digits: int = 50,
    *,
    mu: float = 0.5,
    chunks: Sequence[int] | None = None,
) -> Directions:
    """Return the rank(S_b) directions of ``fast.IDRQR`` (Wang 2012, Algorithm 2.1).

    With ``chunks``, a list of sizes, Algorithms 2.2 to 2.4 take in all chunks but the first.

    >>> idr_qr([[0], [2], [4], [6]], [0, 0, 1, 1], mu=12).scalings.astype(float)
    array([[0.5]])
    """
    ridge = streams.parameter("mu", mu)
    problem, parts = streams.prepare(X, y, chunks)

    def compute() -> Matrix:
        with resolving(problem, ridge):
            return solve(problem, reduce(problem, parts), ridge)

    return directions(problem, rules.confirmed_columns(compute, problem, digits), digits)


@dataclass(frozen=True)
class Reduced:
    """The two scatter matrices, not divided by n, in the basis Q of the class means."""

    basis: Basis
    W: Matrix
    B: Matrix
    inverse_norm: Real
    """The largest norm that the inverse of R, in ``C = Q R``, had during the stream."""


def resolving(problem: Problem, mu: fmpq) -> AbstractContextManager[None]:
    """Raise the precision until mu shows beside the scatter, and double it for roots of squares."""
    ratio = problem.extremes.largest**2 / linalg.real(mu) if mu else 1
    return mp.extradps(mp.dps + max(math.ceil(mp.log10(ratio)), 0))


def reduce(problem: Problem, chunks: Chunks) -> Reduced:
    """Steps 1 to 4 of Algorithm 2.1 on the first chunk, then Algorithm 2.4 on the others.

    Every way to update ``C = Q R`` that keeps R's diagonal positive gives this Q.
    """
    order, head = np.concatenate(chunks), len(chunks[0])
    arrivals = list(dict.fromkeys(problem.codes[order]))
    X = exact.entries(problem.X)[order]
    codes = np.array([arrivals.index(code) for code in problem.codes[order]])

    counts = np.bincount(codes[:head], minlength=problem.k).astype(object)
    C = exact.entries(fmpq_mat(problem.k, problem.m))
    for j in np.flatnonzero(counts):
        C[j] = X[:head][codes[:head] == j].sum(axis=0) / counts[j]
    basis, W = Basis(exact.rational(C)), linalg.zeros(problem.k, problem.k)
    with mp.extradps(basis.lost_digits):
        W[np.ix_(basis.kept, basis.kept)] = basis.scatter(
            exact.rational(X[:head] - C[codes[:head]])
        )
        inverse_norm = linalg.norm(basis.U)

    for x, j in zip(X[head:], codes[head:], strict=True):
        u = x - C[j]
        v = u / (counts[j] + 1)
        C[j] += v
        basis = Basis(exact.rational(C))
        with mp.extradps(basis.lost_digits):
            # For a new class u = v, and its count is zero: W only gains a zero row and column.
            a, b = basis.coordinates(exact.rational(np.array([u - v, v])))
            W[np.ix_(basis.kept, basis.kept)] += np.outer(a, a) + np.outer(b, b) * counts[j]
            inverse_norm = max(inverse_norm, linalg.norm(basis.U))
        counts[j] += 1

    with mp.extradps(basis.lost_digits):
        R = basis.coordinates(exact.rational(C)).T
        factor = (R - (R @ counts / problem.n)[:, None]) * linalg.sqrt(counts)
        return Reduced(basis, W[np.ix_(basis.kept, basis.kept)], factor @ factor.T, inverse_norm)


def solve(problem: Problem, reduced: Reduced, mu: fmpq) -> Matrix:
    """``G = Q X``, for the eigenvectors X of ``(W + mu I)^-1 B`` with nonzero eigenvalues."""
    q, ridge = problem.ranks.between, linalg.eye(len(reduced.W)) * linalg.real(mu)
    values, X = streams.generalized_eigh(reduced.B, reduced.W + ridge)
    with mp.extradps(reduced.basis.lost_digits):
        G = reduced.basis.vectors(X[:, :q] * mp.sqrt(problem.n))
    return streams.settled(G, values[:q])
