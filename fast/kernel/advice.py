"""The warnings of a kernel that is valid input, and likely to give a poor model."""

import numpy as np

from fast.linalg.blas import Array
from fast.samples.interface import Samples

UNRELATED = 1e-3
"""Below this share of a sample's similarity to itself, another is no neighbour of it."""
NEGLIGIBLE = 1e-6
"""The share of negative eigenvalues that a kernel computed in float32 may have."""
DOMINANT = 30
"""How many times the median feature's spread the largest must be, to drown the others."""


def nearly_constant(K: Array, largest: float, eps: float) -> str | None:
    """Look at the distances in feature space of as many pairs as there are samples."""
    i = np.random.RandomState(0).permutation(len(K))  # A fixed step may lead from copy to copy.
    j = np.roll(i, 1)
    if np.median(np.abs(K[i, i] + K[j, j] - 2 * K[i, j])) > np.sqrt(eps) * largest:
        return None
    return (
        "The kernel is nearly constant: for most pairs of samples, what tells them apart is lost "
        "in half of its digits or more. Raise gamma, or take gross outliers out of X; for a "
        "kernel of products, centre X."
    )


def nearly_identity(K: Array) -> str | None:
    others = np.abs(K)
    np.fill_diagonal(others, 0)
    if np.mean(others.max(axis=1) < UNRELATED * K.diagonal()) <= 0.5:
        return None
    return (
        "The kernel matrix is nearly diagonal: most samples resemble no other, so new samples "
        "are all projected to about one point. Lower gamma, or use a wider kernel."
    )


def indefinite(eigenvalues: Array, noise: float) -> str | None:
    share = -eigenvalues[eigenvalues < -noise].sum() / np.abs(eigenvalues).sum()
    if share <= NEGLIGIBLE:
        return None
    return (
        f"The kernel is indefinite: negative eigenvalues make up {100 * share:.2g}% of its centred "
        "matrix. The model leaves them out. Use a semidefinite kernel, computed in float64."
    )


def one_feature_decides(data: Samples) -> str | None:
    spreads = data.spreads[data.varying] / data.spreads.max()
    share = 1 / np.square(spreads).sum()
    if share <= 0.5 or DOMINANT * np.median(spreads) >= 1:
        return None
    return (
        f"Feature {data.spreads.argmax()} has {share:.1%} of the variance of X, so the kernel's "
        "distances barely see most others. If the units differ, use "
        "make_pipeline(StandardScaler(), KernelLDA())."
    )


def too_little_ridge(error: float, best: float) -> str | None:
    """The errors are those of leave-one-out, where 1 is no better than ignoring the sample."""
    if error <= max(2 * best, 0.25):
        return None
    return (
        "With so small a ridge the model follows the noise: its squared leave-one-out error is "
        f"{error / best:.2g} times the least, or more. Use regularization='auto'."
    )


def nothing_learnt(best: float) -> str | None:
    if best < 0.99:
        return None
    return (
        "Under no ridge does this kernel predict the classes of samples that are left out. Try "
        "another gamma or kernel, scale the features, or collect more samples."
    )
