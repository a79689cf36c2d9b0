"""The tests, for n Gaussian samples of p independent features in k classes.

``ratios`` are the nonzero eigenvalues of ``S_w^-1 S_b``, falling.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc, fdtrc

from fast.linalg.blas import Array, product
from fast.linalg.householder import triangle
from fast.samples.moments import Moments


class FTest(NamedTuple):
    f: Any
    df: Array
    """Of the numerator and the denominator, along the last axis."""
    p: Any


def f_test(ratio: Any, between: Any, within: Any) -> FTest:
    """Test a ratio of two sums of squares that have these degrees of freedom."""
    f = ratio * within / np.float64(between)
    return FTest(f, np.stack([between, within], axis=-1).astype(float), fdtrc(between, within, f))


def log_wilks(ratios: Array) -> Array:
    """Return the logarithm of Wilks' lambda for the directions from each one on."""
    return -np.cumsum(np.log1p(ratios)[::-1])[::-1]


def wilks_test(ratios: Array, n: int, p: int, k: int) -> FTest:
    """Rao's F. For the first direction it is exact if p <= 2 or k <= 3."""
    a, b = p - np.arange(len(ratios), dtype=float), k - 1 - np.arange(len(ratios), dtype=float)
    t = np.sqrt(np.where(a * b > 2, (a**2 * b**2 - 4) / (a**2 + b**2 - 5), 1))
    within = (n - 1 - (p + k) / 2) * t - a * b / 2 + 1
    return f_test(np.expm1(-log_wilks(ratios) / t), a * b, within)


def pillai_test(ratios: Array, n: int, p: int, k: int) -> FTest:
    """The trace V against ``s - V``, which is summed on its own so that it does not cancel."""
    s = min(p, k - 1)
    rest = s - len(ratios) + np.sum(1 / (1 + ratios))
    return f_test(np.sum(ratios / (1 + ratios)) / rest, p * (k - 1), s * (n - k - p + s))


def box_test(classes: Sequence[Moments], whitening: Array) -> tuple[float, float, float, float]:
    """Return M, its chi-squared, the degrees of freedom and the p-value.

    Where the pooled covariance is the identity, its determinant drops out.
    """
    p, k = whitening.shape[1], len(classes)
    sizes = np.array([each.samples for each in classes])
    n, free = sizes.sum(), sizes - 1
    roots = [triangle(product(each.root, whitening)).diagonal() for each in classes]
    logs = 2 * np.log(np.abs(roots)).sum(axis=1) + p * np.log(sizes / free * (n - k) / n)
    M = max(-float(free @ logs), 0.0)
    excess = (np.sum(1 / free) - 1 / (n - k)) * (2 * p**2 + 3 * p - 1) / (6 * (p + 1) * (k - 1))
    chi2, df = float(M * (1 - excess)), p * (p + 1) * (k - 1) / 2
    return M, chi2, df, float(chdtrc(df, chi2))
