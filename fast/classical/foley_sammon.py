"""Foley and Sammon's orthogonal discriminant vectors."""

from fast.classical.deflation import successive_directions
from fast.estimator.projection import BatchProjection
from fast.linalg.blas import Array
from fast.samples.centred import Centred
from fast.solving.directions import fix_signs


class FoleySammonLDA(BatchProjection):
    """Each direction maximises Fisher's ratio, orthogonally to those before (Ye 2005, section 4.2).

    Unlike the other methods it can go on past n_classes - 1 directions, so two classes can be
    plotted in a plane. The directions lie in the span of the centred samples.

    Parameters
    ----------
    n_components : int or None, default=None
        How many directions to find, at most the rank of the centred X. None finds rank(S_b).
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        Orthonormal columns. Among directions of equal ratio, the most variance comes first.
    eigenvalues_ : ndarray of shape (n_components_,)
        The share of each direction's variance that lies between classes, falling.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> FoleySammonLDA(3).fit(*load_iris(return_X_y=True)).eigenvalues_.round(3)
    array([0.97 , 0.906, 0.792])
    """

    def _fit_directions(self, data: Centred) -> Array:
        G, self.eigenvalues_ = successive_directions(data, self.n_components)
        super()._check_components(G.shape[1], "the number of directions that separate classes")
        return fix_signs(G)

    def _check_components(self, limit: int, reason: str) -> None:
        """The number of classes is no limit here."""
        super()._check_components(self.n_features_in_, "the number of features")
