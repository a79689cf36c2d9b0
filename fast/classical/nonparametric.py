"""Fukunaga's nonparametric discriminant."""

import warnings
from typing import Any

import numpy as np

from fast.classical.advising import AdvisingProjection
from fast.classical.neighbours import local_factor
from fast.estimator.poor_fits import PoorFitWarning
from fast.estimator.validation import require_count, require_number
from fast.linalg.blas import Array, Indices, column_norms, product
from fast.linalg.householder import svd, triangle
from fast.linalg.rank import inverse_root, resolved
from fast.samples.centred import Centred
from fast.samples.interface import TOO_SMALL
from fast.samples.labelled import Labelled
from fast.solving.directions import fix_signs, settle_ties

NO_BOUNDARY = (
    "There is no local between-class scatter, as when every sample has n_neighbors copies and so "
    "no weight. Raise n_neighbors, or set alpha=0."
)
MOSTLY_COPIES = (
    "{copies} of the {samples} samples have only copies as their {neighbours} nearest neighbours, "
    "and so no weight. The others alone decide the directions. Raise n_neighbors, or set alpha=0."
)


class NonparametricLDA(AdvisingProjection):
    """Directions across the local boundaries between classes (Fukunaga's discriminant).

    It suits classes of several clusters, whose means say little, and can give more than
    n_classes - 1 directions. In the place of S_b it has S_n: the weighted mean of ``d d^T`` over
    all samples and all their other classes, where d leads from the sample to the mean of its
    nearest neighbours in that class. The directions solve ``S_n g = lambda (S_w + S_n) g``, and so
    are the eigenvectors of ``S_w^-1 S_n`` if S_w is nonsingular. With whole classes as neighbours
    and ``alpha=0``, the first rank(S_b) of them span Fisher's subspace. So do they for linearly
    independent samples, as with most wide data, whatever the options.

    Neighbours are found in the Mahalanobis distance of ``S_t^+``, so the features' units do not
    matter. The search takes time that grows with the square of the samples, unless the features
    are few. ``predict`` takes the nearest class mean: for classes of several clusters, follow
    ``transform`` by ``KNeighborsClassifier`` instead.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep, up to the rank of ``S_w + S_n``. None keeps
        n_classes - 1, or that rank if it is less.
    n_neighbors : int, default=5
        How many neighbours make a local mean. A smaller class gives all that it has. Samples whose
        distances agree to nine digits share the last places equally.
    alpha : float, default=2.0
        How much less the samples far from a boundary count. With a and b the distances to the last
        neighbour in the sample's own class and in the other, its weight is
        ``min(a, b)^alpha / (a^alpha + b^alpha)``. It is 1/2 if both are zero, or if the sample is
        alone in its class.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, with ``G^T (S_w + S_n) G = I`` (divisor n).
    eigenvalues_ : ndarray of shape (n_components_,)
        ``g^T S_n g`` for each direction g, falling, from 1 to 0.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    One class lies on both sides of the other along the first feature. Their means are equal.

    >>> X = [[x, height] for x in (-4, 0, 0, 4) for height in range(5)]
    >>> y = [x == 0 for x, _ in X]
    >>> NonparametricLDA(n_neighbors=2).fit(X, y).scalings_.round(2) + 0
    array([[0.31],
           [0.  ]])
    """

    def __init__(
        self,
        n_components: int | None = None,
        *,
        n_neighbors: int = 5,
        alpha: float = 2.0,
        resolution: Any = None,
    ) -> None:
        self.n_components = n_components
        self.n_neighbors = n_neighbors
        self.alpha = alpha
        self.resolution = resolution

    def _fit_directions(self, samples: Labelled) -> Array:
        require_count("n_neighbors", self.n_neighbors)
        require_number("alpha", self.alpha, may_be_zero=True)
        data, options = samples.centred(), (int(self.n_neighbors), float(self.alpha))
        self.xbar_, self.means_ = data.mean, data.class_means
        G, eigenvalues = _across_boundaries(data, samples.codes, *options)
        super()._check_components(len(eigenvalues), "the rank of S_w + S_n")
        count = self.n_components or len(self.classes_) - 1
        self.eigenvalues_ = eigenvalues[:count]
        return fix_signs(G[:, :count])

    def _check_components(self, limit: int, reason: str) -> None:
        """The number of classes sets no limit here."""
        require_count("n_components", self.n_components, may_be_none=True)


@np.errstate(over="ignore", under="ignore", invalid="ignore")
def _across_boundaries(
    data: Centred, codes: Indices, neighbours: int, alpha: float
) -> tuple[Array, Array]:
    """Solve the pencil in coordinates that whiten S_t, of which there are fewer than samples."""
    root, level, scales = np.sqrt(len(codes)), data.rounding_level, data.error_scales[:, None]
    basis = _finite(inverse_root(data.H, data.accuracy), root)
    if not basis.size:
        raise ValueError("X does not vary, so no direction separates the classes.")
    Z, noise = data.times(basis), level * column_norms(scales * basis).max() / root
    local, copies = local_factor(Z, codes, neighbours, alpha, noise)
    within = triangle(Z - product(data.C, product(data.C.T, Z)))

    U, s, V = svd(np.vstack([local, within]))
    G = product(basis, V)
    kept = resolved(s, level, column_norms(scales * G))
    if not (kept.any() and local.any()):
        raise ValueError(NO_BOUNDARY)
    if alpha and 2 * copies > len(Z):
        message = MOSTLY_COPIES.format(copies=copies, samples=len(Z), neighbours=neighbours)
        warnings.warn(message, PoorFitWarning, stacklevel=6)
    _, cosines, rotation = svd(U[: len(local), kept])
    G = _finite(product(G[:, kept] / s[kept], rotation), root)
    settle_ties(G, cosines, 2 * level * np.maximum(column_norms(scales * G), 1), level)
    return G * root, np.minimum(cosines, 1) ** 2


def _finite(G: Array, factor: float) -> Array:
    if not np.isfinite(column_norms(G) * factor).all():
        raise ValueError(TOO_SMALL)
    return G
