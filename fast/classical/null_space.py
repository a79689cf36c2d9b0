"""Discriminant analysis in the null space of the within-class scatter."""

from fast.classical.cosine_sine import discriminant_angles
from fast.estimator.projection import BatchProjection
from fast.linalg.blas import Array
from fast.samples.centred import Centred
from fast.solving.directions import fix_signs, orthonormalize


class NullSpaceLDA(BatchProjection):
    """The most between-class scatter, among directions with none within (Wang 2012, section 1.2).

    Each training class collapses to a point. Where no direction does that, as on most tall data,
    the method is undefined; the result is then that of :class:`fast.OLDA`, and
    ``null_dimension_`` is 0.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all, at most n_classes - 1.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        Orthonormal columns, by falling between-class scatter.
    null_dimension_ : int
        rank(S_t) - rank(S_w): how many directions separate classes and have no scatter within.
    eigenvalues_ : ndarray of shape (n_components_,)
        The leading eigenvalues of ``S_t^+ S_b``. They are 1 unless ``null_dimension_`` is 0.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    It is all of OLDA exactly when rank(S_t) = rank(S_b) + rank(S_w), as for independent samples.

    Examples
    --------
    >>> model = NullSpaceLDA().fit([[0, 0], [2, 0], [1, 5], [3, 5]], [0, 0, 1, 1])
    >>> model.null_dimension_, abs(model.scalings_.T).round(9)
    (1, array([[0., 1.]]))
    """

    def _fit_directions(self, data: Centred) -> Array:
        # Shortest first at unit variance is the most scatter first at unit length.
        angles = discriminant_angles(data)
        self.null_dimension_ = angles.null
        if angles.null:
            self._check_components(angles.null, "the rank of S_b within the null space of S_w")
        kept = slice(angles.null or None)
        G = self._keep_leading(angles.G[:, kept], angles.cosines[kept] ** 2)
        return fix_signs(orthonormalize(G))
