"""Orthogonal linear discriminant analysis."""

from fast.estimator.projection import ScalableProjection
from fast.linalg.blas import Array
from fast.samples.interface import Samples
from fast.solving.directions import fix_signs, orthonormalize, uncorrelated_directions


class OLDA(ScalableProjection):
    """An orthonormal basis of the discriminant subspace (Ye 2005, Algorithm 2).

    For every j, the first j directions span the same space as the first j of :class:`ULDA`.
    Distances in the reduced space are in the units of the data.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        Orthonormal columns. The largest entry of each is positive.
    eigenvalues_ : ndarray of shape (n_components_,)
        The leading eigenvalues of ``S_t^+ S_b``: what each further column adds to the criterion.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> G = OLDA().fit(*load_iris(return_X_y=True)).scalings_
    >>> abs(G.T @ G).round(12)
    array([[1., 0.],
           [0., 1.]])
    """

    _interpolates = True

    def _fit_directions(self, data: Samples) -> Array:
        return fix_signs(orthonormalize(self._keep_leading(*uncorrelated_directions(data))))
