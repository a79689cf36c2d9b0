"""QDA's class densities, also where a class has no spread in some direction."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from fast.gaussian.discriminants import MOST_NOISE, NARROW
from fast.gaussian.moments import Moments
from fast.gaussian.whitening import Dense
from fast.kernels.blas import Array, column_norms, product
from fast.kernels.householder import svd


def in_common_span(classes: Sequence[Moments], whole: Moments) -> tuple[Array, list[Dense]]:
    """Return T with ``T.T S_t T = I``, and each class's whitening in those coordinates.

    Directions in which no sample differs are left out. Where only a class has no spread, it is
    given NARROW times that of all samples.
    """
    magnitudes = whole.magnitudes()
    T = _total_whitening(np.vstack([whole.between_root(), whole.root]), magnitudes, whole)
    t = T.shape[1]
    if not t:
        return T, []
    noise = min(8 * whole.rounding_level * column_norms(magnitudes[:, None] * T).max(), MOST_NOISE)
    whitenings = []
    for moments in classes:
        _, s, Vt = linalg.svd(product(moments.root, T), lapack_driver="gesvd")
        spreads = np.pad(s, (0, t - len(s)))
        spreads[spreads <= noise] = max(NARROW, noise)
        whitenings.append(Dense(Vt.T / spreads, 2 * np.log(spreads).sum()))
    return T, whitenings


def _total_whitening(root: Array, magnitudes: Array, whole: Moments) -> Array:
    spreads = column_norms(root)
    varying = np.flatnonzero(spreads)
    if not varying.size:
        return np.empty((len(spreads), 0))
    _, s, V = svd(root[:, varying] / magnitudes[varying])
    rank = np.count_nonzero(s > whole.rounding_level * max(s[0], 1))
    V, relative = V[:, :rank], (spreads[varying] / magnitudes[varying])[:, None]
    standardised = V / s[:rank] * relative
    if 0 < rank < varying.size:
        # The shortest T in standardised features, so that a shift of the data changes nothing.
        Q = linalg.qr(V / relative, mode="economic", check_finite=False)[0]
        standardised = product(Q, product(Q.T, standardised))
    T = np.zeros((len(spreads), rank))
    T[varying] = standardised / spreads[varying, None]
    return T
