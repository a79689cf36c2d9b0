"""The real sets if LDA_DATA is set, and otherwise generated data of their shapes."""

import os
from functools import lru_cache

import numpy as np

from spec.published import SHAPES
from tests.datasets import normal, real_set


@lru_cache(maxsize=1)
def load(name):
    """Return a label for the table, X in float64, and y."""
    if not os.environ.get("LDA_DATA"):
        return f"{name} (generated)", *normal(*SHAPES[name])
    X, y = real_set(name)
    return name, X.astype(float), y


def load_text():
    """Return k1b, or generated data with its shape and its share of zeros."""
    label, X, y = load("k1b")
    if label != "k1b":
        X = X * (np.random.default_rng(0).random(X.shape) < 0.007)
    return label, X, y
