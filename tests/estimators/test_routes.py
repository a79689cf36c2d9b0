"""Both sides of the switch between the Gram route and QR, and the hard cases of each."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fast
import reference
from fast.samples.centred import centre
from fast.solving import gram
from reference import Verdict
from reference.auditing.cases import TypicalChoices
from reference.problems import families
from tests.datasets import GENE_SETS, REAL_SETS, arrays, normal, real_set

CONTRACTS = ["canonical-ulda", "canonical-olda"]


def takes_gram_route(X, y):
    return gram.regress(centre(X, np.unique(y, return_inverse=True)[1])) is not None


def graded(wide, exponent):
    choose = TypicalChoices("switch", wide)
    return families.graded(choose, families.either_shape(choose), exponent)


@pytest.mark.slow
@pytest.mark.parametrize("contract", CONTRACTS)
def test_no_claim_fails_and_only_ill_conditioning_is_undecided(contract):
    report = reference.audit("fast", contract)
    assert report.passed
    assert report.counts()[Verdict.REFUSED] == 0
    assert all(f.condition > 1e10 for f in report.findings if f.verdict is Verdict.UNDECIDED)


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("contract", CONTRACTS)
def test_every_claim_holds_across_the_switch(wide, contract):
    data = {f"1e{exponent}": graded(wide, exponent) for exponent in np.arange(3, 8, 0.5)}
    assert {takes_gram_route(*each) for each in data.values()} == {True, False}
    report = reference.audit("fast", contract, data=data)
    assert report.passed
    assert report.counts()[Verdict.UNDECIDED] == 0


@pytest.mark.parametrize(
    "name", ["iris", "digits", "wide", "duplicate rows", "mixed units (tall)", "constant columns"]
)
def test_ordinary_data_takes_the_gram_route(name):
    assert takes_gram_route(*arrays(name))


def test_a_near_duplicate_that_the_gram_matrix_cannot_see_is_kept():
    X, y = normal(9, 30)
    X[1] = X[0] + 1e-10 * X[1]
    assert not takes_gram_route(X, y)
    assert_allclose(fast.ULDA().fit(X, y).eigenvalues_, 1, atol=1e-4)


def test_a_feature_that_repeats_another_up_to_rounding_adds_nothing():
    X, y = normal(60, 3)
    with_kelvin = np.column_stack([X, X[:, 0] + 273.15])
    expected = fast.ULDA().fit(X, y).eigenvalues_
    assert_allclose(fast.ULDA().fit(with_kelvin, y).eigenvalues_, expected, rtol=1e-11)


@pytest.mark.parametrize("shape", [(40, 5), (12, 30)])
@pytest.mark.parametrize("unit", [2.0**30, 2.0**60, 2.0**200])
@pytest.mark.parametrize("copies", [1, 2])
def test_huge_features_do_not_drown_the_others(shape, unit, copies):
    X, y = normal(*shape)
    huge = np.hstack([X[:, :1] * unit] * copies + [X[:, 1:]])
    model = fast.ULDA().fit(huge, y)
    assert_allclose(model.eigenvalues_, fast.ULDA().fit(X, y).eigenvalues_, rtol=1e-10)
    assert_allclose(np.cov(model.transform(huge).T, bias=True), np.eye(2), atol=1e-9)


@pytest.mark.parametrize("name", ["iris", "wide", "dependent columns"])
def test_a_constant_feature_gets_no_weight(name):
    X, y = arrays(name)
    model = fast.ULDA().fit(np.column_stack([X, np.full(len(X), 1e18 / 3)]), y)
    assert_array_equal(model.scalings_[-1], 0)
    assert_allclose(model.scalings_[:-1], fast.ULDA().fit(X, y).scalings_, atol=1e-12)


@pytest.mark.parametrize("method", ["ULDA", "OLDA"])
@pytest.mark.parametrize("name", ["wine", "digits (40 samples)", "tied eigenvalues", "symmetric"])
def test_the_directions_are_the_references_own(method, name):
    X, y = (np.eye(8), np.arange(8) // 2) if name == "symmetric" else arrays(name)
    assert_is_reference(method, X, y)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*GENE_SETS, "yale64", "tr12"])
def test_the_directions_are_the_references_own_on_real_data(name):
    assert_is_reference("ULDA", *real_set(name))


def assert_is_reference(method, X, y):
    exact, model = getattr(reference, method.lower())(X, y, 20), getattr(fast, method)().fit(X, y)
    G = exact.scalings.astype(float)
    assert np.linalg.norm(model.scalings_ - G) < 1e-11 * np.linalg.norm(G)
    assert_allclose(model.eigenvalues_, exact.eigenvalues.astype(float), rtol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("name", REAL_SETS)
def test_real_data_takes_the_gram_route_and_comes_out_white(name):
    X, y = real_set(name)
    assert takes_gram_route(X, y)
    Z = fast.ULDA().fit_transform(X, y)
    assert_allclose(Z.T @ Z / len(Z), np.eye(len(set(y)) - 1), atol=1e-13)
