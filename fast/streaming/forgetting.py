"""Taking samples out of a stream.

While no sample has depended on others, each is a row of T. Deleting that row cancels nothing, and
leaves no trace. Otherwise the rows are mixtures, and ``downdating`` subtracts the samples.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.linalg import lapack

from fast.linalg.blas import Array, Indices, column_norms, product
from fast.samples.reading import dense
from fast.streaming import downdating
from fast.streaming.downdating import unseen, without_columns
from fast.streaming.growing import Growing
from fast.streaming.updating import Stream

SAME_SAMPLE = 2**8
"""So many rounding levels may lie between a sample and its row."""
NEGLIGIBLE = 2.0**-26
"""A basis stays orthonormal without a column of this length."""


def remove(
    stream: Stream, X: Any, marks: Array, codes: Indices, counts: Indices
) -> tuple[Stream, Array]:
    """Return the stream without these samples, and the new means of their classes, in order.

    ``counts`` are the sizes of the classes afterwards. Empty classes go, and get no mean.
    """
    if len(stream.S):
        witness = stream.witness and stream.witness.plus(X, marks, -1)
        stream = downdating.subtract(replace(stream, witness=witness), X, codes, counts)
    else:
        stream = _delete(stream, dense(X).astype(np.float64, copy=False), codes)
    touched = np.flatnonzero(np.bincount(codes, minlength=len(counts)) * counts)
    stays = np.flatnonzero(counts)
    # Both are computed afresh. Corrections would keep the errors of every earlier step.
    both = np.zeros((len(stream.G), len(stays) + len(touched)))
    if stream.rank:
        shares = stream.D[:, touched] / counts[touched]
        means = product(stream.T.T, shares) if touched.size else shares
        both = product(stream.Q.array.T, np.hstack([stream.Y[:, stays], means]))
    D, S, Y = (A[:, stays] for A in (stream.D, stream.S, stream.Y))
    G, means = np.split(both, [len(stays)], axis=1)
    return replace(stream, D=D, S=S, Y=Y, G=G.copy(), samples=int(counts.sum())), means.T


def unused(stream: Stream, features: Indices) -> Indices:
    """Return those of the features of which only rounding errors are left."""
    faint = features[column_norms(stream.Q.array[:, features]) <= NEGLIGIBLE]
    if not (stream.rank and faint.size):
        return faint
    lengths = column_norms(product(stream.T, stream.Q.array[:, faint]))
    return faint[lengths <= stream.rounding_level * stream.magnitude]


def _delete(stream: Stream, X: Array, codes: Indices) -> Stream:
    T = stream.T
    rows = _rows_of(stream, T, X, codes)
    if len(rows) == stream.rank:
        return stream.without_directions()
    Q, upper = without_columns(stream.Q.array, T.T, rows)
    D, row_norms = (np.delete(A, rows, axis=0) for A in (stream.D, stream.row_norms))
    packed, Y = Growing(lapack.dtrttp(upper)[0]), lapack.dtrtrs(upper, D, trans=1)[0]
    witness = stream.witness and stream.witness.without(rows)
    return replace(stream, Q=Q, packed=packed, row_norms=row_norms, D=D, Y=Y, witness=witness)


def _rows_of(stream: Stream, T: Array, X: Array, codes: Indices) -> Indices:
    """Return the row of T that each sample is."""
    Q, is_free = stream.Q.array, stream.D > 0
    rows = np.zeros(len(X), dtype=np.intp)
    for i, c in enumerate(product(Q, X.T).T):
        candidates = np.flatnonzero(is_free[:, codes[i]])
        rows[i] = candidates[np.argmin(column_norms((T[candidates] - c).T))]
        is_free[rows[i]] = False
    reach = rows.max() + 1
    misfits = column_norms(product(Q[:reach].T, T[rows, :reach].T) - X.T)
    is_near = misfits <= SAME_SAMPLE * stream.rounding_level * stream.row_norms[rows]
    if not is_near.all():
        raise unseen(f"row {np.argmin(is_near)} is none of the samples of its class")
    return rows
