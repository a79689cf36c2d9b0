"""Discriminant analysis as an elastic-net regression of class scores."""

import warnings
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import enet_path

from fast.estimator.validation import require_number
from fast.linalg.blas import EPS, Array, column_norms, product
from fast.linalg.householder import triangle
from fast.linalg.rank import as_divisors
from fast.regularized.sparse_directions import (
    Direction,
    SparseProjection,
    as_columns,
    one_by_one,
    violations,
)
from fast.samples.centred import Centred

SWEEPS = 50
"""Of coordinate descent, before the class scores move again."""
NEWCOMERS = 20
"""A step takes in this many more features, or as many as it has if that is more."""


class SparseOptimalScoring(SparseProjection):
    """Sparse discriminant analysis (Clemmensen, Hastie, Witten and Ersboll's SDA, or SLDA).

    Z holds the features at mean 0 and variance 1. Each direction gives every class a score, so
    that the samples' scores y have mean 0 and variance 1 and are uncorrelated with the earlier
    ones. y and the weights b are a stationary point of
    ``||y - Z b||^2 / (2 n) + penalty ||b||_1 + ridge ||b||^2 / 2``. As in the authors' R package
    sparseLDA, the two are improved in turns. Here the start is not random: it is the best y for
    the ridge alone. The problem is not convex, so a better pair may exist.

    The authors classify by LDA on the projected samples. ``predict`` takes the nearest class mean
    instead; put :class:`LDA` after this in a pipeline for their rule.

    Parameters
    ----------
    alpha : float, default=0.05
        Each direction's penalty, as a share of the least one that would remove every feature. It
        is in [0, 1), so some feature always stays. A larger one keeps fewer.
    ridge : float, default=0.05
        The weight of the quadratic penalty, at least 0. It lets correlated features enter
        together. With both penalties near 0, the iteration is slow on wide data.
    n_components : int or None, default=None
        How many directions to find. None finds all rank(S_b), at most n_classes - 1.
    tol : float, default=1e-6
        The iteration stops when the optimality conditions hold to tol times that least penalty.
    max_iter : int, default=10_000
        After this many turns for one direction, a ConvergenceWarning is given.

    Attributes
    ----------
    loadings_ : ndarray of shape (n_features, n_components_)
        The b, with exact zeros.
    scalings_ : ndarray of shape (n_features, n_components_)
        The same directions for X as it is. Each is divided by ``sqrt(r (1 - r))``, where r is
        ``y.T Z b / n``. Without a penalty, that gives it variance 1 within the classes.
    penalties_ : ndarray of shape (n_components_,)
        Each direction's weight of the l1 norm.
    n_iter_ : int
        The most turns that a direction took.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> X, y = load_wine(return_X_y=True)
    >>> SparseOptimalScoring(0.5).fit(X, y).get_support(indices=True)
    array([ 0,  6,  9, 10, 11, 12])
    """

    def __init__(
        self,
        alpha: float = 0.05,
        ridge: float = 0.05,
        *,
        n_components: int | None = None,
        tol: float = 1e-6,
        max_iter: int = 10_000,
    ) -> None:
        self.alpha = alpha
        self.ridge = ridge
        self.n_components = n_components
        self.tol = tol
        self.max_iter = max_iter

    def _fit_directions(self, data: Centred) -> Array:
        require_number("alpha", self.alpha, may_be_zero=True, below=1)
        require_number("ridge", self.ridge, may_be_zero=True)
        rank = self._between_rank(data)
        regression = _Regression(data, float(self.ridge))
        found = one_by_one(
            regression.B,
            self.n_components or rank,
            lambda left: regression.direction(left, float(self.alpha), self.tol, self.max_iter),
        )
        self.penalties_ = np.array([each.penalty for each in found])
        # The class means of the earlier directions come out of each one's, as they do in a QR.
        fits = abs(triangle(product(regression.B, as_columns(found))).diagonal())
        lengths = np.sqrt(fits * np.maximum(1 - fits, np.sqrt(EPS)))
        return self._adopt(found, as_divisors(data.spreads) / np.sqrt(len(data.H)), lengths)


