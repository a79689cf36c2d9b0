"""The directions of a stream of uncentred samples, at the resolution that they came in.

The stream itself takes every value for exact. Sample by sample, a coarse rounding could not be told
from a weak direction, so that is decided here, for all samples at once.
"""

import numpy as np
from scipy.linalg import lapack

from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.factors import norm, times
from fast.linalg.householder import svd
from fast.linalg.rank import Accuracy, as_divisors, rounding_level
from fast.samples.centred import Centred
from fast.samples.interface import class_contrasts
from fast.samples.resolution import Resolution
from fast.solving.directions import NO_SEPARATION, uncorrelated_directions
from fast.streaming.updating import Stream


def indicator_fit(stream: Stream, resolution: Resolution) -> tuple[Array, int]:
    """Return ``X^+ E`` and the rank of X."""
    if resolution.is_exact or not stream.rank:
        return stream.G, stream.rank
    whole = np.full(len(stream.G), norm(stream.row_norms))
    bound = resolution.accuracy(whole, whole, stream.samples)
    if bound.resolves_all(lapack.dppcon(stream.rank, stream.packed.array, 1.0)[0] ** 0.5):
        return stream.G, stream.rank
    U, s, V = svd(stream.T)
    kept = _accuracy(stream, resolution).resolves(s, V, stream.Q.array.T)
    if kept.all():
        return stream.G, stream.rank
    Y = times(V[:, kept] / s[kept], times(U[:, kept].T, stream.D))
    return product(stream.Q.array.T, Y), int(kept.sum())


def uncorrelated(stream: Stream, counts: Indices, resolution: Resolution) -> Array:
    """Run ULDA on the stream's factors: the data in rotated samples and rotated features."""
    if not stream.rank:
        raise ValueError(NO_SEPARATION)
    E = np.vstack([stream.D, stream.S])
    X = np.vstack([stream.T, np.zeros((len(stream.S), stream.rank))])
    ones = E.sum(axis=1, keepdims=True)
    ones /= column_norms(ones)
    H, basis = X - ones * (ones * X).sum(axis=0), stream.Q.array.T
    if not resolution.is_exact:
        _, s, V = svd(H)
        kept = _accuracy(stream, resolution).resolves(s, V, basis)
        if not kept.all():
            X, H, basis = (times(A, V[:, kept]) for A in (X, H, basis))
    # Rotating the features has spread one rounding of the whole data over each. The errors of
    # rotating the samples add up with their number, but stay within their column.
    whole = stream.magnitude * np.sqrt(len(stream.G))
    own = 2 * column_norms(X) * np.sqrt(max(stream.samples, len(stream.G)))
    magnitudes = (whole + own) / np.sqrt(len(H))
    C = product(E, class_contrasts(counts))
    H, C = (np.pad(A, ((0, 1), (0, 0))) for A in (H, C))  # One more row keeps H tall.
    accuracy = Accuracy(rounding_level(len(H)), magnitudes, magnitudes)
    G, _ = uncorrelated_directions(Centred(H, C, H[0], H[:0], column_norms(H), accuracy))
    return product(basis, G) * np.sqrt(stream.samples / len(H))


def _accuracy(stream: Stream, resolution: Resolution) -> Accuracy:
    X = product(stream.T, stream.Q.array)
    magnitudes = column_norms(X)
    from_mean = stream.D.sum(axis=1) @ X / as_divisors(magnitudes) / np.sqrt(stream.samples)
    spreads = magnitudes * np.sqrt(np.maximum(1 - from_mean**2, 0))
    return resolution.accuracy(magnitudes, spreads, stream.samples).spread_out()
