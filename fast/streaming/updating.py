"""``X^+ E`` for a growing X: Wang's ILDA/QR (2012, section 3.3), made stable and general.

Unlike the printed updates, a sample is orthogonalised twice, and its new direction gets the
length of what is left. Samples that depend on earlier ones, which Wang excludes, are rotated into
a triangular factor as in recursive least squares.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy.linalg import blas, lapack

from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.householder import BLOCK, BlockedQR, triangle
from fast.linalg.rank import rounding_level
from fast.linalg.records import Record
from fast.samples.reading import dense
from fast.streaming.growing import Growing
from fast.streaming.wear import MARGIN, Wear
from fast.streaming.witness import Witness

LARGEST_STEP = 2048
"""Samples absorbed at a time, which bounds the memory that a long chunk takes."""


@dataclass(frozen=True)
class Stream(Record, kind="stream"):
    """``[X Q.T, E] = U [[T, D], [0, S]]`` for some orthonormal U, and ``G = Q.T T^-1 D``.

    The rows of Q are an orthonormal basis of the samples. T is lower triangular, so that a new
    direction adds a row and changes none. Nothing here is ever modified.
    """

    Q: Growing
    packed: Growing
    """The rows of T, end to end."""
    row_norms: Array
    D: Array
    S: Array
    Y: Array
    """``T^-1 D``."""
    G: Array
    samples: int
    wear: Wear = field(default_factory=Wear)
    witness: Witness | None = None
    """None if the stream began in an earlier release."""

    @classmethod
    def empty(cls, features: int) -> Self:
        Q, nothing = Growing(np.zeros((0, features))), np.zeros((0, 0))
        packed, G = Growing(np.zeros(0)), np.zeros((features, 0))
        return cls(Q, packed, np.zeros(0), nothing, nothing, nothing, G, 0, witness=Witness())

    def stored(self) -> dict[str, Any]:
        """Leave out the spare room."""
        return {**super().stored(), "Q": self.Q.array, "packed": self.packed.array}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        return cls(**{**stored, "Q": Growing(stored["Q"]), "packed": Growing(stored["packed"])})

    @property
    def rank(self) -> int:
        return len(self.D)

    @property
    def T(self) -> Array:
        if not self.rank:
            return np.zeros((0, 0))
        return lapack.dtpttr(self.rank, self.packed.array)[0].T

    @property
    def rounding_level(self) -> float:
        return rounding_level(len(self.G))

    @property
    def pivots(self) -> Array:
        return self.packed.array[np.cumsum(np.arange(1, self.rank + 1)) - 1]

    @property
    def magnitude(self) -> float:
        """What the error of T as a whole is relative to."""
        return self.wear.magnitude(np.hypot.reduce(self.row_norms, initial=0.0), self.pivots)

    @property
    def row_magnitudes(self) -> Array:
        """What the error of each row of T is relative to.

        A row starts as one sample. Rotating dependent ones in spreads the errors of all over it,
        among them the remainders that were dropped.
        """
        if not len(self.S):
            return self.row_norms
        return np.full(self.rank, self.magnitude * (MARGIN if self.wear.steps else 1))

    def with_classes(self, positions: Indices, classes: int) -> Self:
        """Return the stream with its classes moved to ``positions``, and new ones between."""

        def widened(A: Array) -> Array:
            wide = np.zeros((len(A), classes))
            wide[:, positions] = A
            return wide

        D, S, Y, G = map(widened, (self.D, self.S, self.Y, self.G))
        return replace(self, D=D, S=S, Y=Y, G=G)

    def with_features(self, positions: Indices, features: int) -> Self:
        """Return the stream with its features moved to ``positions``, and zeros between."""
        Q, G = np.zeros((self.rank, features)), np.zeros((features, self.G.shape[1]))
        Q[:, positions], G[positions] = self.Q.array, self.G
        witness = self.witness and self.witness.with_features(positions, features)
        return replace(self, Q=Growing(Q), G=G, witness=witness)

    def without_directions(self) -> Self:
        classes = self.D.shape[1]
        return self.empty(len(self.G)).with_classes(np.arange(0), classes)

    def among(self, features: Indices) -> Self:
        """Return the stream without the other features, which no sample may use."""
        Q, witness = self.Q.array.take(features, axis=1), self.witness
        witness = witness and witness.among(features)
        return replace(self, Q=Growing(Q), G=self.G[features], witness=witness)


def absorb(stream: Stream, X: Any, codes: Indices) -> Stream:
    """Return the stream with more samples. ``codes`` are their columns of E."""
    first_new, is_exact = stream.rank, True
    waiting, step = np.arange(len(codes)), LARGEST_STEP
    while waiting.size:
        block, waiting = waiting[:step], waiting[step:]
        rows = dense(X[block]).astype(np.float64, copy=False)
        Z = np.eye(stream.D.shape[1])[codes[block]]
        sizes = column_norms(rows.T)
        C, rest = split(stream.Q.array, rows)
        inside = column_norms(rest.T) <= stream.rounding_level * sizes
        if inside.any():
            stream, is_exact = _add_dependent(stream, C[inside], Z[inside]), False
        new = np.flatnonzero(~inside)
        if new.size:
            count = _independent_prefix(stream, C[new], rest[new], sizes[new])
            taken, new = new[: count or 1], new[count or 1 :]
            grown = _add_independent(stream, C[taken], rest[taken], Z[taken])
            stream = grown if count else _deflate(grown, stream.T)
            is_exact = is_exact and count > 0
        waiting = np.concatenate([block[new], waiting]) if new.size else waiting
        # A dependency wastes the work on the rest of its block, so take shorter steps after one.
        step = min(LARGEST_STEP, 2 * (len(block) - len(new)))

    if is_exact:
        G = stream.G + product(stream.Q.array[first_new:].T, stream.Y[first_new:])
    else:
        G = product(stream.Q.array.T, stream.Y) if stream.rank else stream.G
    return replace(stream, G=G, samples=stream.samples + len(codes))


def witnessed(before: Stream, after: Stream, X: Any, marks: Array) -> Stream:
    """Return the stream that has absorbed X, with these samples in its witness too."""
    if not (witness := before.witness):
        return after
    if not len(after.S):
        return replace(after, witness=witness.listing(marks))
    if witness.probes is None:
        witness = witness.summed(before.T, before.Q.array)
    return replace(after, witness=witness.plus(X, marks))


def split(Q: Array, rows: Array) -> tuple[Array, Array]:
    """Return the rows' coordinates in Q, and what is left of them."""
    if not len(Q):
        return np.zeros((len(rows), 0)), rows
    C = product(Q, rows.T)
    if len(Q) == Q.shape[1]:
        return C.T, np.zeros_like(rows)
    rest = rows.T - product(Q.T, C)
    again = product(Q, rest)
    return (C + again).T, (rest - product(Q.T, again)).T


