"""Drawing far classes in, while LDA finds the span of its directions.

A far class dwarfs the within-class scatter in S_t, and would cost the square of its distance. The
span depends only on the span of the class means' offsets, so these may be shortened.
"""

import numpy as np

from fast.linalg.blas import Array, column_norms, product
from fast.linalg.householder import svd
from fast.linalg.rank import as_divisors

FAR = 2.0**8
"""From this many spreads on, eps times the square of a class's distance is too much to lose."""
CLEARANCE = 2.0**13
"""What is left of an offset stays this far above the rounding errors."""


def drawing_in(B: Array, spreads: Array, rounding_level: float, mean: Array) -> Array | None:
    """Return a symmetric P for which ``P B`` has no far axis, or None if B has none.

    B is a root of S_b, and ``spreads`` are the features' standard deviations within classes.
    """
    between = column_norms(B)
    if not ((between > FAR * spreads) & (spreads > 0)).any():
        return None
    rounding = 8 * rounding_level * np.hypot(between, mean)
    units = np.where(spreads > rounding, np.maximum(spreads, CLEARANCE * rounding), between)
    if not (between > FAR * units).any():
        return None
    _, s, V = svd((B / as_divisors(units)).T)
    return np.eye(len(B)) - product(V * (1 - 1 / np.maximum(s, 1)), V.T)
