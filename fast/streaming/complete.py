"""Complete LDA and its incremental form, ICLDA."""

import numpy as np

from fast.kernels.blas import Array, Indices
from fast.kernels.running_means import RunningMeans
from fast.kernels.running_scatter import RunningScatter, complete
from fast.streaming.base import StreamingProjection


class CompleteLDA(StreamingProjection):
    """Directions from both the null space and the range of S_w (Wang 2012, section 2.4).

    ``fit`` is CLDA (Algorithm 2.13), and ``partial_fit`` is ICLDA (Algorithms 2.14 to 2.16), with
    the same result. The samples may have any rank. Nothing of the centred samples is lost: there
    are rank(S_t) directions.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        Unit columns. First come orthogonal ones without within-class scatter, by falling
        between-class scatter. Then come Fisher's directions in the range of S_w, by falling ratio.
    n_null_components_ : int
        How many columns are of the first kind.
    n_components_ : int
    classes_ : ndarray of shape (n_classes,)
    class_count_ : ndarray of shape (n_classes,)
    means_ : ndarray of shape (n_classes, n_features)
    xbar_ : ndarray of shape (n_features,)
    n_samples_seen_ : int
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features,)
        Only if X had string column names.

    Examples
    --------
    >>> model = CompleteLDA().partial_fit([[0, 0, 0], [2, 0, 0]], [0, 0])
    >>> model.partial_fit([[5, 1, 0]], [1]).n_null_components_
    1
    >>> abs(model.scalings_).round(12)
    array([[0., 1.],
           [1., 0.],
           [0., 0.]])
    """

    _scatter: RunningScatter

    def _absorb(self, before: RunningMeans, X: Array, codes: Indices) -> None:
        scatter = self._scatter if before.n else RunningScatter.empty(X.shape[1])
        self._scatter = scatter.plus(before, X, codes)

    def _directions(self, places: Indices) -> Array:
        null, regular = complete(self._scatter, self._means)
        self.n_null_components_ = null.shape[1]
        return np.hstack([null, regular])
