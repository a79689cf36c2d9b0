"""statsmodels' CanCorr. LDA is the canonical correlation of the features with the classes."""

from importlib import import_module
from typing import Any

import numpy as np


class CanCorr:
    WRAPS = "statsmodels.multivariate.cancorr:CanCorr"
    INSTALL = "pip install statsmodels"
    has_own_transform = False

    @staticmethod
    def version() -> str:
        import_module("statsmodels.multivariate.cancorr")
        return import_module("statsmodels").__version__

    def __init__(self, tolerance: float = 1e-8) -> None:
        self.tolerance = tolerance

    def fit(self, X: Any, y: Any) -> "CanCorr":
        library = import_module("statsmodels.multivariate.cancorr")
        # All indicators together would be collinear.
        indicators = np.asarray(y)[:, None] == np.unique(y)[1:]
        model = library.CanCorr(indicators.astype(float), X, self.tolerance)
        self.scalings_, self.eigenvalues_ = model.x_cancoef, model.cancorr**2
        return self

    def transform(self, X: Any) -> Any:
        return np.nan_to_num(X @ self.scalings_)
