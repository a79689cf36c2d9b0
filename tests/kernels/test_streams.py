"""After any stream, the state of each streaming kernel meets the equations that define it."""

import numpy as np
import pytest
from numpy.linalg import norm

from fast.samples.running_means import RunningMeans
from fast.streaming import running_scatter, updating
from fast.streaming.centroid_basis import centroid_basis
from reference.problems.problem import Problem
from tests.checks.plain import Plain
from tests.kernels.matrices import assert_near, assert_orthonormal, gaussian, orthonormal


def near_repeat(X):
    """A basis from nearly equal samples is poor, until their difference arrives."""
    X = np.round(8 * X)
    X[1], X[4], X[5] = X[0] + X[1] / 2**30, X[1], X[1] - X[2]
    return X[[0, 1, 2, 3, 4, 5, 0, 2]]


STREAMS = {
    "tall": (gaussian(13, 4), 4),
    "wide": (gaussian(9, 12), 9),
    "low rank": (gaussian(13, 3) @ gaussian(3, 8), 3),
    "zeros first": (np.vstack([np.zeros((3, 5)), gaussian(7, 5)]), 5),
    "near repeat": (near_repeat(gaussian(6, 9)), 4),
    "cancelling": (np.vstack([gaussian(3, 9), 2**20 * gaussian(1, 9) + gaussian(4, 9)]), 7),
}
every_stream = pytest.mark.parametrize("name", STREAMS)
every_step = pytest.mark.parametrize("step", [1, 3, 20])
every_unit = pytest.mark.parametrize("unit", [2.0**-300, 2.0**300])


def chunks(X, step):
    codes = np.arange(len(X)) % 3
    return codes, [(X[i : i + step], codes[i : i + step]) for i in range(0, len(X), step)]


@every_unit
@every_step
@every_stream
def test_the_factors_of_incremental_lda(name, step, unit):
    X, rank = STREAMS[name]
    codes, parts = chunks(X * unit, step)
    stream = updating.Stream.empty(X.shape[1]).with_classes(np.arange(0), 3)
    for part in parts:
        stream = updating.absorb(stream, *part)
    Q, T, E = stream.Q.array, stream.T / unit, np.eye(3)[codes]
    assert (stream.rank, stream.samples) == (rank, len(X))
    assert_orthonormal(Q.T)
    assert_near(Q.T @ T.T @ T @ Q, X.T @ X, 1e-14)
    assert_near(Q.T @ T.T @ stream.D, X.T @ E, 1e-14)
    assert_near(stream.D.T @ stream.D + stream.S.T @ stream.S, E.T @ E)
    assert_near(stream.row_norms / unit, norm(T, axis=1))
    tolerance = 1e-8 if name == "cancelling" else 1e-13
    assert_near(stream.G * unit, np.linalg.pinv(X, 1e-12) @ E, tolerance)


def followed(X, step):
    codes, parts = chunks(X, step)
    means, scatter = RunningMeans.about(X[0]), running_scatter.RunningScatter.empty(X.shape[1])
    for part in parts:
        means, scatter = means.plus(*part), scatter.plus(means, *part)
    return codes, means, scatter


@every_unit
@every_step
@pytest.mark.parametrize("name", ["tall", "wide", "low rank", "zeros first"])
def test_the_running_scatter(name, step, unit):
    X = STREAMS[name][0]
    codes, means, scatter = followed(X * unit, step)
    p, factor = Plain(Problem(X, codes)), scatter.R @ scatter.Q.T / unit
    assert_near((means.origin + means.offsets) / unit, p.means)
    assert_near(means.between / unit, p.B)
    assert_near(means.magnitudes / unit, norm(X, axis=0))
    assert_near(means.spreads / unit, norm(X - X[0], axis=0))
    assert_near(factor.T @ factor, p.D.T @ p.D)
    assert_orthonormal(scatter.Q)
    assert scatter.Q.shape[1] == len(p.total.s)
    expected = np.linalg.pinv(p.H, 1e-12) @ p.E / np.sqrt(p.counts)
    assert_near(running_scatter.least_squares(scatter, means) * unit, expected)


@every_unit
@pytest.mark.parametrize(
    ("weights", "kept"),
    [
        ([[1, 0, 0], [1, 1, 0], [1, 2, 3]], [0, 1, 2]),
        ([[1, 0, 0], [3, 0, 0], [1, 2, 3]], [0, 2]),
        ([[0, 0, 0], [1, 1, 0], [1, 2, 3]], [1, 2]),
        ([[1, 0, 0], [1, 1e-11, 0], [1, 2, 3]], [0, 1, 2]),
        ([[1, 0, 0], [1, 1e-6, 0], [0, 1, 0]], [0, 1]),
        ([[0, 0, 0]] * 3, []),
    ],
    ids=["independent", "parallel", "zero", "nearly parallel", "in a poor basis", "all zero"],
)
def test_the_basis_of_the_class_means(weights, kept, unit):
    C, deviations = np.array(weights) @ orthonormal(5, 3).T, gaussian(3, 5)
    Q, found = centroid_basis(followed(np.vstack([C + deviations, C - deviations]) * unit, 2)[1])
    assert found.tolist() == kept
    assert_orthonormal(Q)
    R = Q.T @ C[kept].T
    assert_near(Q @ np.triu(R), C[kept].T)
    assert (R.diagonal() > 0).all()