def _solve_transposed(stream: Stream, B: Array) -> Array:
    """Return ``T^-T B``."""
    if B.shape[1] == 1:
        return blas.dtpsv(stream.rank, stream.packed.array, B[:, 0])[:, None]
    return lapack.dtrtrs(stream.T.T, B)[0]


def _independent_prefix(stream: Stream, C: Array, rest: Array, sizes: Array) -> int:
    """Return how many leading samples bring a direction that rounding cannot explain.

    A sample that is a combination of others inherits their rounding errors, times its
    coefficients. The new rows of ``T^-1`` hold those coefficients over the length of what is left.
    """
    count = min(len(rest), rest.shape[1] - stream.rank)
    R = BlockedQR(rest[:count].T.copy(order="F")).R
    count = int(np.argmin(np.append(R.diagonal() != 0, False)))
    noise = np.diag(sizes[:count])
    if stream.rank:
        inherited = _solve_transposed(stream, C[:count].T).T * stream.row_magnitudes
        noise = np.hstack([inherited, noise])
    relative = R[:count, :count] / sizes[:count], noise / sizes[:count, None]
    magnified = column_norms(lapack.dtrtrs(*relative, trans=1)[0].T)
    return int(np.argmin(np.append(magnified * stream.rounding_level < 1, False)))


