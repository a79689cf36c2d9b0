"""The within-class deviations in one copy of X. A pass over wide data costs a tenth of its fit."""

import numpy as np

from fast.linalg.blas import Array
from fast.samples.labelled import Labelled
from fast.samples.moments import TOO_LARGE
from fast.samples.reading import require_finite


def deviations(samples: Labelled) -> tuple[Array, Array, list[Array]]:
    """Return the class means, a root of ``n S_w``, and its rows by class: one less than samples."""
    X, counts = samples.X, np.bincount(samples.codes)
    order, firsts = np.argsort(samples.codes, kind="stable"), counts.cumsum() - counts
    means = X[order[firsts]].astype(np.float64, order="C", copy=False)
    root = X[np.delete(order, firsts)].astype(np.float64, order="C", copy=False)
    classes = np.split(root, (counts - 1).cumsum()[:-1])
    for mean, rows in zip(means, classes, strict=True):
        # Measured from its first sample, a class has no offset, and constants are exactly zero.
        rows -= mean
        shift = rows.sum(axis=0) / (len(rows) + 1)
        mean += shift
        # About this centre, the other samples have the scatter of all.
        rows -= shift / (1 + (len(rows) + 1) ** -0.5)
    if not np.isfinite(means).all():
        require_finite(X)
        raise ValueError(TOO_LARGE)
    return means, root, classes
