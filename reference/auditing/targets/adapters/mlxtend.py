"""mlxtend's LinearDiscriminantAnalysis."""

from importlib import import_module
from typing import Any

import numpy as np


class Mlxtend:
    WRAPS = "mlxtend.feature_extraction:LinearDiscriminantAnalysis"
    INSTALL = "pip install mlxtend"

    @staticmethod
    def version() -> str:
        import_module("mlxtend.feature_extraction")
        return import_module("mlxtend").__version__

    def __init__(self, n_discriminants: int | None = None) -> None:
        self.n_discriminants = n_discriminants

    def fit(self, X: Any, y: Any) -> "Mlxtend":
        from mlxtend.feature_extraction import LinearDiscriminantAnalysis

        # It needs the labels 0 to k - 1, and keeps every feature unless it is told a number.
        classes, codes = np.unique(y, return_inverse=True)
        self._model = LinearDiscriminantAnalysis(self.n_discriminants or len(classes) - 1)
        self._model.fit(X, codes)
        self.scalings_ = self._model.w_
        self.eigenvalues_ = self._model.e_vals_[: self.scalings_.shape[1]]
        return self

    def transform(self, X: Any) -> Any:
        return self._model.transform(X)
