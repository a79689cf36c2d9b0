"""Complete LDA, and its updates ICLDA (Wang 2012, section 2.4)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.arithmetic.subspace import Basis, lengths, product
from reference.constructions import discriminants as rules
from reference.constructions import streams
from reference.constructions.directions import Directions, directions
from reference.problems.problem import Problem


def complete_lda(
    X: ArrayLike, y: ArrayLike, digits: int = 50, *, chunks: Sequence[int] | None = None
) -> Directions:
    """Return the directions of ``fast.CompleteLDA`` for small data (Wang 2012, Algorithm 2.13).

    With ``chunks``, a list of sizes, Algorithms 2.14 to 2.16 compute them.

    >>> G = complete_lda([[0, 0], [2, 0], [5, 1]], [0, 0, 1]).scalings
    >>> G.astype(float).round(9) + 0
    array([[0., 1.],
           [1., 0.]])
    """
    problem, parts = streams.prepare(X, y, chunks)
    if len(parts) > 1:
        streams.require_affine_independence(problem)
    basis = split_basis(problem)

    def compute() -> Matrix:
        with basis.precisely():
            split = by_qr(problem) if len(parts) == 1 else by_updates(problem, range(problem.n))
            return solve(split)

    return directions(problem, rules.confirmed_columns(compute, problem, digits), digits)


@dataclass(frozen=True)
class Split:
    """Q spans the range of S_t, and ``Q P_1`` that of S_w. H_W and H_B are in Q's coordinates."""

    Q: Matrix
    P_1: Matrix
    P_2: Matrix
    H_W: Matrix
    H_B: Matrix


def split_basis(problem: Problem) -> Basis:
    """Return a basis of the range of S_t whose first rank(S_w) vectors span the range of S_w."""
    return Basis(exact.stacked(problem.deviations, problem.centred_means))


def by_qr(problem: Problem) -> Split:
    """Steps 1 to 4 of Algorithm 2.13. Pivoting extends them to samples of any rank."""
    X = exact.entries(problem.X)
    firsts = np.unique(problem.codes, return_index=True)[1]
    H_t_d, H_w_d = (linalg.rounded(X - first).T for first in (X[0], X[firsts][problem.codes]))
    Q = linalg.qr(H_t_d, pivoting=True)[0][:, : problem.ranks.total]
    P = linalg.qr(product(Q.T, H_w_d), full=True, pivoting=True)[0]
    H_w = linalg.rounded(problem.deviations).T
    H_b = streams.between_factor(problem, linalg.rounded(problem.centred_means)).T
    w = problem.ranks.within
    return Split(Q, P[:, :w], P[:, w:], product(Q.T, H_w), product(Q.T, H_b))


def by_updates(problem: Problem, order: Iterable[int]) -> Split:
    """Steps 1 to 6 of Algorithm 2.14, or 1 to 5 of Algorithm 2.15, for each sample in turn.

    Each new q is orthogonal to the earlier scatter, so the rows that it adds start as zeros.
    """
    X, codes = linalg.rounded(problem.X)[list(order)], problem.codes[list(order)]
    c, C, firsts = X[0], linalg.zeros(problem.k, problem.m), {codes[0]: X[0]}
    counts = np.bincount(codes[:1], minlength=problem.k).astype(object)
    C[codes[0]] = X[0]
    Q, P, w = linalg.zeros(problem.m, 0), linalg.eye(0), 0
    H_W, H_B = linalg.zeros(0, 1), linalg.zeros(0, problem.k)

    for n, (x, label) in enumerate(zip(X[1:], codes[1:], strict=True), start=1):
        q = x - X[0] - Q @ (Q.T @ (x - X[0]))
        Q, P = np.column_stack([Q, q / linalg.norm(q)]), linalg.block_diag(P, linalg.eye(1))
        f, f_label = (x - c) / (n + 1), (x - C[label]) / (counts[label] + 1)

        H_W = linalg.block_diag(H_W, linalg.zeros(1, 1))
        H_W[:, n] = Q.T @ (x - C[label])
        H_W[:, codes[: n + 1] == label] -= (Q.T @ f_label)[:, None]
        H_B = np.vstack([H_B, linalg.zeros(1, problem.k)]) - np.outer(Q.T @ f, linalg.sqrt(counts))
        c, C[label], counts[label] = c + f, C[label] + f_label, counts[label] + 1
        H_B[:, label] = Q.T @ (C[label] - c) * mp.sqrt(counts[label])

        if label in firsts:
            column = P[:, w:].T @ (Q.T @ (x - firsts[label]))
            P[:, w:] = P[:, w:] @ linalg.qr(column[:, None], full=True)[0]
            w += 1
        firsts.setdefault(label, x)
    return Split(Q, P[:, :w], P[:, w:], H_W, H_B)


def solve(split: Split) -> Matrix:
    """``G = [Q P_2 Z, Q P_1 X]`` (steps 5 to 11 of Algorithm 2.13), with unit columns."""
    Z, sigma, _ = linalg.svd(product(split.P_2.T, split.H_B))
    null = streams.settled(product(split.Q, product(split.P_2, Z)), sigma)
    H_W1, H_B1 = (product(split.P_1.T, H) for H in (split.H_W, split.H_B))
    values, X = streams.generalized_eigh(product(H_B1, H_B1.T), product(H_W1, H_W1.T))
    regular = streams.settled(product(split.Q, product(split.P_1, X)), values, unit=1)
    return np.hstack([null, regular / lengths(regular)])
