"""Least-squares LDA and its incremental form, LS-ILDA."""

from typing import Any

from fast.linalg.blas import Array, Indices
from fast.samples.running_means import RunningMeans
from fast.streaming.base import StreamingProjection
from fast.streaming.running_scatter import RunningScatter, least_squares


class LeastSquaresLDA(StreamingProjection):
    """The least-norm regression of class indicators on the samples (Wang 2012, section 2.3).

    ``fit`` is Algorithm 2.9. ``partial_fit`` keeps the same result, as Algorithms 2.10 to 2.12 do,
    but by orthogonal updates, so that samples may depend on earlier ones. The directions span the
    subspace of :class:`ULDA`.

    Parameters
    ----------
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_classes)
        Column j regresses the indicator of ``classes_[j]``, divided by the root of its count.
    class_count_ : ndarray of shape (n_classes,)
    n_samples_seen_ : int
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    G is ``H^+ E N^-1/2``, for the centred samples H, the class indicators E and the class sizes N.
    ``sqrt(n) G`` is ULDA's G up to a rotation exactly when rank(S_t) = rank(S_b) + rank(S_w), as
    for independent samples. Otherwise each of ULDA's directions is shrunk by its canonical
    correlation. The orthogonal updates cost n_classes times as much as the published ones.

    Examples
    --------
    >>> model = LeastSquaresLDA().partial_fit([[0, 0], [2, 0]], ["b", "c"])
    >>> model.partial_fit([[0, 4]], ["a"]).transform([[0, 4]]).round(3)
    array([[ 0.667, -0.333, -0.333]])
    """

    _scatter: RunningScatter

    def __init__(self, *, resolution: Any = None) -> None:
        self.resolution = resolution

    def _absorb(self, before: RunningMeans, X: Array, codes: Indices) -> None:
        scatter = self._scatter if before.n else RunningScatter.empty(X.shape[1])
        self._scatter = scatter.plus(before, X, codes)

    def _directions(self, places: Indices) -> Array:
        return least_squares(self._scatter, self._means)[:, places]
