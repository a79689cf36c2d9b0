"""Implementations that give a projection matrix and nothing else."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.trials.measurement import NoAnswer, NotApplicable, Refused
from reference.trials.trial import real_array

ONLY_A_MATRIX = "only a projection matrix was given"


class FromFunction:
    """A function from X and y to G, with the methods that checks call."""

    IN_A_SCRIPT = """import numpy as np


class FromFunction:
    has_own_transform = False

    def __init__(self, function, /, **options):
        self.function, self.options = function, options

    def get_params(self):
        return self.options

    def set_params(self, **options):
        self.options.update(options)

    def fit(self, X, y):
        G = np.asarray(self.function(X, y, **self.options))
        self.scalings_ = G[:, None] if G.ndim == 1 else G
        assert self.scalings_.shape[:-1] == X.shape[1:], f"G has the shape {G.shape}"

    def transform(self, X):
        return X @ self.scalings_"""

    has_own_transform = False

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def get_params(self) -> dict[str, Any]:
        """Return the function's parameters after X and y."""
        listed = list(inspect.signature(self._function).parameters.values())[2:]
        return {each.name: each.default for each in listed if each.default is not each.empty}

    def set_params(self, **options: Any) -> None:
        self._function = partial(self._function, **options)

    def fit(self, X: Floats, y: NDArray[Any]) -> Self:
        features, G = X.shape[1], self._function(X, y)
        is_one_direction = getattr(G, "shape", None) == (features,)
        G = np.asarray(G)[:, None] if is_one_direction else G
        self.scalings_ = real_array("G", G, (features, None))
        return self

    def transform(self, X: Floats) -> Floats:
        # This product is ours, so its overflow must not count against the function.
        return np.nan_to_num(X @ self.scalings_)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name.endswith("_"):
            raise AttributeError(name)
        raise NotApplicable(f"{ONLY_A_MATRIX}, and no {name}")


class Computed(FromFunction):
    """A result that was computed elsewhere, and so stands for one data set alone."""

    def __init__(
        self,
        X: Floats,
        y: NDArray[Any],
        outcome: Floats | Refused | NoAnswer,
        eigenvalues: Floats | None = None,
    ) -> None:
        def recall(other_X: Floats, other_y: NDArray[Any]) -> Floats:
            if not (
                np.array_equal(X.astype(other_X.dtype), other_X) and np.array_equal(y, other_y)
            ):
                raise NotApplicable(f"{ONLY_A_MATRIX}, so there is no second fit")
            if isinstance(outcome, Exception):
                raise outcome
            return outcome

        super().__init__(recall)
        self.eigenvalues_ = eigenvalues
