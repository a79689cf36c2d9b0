"""Regularised orthogonal linear discriminant analysis."""

from typing import Any

from fast.estimator.projection import ScalableProjection
from fast.estimator.validation import require_number
from fast.linalg.blas import Array
from fast.samples.interface import Samples
from fast.solving.directions import fix_signs, orthonormalize
from fast.solving.ridge_rule import regularized_directions


class ROLDA(ScalableProjection):
    """OLDA with ``S_t + lambda I`` for S_t, and a rule for lambda (Wang 2012, Algorithm 5.4).

    The rule takes the largest lambda for which Wang's bound keeps the directions within
    ``epsilon`` of an OLDA solution. It needs no cross-validation.

    Parameters
    ----------
    epsilon : float, default=1e-2
        The distance allowed, in the Frobenius norm.
    regularization : float or None, default=None
        lambda itself, in place of the rule. S_t is divided by n, so Wang's lambda is n times this.
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        Orthonormal columns. The first j span j leading eigenvectors of ``(S_t + lambda I)^-1 S_b``.
    eigenvalues_ : ndarray of shape (n_components_,)
    regularization_ : float
        The lambda used. Where every lambda gives OLDA's span, the rule has no largest one; it
        then takes epsilon times the smallest nonzero eigenvalue of S_t.
    distance_bound_ : float
        The bound of Wang's Theorem 5.11 at that lambda, for all rank(S_b) directions. It is
        infinite if a given lambda is too large for the theorem.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    If S_t maps the span of the centred class means into itself, every lambda gives OLDA's span, and
    ``distance_bound_`` is 0. That includes all data with rank(S_t) = rank(S_b). On ill-conditioned
    data rounding can hide this, and lambda may then be very large. ``regularization_`` is 0 or
    infinite if the data's square leaves float64's range.

    The true distance never exceeds ``1 / (1 + sqrt(2))`` of the bound. It approaches that for two
    classes whose within-class scatter is nearly orthogonal to the difference of their means.
    ``properties/test_rolda_tightness.py`` has the argument.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> model = ROLDA(epsilon=0.1).fit(*load_iris(return_X_y=True))
    >>> round(model.regularization_, 5), model.distance_bound_
    (0.00069, 0.1)
    """

    def __init__(
        self,
        epsilon: float = 1e-2,
        regularization: float | None = None,
        n_components: int | None = None,
        *,
        resolution: Any = None,
    ) -> None:
        self.epsilon = epsilon
        self.regularization = regularization
        self.n_components = n_components
        self.resolution = resolution

    def _fit_directions(self, data: Samples) -> Array:
        require_number("epsilon", self.epsilon)
        if self.regularization is not None:
            require_number("regularization", self.regularization, may_be_zero=True)
        given = None if self.regularization is None else float(self.regularization)
        result = regularized_directions(data, float(self.epsilon), given)
        self.regularization_, self.distance_bound_ = result.regularization, result.distance_bound
        return fix_signs(orthonormalize(self._keep_leading(result.G, result.eigenvalues)))
