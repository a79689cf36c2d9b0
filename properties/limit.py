"""The Gaussian classifier with the covariance ``S_w + e S_t`` as e goes to 0, from ``reference``.

Along ULDA's directions S_t is 1 and S_w is 1 minus the eigenvalue, and the class means differ
along no others. So the limit can be read off ULDA's solution.
"""

from dataclasses import dataclass

import numpy as np
from mpmath import mp

import reference

DIGITS = 60
ZERO = 10.0 ** -(DIGITS - 10)


@dataclass(frozen=True)
class Coordinates:
    """The class means and the held-out samples in some of the directions."""

    means: np.ndarray
    points: np.ndarray

    @property
    def gaps(self):
        """The distances between the class means."""
        return _lengths(self.means[:, None] - self.means)

    @property
    def distances(self):
        """From each point to each class mean."""
        return _lengths(self.points[:, None] - self.means)

    @property
    def log_odds(self):
        """For each point, those of class i over class j under a unit covariance."""
        with mp.workdps(DIGITS):
            squares = np.square(self.points[:, None] - self.means).sum(axis=2)
            return (squares[:, None, :] - squares[:, :, None]).astype(float) / 2


def limit(data):
    """Return the coordinates without within-class scatter under S_t, and the others under S_w."""
    exact = reference.ulda(data.X, data.y, digits=DIGITS)
    with mp.workdps(DIGITS):
        X = np.frompyfunc(mp.mpf, 1, 1)(data.X)
        means = np.array([X[data.y == label].mean(axis=0) for label in exact.classes])
        variances = 1 - exact.eigenvalues
        is_null = (variances < ZERO).astype(bool)
        spreads = np.array([mp.sqrt(variance) for variance in variances[~is_null]])
        parts = exact.scalings[:, is_null], exact.scalings[:, ~is_null] / spreads
        return [Coordinates(means @ G, data.held_out @ G) for G in parts]


def _lengths(differences):
    lengths = np.linalg.norm(differences.astype(float), axis=-1)
    return np.where(lengths < np.sqrt(ZERO), 0, lengths)
