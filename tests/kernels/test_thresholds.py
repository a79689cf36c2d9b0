"""Ranks and ties are decided at rounding level: neither in the data's unit, nor far above it."""

from functools import partial

import numpy as np
import pytest

import fast
from reference.arithmetic.precision import working
from reference.constructions import ulda
from reference.problems.problem import Problem
from tests.datasets import arrays
from tests.kernels.matrices import assert_same_up_to_signs, gaussian, orthonormal

METHODS = {
    "ulda": fast.ULDA,
    "rolda": fast.ROLDA,
    "whiten": partial(fast.FisherLDA, solver="whiten"),
    "pseudo-inverse": fast.PseudoInverseLDA,
    "pca": fast.PCALDA,
    "pca-2": partial(fast.PCALDA, n_principal=2),
    "gsvd": fast.GSVDLDA,
    "null-space": fast.NullSpaceLDA,
    "foley-sammon": fast.FoleySammonLDA,
    "spanning-set": fast.SpanningSetLDA,
    "least-squares": fast.LeastSquaresLDA,
    "complete": fast.CompleteLDA,
    "incremental": fast.IncrementalLDA,
}
DEGENERATE = [
    "wide",
    "nearly square",
    "conflicting duplicates",
    "dependent columns",
    "collinear means",
    "no within-class scatter",
    "label as a feature",
]


def directions(method, X, y):
    """Return unit directions, or the reason for which there are none."""
    try:
        G = METHODS[method]().fit(X, y).scalings_
    except ValueError as error:
        return str(error)
    G = G / abs(G).max(axis=0)
    return G / np.linalg.norm(G, axis=0)


def assert_same(found, expected, tolerance):
    if isinstance(expected, str) or isinstance(found, str):
        assert str(found) == str(expected)
    else:
        assert_same_up_to_signs(found, expected, tolerance)


@pytest.mark.parametrize("case", DEGENERATE)
@pytest.mark.parametrize("method", METHODS)
def test_rounding_does_not_break_a_degeneracy(method, case):
    """A rotation rounds every entry, so exact dependencies hold only nearly."""
    X, y = arrays(case)
    X = X + 1  # Without centring, a class whose mean is zero has no direction.
    Q, expected = orthonormal(X.shape[1], X.shape[1]), directions(method, X, y)
    offset = 0 if method == "incremental" else 1e4 / 3
    for moved in (X @ Q * 1e-120, (X @ Q + offset) * 1e-30, (X @ Q + offset) * 1e30):
        found = directions(method, moved, y)
        assert_same(found if isinstance(found, str) else Q @ found, expected, 1e-7)


@pytest.mark.parametrize("method", METHODS)
def test_rounding_does_not_break_a_tie(method):
    X, y = arrays("tied eigenvalues")
    Q, expected = orthonormal(2, 2), directions(method, X + 1, y)
    for unit in (1e-120, 1e-30, 1e30):
        assert_same(Q @ directions(method, (X + 1) @ Q * unit, y), expected, 1e-7)


def test_ulda_resolves_a_tie_that_the_rounding_of_an_offset_has_split():
    """Centring adds no error of the offset's size, so a gap of 1e-12 is real, and is found."""
    X, y = arrays("tied eigenvalues")
    X = ((X + 1) @ orthonormal(2, 2) + 1e5 / 3) * 1e-30
    with working(20):
        exact = ulda.canonical(Problem(X, y)).astype(float)
    assert_same_up_to_signs(fast.ULDA().fit(X, y).scalings_, exact, 0.05)


@pytest.mark.parametrize("unit", [1e-30, 1e30])
@pytest.mark.parametrize(
    ("method", "case", "measure", "expected"),
    [
        (fast.ULDA, "collinear means", "n_components_", 3),
        (fast.PseudoInverseLDA, "collinear means", "n_components_", 3),
        (partial(fast.PCALDA, n_principal=4), "collinear means", "n_components_", 3),
        (fast.SpanningSetLDA, "collinear means", "n_components_", 3),
        (fast.PCALDA, "dependent columns", "n_principal_", 8),
        (fast.CompleteLDA, "dependent columns", "n_components_", 8),
        (fast.IncrementalLDA, "dependent columns", "rank_", 8),
        (fast.IncrementalLDA, "duplicate rows", "rank_", 18),
        (fast.NullSpaceLDA, "label as a feature", "null_dimension_", 0),
        (fast.CompleteLDA, "label as a feature", "n_null_components_", 0),
        (fast.PseudoInverseLDA, "no within-class scatter", "n_components_", 2),
    ],
)
def test_noise_above_rounding_does(method, case, measure, expected, unit):
    X, y = arrays(case)
    X = X + 1e-12 * np.linalg.norm(X) * gaussian(*X.shape)
    assert getattr(method().fit(X * unit, y), measure) == expected
