"""Discriminant analysis in which some pairs of classes matter more than others."""

from typing import Any

import numpy as np

from fast.classical.advising import AdvisingProjection
from fast.classical.costs import cost_matrix, pair_factor
from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.householder import svd
from fast.samples.centred import Centred
from fast.samples.interface import class_contrasts
from fast.samples.labelled import Labelled
from fast.solving.directions import fix_signs, settle_ties, uncorrelated_directions


class PairCostLDA(AdvisingProjection):
    """Discriminant directions that first keep apart the classes which are costly to confuse.

    The between-class scatter is a sum over pairs of classes, and here each pair has a cost:
    ``S_c = sum over i < j of c_ij p_i p_j (m_i - m_j) (m_i - m_j)^T``, for the class shares p and
    means m. The directions are the leading eigenvectors of ``S_t^+ S_c``. With equal costs they
    are those of :class:`ULDA`, which are Fisher's. The STAT 441/841 notes name the idea
    generalized LDA, and give no formula.

    The costs decide what is lost when directions are left out, so set ``n_components``. All
    directions together are a rotation of ULDA's, and predict as those do. To favour a class in
    the predictions, use the ``priors`` of :class:`LDA`.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    costs : dict, data frame, array-like of shape (n_classes, n_classes) or None, default=None
        Finite and non-negative. A dict maps pairs of labels to their cost, and other pairs cost
        1. A pandas data frame is read by its labels, and may have further classes. An array is in
        the order of ``classes_``, which is sorted. A pair has the mean of its two entries, and
        the diagonal is ignored. None gives every pair the cost 1.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, with ``G^T S_t G = I`` (divisor n).
    eigenvalues_ : ndarray of shape (n_components_,)
        ``g^T S_c g`` for each direction g, falling.
    costs_ : ndarray of shape (n_classes, n_classes)
        The costs in use, in the order of ``classes_``.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> X, y = load_wine(return_X_y=True)
    >>> for costs in None, {(0, 1): 20}:
    ...     model = PairCostLDA(1, costs=costs).fit(X, y)
    ...     first, second, _ = model.transform(model.means_)[:, 0]
    ...     print(f"{abs(first - second):.2f}")
    1.06
    2.14
    """

    def __init__(
        self, n_components: int | None = None, *, costs: Any = None, resolution: Any = None
    ) -> None:
        self.n_components = n_components
        self.costs = costs
        self.resolution = resolution

    def _fit_directions(self, samples: Labelled) -> Array:
        self.costs_ = cost_matrix(self.costs, self.classes_)
        data, counts = samples.centred(), np.bincount(samples.codes)
        self.xbar_, self.means_ = data.mean, data.class_means
        return fix_signs(self._keep_leading(*_costliest_first(data, counts, self.costs_)))


def _costliest_first(data: Centred, counts: Indices, costs: Array) -> tuple[Array, Array]:
    """The range of S_c lies in that of S_b, so its directions are a rotation of ULDA's."""
    G, _ = uncorrelated_directions(data)
    centroids = product(class_contrasts(counts), product(data.C.T, data.times(G)))
    shares, highest = counts / counts.sum(), costs.max()
    factor = pair_factor(costs / highest * np.outer(shares, shares))
    _, roots, V = svd(product(factor, centroids))
    G = product(G, V)
    noise = column_norms(data.error_scales[:, None] * (G / np.sqrt(counts.sum())))
    settle_ties(G, roots, 2 * data.rounding_level * noise, data.rounding_level)
    return G, highest * roots**2
