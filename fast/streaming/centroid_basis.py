"""An orthonormal basis of the class means, for any rank."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from fast.linalg.blas import Array, Indices
from fast.linalg.factors import norm
from fast.linalg.householder import BlockedQR
from fast.samples.running_means import RunningMeans


def centroid_basis(means: RunningMeans) -> tuple[Array, Indices]:
    """Return Q of ``C = Q R`` with a positive diagonal, and the classes that its columns are for.

    A class gets no column if its mean depends on those before it, up to rounding.
    """
    # Taking the first mean from the others leaves Q as it is, and keeps an offset out of them.
    C = means.offsets - means.offsets[0]
    C[0] = means.origin + means.offsets[0]
    errors = means.noise / np.sqrt(np.minimum(means.counts, means.counts[0]))
    errors[0] = means.rounding_level * norm(means.magnitudes) / np.sqrt(means.counts[0])

    candidates = np.arange(len(C))
    while candidates.size:
        kept = candidates[: C.shape[1]]
        qr = BlockedQR(C[kept].T)
        independent = _leading_independent(qr.R, errors[kept])
        if independent == kept.size:
            return qr.expand(np.diag(np.sign(qr.R.diagonal()))), kept
        candidates = np.delete(candidates, independent)
    return np.zeros((C.shape[1], 0)), candidates


def _leading_independent(R: Array, errors: Array) -> int:
    """Return how many leading columns stay independent when each moves by its error."""
    count = _leading_true(np.abs(R.diagonal()) > errors)
    if not count:
        return 0
    inverse = lapack.dtrtri(R[:count, :count])[0]
    return _leading_true(np.abs(errors[:count, None] * inverse).sum(axis=0) < 1)


def _leading_true(flags: NDArray[np.bool_]) -> int:
    return int(np.append(flags, False).argmin())
