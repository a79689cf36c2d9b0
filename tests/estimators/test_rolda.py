"""ROLDA beyond its properties: its routes, its parameters, and real data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fast
import reference
from tests.datasets import arrays, normal, passes_throughout, real_set
from tests.mutants.wrong_rolda import TextbookROLDA, Undivided


@pytest.mark.slow
@pytest.mark.parametrize("estimator", [fast.ROLDA, TextbookROLDA])
def test_the_contract_holds_on_the_built_in_cases(estimator):
    assert reference.audit(estimator, "rolda").passed


@pytest.mark.parametrize("name", ["colon", "yale64", "tr12"])
def test_the_contract_holds_on_real_data(name):
    report = reference.audit("fast", "rolda", data={name: real_set(name)})
    assert passes_throughout(report)


def test_wangs_undivided_lambda_is_a_convention():
    report = reference.audit(Undivided, "rolda", data={"wide": arrays("wide")})
    assert report.passed
    assert report.worst("rolda.solves").convention == "lambda: for S_t not divided by n"


@pytest.mark.parametrize("settings", [{"epsilon": 0.3}, {"regularization": 0.5}])
@pytest.mark.parametrize("name", ["iris", "wide", "conflicting duplicates", "dependent columns"])
def test_the_result_is_the_references_own(name, settings):
    X, y = arrays(name)
    model, exact = fast.ROLDA(**settings).fit(X, y), reference.rolda(X, y, 20, **settings)
    assert_allclose(model.scalings_, exact.scalings.astype(float), atol=1e-10)
    assert_allclose(model.eigenvalues_, exact.eigenvalues.astype(float), rtol=1e-12)
    assert model.regularization_ == pytest.approx(float(exact.regularization), rel=1e-11)
    assert model.distance_bound_ == pytest.approx(float(exact.distance_bound), rel=1e-11)


@pytest.mark.parametrize("shape", [(160, 400), (400, 160)])
def test_the_iterative_eigensolver_finds_wangs_lambda(shape):
    X, y = normal(*shape)
    expected = TextbookROLDA().fit(X, y).regularization_
    assert fast.ROLDA().fit(X, y).regularization_ == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("name", ["tall", "wide"])
def test_the_limit_is_olda_with_its_own_basis(name):
    X, y = arrays(name)
    expected = fast.OLDA().fit(X, y).scalings_
    for ridge, tolerance in [(1e-5, 1e-5), (1e-300, 1e-12), (0, 1e-12)]:
        model = fast.ROLDA(regularization=ridge).fit(X, y)
        assert_allclose(model.scalings_, expected, atol=tolerance)


@pytest.mark.parametrize("name", ["tall", "wide", "dependent columns"])
@pytest.mark.parametrize("ridge", [1e30, 1e300])
def test_a_huge_ridge_gives_the_span_of_the_class_means_and_no_bound(name, ridge):
    model = fast.ROLDA(regularization=ridge).fit(*arrays(name))
    G, means = model.scalings_, model.means_ - model.xbar_
    assert_allclose(means @ G @ G.T, means, atol=1e-11)
    assert model.distance_bound_ == np.inf


@pytest.mark.parametrize(
    ("X", "y", "least_variance"),
    [
        ([[-2, 1], [-2, -1], [2, 1], [2, -1]], [0, 0, 1, 1], 1),
        ([[-3, 0], [3, 0]], [0, 1], 9),
    ],
    ids=["R_12 is zero", "R_22 is empty"],
)
def test_where_the_rule_degenerates(X, y, least_variance):
    model, exact = fast.ROLDA(epsilon=0.25).fit(X, y), reference.rolda(X, y, epsilon=0.25)
    assert model.regularization_ == pytest.approx(least_variance / 4)
    assert float(exact.regularization) == least_variance / 4
    assert model.distance_bound_ == exact.distance_bound == 0
    assert_allclose(model.scalings_, [[1], [0]], atol=1e-15)


@pytest.mark.parametrize("name", ["epsilon", "regularization"])
@pytest.mark.parametrize("value", [-1, np.nan, np.inf, "auto"])
def test_a_bad_parameter_is_named(name, value):
    for fit in (fast.ROLDA(**{name: value}).fit, lambda *d: reference.rolda(*d, **{name: value})):
        with pytest.raises(ValueError, match=name):
            fit(*arrays("iris"))
