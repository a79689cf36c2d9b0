"""The Gram route refines what it returns, and declines whatever it cannot vouch for."""

from dataclasses import replace

import numpy as np
import pytest

import fast
from fast.samples.centred import centre
from fast.solving import gram, qr, ridge_rule
from tests.kernels.matrices import assert_near, orthonormal
from tests.kernels.test_regression import assert_solves, exact_regression, example, integers


def inexact(data, error, root):
    """Return a system whose factor is off, and which takes itself for badly conditioned."""
    return replace(gram.GramSystem.of(data, data.gram() * (1 + error), root), condition=1e8)


@pytest.mark.parametrize("root", [0, 30])
@pytest.mark.parametrize("kind", ["tall", "wide"])
def test_refinement_makes_up_for_an_inexact_factor(kind, root):
    X, y = example(kind)
    data = centre(X, y)
    assert_solves(inexact(data, 1e-5, root).regression(), X, y, data.C, root)
    B = data.C[::-1]
    assert_near(inexact(data, 1e-5, root).solve(B), next(exact_regression(X, y, B, root)), 1e-13)
    assert inexact(data, 1e-2, root).regression() is None


@pytest.mark.parametrize("root", [0, 2.0**-30, 2.0**-19, 2.0**-10, 8])
def test_equal_samples_of_different_classes(root):
    X, y = example("wide, repeated")
    y[-1] = 1
    data = centre(X, y)
    route = ridge_rule._GramRoute(data)
    assert route.rank == 7
    assert_solves(route.regression(root), X, y, data.C, root)


@pytest.mark.parametrize("route", [gram, qr])
def test_independent_samples_are_fitted_perfectly(route):
    assert route.regress(centre(*example("wide"))).is_perfect


def scaled(unit):
    X, y = example("tall")
    X[:, 0] *= unit
    return X, y


def offset():
    X, y = example("tall")
    X[:, 0] += 2.0**52
    return X, y


def padded():
    X, y = example("tall")
    return np.pad(X, ((0, 0), (0, 20))), y


@pytest.mark.parametrize(
    "data",
    [scaled(1e-120), scaled(1e120), offset(), padded()],
    ids=["a tiny feature", "a huge feature", "a feature near its rounding", "the long side"],
)
def test_it_declines(data):
    assert gram.regress(centre(*data)) is None


@pytest.mark.parametrize("step", [2.0**-30, -(2.0**-30)])
@pytest.mark.parametrize("row", [-1, -2])
def test_it_declines_samples_that_only_the_gram_matrix_takes_for_equal(row, step):
    X = integers(70, 200)
    X[-2:] = X[:2]
    # Refinement can explain neither a feature that no other sample has, nor its sign.
    X[:, 0] = 0
    X[row, 0] = step
    assert gram.regress(centre(X, np.arange(70) % 2)) is None


def test_a_zero_gram_matrix_has_no_finite_condition():
    data = centre(*example("tall"))
    assert gram.GramSystem.of(data, 0 * data.gram()).condition == np.inf


@pytest.mark.parametrize("others", [0, 1])
@pytest.mark.parametrize(("ratio", "is_balanced"), [(20, True), (22, False)])
def test_directions_may_differ_in_length_by_the_long_side(ratio, is_balanced, others):
    lengths = [1, *[5] * others, ratio]
    W = orthonormal(21, len(lengths)) * lengths
    assert gram._is_balanced(W, centre(*example("wide"))) is is_balanced


@pytest.mark.parametrize("step", ["regression", "solve"])
def test_rolda_turns_to_qr_at_any_step(step, monkeypatch):
    X, y = example("tall")
    expected = fast.ROLDA().fit(X, y)
    monkeypatch.setattr(gram.GramSystem, step, lambda *_: None)
    found = fast.ROLDA().fit(X, y)
    assert_near(found.scalings_, expected.scalings_)
    assert_near(found.regularization_, expected.regularization_)


def test_equal_samples_do_not_spoil_the_condition_under_a_small_ridge():
    data = centre(*example("wide, repeated"))
    plain = gram.factorize(data, data.gram())
    assert (
        gram.GramSystem.of(data, data.gram(), 2.0**-10, plain.null).condition < 2 * plain.condition
    )
