"""Uncorrelated linear discriminant analysis."""

from fast.estimator.projection import ScalableProjection
from fast.linalg.blas import Array
from fast.samples.interface import Samples
from fast.solving.directions import fix_signs, uncorrelated_directions


class ULDA(ScalableProjection):
    """Discriminant directions whose projections are uncorrelated (Ye 2005, Algorithm 1).

    The directions are the eigenvectors of ``S_t^+ S_b`` with nonzero eigenvalues, scaled so that
    the projected training data has identity covariance (divisor n). With more samples than
    features they are Fisher's directions. With fewer, those that separate the classes perfectly
    are kept, and come first.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, by falling eigenvalue; among equal eigenvalues, shortest first. The
        largest entry of each is positive.
    eigenvalues_ : ndarray of shape (n_components_,)
        The share of each direction's variance that lies between classes, in (0, 1].
    n_components_ : int
    classes_ : ndarray of shape (n_classes,)
    means_ : ndarray of shape (n_classes, n_features)
    xbar_ : ndarray of shape (n_features,)
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features,)
        Only if X had string column names.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> X, y = load_iris(return_X_y=True)
    >>> model = ULDA().fit(X, y)
    >>> model.eigenvalues_.round(4)
    array([0.9699, 0.222 ])
    >>> model.transform(X).var(axis=0).round(12)
    array([1., 1.])
    """

    _interpolates = True

    def _fit_directions(self, data: Samples) -> Array:
        return fix_signs(self._keep_leading(*uncorrelated_directions(data)))
