"""The smallest data on which no part of a theorem is empty. Each check takes milliseconds."""

import numpy as np

_X = np.random.RandomState(0).randint(-9, 10, (9, 6)).astype(float)
_Y = np.array([0, 1, 2, 0, 1, 2, 0, 1, 0])

NULL_VECTOR = np.array([1, 1, 0, 0, -1])
"""Of the data with a dependent feature."""

SMALL = {
    "small tall": (_X[:, :4], _Y),
    "small dependent": (np.column_stack([_X[:, :4], _X[:, 0] + _X[:, 1]]), _Y),
    "small wide": (_X[:5], _Y[:5]),
}
