"""A projection whose ``predict`` says when another classifier would do better behind it."""

from typing import Any

from numpy.typing import ArrayLike, NDArray

from fast.estimator import inputs, nearest_means, poor_fits
from fast.estimator.projection import BatchProjection
from fast.samples.labelled import Labelled


class AdvisingProjection(BatchProjection):
    _interpolates = True
    _outdone: str | None = None

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Return each sample's class: the one whose mean is nearest in the reduced space.

        It warns if a vote of neighbours there does clearly better on the training samples.
        """
        predicted = super().predict(X)
        poor_fits.warn(self._outdone)
        return predicted

    def _fit(self, samples: Labelled) -> None:
        self.scalings_ = self._fit_directions(samples)
        Z = inputs.affine(samples.X, self.xbar_, self.scalings_)
        self._outdone = nearest_means.outdone(self, Z, samples.codes)
