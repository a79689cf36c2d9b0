"""Principal components first, then discriminant analysis."""

from typing import Any

from fast.classical.principal import principal_directions
from fast.estimator.projection import BatchProjection
from fast.estimator.validation import require_count
from fast.linalg.blas import Array
from fast.samples.centred import Centred
from fast.solving.directions import fix_signs


class PCALDA(BatchProjection):
    """Discriminant directions in the span of the leading principal components (Ye 2005, section 2).

    Fewer principal components regularise more. With all of them this is :class:`fast.ULDA`.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all with a nonzero eigenvalue.
    n_principal : int or None, default=None
        How many principal components to keep. None keeps n_samples - n_classes, the most on which
        S_w can be nonsingular, but at least one and at most the rank of the centred X.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        Both stages as one matrix, with ``G^T S_t G = I`` (divisor n).
    eigenvalues_ : ndarray of shape (n_components_,)
        The share of each direction's variance that lies between classes, falling.
    n_principal_ : int
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    The features are not standardised. If the last component that is kept has the variance of the
    next, the data does not define the subspace: the estimator takes one, and the audit says
    undecided.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> PCALDA(n_principal=2).fit(*load_iris(return_X_y=True)).eigenvalues_.round(3)
    array([0.966, 0.102])
    """

    def __init__(
        self,
        n_components: int | None = None,
        *,
        n_principal: int | None = None,
        resolution: Any = None,
    ) -> None:
        self.n_components = n_components
        self.n_principal = n_principal
        self.resolution = resolution

    def _fit_directions(self, data: Centred) -> Array:
        require_count("n_principal", self.n_principal, may_be_none=True)
        G, shares, self.n_principal_ = principal_directions(data, self.n_principal)
        self._check_components(len(shares), "the rank of S_b within the principal components")
        return fix_signs(self._keep_leading(G, shares))
