"""Warning of a fit that is right by its definition, and likely to predict poorly."""

import math
import warnings
from typing import Any

import numpy as np

from fast.linalg.blas import Array, Indices, column_norms
from fast.linalg.factors import norm
from fast.linalg.householder import right_singular
from fast.linalg.rank import as_divisors
from fast.samples.labelled import Labelled
from fast.samples.reading import dense
from fast.samples.slabs import gathered

FEWEST, MOST = 0.4, 1.5
"""The degrees of freedom a feature between which held-out accuracy collapses."""
LEAST_FEATURES = 5
"""Below this the data is a worked example."""
GLANCE = 128
"""The rows and the columns from which data of low rank is recognised."""


class PoorFitWarning(UserWarning):
    """The model is likely to predict poorly. The message says why, and what mends it."""


def warn(message: str | None) -> None:
    """Called by ``fit``, this points at the caller's line."""
    if message:
        warnings.warn(message, PoorFitWarning, stacklevel=3)


def interpolation(model: Any, samples: Labelled, G: Array) -> str | None:
    """Return the warning if the directions G, which nothing regularised, follow the noise."""
    rows = np.flatnonzero(samples.all_weights)
    classes = int(np.count_nonzero(np.bincount(samples.codes[rows])))
    freedom = len(rows) - classes
    # Constant features have no weight. Counting the others need not be paid for on most data.
    if freedom > MOST * len(G) or freedom < FEWEST * np.count_nonzero(G[:, :1]):
        return None
    features = np.flatnonzero(G.any(axis=1))
    if not is_about_square(samples.X, rows, features, freedom):
        return None
    return (
        f"X has {len(rows)} samples in {classes} classes, and {len(features)} features that vary. "
        f"With about as many samples as features, {type(model).__name__} fits the noise and "
        "predicts poorly. Use LDA(shrinkage='auto')."
    )


def is_about_square(
    X: Any, rows: Indices, features: Indices, freedom: int, most: float = MOST
) -> bool:
    """Whether a covariance of these features, with these degrees of freedom, is mostly noise."""
    if len(features) < LEAST_FEATURES or not FEWEST <= freedom / len(features) <= most:
        return False
    rows, features = (each[:: math.ceil(len(each) / GLANCE)] for each in (rows, features))
    block = dense(gathered(X[rows][:, features]))
    block = block[:, (block != block[0]).any(axis=0)]
    # Features that depend on a few others leave no room for noise.
    return bool(_rank(block) * MOST >= min(freedom, *block.shape))


def _rank(block: Any) -> int:
    eps = np.finfo(block.dtype if block.dtype.kind == "f" else np.float64).eps
    differences = block.astype(np.float64) - block[0]
    scaled = differences / as_divisors(column_norms(differences))
    return int(np.count_nonzero(right_singular(scaled)[0] > eps**0.75 * norm(scaled)))