class _Regression:
    """The scores ``C t`` against the features Z at unit length, in the basis of Z's SVD.

    That leaves tall data no more rows than features.
    """

    def __init__(self, data: Centred, ridge: float) -> None:
        divisors = as_divisors(data.spreads)
        Z = data.H / divisors
        U, s, Vt = np.linalg.svd(Z, full_matrices=False)
        self.B, self.ridge = product(data.C.T, Z), ridge
        self.level = data.rounding_level
        self.Z, self.C = np.asfortranarray(product(U.T, Z)), product(U.T, data.C)
        kept = data.accuracy.mapped(lambda units: units / divisors).resolves(s, Vt.T) | (ridge > 0)
        self.dense = product(Vt[kept].T, self.C[kept] * (s[kept] / (s[kept] ** 2 + ridge))[:, None])
        """The weights for each contrast, without the l1 penalty."""
        self.dense[data.spreads == 0] = 0

    def direction(self, left: Array, alpha: float, tol: float, max_iter: int) -> Direction:
        """Improve b and t in turns. t moves on with momentum for as long as the loss falls."""
        B, C, dense = product(left.T, self.B), product(self.C, left), product(self.dense, left)
        largest = column_norms(B).max()
        penalty = alpha * largest
        t = _start(B, dense, penalty)
        b = dense @ t
        if alpha:
            b = self._improved(self._best_feature(t @ B, penalty), C @ t, penalty, 0)
        run, step = 0, 1
        while True:
            before, t = t, B @ b / np.linalg.norm(B @ b)
            # A weak direction's conditions cannot hold more closely than the data is rounded.
            residual = (self._violations(b, t @ B, penalty).max() - self.level) / largest
            if residual <= tol or step == max_iter or not alpha:
                return Direction(b, penalty, step, float(residual))
            ahead = t + (t - before) * run / (run + 3)
            y = C @ ahead / np.linalg.norm(ahead)
            trial = self._improved(b, y, penalty, residual * largest / 100)
            if run and self._loss(trial, B, penalty) > self._loss(b, B, penalty):
                run = 0
            else:
                b, run = trial, run + 1
            step += 1

    def _best_feature(self, correlations: Array, penalty: float) -> Array:
        """Return the best b with one entry. It beats zero, so a falling loss never ends there."""
        b, best = np.zeros(len(correlations)), abs(correlations).argmax()
        b[best] = correlations[best] * max(1 - penalty / abs(correlations[best]), EPS)
        return b / (1 + self.ridge)

    def _loss(self, b: Array, B: Array, penalty: float) -> float:
        """At the best t, and less 1 / 2."""
        fitted = self.Z @ b
        squares = fitted @ fitted + self.ridge * (b @ b)
        return float(squares / 2 + penalty * abs(b).sum() - np.linalg.norm(B @ b))

    def _violations(self, b: Array, correlations: Array, penalty: float) -> Array:
        return violations(correlations - self.Z @ b @ self.Z - self.ridge * b, b, penalty)

    def _improved(self, b: Array, y: Array, penalty: float, accuracy: float) -> Array:
        """Run the elastic net on the features in use, and on those that most want to enter."""
        errors = self._violations(b, y @ self.Z, penalty)
        used, waiting = np.flatnonzero(b), np.flatnonzero((b == 0) & (errors > 0))
        waiting = waiting[np.argsort(-errors[waiting], kind="stable")[: max(NEWCOMERS, len(used))]]
        features, total = np.union1d(used, waiting), penalty + self.ridge
        options: dict[str, Any] = {"max_iter": SWEEPS, "tol": accuracy**2}
        with warnings.catch_warnings():
            # The optimality conditions of the whole problem say when it has converged.
            warnings.simplefilter("ignore", ConvergenceWarning)
            path = enet_path(
                np.asfortranarray(self.Z[:, features]),
                y,
                l1_ratio=penalty / total,
                alphas=np.array([total / len(y)]),
                precompute=False,
                coef_init=b[features],
                check_input=False,
                **options,
            )[1]
        improved = np.zeros(len(b))
        improved[features] = path[:, 0]
        return improved if improved.any() else b


def _start(B: Array, dense: Array, penalty: float) -> Array:
    """Return the best t for the ridge alone or, if b = 0 for that, the best for one feature."""
    t = np.linalg.eigh(product(B, dense))[1][:, -1]
    if abs(t @ B).max() > penalty:
        return t
    strongest = B[:, column_norms(B).argmax()]
    return strongest / np.linalg.norm(strongest)
