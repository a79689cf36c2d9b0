"""Complete LDA and its incremental form, ICLDA."""

from typing import Any

import numpy as np

from fast.estimator.validation import require_choice
from fast.linalg.blas import Array, Indices, column_norms
from fast.linalg.factors import times
from fast.samples.running_means import RunningMeans
from fast.streaming.base import StreamingProjection
from fast.streaming.running_scatter import RunningScatter, complete


class CompleteLDA(StreamingProjection):
    """Directions from both the null space and the range of S_w (Wang 2012, section 2.4).

    ``fit`` is CLDA (Algorithm 2.13), and ``partial_fit`` is ICLDA (Algorithms 2.14 to 2.16), with
    the same result. The samples may have any rank. Nothing of the centred samples is lost: there
    are rank(S_t) directions.

    Parameters
    ----------
    scale : {"unit", "within"}, default="unit"
        The scale of the directions in the range of S_w: length 1, or a within-class sum of squares
        of 1. Most of them separate nothing, so at length 1 they mislead a nearest-neighbour rule.
        With "within" their weight against the others, which keep length 1, depends on X's unit.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        First come orthonormal columns without within-class scatter, by falling between-class
        scatter. Then come Fisher's directions in the range of S_w, by falling ratio.
    n_null_components_ : int
        How many columns are of the first kind.
    class_count_ : ndarray of shape (n_classes,)
    n_samples_seen_ : int
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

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

    def __init__(self, *, scale: str = "unit", resolution: Any = None) -> None:
        self.scale = scale
        self.resolution = resolution

    def _check_parameters(self) -> None:
        require_choice("scale", self.scale, ("unit", "within"))

    def _absorb(self, before: RunningMeans, X: Array, codes: Indices) -> None:
        scatter = self._scatter if before.n else RunningScatter.empty(X.shape[1])
        self._scatter = scatter.plus(before, X, codes)

    def _directions(self, places: Indices) -> Array:
        null, regular = complete(self._scatter, self._means)
        self.n_null_components_ = null.shape[1]
        if self.scale == "within":
            regular /= column_norms(times(self._scatter.R, times(self._scatter.Q.T, regular)))
        return np.hstack([null, regular])
