"""ILDA/SSS: merging truncated eigendecompositions (Wang 2012, section 2.2, with its errata)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq
from mpmath import mp
from numpy.typing import ArrayLike, NDArray

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.arithmetic.subspace import product
from reference.constructions import discriminants as rules
from reference.constructions import streams
from reference.constructions.directions import Directions, directions
from reference.constructions.streams import Chunks
from reference.problems.problem import Problem


def spanning_set_lda(
    X: ArrayLike,
    y: ArrayLike,
    digits: int = 50,
    *,
    threshold: float = 0.0,
    chunks: Sequence[int] | None = None,
) -> Directions:
    """Return ULDA on the leading principal components of small data (Wang 2012, Algorithm 2.5).

    Eigenvalues of the total scatter up to ``threshold`` times the largest are dropped. With
    ``chunks``, a list of sizes, Algorithms 2.6 to 2.8 take in all chunks but the first. They
    truncate a chunk before they merge it, which ``fast.SpanningSetLDA`` does not.

    >>> X = [[-2, -1], [-2, 1], [2, -1], [2, 1]]
    >>> spanning_set_lda(X, [0, 1, 2, 2], threshold=0.5).scalings.astype(float).round(9) + 0
    array([[0.5],
           [0. ]])
    """
    share = streams.parameter("threshold", threshold, below=1)
    problem, parts = streams.prepare(X, y, chunks)
    G = rules.confirmed_columns(
        lambda: solve(problem, follow(problem, parts, share)), problem, digits
    )
    return directions(problem, G, digits)


@dataclass(frozen=True)
class Eigenmodel:
    """``vectors diag(values) vectors^T``, which stands for a scatter matrix not divided by n."""

    vectors: Matrix
    values: Matrix

    @property
    def factor(self) -> Matrix:
        """Rows whose scatter this is."""
        return (self.vectors * linalg.sqrt(self.values)).T


@dataclass(frozen=True)
class Model:
    total: Eigenmodel
    between: Eigenmodel
    mean: Matrix
    counts: NDArray[Any]
    D: Matrix
    """The centred class means in the basis of ``between``, one row a class."""

    @property
    def class_means(self) -> Matrix:
        return product(self.D, self.between.vectors.T) + self.mean


def follow(problem: Problem, chunks: Chunks, threshold: fmpq) -> Model:
    model, seen = summarize(problem, chunks[0], threshold), chunks[0]
    for chunk in chunks[1:]:
        seen = np.append(seen, chunk)
        model = merge(model, summarize(problem, chunk, threshold), _ranks(problem, seen), threshold)
    return model


def summarize(problem: Problem, chunk: NDArray[np.intp], threshold: fmpq) -> Model:
    """Steps 1 to 5 of Algorithm 2.5."""
    X, E = (linalg.rounded(streams.rows(A, chunk)) for A in (problem.X, problem.E))
    counts = np.bincount(problem.codes[chunk], minlength=problem.k).astype(object)
    mean = X.sum(axis=0) / len(X)
    offsets = product(E.T, X - mean) / np.maximum(counts, 1)[:, None]
    t, q = _ranks(problem, chunk)
    between = principal(offsets * linalg.sqrt(counts)[:, None], X[:0], q, fmpq(0))
    total = principal(X - mean, X[:0], t, threshold)
    return Model(total, between, mean, counts, product(offsets, between.vectors))


def merge(old: Model, new: Model, ranks: tuple[int, int], threshold: fmpq) -> Model:
    """Steps 2 to 9 of Algorithm 2.8.

    One sample has no axes of its own, which leaves Algorithm 2.6, or 2.7 if its class is new.
    """
    n, s, counts = old.counts.sum(), new.counts.sum(), old.counts + new.counts
    mean = (old.mean * n + new.mean * s) / (n + s)
    shift = (old.mean - new.mean) * mp.sqrt(mp.mpf(n * s) / (n + s))
    gained = np.vstack([old.total.factor, new.total.factor, shift])
    total = principal(gained, gained[:0], ranks[0], threshold)

    sizes = np.maximum(counts, 1)[:, None]
    weights = linalg.sqrt(old.counts * new.counts)[:, None] / linalg.sqrt(sizes[:, 0])[:, None]
    gained = np.vstack([old.between.factor, new.between.factor, shift])
    between = principal(gained, (old.class_means - new.class_means) * weights, ranks[1], fmpq(0))
    sums = old.class_means * old.counts[:, None] + new.class_means * new.counts[:, None]
    return Model(total, between, mean, counts, product(sums / sizes - mean, between.vectors))


def principal(gained: Matrix, lost: Matrix, rank: int, threshold: fmpq) -> Eigenmodel:
    """Return the leading part of ``gained^T gained - lost^T lost``, which has at most this rank.

    The rows of ``gained`` are a sufficient spanning set: the eigenproblem is solved in their span.
    """
    Q, R = linalg.qr(gained.T)
    L = product(lost, Q)
    values, vectors = linalg.eigh(product(R, R.T) - product(L.T, L))
    values, vectors = values[::-1][:rank], vectors[:, ::-1][:, :rank]
    # The margin puts an eigenvalue that equals the threshold on one side at every precision.
    floor = values[:1] * linalg.real(threshold) * (1 + mp.sqrt(mp.eps))
    kept = np.count_nonzero(values > floor)
    return Eigenmodel(product(Q, vectors[:, :kept]), values[:kept])


def solve(problem: Problem, model: Model) -> Matrix:
    """``G = Z S H_1`` (steps 6 to 8 of Algorithm 2.5), scaled to variance 1."""
    Z = model.total.vectors / linalg.sqrt(model.total.values)
    S, T = linalg.qr(product(Z.T, model.between.vectors))
    values, H = streams.generalized_eigh(T * model.between.values @ T.T, linalg.eye(len(T)))
    if len(model.total.values) < problem.ranks.total:
        # What a truncated model is left with is not rational, so no exact rank is at hand.
        values = values[values > mp.sqrt(mp.eps)]
    if not values.size:
        raise ValueError("The kept components have no between-class scatter. Lower the threshold.")
    return streams.settled(Z @ (S @ H[:, : len(values)]) * mp.sqrt(problem.n), values)


def _ranks(problem: Problem, samples: NDArray[np.intp]) -> tuple[int, int]:
    """Return the exact ranks of S_t and S_b of some of the samples."""
    X, E = streams.rows(problem.X, samples), streams.rows(problem.E, samples)
    n = len(samples)
    H = X - exact.ones(n, 1) * (exact.ones(1, n) * X) / n
    return H.rank(), (E.transpose() * H).rank()
