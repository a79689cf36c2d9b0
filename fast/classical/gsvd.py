"""Discriminant analysis by the generalized singular value decomposition."""

import numpy as np

from fast.classical.cosine_sine import discriminant_angles
from fast.estimator.projection import BatchProjection
from fast.linalg.blas import Array
from fast.samples.centred import Centred
from fast.solving.directions import fix_signs


class GSVDLDA(BatchProjection):
    """The leading generalized singular vectors of H_b and H_w (Ye 2005, equation 8).

    They minimise ``trace((G^T S_b G)^+ G^T S_w G)``, and are the directions of :class:`fast.ULDA`.
    The sines tell apart, and order, directions whose eigenvalues all round to 1.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, with ``G^T S_t G = I`` (divisor n).
    cosines_, sines_ : ndarray of shape (n_components_,)
        The generalized singular value pairs: each direction's standard deviation between and
        within classes. A sine that rounding could explain is 0.
    eigenvalues_ : ndarray of shape (n_components_,)
        The squared cosines.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    >>> model = GSVDLDA().fit([[-7], [1], [-1], [7]], [0, 0, 1, 1])
    >>> model.cosines_.round(9), model.sines_.round(9)
    (array([0.6]), array([0.8]))
    """

    def _fit_directions(self, data: Centred) -> Array:
        angles = discriminant_angles(data)
        G = self._keep_leading(angles.G, angles.cosines**2)
        kept = np.arange(G.shape[1])
        self.cosines_ = angles.cosines[kept]
        self.sines_ = np.where(kept < angles.null, 0.0, angles.sines[kept])
        return fix_signs(G)
