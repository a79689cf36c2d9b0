"""Seeded halves of a data set, and the methods fitted to them."""

from typing import Any

import numpy as np

from reference.arithmetic.float_types import Floats
from reference.command.reproduction.methods import METHODS, Labels
from reference.command.reproduction.sets import RealSet

SEED = 0
"""It was set before the first run. Trying others would make an agreement worthless."""


def halves(y: Labels, random: np.random.Generator) -> tuple[Labels, Labels]:
    """Return the first ``ceil(n_i / 2)`` samples of each shuffled class, and the others."""
    shuffled = np.argsort(random.random(len(y)))
    classes = [shuffled[y[shuffled] == label] for label in np.unique(y)]
    train, test = zip(*(np.array_split(members, 2) for members in classes), strict=True)
    return np.concatenate(train), np.concatenate(test)


class Split:
    """Split i of a set is the same for every method, and each method is fitted to it once."""

    def __init__(self, data: RealSet, number: int) -> None:
        self.data, self.number = data, number
        self.train, self.test = halves(data.y, np.random.default_rng([SEED, number]))
        self.y_train, self.y_test = data.y[self.train], data.y[self.test]
        self._models: dict[str, Any] = {}

    def samples(self, method: str) -> tuple[Floats, Floats]:
        X = self.data.rotated if METHODS[method].is_rotated else self.data.X
        return X[self.train], X[self.test]

    def model(self, method: str) -> Any:
        if method not in self._models:
            self._models[method] = METHODS[method].fitted(self.samples(method)[0], self.y_train)
        return self._models[method]

    def projected(self, method: str) -> tuple[Floats, Floats]:
        train, test = map(self.model(method).transform, self.samples(method))
        return train, test
