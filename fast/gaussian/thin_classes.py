"""Finding a class whose samples are too few, or too alike, for a covariance of its own."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fast.estimator.poor_fits import is_about_square
from fast.linalg.blas import Array
from fast.linalg.rank import inverse_root
from fast.samples.labelled import Labelled
from fast.samples.moments import Moments

MOST = 1.2
"""Up to these degrees of freedom a feature, one thin class spoils QDA."""
MEND = "Set shrinkage='auto' or reg_param, or use LDA."


def thin_class(
    classes: Sequence[Moments], span: Array | None, samples: Labelled, labels: list[Any]
) -> str | None:
    """Return the warning for QDA. ``span`` is that of all samples, if a class is singular."""
    directions = 0 if span is None else span.shape[1]
    for each in classes if directions else ():
        if (rank := inverse_root(each.root, each.accuracy()).shape[1]) < directions:
            return (
                f"Class {labels[each.codes[0]]!r} varies in only {rank} of the {directions} "
                "directions in which the samples do. QDA gives it a tiny spread in the others, "
                f"and that rule decides the predictions. {MEND}"
            )
    smallest = min(classes, key=lambda each: each.samples)
    code, features = smallest.codes[0], np.flatnonzero(smallest.root.any(axis=0))
    rows = np.flatnonzero((samples.codes == code) & (samples.all_weights > 0))
    if not is_about_square(samples, rows, features, len(rows) - 1, MOST):
        return None
    return (
        f"Class {labels[code]!r} has {len(rows)} samples, and {len(features)} features that vary. "
        f"With about as many samples as features, QDA fits the noise and predicts poorly. {MEND}"
    )
