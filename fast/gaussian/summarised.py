"""LDA's directions from the classes' moments."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fast.gaussian.discriminants import Directions, narrowed, split, under_total_scatter
from fast.gaussian.far_classes import drawing_in
from fast.gaussian.shrinkage import pooled
from fast.gaussian.whitening import Dense, Whitening, regular_whitening, whitening
from fast.linalg.blas import Array, column_norms, product
from fast.linalg.cholesky import CLEARLY
from fast.linalg.householder import svd
from fast.linalg.rank import Accuracy, inverse_root, resolved
from fast.samples.centred import Centred
from fast.samples.interface import TOO_SMALL
from fast.samples.moments import Moments, centred, merge
from fast.solving.directions import between_axes, settle_ties


@dataclass(frozen=True)
class SummarisedClasses:
    parts: Sequence[Moments]
    shrinkage: float | str | None

    def directions(self, point: Array | None) -> Directions:
        """Return the eigenvectors of ``Sigma^-1 S_b``, and ``Sigma^+ point`` if there is one."""
        moments = merge(self.parts)
        B, accuracy = moments.between(), moments.accuracy()
        S: Whitening | None = None
        if self.shrinkage and (covariance := pooled(self.parts, self.shrinkage)).is_shrunk:
            S = whitening(covariance, moments.size)
        elif (root := regular_whitening(moments.root, B, accuracy)) is not None:
            S = Dense(root, np.nan)
        if S is not None:
            common = None if point is None else S.times(S.whiten(point[None]).T)[:, 0]
            return Directions(_whitened(B, S, accuracy), common=common)
        return with_common_term(_through_total_scatter(moments, B, accuracy), moments, point)


def with_common_term(found: Directions, moments: Moments, point: Array | None) -> Directions:
    """Add ``S_w^+ point``, unless the model has directions outside the range of S_w."""
    if point is None or found.separating:
        return found
    root = inverse_root(moments.root, moments.accuracy())
    return Directions(found.W, common=root @ (point @ root))


def _whitened(B: Array, S: Whitening, accuracy: Accuracy) -> Array:
    if not np.isfinite(whitened := S.whiten(B)).all():
        raise ValueError(TOO_SMALL)
    U, s, _ = svd(whitened.T)
    W = S.times(U)
    units = column_norms(accuracy.magnitudes[:, None] * W)
    if not resolved(s, CLEARLY * accuracy.level, units).all():
        # Whitening magnifies the errors of the class means, so these decide as they are.
        rank = between_axes(B, accuracy).shape[1]
        W, s, units = W[:, :rank], s[:rank], units[:rank]
    if len(s) > 1:
        settle_ties(W, s, 2 * accuracy.level * units * np.minimum(s, 1), accuracy.level)
    return W


def _through_total_scatter(moments: Moments, B: Array, accuracy: Accuracy) -> Directions:
    """Return Fisher's directions for a singular S_w, those without within-class scatter first.

    They are ULDA's, along which S_w is diagonal, each divided by its within-class spread. Going
    through S_t keeps the directions that inverting S_w would have to drop.
    """
    mean, offsets = centred(moments.means, moments.shares)
    P = drawing_in(B, column_norms(moments.root), accuracy.level, mean)
    # Few centred rows with the scatter matrices of the samples.
    H = np.vstack([np.zeros_like(B[:1]), B if P is None else product(P, B), moments.root])
    C, spreads = np.eye(len(H), len(B), -1), column_norms(H)
    for A in (H, C):
        # The reflection that takes the first axis to the vector of ones centres the columns.
        sums = A.sum(axis=0)
        A -= sums / (len(A) + np.sqrt(len(A)))
        A[0] = -sums / np.sqrt(len(A))
    data = Centred(H, C, mean, moments.means, spreads, accuracy)
    parts = split(data, offsets, partial(product, moments.root), len(H) ** -0.5)
    return narrowed(parts if P is None else under_total_scatter(parts, B, accuracy.level), offsets)