def _add_independent(stream: Stream, C: Array, rest: Array, Z: Array) -> Stream:
    """Wang's Algorithm 3.5, of which Algorithms 3.3 and 3.4 are the case of one sample."""
    count, features = rest.shape
    factors = BlockedQR(rest.T.copy(order="F"))
    basis, R = factors.expand(np.eye(count)), factors.R
    if count > 1 and stream.rank:
        # Cancellation among the new samples magnifies what was left of the old directions.
        overlap, cleaned = split(stream.Q.array, basis.T)
        factors = BlockedQR(cleaned.T)
        C, basis, R = (
            C + product(R.T, overlap),
            factors.expand(np.eye(count)),
            product(factors.R, R),
        )
    unexplained = Z - product(C, stream.Y) if stream.rank else Z
    rows = np.hstack([C, R.T])
    entries = rows[np.tri(count, stream.rank + count, k=stream.rank, dtype=bool)]
    return replace(
        stream,
        Q=stream.Q.append(basis.T, features),
        packed=stream.packed.append(entries, features * (features + 1) // 2),
        row_norms=np.append(stream.row_norms, column_norms(rows.T)),
        D=np.vstack([stream.D, Z]),
        Y=np.vstack([stream.Y, lapack.dtrtrs(R, unexplained, trans=1)[0]]),
    )


def _add_dependent(stream: Stream, C: Array, Z: Array) -> Stream:
    """Rotate rows into T. LAPACK works on upper triangles, which T is when read backwards."""
    if not stream.rank:
        return replace(stream, S=triangle(stream.S, Z))
    block = min(BLOCK, stream.rank)
    R, V, blocks, _ = lapack.dtpqrt(0, block, stream.T[::-1, ::-1], C[:, ::-1])
    D, left_over, _ = lapack.dtpmqrt(0, V, blocks, stream.D[::-1], Z, trans="T")
    return with_factor(stream, R[::-1, ::-1], D[::-1], left_over)


def _deflate(stream: Stream, earlier: Array) -> Stream:
    """Take out the direction that the last sample added, and that is all rounding.

    Dropping the sample's remainder would keep the error of a basis that came from nearly
    dependent samples. Dropping T's weakest direction lets this sample correct the basis.
    """
    T, rank = stream.T, stream.rank - 1
    coefficients = lapack.dtrtrs(earlier, T[-1:, :-1].T, lower=True, trans=1)[0]
    length = np.hypot(1, column_norms(coefficients)[0])
    shift = lapack.dtrtrs(earlier, coefficients * (T[-1, -1] / length / length), lower=True)[0]
    v = np.append(-shift, 1.0)[:, None]
    v /= column_norms(v)
    v[-1] += 1
    v /= np.sqrt(v[-1])  # I - v v.T now takes the weakest direction to the last axis.
    Q = stream.Q.array[:-1] - product(v[:-1], product(stream.Q.array.T, v).T)
    kept = T[:, :-1] - product(product(T, v), v[:-1].T)
    R = triangle(np.hstack([kept[:, ::-1], stream.D]))
    smaller = replace(stream, Q=Growing(np.ascontiguousarray(Q)))
    return with_factor(smaller, R[:rank, :rank][::-1, ::-1], R[:rank, rank:][::-1], R[rank:, rank:])


def with_factor(stream: Stream, T: Array, D: Array, left_over: Array) -> Stream:
    upper = np.asfortranarray(T.T)
    return replace(
        stream,
        packed=Growing(lapack.dtrttp(upper)[0]),
        row_norms=column_norms(upper),
        D=np.ascontiguousarray(D),
        S=triangle(stream.S, left_over),
        Y=lapack.dtrtrs(upper, D, trans=1)[0],
    )
