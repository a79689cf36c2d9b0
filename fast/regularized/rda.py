"""Regularised discriminant analysis."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fast.estimator.inputs import affine
from fast.linalg.blas import Array
from fast.regularized import quadratic, selection
from fast.regularized.scoring import ScoringClassifier
from fast.regularized.span import Span
from fast.samples.interface import Samples
from fast.samples.labelled import Labelled

DEFAULT_TAUS = (0.0, 0.25, 0.5, 0.75, 1.0)


class RDA(ScoringClassifier):
    """A quadratic classifier with shrunken class covariances (Wang 2012, section 4.3).

    Class i has the covariance ``C_i = beta (tau S_i + (1 - tau) S_t) + (1 - beta) I``, and scores
    ``-((x - c_i).T C_i^-1 (x - c_i) + log det C_i) / 2``. The rule has no priors.

    Parameters
    ----------
    beta : float, sequence of floats or None, default=None
        The weight of the data against the identity, in [0, 1), or candidates for it. None tries
        ``1 / (1 + mu)`` for each default ridge mu of :class:`RLDA`.
    tau : float, sequence of floats or None, default=None
        The weight of a class's own covariance against S_t, in [0, 1], or candidates for it. None
        tries 0, 0.25, 0.5, 0.75 and 1.
    cv : int, splitter or list of (train, test) indices, default=5
        The folds on which several pairs are compared. The first of the most accurate wins, with
        tau changing fastest.

    Attributes
    ----------
    beta_, tau_ : float
        The weights in use.
    cv_results_ : dict of ndarrays
        ``"beta"``, ``"tau"`` and ``"mean_test_score"`` by candidate. Empty if there was only one.
    classes_, means_, xbar_, n_features_in_, feature_names_in_
        As in :class:`fast.ULDA`.

    Notes
    -----
    With ``tau=0`` the rule is that of :class:`RLDA` with ``mu = (1 - beta) / beta``, and as tau and
    beta approach 1 it becomes QDA. ``decision_function`` gives the scores up to a term that all
    classes share; for two classes, the second minus the first. A class's probability is
    proportional to the exponential of its score.

    Examples
    --------
    Both classes have the mean 0, and only their spreads differ.

    >>> model = RDA(beta=0.9, tau=1).fit([[-1], [1], [-9], [9]], ["near", "near", "far", "far"])
    >>> model.predict([[0.5], [-6]]).tolist()
    ['near', 'far']
    """

    def __init__(
        self, beta: ArrayLike | None = None, tau: ArrayLike | None = None, *, cv: Any = 5
    ) -> None:
        self.beta = beta
        self.tau = tau
        self.cv = cv

    def _fit(self, samples: Labelled, data: Samples) -> None:
        given = DEFAULT_TAUS if self.tau is None else self.tau
        taus = selection.candidates("tau", given, lambda t: (t >= 0) & (t <= 1), "from 0 to 1")
        betas = selection.weights("beta", self.beta, data)
        betas, taus = np.repeat(betas, len(taus)), np.tile(taus, len(betas))
        span, rounding = Span(data), data.rounding_level
        best, self.cv_results_ = selection.choose(
            {"beta": betas, "tau": taus},
            self.cv,
            samples,
            lambda fold: quadratic.predict_fold(span.coordinates, fold, betas, taus, rounding),
        )
        self.beta_, self.tau_ = float(betas[best]), float(taus[best])
        scatter = quadratic.ClassScatter(span.coordinates, samples.codes, rounding)
        self._axes = span.expand(scatter.axes)
        self._rule = scatter.rule(self.beta_, self.tau_)

    def _scores(self, X: Any) -> Array:
        return quadratic.scores(self._rule, affine(X, self.xbar_, self._axes))
