"""Penalised linear discriminant analysis."""

from typing import Any

from numpy.typing import ArrayLike

from fast.estimator.projection import BatchProjection
from fast.linalg.blas import Array
from fast.regularized.penalty import checked, penalized_directions
from fast.samples.centred import Centred
from fast.solving.directions import fix_signs, uncorrelated_directions


class PenalizedLDA(BatchProjection):
    """Discriminant directions that pay ``g.T Omega g`` for roughness (Ye 2005, section 2).

    The directions set S_b against ``S_w + Omega``. They are the eigenvectors of
    ``(S_t + Omega)^+ S_b`` with nonzero eigenvalues, scaled so that ``G.T (S_t + Omega) G = I``.
    ``mu * I`` gives :class:`RLDA`. A fit takes O(m^3 + n m^2) time, for n samples of m features.

    Parameters
    ----------
    penalty : array-like of shape (n_features, n_features) or None, default=None
        Omega: dense, symmetric and positive semidefinite, in the squared units of X. None is no
        penalty, which gives :class:`ULDA`.
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, by falling eigenvalue. The largest entry of each is positive.
    eigenvalues_ : ndarray of shape (n_components_,)
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    A heavy penalty on the differences of neighbouring weights makes them equal.

    >>> import numpy as np
    >>> from sklearn.datasets import load_iris
    >>> D = np.diff(np.eye(4), axis=0)
    >>> model = PenalizedLDA(1e6 * D.T @ D).fit(*load_iris(return_X_y=True))
    >>> model.scalings_[:, 0].round(3)
    array([0.321, 0.321, 0.321, 0.321])
    """

    def __init__(
        self,
        penalty: ArrayLike | None = None,
        *,
        n_components: int | None = None,
        resolution: Any = None,
    ) -> None:
        self.penalty = penalty
        self.n_components = n_components
        self.resolution = resolution

    def _fit_directions(self, data: Centred) -> Array:
        if self.penalty is None:
            solution = uncorrelated_directions(data)
        else:
            solution = penalized_directions(data, checked(self.penalty, data.H.shape[1]))
        return fix_signs(self._keep_leading(*solution))
