"""Kernel discriminant analysis."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from sklearn.base import ClassifierMixin, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags, check_array, check_random_state
from sklearn.utils.validation import check_is_fitted

from fast.estimator import inputs, nearest_means, poor_fits
from fast.estimator.projection import nearest_class, require_components
from fast.estimator.state import Estimator, all_or_nothing
from fast.estimator.validation import require, require_choice, require_count, require_number
from fast.kernel import advice, functions
from fast.kernel.features import FeatureMap
from fast.kernel.functions import Kernel
from fast.kernel.leave_one_out import LeaveOneOut
from fast.linalg.blas import EPS, Array, Indices, column_norms, product
from fast.linalg.memory import require_room
from fast.samples.interface import Samples
from fast.samples.labelled import Labelled
from fast.samples.resolution import EXACT
from fast.solving.directions import (
    NO_SEPARATION,
    fix_signs,
    require_variation,
    uncorrelated_directions,
)
from fast.solving.ridge_rule import regularized_directions

COPIES = 6
"""A fit holds up to this many arrays of samples x landmarks at a time."""


class KernelLDA(
    inputs.TakesSparse,
    ClassNamePrefixFeaturesOutMixin,
    ClassifierMixin,
    TransformerMixin,
    Estimator,
):
    """Discriminant analysis in a kernel's feature space, for classes with curved borders.

    There the directions G are the eigenvectors of ``(S_t + lambda I)^+ S_b`` with nonzero
    eigenvalues, scaled so that ``G.T (S_t + lambda I) G = I``, as in :class:`RLDA`. ``predict``
    takes the nearest projected class mean. With ``kernel="linear"`` and ``regularization=0`` it
    is :class:`ULDA`.

    Parameters
    ----------
    kernel : str or callable, default="rbf"
        A name or a callable as :func:`sklearn.metrics.pairwise.pairwise_kernels` takes it: a
        function of two samples, or a Gaussian process kernel. With ``"precomputed"``, X holds the
        kernel's values, with a column for each training sample.
    regularization : float, "auto" or None, default="auto"
        The ridge lambda >= 0; S_t is divided by n. ``"auto"`` tries up to 27 values, and takes the
        one with the least leave-one-out error in a regression of the classes on the features.
        None follows Wang's rule, as :class:`ROLDA` does. That stays close to no ridge at all, and
        so suits only classes that do not overlap.
    gamma : float or None, default=None
        As in scikit-learn, but None follows the unit of X. It is then one over the sum, over the
        features, of the variance (rbf), the standard deviation (laplacian), the variance over the
        mean (chi2), or the mean square (poly and sigmoid).
    degree : float, default=3
        Of the polynomial kernel.
    coef0 : float, default=1
        The constant of the polynomial and sigmoid kernels.
    kernel_params : dict or None, default=None
        Keyword arguments of a callable kernel.
    epsilon : float, default=1e-2
        For Wang's rule: how far an orthonormal basis of G may be from one without a ridge.
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    n_landmarks : int or None, default=None
        Nystroem's approximation: combine the directions from the differences of this many random
        samples, and fit them to all. Time and memory are then linear in the samples. None takes
        all samples, which is exact. The linear kernel needs no landmarks.
    random_state : int, RandomState or None, default=0
        Draws the landmarks that :class:`sklearn.kernel_approximation.Nystroem` would.

    Attributes
    ----------
    regularization_ : float
        The lambda used.
    gamma_ : float or None
        The gamma used. None for a kernel that has none.
    eigenvalues_ : ndarray of shape (n_components_,)
        Falling, in (0, 1].
    centroids_ : ndarray of shape (n_classes, n_components_)
        The projected class means. The largest entry of each column is positive, except with the
        linear kernel, which has ULDA's signs.
    landmarks_ : ndarray of shape (n_landmarks,)
        Their rows in the training data, rising. Empty for the linear kernel.
    n_components_, classes_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Warns
    -----
    PoorFitWarning
        If the kernel matrix is indefinite, nearly diagonal or nearly constant; if one feature
        decides the distances under the default gamma; if no ridge, or Wang's, follows the noise;
        or if ``"auto"`` finds nothing that predicts.

    Notes
    -----
    The model keeps a copy of its landmarks. Eigenvalues of their centred kernel matrix are left
    out if they are negative or at rounding level. That matrix squares the condition number, so a
    direction with less than about 1e-7 of the largest spread is lost. Only ``"linear"`` is free
    of this, since it works on X itself. For sparse X, the rbf kernel loses as many digits as
    gamma times the squared distance of a sample from the median has.

    Examples
    --------
    >>> from sklearn.datasets import make_circles
    >>> X, y = make_circles(200, noise=0.1, factor=0.4, random_state=0)
    >>> KernelLDA().fit(X[:100], y[:100]).score(X[100:], y[100:])
    1.0
    """

    classes_: NDArray[Any]
    _outdone: str | None = None

    def __init__(
        self,
        kernel: Any = "rbf",
        regularization: float | str | None = "auto",
        *,
        gamma: float | None = None,
        degree: float = 3,
        coef0: float = 1,
        kernel_params: Mapping[str, Any] | None = None,
        epsilon: float = 1e-2,
        n_components: int | None = None,
        n_landmarks: int | None = None,
        random_state: Any = 0,
    ) -> None:
        self.kernel = kernel
        self.regularization = regularization
        self.gamma = gamma
        self.degree = degree
        self.coef0 = coef0
        self.kernel_params = kernel_params
        self.epsilon = epsilon
        self.n_components = n_components
        self.n_landmarks = n_landmarks
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Find the discriminant directions. If this raises, the model stays as it was.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n_samples, n_features)
            For a precomputed kernel, of shape (n_samples, n_samples) and symmetric.
        y : array-like of shape (n_samples,)
            Class labels of any type.

        Returns
        -------
        self
        """
        with all_or_nothing(self):
            self._check_options()
            samples = inputs.labelled(self, X, y)
            most = len(self.classes_) - 1
            require_components(self.n_components, most, "the number of classes minus one")
            fit = self._fit_linear if self._is("linear") else self._fit_kernel
            for doubt in fit(samples):
                poor_fits.warn(doubt)
            self.n_components_ = len(self.eigenvalues_)
        return self

    def transform(self, X: ArrayLike) -> Array:
        """Return the projections, of shape (n_samples, n_components_), in float64."""
        return self._project(X)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Return each sample's class: the one whose mean is nearest in the reduced space.

        It warns if a vote of neighbours there does clearly better on the training samples.
        """
        Z = self._project(X)
        poor_fits.warn(self._outdone)
        unit = np.abs(self.centroids_).max() or 1.0  # Under a huge ridge the squares underflow.
        return nearest_class(self.classes_, self.centroids_ / unit, Z / unit)

    def _project(self, X: ArrayLike) -> Array:
        check_is_fitted(self, "centroids_")
        if self._is("precomputed"):  # scikit-learn's protocol names a NaN before a wrong width.
            check_array(X, accept_sparse="csr")
        samples = _by_rows(inputs.local(self, inputs.read(self, X, reset=False)))

        def affine(values: Any) -> Array:
            return inputs.affine(values, self._centre, self._weights) - self._offset

        if self._kernel is None:
            return affine(samples)
        return self._kernel.mapped(samples, affine, self.n_components_)

    def _fit_linear(self, samples: Labelled) -> list[str | None]:
        """The samples are their own features, so no Gram matrix need cost half the digits."""
        data = samples.in_place()
        require_variation(data)
        is_chosen = self.regularization == "auto"
        G = self._solve(data, LeaveOneOut.of(data).best()[0] if is_chosen else self.regularization)
        self._kernel: Kernel | None = None
        self.gamma_: float | None = None
        self.landmarks_: Indices = np.zeros(0, np.intp)
        self._centre, self._weights, self._offset = data.mean, G, np.zeros(G.shape[1])
        self.centroids_ = product(data.class_means - data.mean, G)
        self._outdone = nearest_means.outdone(self, data.times(G), samples.codes)
        return [] if self.regularization else [poor_fits.interpolation(self, samples, G)]

    def _fit_kernel(self, samples: Labelled) -> list[str | None]:
        X = _by_rows(inputs.local(self, samples.X))
        self.landmarks_, (self.gamma_, doubt) = self._draw(X.shape), self._gamma(samples)
        named = {"gamma": self.gamma_, "degree": self.degree, "coef0": self.coef0}
        parameters = dict(self.kernel_params or {}) if callable(self.kernel) else named
        self._kernel = Kernel.at(X, self.landmarks_, self.kernel, parameters)
        is_rounded = self._kernel.is_precomputed and X.dtype.kind == "f"
        features = FeatureMap.of(self._kernel, X, np.finfo(X.dtype).eps if is_rounded else EPS)

        data = Labelled(features.coordinates(X), samples.codes, None, EXACT).in_place()
        rank = features.between_rank(data)
        if not rank:
            raise ValueError(NO_SEPARATION)
        G, poor = self._solve_judged(data, features, rank)
        centroids = product(data.class_means - data.mean, G)
        self.centroids_ = fix_signs(centroids)
        G *= np.where((self.centroids_ == centroids).all(axis=0), 1, -1)
        self._centre, self._weights = features.centre, product(features.basis, G)
        self._offset = data.mean @ G
        self._outdone = nearest_means.outdone(self, data.times(G), samples.codes)
        return [doubt, *features.doubts, poor]

    def _solve_judged(
        self, data: Samples, features: FeatureMap, rank: int
    ) -> tuple[Array, str | None]:
        """Return the directions, and the warning if leave-one-out finds them poor."""
        if self.regularization == "auto":
            ridge, least = features.leave_one_out(data).best()
            return self._solve(data, ridge, rank), advice.nothing_learnt(least)
        G = self._solve(data, self.regularization, rank)
        if self.regularization:
            return G, None
        search = features.leave_one_out(data)
        error = search.errors(np.array([self.regularization_]))[0]
        return G, advice.too_little_ridge(error, search.best()[1])

    def _solve(self, data: Samples, ridge: Any, rank: int | None = None) -> Array:
        """Return the directions in the features, and store their eigenvalues and the ridge."""
        if ridge == 0:
            (G, eigenvalues), self.regularization_ = uncorrelated_directions(data), 0.0
        else:
            given = None if ridge is None else float(ridge)
            found = regularized_directions(data, float(self.epsilon), given)
            G, eigenvalues, self.regularization_ = found.G, found.eigenvalues, found.regularization
            spreads = column_norms(data.times(G)) / np.sqrt(data.shape[0])
            G = G / np.hypot(spreads, np.sqrt(self.regularization_) * column_norms(G))
        rank = len(eigenvalues[:rank])
        require_components(self.n_components, rank, "the rank of the between-class scatter")
        self.eigenvalues_ = eigenvalues[: self.n_components or rank]
        return fix_signs(G[:, : len(self.eigenvalues_)])

    def _draw(self, shape: tuple[int, int]) -> Indices:
        """Return the landmarks, if there is room for them."""
        n = shape[0]
        if self._is("precomputed") and n != shape[1]:
            raise ValueError(
                f"A precomputed kernel must be square, with a row and a column for each training "
                f"sample. X is {n} x {shape[1]}."
            )
        size = min(self.n_landmarks or n, n)
        mend = f"Set n_landmarks below {size:,}: the memory is proportional to it."
        require_room(
            shape, f"the room for {COPIES} copies of its kernel matrix", (n, COPIES * size), mend
        )
        if size == n:
            return np.arange(n)
        return np.sort(check_random_state(self.random_state).permutation(n)[:size])

    def _gamma(self, samples: Labelled) -> tuple[float | None, str | None]:
        """Return gamma, and the warning if its default cannot suit all features."""
        if not self._is(*functions.WITH_GAMMA):
            return None, None
        if self.gamma is not None:
            return float(self.gamma), None
        require_variation(data := samples.in_place())
        doubt = advice.one_feature_decides(data) if self._is(*functions.BY_DISTANCE) else None
        return functions.default_gamma(self.kernel, data), doubt

    def _check_options(self) -> None:
        given = self.kernel_params
        if callable(self.kernel):
            require(given is None or isinstance(given, Mapping), "kernel_params", "a dict", given)
        else:
            require_choice("kernel, unless it is a callable,", self.kernel, functions.NAMES)
            require(not given, "kernel_params", "None unless the kernel is a callable", given)
        ridge = self.regularization
        if isinstance(ridge, str):
            require(ridge == "auto", "regularization", "a number, 'auto' or None", ridge)
        elif ridge is not None:
            require_number("regularization", ridge, may_be_zero=True)
        if self.gamma is not None:
            require_number("gamma", self.gamma)
        require_number("epsilon", self.epsilon)
        require_number("degree", self.degree)
        require(self.degree >= 1, "degree", "at least 1", self.degree)
        is_finite = isinstance(self.coef0, Real) and abs(self.coef0) < np.inf
        require(is_finite, "coef0", "a finite number", self.coef0)
        require_count("n_landmarks", self.n_landmarks, may_be_none=True)
        require(self.n_landmarks != 1, "n_landmarks", "at least 2", self.n_landmarks)

    def _is(self, *names: str) -> bool:
        return isinstance(self.kernel, str) and self.kernel in names

    @property
    def _n_features_out(self) -> int:
        return self.n_components_

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self._is("precomputed")
        tags.input_tags.positive_only = self._is("chi2", "additive_chi2")
        tags.input_tags.sparse = not tags.input_tags.positive_only
        return tags


def _by_rows(X: Any) -> Any:
    return sparse.csr_array(X) if sparse.issparse(X) else X
