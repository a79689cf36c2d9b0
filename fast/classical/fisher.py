"""Fisher's discriminant, and its extension by the pseudo-inverse of S_w."""

from typing import Any

from fast.classical.cosine_sine import Angles, discriminant_angles
from fast.classical.within_range import within_range
from fast.estimator.projection import BatchProjection
from fast.estimator.validation import require_choice
from fast.linalg.blas import Array
from fast.samples.centred import Centred
from fast.solving.directions import NO_SEPARATION, fix_signs

UNBOUNDED = (
    "Fisher's ratio has no maximum: some direction separates classes and has no within-class "
    "scatter, as with more features than samples. ULDA keeps such directions, and "
    "PseudoInverseLDA drops them."
)
OUTSIDE_RANGE = (
    "The class means differ only in directions without within-class scatter, which the "
    "pseudo-inverse drops. ULDA and NullSpaceLDA keep them."
)


class FisherLDA(BatchProjection):
    """The directions that maximise between-class over within-class scatter (Perona 2000).

    Distances in the reduced space are Mahalanobis distances under S_w. Constant and dependent
    features are fine. Data on which the ratio has no maximum, as most wide data, is refused.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    solver : {"eigen", "whiten"}, default="eigen"
        Both give the same result. "eigen" solves ``S_b a = lambda S_w a`` (section 2.1) with
        S_b added to the right side, and is quicker. "whiten" takes an SVD of the deviations
        from the class means, and then maximises the between-class scatter (section 2.2).
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, with ``G^T S_w G = I`` (divisor n).
    eigenvalues_ : ndarray of shape (n_components_,)
        Fisher's ratio of each direction, falling.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> FisherLDA().fit(*load_iris(return_X_y=True)).eigenvalues_.round(2)
    array([32.19,  0.29])
    """

    def __init__(
        self, n_components: int | None = None, *, solver: str = "eigen", resolution: Any = None
    ) -> None:
        self.n_components = n_components
        self.solver = solver
        self.resolution = resolution

    def _fit_directions(self, data: Centred) -> Array:
        require_choice("solver", self.solver, ("eigen", "whiten"))
        angles = discriminant_angles(data) if self.solver == "eigen" else _by_whitening(data)
        if angles.null:
            raise ValueError(UNBOUNDED)
        return fix_signs(self._keep_leading(*angles.whitened()))


class PseudoInverseLDA(BatchProjection):
    """Fisher's discriminant in the range of S_w: the eigenvectors of ``S_w^+ S_b``.

    It equals :class:`FisherLDA` wherever that fits. Elsewhere it drops the directions without
    within-class scatter, which separate the training classes best. With ``S_t^+`` in the place of
    ``S_w^+`` the method is :class:`fast.ULDA`, which keeps them.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all with a nonzero eigenvalue.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, with ``G^T S_w G = I`` (divisor n).
    eigenvalues_ : ndarray of shape (n_components_,)
        Fisher's ratio of each direction, falling.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    The second feature alone separates the classes, and gets no weight:

    >>> PseudoInverseLDA().fit([[0, 0], [2, 0], [1, 5], [3, 5]], [0, 0, 1, 1]).scalings_.round(9)
    array([[1.],
           [0.]])
    """

    def _fit_directions(self, data: Centred) -> Array:
        found = within_range(data)
        if found.angles is None:
            raise ValueError(OUTSIDE_RANGE if found.is_partial else NO_SEPARATION)
        G, ratios = found.angles.whitened()
        self._check_components(len(ratios), "the rank of S_b within the range of S_w")
        return fix_signs(self._keep_leading(G, ratios))


def _by_whitening(data: Centred) -> Angles:
    found = within_range(data)
    if found.is_partial or found.angles is None:
        raise ValueError(UNBOUNDED if found.is_partial else NO_SEPARATION)
    return found.angles
