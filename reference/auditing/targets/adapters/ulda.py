"""The ulda package, whose matrix applies to standardised features."""

from importlib import import_module
from typing import Any

import numpy as np


class UldaPackage:
    WRAPS = "ulda:ULDA"
    INSTALL = "pip install ulda"

    @staticmethod
    def version() -> str:
        return import_module("ulda").__version__

    def __init__(self, priors: Any = None, n_components: int | None = None) -> None:
        self.priors, self.n_components = priors, n_components

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {"priors": self.priors, "n_components": self.n_components}

    def set_params(self, **parameters: Any) -> "UldaPackage":
        vars(self).update(parameters)
        return self

    def fit(self, X: Any, y: Any) -> "UldaPackage":
        model = self._model = import_module("ulda").ULDA(**self.get_params()).fit(X, y)
        self.scalings_ = model.scalings_ / model.scaler_.scale_[:, None]
        self.classes_, self.priors_ = np.asarray(model.classes_), model.priors_
        return self

    def transform(self, X: Any) -> Any:
        return self._model.scaler_.transform(X) @ self._model.scalings_

    def predict(self, X: Any) -> Any:
        return self._model.predict(X)

    def predict_proba(self, X: Any) -> Any:
        return self._model.predict_proba(X)
