"""Fisher's problem in the span of the leading principal components."""

import numpy as np

from fast.classical.cosine_sine import angles_within
from fast.linalg.blas import Array, column_norms, product
from fast.linalg.householder import right_singular, svd
from fast.linalg.rank import row_space
from fast.samples.centred import Centred
from fast.solving.directions import NO_SEPARATION, between_class_rank, uncorrelated_directions

WIDEST_TILT = 1e-2
"""If rounding can turn the subspace by more, the data does not define it, and any choice does."""


def principal_directions(data: Centred, wanted: int | None) -> tuple[Array, Array, int]:
    """Return ULDA's G and eigenvalues in the principal subspace, and that subspace's dimension.

    The dimension is ``wanted``, by default the smaller of rank(S_t) and n - k.
    """
    varying = data.varying
    if not varying.size:
        raise ValueError(NO_SEPARATION)
    own_units = data.units[varying]
    A = data.H[:, varying] / own_units
    s, V = row_space(A, data.rounding_level)
    if not s.size:
        raise ValueError(NO_SEPARATION)
    p = wanted or min(s.size, max(len(A) - data.C.shape[1] - 1, 1))
    if p > s.size:
        raise ValueError(
            f"n_principal={p} is too many principal components: the centred X has rank {s.size}. "
            "Ask for fewer, or pass None."
        )
    if p == s.size:
        return *uncorrelated_directions(data), p

    means = product(A.T, data.C)
    between_rank = between_class_rank(data)
    # The rank ignores the features' units, but the principal components do not.
    relative = own_units / own_units.max()
    if not data.has_one_unit:
        s, V = right_singular(A * relative)
    with np.errstate(all="ignore"):
        whitening = V[:, :p] / s[:p]
        if not np.isfinite(whitening).all():
            raise ValueError("The features' units are too far apart for PCA. Standardise X.")
        P, correlations, _ = svd(product(whitening.T, means * relative[:, None]))
        size = column_norms(data.spreads[:, None] / own_units.max())[0]
        tilt = data.rounding_level * max(size, 1) / (s[p - 1] - s[p])
        floor = tilt if tilt < WIDEST_TILT else data.rounding_level
        q = min(between_rank, int(np.count_nonzero(correlations > floor)))
        if not q:
            raise ValueError(
                f"The class means do not differ along the first {p} principal components. "
                "Raise n_principal."
                if between_rank
                else NO_SEPARATION
            )
        basis = np.zeros((data.H.shape[1], q))
        basis[varying] = product(whitening, P[:, :q]) / own_units.max()
    angles = angles_within(data, basis)
    return angles.G, angles.cosines**2, p
