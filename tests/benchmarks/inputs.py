"""The real sets if LDA_DATA is set, and otherwise generated data of their shapes."""

import os
from functools import lru_cache

import numpy as np

from tests.datasets import normal, real_set

SHAPES = {
    "brain": (42, 5597, 5),
    "colon": (62, 2000, 2),
    "leukemia": (72, 3571, 2),
    "prostate": (102, 6033, 2),
    "srbct": (63, 2308, 4),
    "orl32": (400, 1024, 40),
    "yale32": (165, 1024, 15),
    "yale64": (165, 4096, 15),
    "tr12": (313, 5804, 8),
    "tr23": (204, 5832, 6),
    "wap": (1560, 8460, 20),
    "k1b": (2340, 21839, 6),
}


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
