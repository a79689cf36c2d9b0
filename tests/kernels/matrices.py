"""Matrices and samples with a known structure, and comparisons in the norm."""

import numpy as np
from numpy.linalg import norm

from fast.samples.running_means import RunningMeans


def gaussian(*shape, seed=0):
    return np.random.default_rng([seed, *shape]).normal(size=shape)


def orthonormal(rows, columns, seed=0):
    return np.linalg.qr(gaussian(rows, columns, seed=seed))[0]


def with_singular_values(rows, columns, s):
    return orthonormal(rows, len(s)) * s @ orthonormal(columns, len(s), seed=1).T


def assert_near(found, expected, tolerance=1e-12):
    """Relative to the expected array's norm, or absolute if that is zero."""
    found, expected = np.asarray(found), np.asarray(expected, dtype=float)
    assert found.shape == expected.shape
    unit = abs(expected).max(initial=0) or 1
    assert norm((found - expected) / unit) <= tolerance * max(norm(expected / unit), 1)


def assert_orthonormal(Q, tolerance=1e-14):
    assert abs(Q.T @ Q - np.eye(Q.shape[1])).max(initial=0) <= tolerance


def assert_same_up_to_signs(G, expected, tolerance=1e-10):
    assert G.shape == expected.shape
    for found, column in zip(G.T, expected.T, strict=True):
        leading = abs(column).argmax()
        assert_near(found * np.sign(found[leading]), column * np.sign(column[leading]), tolerance)


def scores(n, classes, within):
    """Return the labels, orthonormal contrasts, and orthonormal columns with no class means."""
    y = np.arange(n) % classes
    Q = np.linalg.qr(np.column_stack([np.ones(n), np.eye(classes)[y, 1:], gaussian(n, within)]))[0]
    return y, Q[:, 1:classes], Q[:, classes:]


def means_of(X, y):
    return RunningMeans.about(X[0]).plus(X, y)
