"""The drop-ins give scikit-learn's attributes and results, in its types."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import discriminant_analysis as peers
from sklearn.covariance import OAS
from sklearn.datasets import load_digits, load_iris, load_wine

import fast
from tests.datasets import REAL_SETS, normal, real_set

pytest.importorskip("sklearn", "1.9", reason="earlier versions have other divisors")
LINEAR, QUADRATIC = "LinearDiscriminantAnalysis", "QuadraticDiscriminantAnalysis"


def with_repeats(X, y):
    return np.vstack([X, X[:4]]), np.append(y, y[:4])


def nearly_repeated(gap):
    X, y = normal(24, 50)
    X[3] = X[0] + gap * X[3]
    return X, y


TALL = {"wine": load_wine(return_X_y=True), "two classes": normal(61, 5, 2)}
SINGULAR = {
    "digits": load_digits(return_X_y=True),
    "51 digits": tuple(A[:51] for A in load_digits(return_X_y=True)),
    "wide": normal(25, 60, 4),
    "repeated samples": with_repeats(*normal(25, 60, 4)),
    "a singular value above tol": nearly_repeated(1e-2),
    "a singular value near tol": nearly_repeated(3e-4),
    "a singular value below tol": nearly_repeated(1e-6),
    "a singular value that a Gram matrix hides": nearly_repeated(3e-8),
}
REGULARISED = [{"shrinkage": 0.3}, {"shrinkage": "auto"}, {"covariance_estimator": OAS()}]


def both(name, X, y, **options):
    return (getattr(module, name)(**options).fit(X, y) for module in (fast, peers))


def assert_close(found, expected, tolerance):
    found, expected = np.asarray(found), np.asarray(expected)
    assert (found.dtype, found.shape) == (expected.dtype, expected.shape)
    assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())


def assert_agree(name, X, y, tolerance=1e-9, **options):
    ours, theirs = both(name, X, y, **options)
    public = {key for key in vars(theirs) if key.endswith("_")}
    assert {key for key in vars(ours) if key.endswith("_")} == public
    points = (0.6 * X + 0.4 * X[::-1]) + X.std(axis=0) / 10
    assert_array_equal(ours.predict(points), theirs.predict(points))
    assert_close(ours.decision_function(points), theirs.decision_function(points), tolerance)
    free = {"rotations_", "scalings_" * (name == LINEAR)}
    if options.get("solver") == "eigen" and len(options) > 1:
        free.add("explained_variance_ratio_")
    for key in public - free:
        assert_close(getattr(ours, key), getattr(theirs, key), tolerance)
    if name == LINEAR and options.get("solver") != "lsqr":
        assert ours.scalings_.shape == theirs.scalings_.shape
        assert_close(*(abs(each.transform(points)) for each in (ours, theirs)), tolerance)
        names = theirs.get_feature_names_out()[: theirs.transform(points).shape[1]]
        assert_array_equal(ours.get_feature_names_out(), names)


@pytest.mark.parametrize("case", [*TALL, *SINGULAR])
@pytest.mark.parametrize("options", [{}, {"tol": 0.5}, {"n_components": 1}], ids=str)
def test_the_default_solver(case, options):
    assert_agree(LINEAR, *{**TALL, **SINGULAR}[case], store_covariance=True, **options)


@pytest.mark.slow
@pytest.mark.parametrize("name", REAL_SETS[:10])
def test_the_dense_sets(name):
    X, y = real_set(name)
    assert_agree(LINEAR, X.astype(float), y)


@pytest.mark.parametrize("case", TALL)
@pytest.mark.parametrize("solver", ["svd", "lsqr", "eigen"])
@pytest.mark.parametrize("has_priors", [False, True])
def test_every_solver(case, solver, has_priors):
    X, y = TALL[case]
    priors = {"priors": [[0.9, 0.1], [0.6, 0.3, 0.1]][y.max() - 1], "store_covariance": True}
    assert_agree(LINEAR, X, y, solver=solver, **priors if has_priors else {})


@pytest.mark.parametrize("case", [*TALL, "wide", "51 digits"])
@pytest.mark.parametrize("options", REGULARISED, ids=str)
@pytest.mark.parametrize(
    ("name", "solver"), [(LINEAR, "lsqr"), (LINEAR, "eigen"), (QUADRATIC, "eigen")]
)
def test_shrinkage(case, options, name, solver):
    assert_agree(name, *{**TALL, **SINGULAR}[case], 1e-8, solver=solver, **options)


def test_lsqr_takes_the_plain_pseudo_inverse():
    assert_agree(LINEAR, *SINGULAR["digits"], 1e-8, solver="lsqr")


@pytest.mark.parametrize("case", TALL)
@pytest.mark.parametrize("solver", ["svd", "eigen"])
@pytest.mark.parametrize("reg_param", [0, 0.2])
def test_quadratic(case, solver, reg_param):
    X, y = TALL[case]
    options = {"reg_param": reg_param, "priors": np.unique(y) + 1.0, "store_covariance": True}
    assert_agree(QUADRATIC, X, y, 1e-8, solver=solver, **options)


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("dtype", [np.float32, np.int16])
@pytest.mark.parametrize(
    ("name", "solver"),
    [(LINEAR, s) for s in ("svd", "lsqr", "eigen")] + [(QUADRATIC, s) for s in ("svd", "eigen")],
)
def test_types(name, solver, dtype, classes):
    X, y = normal(90, 4, classes)
    assert_agree(name, (10 * X).astype(dtype), y, 1e-4, solver=solver)


@pytest.mark.parametrize("name", [LINEAR, QUADRATIC])
def test_tables_and_text_labels(name):
    X, y = load_iris(return_X_y=True, as_frame=True)
    ours, theirs = both(name, X, y.map(dict(enumerate("abc"))).astype(object))
    assert_array_equal(ours.predict(X), theirs.predict(X), strict=True)
    assert_array_equal(ours.feature_names_in_, theirs.feature_names_in_, strict=True)
    assert (repr(ours), ours.get_params()) == (repr(theirs), theirs.get_params())
    if name == LINEAR:
        tables = (abs(each.set_output(transform="pandas").transform(X)) for each in (ours, theirs))
        pd.testing.assert_frame_equal(*tables)


def test_a_single_class_is_predicted():
    X, y = normal(9, 2, 1)
    assert_array_equal(fast.LinearDiscriminantAnalysis().fit(X, y + 7).predict(X), y + 7)


@pytest.mark.parametrize(
    ("name", "case", "options"),
    [
        (LINEAR, "digits", {"solver": "eigen"}),
        (LINEAR, "wide", {"solver": "eigen"}),
        (LINEAR, "wide", {"shrinkage": 0}),
        (LINEAR, "wide", {"solver": "lsqr", "shrinkage": "cv"}),
        (LINEAR, "wide", {"n_components": 0}),
        (LINEAR, "wide", {"tol": -1}),
        (QUADRATIC, "digits", {}),
        (QUADRATIC, "digits", {"solver": "eigen", "reg_param": 0.5}),
        (QUADRATIC, "wide", {"reg_param": 0.5}),
        (QUADRATIC, "wine", {"tol": 2}),
        (QUADRATIC, "wine", {"reg_param": 2}),
    ],
    ids=str,
)
def test_refusals(name, case, options):
    X, y = {**TALL, **SINGULAR}[case]
    with pytest.raises((ValueError, NotImplementedError)) as theirs:
        getattr(peers, name)(**options).fit(X, y)
    with pytest.raises((ValueError, NotImplementedError)) as ours:
        getattr(fast, name)(**options).fit(X, y)
    assert ours.type is (theirs.type if "Invalid" not in theirs.typename else ValueError)


def test_a_second_fit_leaves_nothing_of_the_first():
    model = fast.LinearDiscriminantAnalysis(store_covariance=True).fit(*TALL["wine"])
    model.set_params(solver="eigen").fit(*TALL["wine"])
    assert not hasattr(model, "xbar_")
    assert not hasattr(
        model.set_params(solver="svd", store_covariance=False).fit(*TALL["wine"]), "covariance_"
    )
