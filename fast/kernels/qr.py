"""The safe route to ``H^+ C``: a blocked QR of the long side, then an SVD of the small factor."""

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from fast.kernels.blas import EPS, Array, column_norms, product
from fast.kernels.centring import Centred
from fast.kernels.regression import Regression

BLOCK = 32
SIMILAR_UNITS = 2.0**10
"""Wide data whose features differ by less is not equilibrated, which saves a factorisation."""


class BlockedQR:
    """``A = Q R`` for a tall A, with Q kept as Householder blocks. A may be overwritten."""

    def __init__(self, A: Array) -> None:
        columns = A.shape[1]
        self._reflectors, self._blocks, _ = lapack.dgeqrt(min(BLOCK, columns), A, overwrite_a=True)
        self.R: Array = np.triu(self._reflectors[:columns])

    def expand(self, B: Array) -> Array:
        """Return ``Q B``."""
        padded = np.zeros((len(self._reflectors), B.shape[1]), order="F")
        padded[: len(B)] = B
        return lapack.dgemqrt(self._reflectors, self._blocks, padded, overwrite_c=True)[0]

    def coordinates(self, B: Array) -> Array:
        """Return ``Q.T B``."""
        return lapack.dgemqrt(self._reflectors, self._blocks, B, trans="T")[0][: len(self.R)]


def svd(A: Array) -> tuple[Array, Array, Array]:
    """Return U, s and V of the thin SVD."""
    try:
        U, s, Vt = linalg.svd(A, full_matrices=False, check_finite=False)
    except linalg.LinAlgError:
        # Divide and conquer fails to converge on rare matrices that QR iteration manages.
        U, s, Vt = linalg.svd(A, full_matrices=False, check_finite=False, lapack_driver="gesvd")
    return U, s, Vt.T


def regress(data: Centred) -> Regression | None:
    """Return ``H^+ C``, or None if H is all rounding.

    Singular values that rounding the data could explain count as zero. Each feature is measured
    in its own magnitude for that decision, so that the rank does not depend on the units.
    """
    varying = data.varying
    units = np.ldexp(0.5, np.frexp(data.magnitudes[varying])[1])
    same_units = data.is_wide and units.max() / SIMILAR_UNITS <= units.min()
    if same_units:
        units[:] = units.max()
    A = data.H[:, varying]
    A /= units

    qr = BlockedQR(A.T if data.is_wide else A)
    U, s, V = svd(qr.R.T if data.is_wide else qr.R)
    rank = np.count_nonzero(s > data.rounding_level * max(s[0], 1))
    if rank == 0:
        return None
    U, s, V = U[:, :rank], s[:rank], V[:, :rank]
    fitted = product(U.T, data.C if data.is_wide else qr.coordinates(data.C))
    coefficients = fitted / s[:, None]

    def in_features(B: Array) -> Array:
        return qr.expand(B) if data.is_wide else B

    solution = in_features(product(V, coefficients)) / units[:, None]
    if rank < varying.size and not same_units:
        shortest = _least_norm(in_features(V), units, coefficients)
        if not _is_lost_to_cancellation(shortest, solution, units, max(data.H.shape)):
            solution = shortest

    W = np.zeros((data.H.shape[1], data.C.shape[1]))
    W[varying] = solution
    error_scales = np.zeros(len(W))
    error_scales[varying] = s[0] * units
    return Regression(W, fitted, error_scales)


def _least_norm(V: Array, units: Array, coefficients: Array) -> Array:
    """Return the shortest W with ``V.T diag(units) W = coefficients``.

    With sorted rows and pivoted columns, Householder QR is stable row by row, however the rows
    are scaled (Cox and Higham 1998).
    """
    order = np.argsort(-units, kind="stable")
    B = V[order] * units[order, None]
    Q, R, pivots = linalg.qr(B, mode="economic", pivoting=True, check_finite=False)
    solved, singular = lapack.dtrtrs(R, coefficients[pivots], trans=1)
    W = np.full((len(V), coefficients.shape[1]), np.nan)
    if not singular:
        W[order] = product(Q, solved)
    return W


def _is_lost_to_cancellation(shortest: Array, balanced: Array, units: Array, size: int) -> bool:
    """Whether the least-norm solution lives off rounding errors in the large features.

    That takes dependent features some 1 / eps times larger than others that matter. Float64
    cannot tell the shortest solution then, and the one that is shortest in each feature's own
    unit still projects the samples correctly.
    """
    if not np.isfinite(shortest).all():
        return True
    beyond_float64 = column_norms(shortest).max() * units.max() * size * EPS > 1
    terms, balanced_terms = (np.abs(W * units[:, None]).max() for W in (shortest, balanced))
    return bool(beyond_float64 and terms > 16 * balanced_terms)
