"""Subtracting samples from a stream whose rows are mixtures of them.

Let C hold the samples' coordinates, and ``P = T^-T C^T``. The other samples have the Gram matrix
``T^T (I - P P^T) T``, so the eigenvalues of ``I - P P^T`` are the shares of each direction that
they keep. A direction without a share is projected out first. Setting its share to zero instead
would pass its error on to the other directions, magnified at every step.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.factors import norm
from fast.linalg.householder import svd, triangle
from fast.samples.reading import dense
from fast.streaming.growing import Growing
from fast.streaming.updating import LARGEST_STEP, Stream, split, with_factor
from fast.streaming.wear import MARGIN
from fast.streaming.witness import Witness

MOST_LOSS = 2**12
"""The errors of a step may be this many times a refit's. Forgetting all but a thousandth of the
samples makes them a thousand times."""
ALIKE = 16
"""Directions whose lengths differ by less are projected out together."""
NO_WITNESS = "a model from an earlier release cannot tell whether a direction goes with it"
MEND = "The model is unchanged. Refit it on the remaining samples."


def unseen(evidence: str) -> ValueError:
    return ValueError(f"X holds a sample that the model has not seen: {evidence}. {MEND}")


def cancelled(cause: str) -> ValueError:
    return ValueError(f"Forgetting X would lose the accuracy to cancellation: {cause}. {MEND}")


def _too_far(stream: Stream) -> ValueError:
    """Along a direction that is shorter than its own errors, even a learnt sample may seem so."""
    if np.abs(stream.pivots).min() <= stream.rounding_level * stream.magnitude:
        return cancelled("some sample dwarfs the others")
    return unseen("it reaches further than all samples together")


@dataclass(frozen=True)
class Shares:
    """``I - P^T P = V diag(kept) V^T``, for rows ``[C, Z]`` of coordinates and class indicators.

    The shares fall. LAPACK's SVD of P would give the vectors a hundred times the error.
    """

    kept: Array
    V: Array
    PV: Array
    residuals: Array
    """``Z - C Y``."""

    @classmethod
    def of(cls, stream: Stream, rows: Array) -> "Shares":
        C, Z = np.split(rows, [stream.rank], axis=1)
        P = lapack.dtrtrs(stream.T.T, C.T)[0]
        if not np.abs(P).max() < 2:
            raise _too_far(stream)
        taken, V = linalg.eigh(product(P.T, P), driver="evd", check_finite=False)
        return cls(1 - taken, V, product(P, V), Z - product(P.T, stream.D))


def subtract(stream: Stream, X: Any, codes: Indices, counts: Indices) -> Stream:
    """Return the stream without these samples, but for G. ``counts`` are the classes' new sizes.

    They have left its witness already.
    """
    level = stream.rounding_level * np.sqrt(stream.samples)
    noise = level * stream.magnitude
    rows = _coordinates(stream, X, codes, MARGIN * noise)
    lost = _lost_directions(stream, rows, noise) if stream.rank else 0
    if stream.rank - lost > counts.sum():
        raise unseen("more directions would remain than samples")
    if lost == stream.rank:
        return _of_zeros(stream, counts)
    rank = stream.rank - lost
    while stream.rank > rank:
        directions = _weakest(stream, rows, stream.rank - rank)
        if stream.witness or rank < counts.sum():
            _require_gone(stream, directions, noise)
        stream, rows = _project_out(stream, rows, directions)
    stream, W = _shrink(stream, rows)
    stream = replace(stream, S=_left_over(stream, W, counts, level * stream.magnitude))
    # Samples that take their own directions along leave a basis that is made of the others.
    return stream if lost == len(codes) else _in_a_neutral_basis(stream)


def without_columns(Q: Array, R: Array, columns: Indices) -> tuple[Growing, Array]:
    """Return the QR factors of ``Q.T R`` without some columns. R is overwritten."""
    buffer, rank = Q.copy(), len(Q) - len(columns)
    for size, column in zip(range(len(Q), rank, -1), np.sort(columns)[::-1], strict=True):
        basis, R = linalg.qr_delete(
            buffer[:size].T, R[:size], column, which="col", overwrite_qr=True, check_finite=False
        )
        buffer[: size - 1] = basis.T[: size - 1]
    return Growing.start_of(buffer, rank), np.asfortranarray(R[:rank, :rank])


def _coordinates(stream: Stream, X: Any, codes: Indices, noise: float) -> Array:
    """Return few rows with the Gram matrix of ``[C, Z]``."""
    classes = stream.D.shape[1]
    rows = np.zeros((0, stream.rank + classes))
    for start in range(0, len(codes), LARGEST_STEP):
        block = slice(start, start + LARGEST_STEP)
        C, rest = split(stream.Q.array, dense(X[block]).astype(np.float64, copy=False))
        if not (is_inside := column_norms(rest.T) <= noise).all():
            raise unseen(f"row {start + np.argmin(is_inside)} is outside the span of its samples")
        rows = np.vstack([rows, np.hstack([C, np.eye(classes)[codes[block]]])])
        rows = triangle(rows) if len(rows) > rows.shape[1] else rows
    return rows


def _lost_directions(stream: Stream, rows: Array, noise: float) -> int:
    """Count the directions in which no other sample seems to extend."""
    shares = Shares.of(stream, rows)
    errors = noise * column_norms(lapack.dtrtrs(stream.T.T, shares.PV, trans=1)[0])
    if (shares.kept < -errors).any():
        raise _too_far(stream)
    goes = shares.kept <= np.minimum(errors, 0.5)
    # A share is a square, and hides half the digits. The residuals have them all: a sample with
    # a direction to itself is fitted exactly.
    misfits = column_norms(product(shares.residuals.T, shares.V))
    if (misfits > noise * norm(stream.Y) + errors * norm(stream.S))[goes].any():
        raise cancelled("it dwarfs the other samples in some direction, or has another label")
    return int(goes.sum())


def _require_gone(stream: Stream, directions: Array, noise: float) -> None:
    """Refuse unless the other samples' sums vanish in these directions.

    They also show if rounding has tilted a direction towards one that is far weaker, and stays.
    """
    if not stream.witness or stream.witness.probes is None:
        raise cancelled(NO_WITNESS)
    sums = product(stream.Q.array, stream.witness.probes)
    marks = lapack.dtrtrs(stream.T.T, sums)[0]
    if not (column_norms(product(sums.T, directions)) <= noise * (1 + norm(marks))).all():
        raise cancelled("it dwarfs the other samples in some direction")


def _of_zeros(stream: Stream, counts: Indices) -> Stream:
    """Return the stream of samples that are all zeros. Beside a huge one, any seem to be."""
    empty, witness = stream.without_directions(), stream.witness
    if stream.rank and counts.sum() > (witness.blanks if witness else 0):
        raise cancelled("it dwarfs the other samples" if witness else NO_WITNESS)
    witness = Witness(blanks=int(counts.sum())).summed(empty.T, empty.Q.array)
    return replace(empty, S=np.diag(np.sqrt(counts)), witness=witness)


def _weakest(stream: Stream, rows: Array, count: int) -> Array:
    """Return the weakest of the directions that go. The others are blurred while those are in T."""
    solved = lapack.dtrtrs(stream.T.T, Shares.of(stream, rows).PV[:, -count:], trans=1)[0]
    directions, lengths, _ = svd(solved)
    return directions[:, lengths * ALIKE >= lengths[0]]


def _project_out(stream: Stream, rows: Array, directions: Array) -> tuple[Stream, Array]:
    T, count = stream.T, directions.shape[1]
    gone, N = _complement(directions)
    padded = np.triu(np.hstack([np.eye(len(N), count), N]))
    Q, signs = without_columns(stream.Q.array, padded, np.arange(count))
    N = N * np.sign(signs.diagonal())
    C, Z = np.split(rows, [stream.rank], axis=1)
    smaller = _turned(stream, Q, N, column_norms(product(T, gone)))
    return smaller, np.hstack([product(C, N), Z])


def _complement(A: Array) -> tuple[Array, Array]:
    """Return orthonormal bases of A's columns and of the rest.

    Column j of the second needs only the first j + ``A.shape[1]`` axes. So rotations of neighbours
    lead to it, and it keeps the order in which the remaining samples came.
    """
    identity = np.eye(len(A))
    W = linalg.qr_insert(identity, identity, A[::-1], 0, which="col", check_finite=False)[0]
    return W[::-1, : A.shape[1]], W[::-1, A.shape[1] :][:, ::-1]


def _shrink(stream: Stream, rows: Array) -> tuple[Stream, Array]:
    """Return the stream with T and D of the other samples, and the rows W that S has to lose."""
    shares, T, whole = Shares.of(stream, rows), stream.T, norm(stream.row_norms)
    if not shares.kept.min() * MOST_LOSS**2 > 1:
        raise cancelled("it dwarfs the other samples in some direction")
    PV, roots = shares.PV, np.sqrt(shares.kept)[:, None]
    along = product(shares.V.T, shares.residuals)
    W = shares.residuals + product(shares.V, (1 / roots - 1) * along)
    # With M the root of I - P P^T, these are M T and M^-1 (D - P Z).
    A = T - product(PV, product(PV.T, T) / (1 + roots))
    D = stream.D - product(PV, product(PV.T, stream.D) / (1 + roots) + along / roots)
    wear = stream.wear.after(whole, T.diagonal())
    shrunk = _refactored(replace(stream, wear=wear), A, D)
    shrinkage = max(wear.shrinkage(shrunk.pivots), 1 / roots.min())
    if not shrinkage * max(wear.norm, whole) / norm(shrunk.row_norms) <= MOST_LOSS:
        raise cancelled("the remaining samples are too small beside those that have gone")
    return shrunk, W


def _left_over(stream: Stream, W: Array, counts: Indices, noise: float) -> Array:
    """Return S, with ``S^T S = diag(counts) - D^T D``.

    ``S 1`` says how far the samples are from a plane that misses the origin, and centring them
    needs it to all digits. So it comes from the old S and W, and only the rest from the difference.
    """
    k, reach = len(counts), np.sqrt(stream.samples) + norm(W)
    K = np.diag(counts) - product(stream.D.T, stream.D)
    if linalg.eigvalsh(K)[0] < -noise * norm(stream.Y) * reach:
        raise unseen("no samples of the remaining classes would fit what is left")
    s, w = stream.S.sum(axis=1), W.sum(axis=1)
    square, error = s @ s - w @ w, noise * norm(stream.Y.sum(axis=1))
    first = np.zeros(k)
    if counts.sum() > stream.rank and square > error * (norm(s) + norm(w) + error):
        first = (s @ stream.S - w @ W) / np.sqrt(square)
    values, vectors = linalg.eigh(K - np.outer(first, first))
    rest = np.sqrt(np.maximum(values, 0))[:, None] * vectors.T * (counts > 0)
    rest -= rest.sum(axis=1, keepdims=True) * (counts > 0) / np.count_nonzero(counts)
    return triangle(first[None], rest)


def _in_a_neutral_basis(stream: Stream) -> Stream:
    """Turn Q, which shows the samples that began it, into a basis that goes by its span alone."""
    Q, identity = stream.Q.array, np.eye(stream.rank)
    if stream.rank == Q.shape[1]:
        basis, N = identity, Q
    else:
        W, R, order = linalg.qr(Q, mode="economic", pivoting=True, check_finite=False)
        basis, N = np.ascontiguousarray(R[::-1, np.argsort(order)]), W[:, ::-1]
    if np.abs(np.abs(N) - identity).max() <= stream.rounding_level:
        return stream
    return _turned(stream, Growing(basis), N)


def _turned(stream: Stream, Q: Growing, N: Array, lost: Iterable[float] = ()) -> Stream:
    """Return the stream in the basis Q, where a sample's coordinates are the old ones times N."""
    turned = _refactored(replace(stream, Q=Q), product(stream.T, N), stream.D)
    wear = stream.wear.turned(stream.pivots, turned.pivots, lost)
    return replace(turned, wear=wear.at_least(norm(stream.row_norms)))


def _refactored(stream: Stream, A: Array, D: Array) -> Stream:
    """Return the stream whose T and D are those of the rows ``[A, D]``."""
    R, rank = triangle(np.hstack([A[:, ::-1], D])), A.shape[1]
    return with_factor(stream, R[:rank, :rank][::-1, ::-1], R[:rank, rank:][::-1], R[rank:, rank:])
