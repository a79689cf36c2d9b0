"""Sparse uncorrelated linear discriminant analysis."""

import warnings
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from fast.estimator.poor_fits import PoorFitWarning, interpolation
from fast.estimator.projection import ScalableProjection, SelectsFeatures
from fast.estimator.validation import require, require_choice, require_count, require_number
from fast.linalg.blas import Array
from fast.samples.interface import Samples
from fast.samples.labelled import Labelled
from fast.solving.directions import eigenvectors, fix_signs, require_variation
from fast.solving.qr import TruncatedSVD
from fast.uncorrelated import rotation, sparsity


class SparseULDA(SelectsFeatures, ScalableProjection):
    """The ULDA solution of least l1 norm (Zhang and Chu 2013).

    It projects the training samples exactly as :class:`ULDA` does, and uses at most
    n_samples - 1 features for each direction. The l1 norm depends on the features' units, so
    put them on a common scale first. Where the features are linearly independent, as they usually
    are with more samples than features, there is only ULDA's own solution.

    Parameters
    ----------
    n_components : int or None, default=None
        How many leading directions to keep. None keeps all rank(S_b), at most n_classes - 1.
    rotate : bool, default=False
        Whether to search the rotations of the kept directions for a smaller l1 norm, which the
        paper leaves open. The result is still a ULDA solution, with the same distances between
        the training samples, and its norm is never larger. But its columns are no longer ULDA's
        own. The search is deterministic and local: a better rotation may exist. It solves the
        linear programs up to 25 times, needs the simplex solver, and has nothing to turn with
        two classes.
    solver : {"simplex", "bregman"}, default="simplex"
        ``"simplex"`` solves the linear program to rounding. ``"bregman"`` is the paper's
        accelerated linearized Bregman iteration, which is slower and approximate.
    mu : float or None, default=None
        The Bregman iteration's threshold, in the unit of ``scalings_``. A larger one comes nearer
        the least l1 norm, and takes longer. None chooses it from the data.
    tol : float, default=1e-5
        The Bregman iteration stops when ``||G.T S_t G - I||`` is sure to be within about 2 tol.
    max_iter : int, default=200_000
        After this many Bregman iterations, a ConvergenceWarning is given.
    resolution : float, array-like or str, default=None
        The step that X was rounded to earlier, or the type that it had. None goes by X's type.

    Attributes
    ----------
    scalings_ : ndarray of shape (n_features, n_components_)
        The directions, with exact zeros, in the order and with the signs of ULDA's, unless
        they were rotated.
    eigenvalues_ : ndarray of shape (n_components_,)
        The share of each direction's variance that lies between classes, falling.
    rotation_ : ndarray of shape (n_components_, n_components_) or None
        The orthogonal matrix that takes ULDA's training scores to these. None without ``rotate``.
    n_iter_ : int
        Bregman iterations, or the most passes over the features that a direction took.
    mu_ : float or None
        The threshold used; None for the simplex solver.
    n_components_, classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    On counts, several solutions often share the least norm. The simplex solver then takes the one
    that is least when each feature's cost is raised by a fixed share of its own, below 1e-6. That
    depends on the order of the features, and not on that of the samples.

    The paper gives no ``mu``. The default is twice the largest ``||g||^2 / max|g|`` over ULDA's
    directions g.

    Examples
    --------
    >>> X = [[1, 0, 5, 2], [2, 1, 5, 0], [0, 2, -5, 1]]
    >>> SparseULDA().fit(X, ["a", "a", "b"]).get_support()
    array([False, False,  True, False])
    """

    # For the pickles of releases without this option.
    rotate = False
    rotation_: Array | None = None

    def __init__(
        self,
        n_components: int | None = None,
        *,
        rotate: bool = False,
        solver: str = "simplex",
        mu: float | None = None,
        tol: float = 1e-5,
        max_iter: int = 200_000,
        resolution: Any = None,
    ) -> None:
        self.n_components = n_components
        self.rotate = rotate
        self.solver = solver
        self.mu = mu
        self.tol = tol
        self.max_iter = max_iter
        self.resolution = resolution

    def _fit(self, samples: Labelled) -> None:
        data = samples.in_place()
        self.xbar_, self.means_ = data.mean, data.class_means
        self.scalings_ = self._fit_directions(data)
        # It chooses among all features that vary, so those count, and not the chosen ones.
        offered = np.zeros((len(self.scalings_), 1))
        offered[data.varying] = 1
        if message := interpolation(self, samples, offered):
            message += " To select features, use SparseOptimalScoring."
            warnings.warn(message, PoorFitWarning, stacklevel=3)

    def _fit_directions(self, data: Samples) -> Array:
        self._check_solver()
        require_variation(data)
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            factors = TruncatedSVD(data.copied() if data.is_wide else data.condensed())
            solution = eigenvectors(data, factors.regression() if factors.rank else None)
        G = fix_signs(self._keep_leading(*solution))
        used = data.varying if factors.data.bands else factors.data.varying
        dense = G[used]
        self.mu_: float | None = None
        self.rotation_ = None
        if self.rotate:
            result = self._rotated(sparsity.Programs(factors), dense)
        elif self.solver == "simplex":
            result = sparsity.Programs(factors).solve(dense)
        else:
            self.mu_ = float(self.mu or sparsity.default_threshold(dense))
            tolerance = self.tol * data.shape[0] ** 0.5
            result = sparsity.by_bregman(factors, dense, self.mu_, tolerance, self.max_iter)
        if not result.converged:
            warnings.warn(
                f"The Bregman iteration did not converge in {self.max_iter} iterations. Raise "
                "max_iter or tol, lower mu, or use solver='simplex'.",
                ConvergenceWarning,
                stacklevel=3,
            )
        G[used], self.n_iter_ = result.G, result.iterations
        return G

    def _rotated(self, programs: sparsity.Programs, dense: Array) -> sparsity.Sparse:
        found, Z = rotation.search(programs, dense)
        shares = self.eigenvalues_ @ np.square(Z)
        # Shares that differ by rounding alone, as on wide data, keep their order.
        order = np.argsort(-(shares / shares.max()).round(12), kind="stable")
        self.eigenvalues_, self.rotation_ = shares[order], Z[:, order]
        return sparsity.Sparse(found.G[:, order], found.iterations)

    def _check_solver(self) -> None:
        require_choice("solver", self.solver, ("simplex", "bregman"))
        require(isinstance(self.rotate, bool | np.bool_), "rotate", "True or False", self.rotate)
        if self.rotate:
            require(self.solver == "simplex", "solver", "'simplex' with rotate=True", self.solver)
        if self.mu is not None:
            require_number("mu", self.mu)
        require_number("tol", self.tol)
        require_count("max_iter", self.max_iter)
