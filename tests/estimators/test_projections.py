"""What the batch projection estimators do with the input that applications give them."""

import enum
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline

import fast
from tests.datasets import arrays

Colour = enum.Enum("Colour", "RED GREEN BLUE")


@pytest.fixture(params=[fast.ULDA, fast.OLDA, fast.ROLDA, fast.SparseULDA])
def estimator(request):
    return request.param


@pytest.fixture(params=["tall", "wide", "dependent columns"])
def data(request):
    return arrays(request.param)


def test_transform_is_the_documented_formula(estimator, data):
    X, y = data
    model = estimator().fit(X, y)
    assert_array_equal(model.transform(X), (X - model.xbar_) @ model.scalings_)
    assert_allclose(model.xbar_, X.mean(axis=0), atol=1e-13)
    assert_allclose(model.means_, [X[y == label].mean(axis=0) for label in set(y)], atol=1e-13)


def test_fewer_components_are_the_leading_ones(estimator):
    X, y = arrays("tall")
    whole, two = estimator().fit(X, y), estimator(n_components=2).fit(X, y)
    assert_allclose(two.scalings_, whole.scalings_[:, :2], atol=1e-14)
    assert_array_equal(two.eigenvalues_, whole.eigenvalues_[:2])
    assert (whole.n_components_, two.n_components_) == (3, 2)


def test_pipeline_grid_search_and_pickle(estimator):
    X, y = arrays("wine")
    steps = Pipeline([("reduce", estimator()), ("classify", KNeighborsClassifier(1))])
    search = GridSearchCV(steps, {"reduce__n_components": [1, 2]}).fit(X, y)
    assert search.best_params_ == {"reduce__n_components": 2}
    assert search.best_score_ > 0.9
    assert_array_equal(pickle.loads(pickle.dumps(search)).predict(X), search.predict(X))


def test_data_frames_and_set_output(estimator):
    X, y = arrays("collinear means")
    frame = pd.DataFrame(X, columns=list("abcde"), index=np.arange(len(X)) + 100)
    model = estimator().set_output(transform="pandas").fit(frame, pd.Series(y, dtype="category"))
    output = model.transform(frame)
    assert list(output.columns) == [f"{estimator.__name__.lower()}0"]
    assert output.index.equals(frame.index)
    assert_array_equal(model.predict(frame), estimator().fit(X, y).predict(X))
    with pytest.raises(ValueError, match="feature names"):
        model.transform(frame[list("edcba")])


@pytest.mark.parametrize(
    "names",
    [
        np.array(["b", "a", "c"]),
        np.array([b"b", b"a", b"c"]),
        np.array([7.0, -1.0, 3.0]),
        np.array([7, -1, 3], dtype=object),
        np.array(["b", 1, 2.5], dtype=object),
        np.array(list(Colour)),
        np.array(["2020-01-03", "2020-01-01", "2020-01-02"], dtype="datetime64[D]"),
        np.array([True, False, True]),
    ],
    ids=["str", "bytes", "float", "object", "mixed", "enum", "date", "bool"],
)
def test_any_label_type(estimator, names):
    X, y = arrays("wide")
    assert_array_equal(estimator().fit(X, names[y]).predict(X), names[y])


@pytest.mark.parametrize("dtype", [np.float32, np.float16, np.int8, np.uint8, np.int64, object])
def test_other_dtypes_are_computed_in_float64(estimator, data, dtype):
    X, y = data
    X = X % 127
    expected, model = estimator().fit(X, y), estimator().fit(X.astype(dtype), y)
    assert_allclose(model.scalings_, expected.scalings_, atol=1e-13)
    assert model.transform(X.astype(dtype)).dtype == np.float64


@pytest.mark.parametrize("layout", [np.asfortranarray, lambda X: X.repeat(2, axis=1)[:, ::2]])
def test_any_memory_layout_and_read_only_input(estimator, data, layout):
    X, y = data
    given = layout(X)
    given.flags.writeable = y.flags.writeable = False
    assert_allclose(
        estimator().fit(given, y).scalings_, estimator().fit(X, y).scalings_, atol=1e-13
    )
    assert_array_equal(given, X)


X4, Y4 = np.array([[0.0, 1], [1, 0], [2, 2], [4, 1]]), [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("X", "y", "cause"),
    [
        (np.where(X4 == 4, np.nan, X4), Y4, "NaN"),
        (np.where(X4 == 4, np.inf, X4), Y4, "infinity"),
        (X4, [0, 0, 0, 0], "one class"),
        (X4, [0, 0, 1], "inconsistent numbers of samples"),
        (X4, [0, 0, 1, np.nan], "NaN"),
        (X4, ["a", "a", "b", None], "missing label"),
        (X4, pd.Series(["a", "a", "b", None], dtype="string"), "missing label"),
        (X4, [0.5, 0.5, 1.5, 1.5], "continuous"),
        ([[0, 1], [2, 3], [2, 1], [0, 3]], Y4, "no between-class scatter"),
        ([[0.1], [0.7], [0.3], [0.5]], Y4, "no between-class scatter"),
        (np.full((4, 9), 0.1), Y4, "no between-class scatter"),
        (np.tile(np.arange(18.0).reshape(2, 9), (2, 1)), Y4, "no between-class scatter"),
        (X4 * 4e307, Y4, "too large"),
        (X4 * 1e-320, Y4, "too small"),
    ],
)
def test_bad_data_names_the_cause_and_changes_nothing(estimator, X, y, cause):
    model = estimator()
    with pytest.raises(ValueError, match=cause):
        model.fit(X, y)
    with pytest.raises(NotFittedError):
        model.transform(X4)


@pytest.mark.parametrize(
    ("wanted", "cause"),
    [(4, "classes minus one is 3"), (2, "between-class scatter is 1")]
    + [(bad, "positive integer") for bad in (0, -1, 1.5, True, "2")],
)
def test_a_wrong_number_of_components_names_the_cause(estimator, wanted, cause):
    with pytest.raises(ValueError, match=cause):
        estimator(n_components=wanted).fit(*arrays("collinear means"))


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_predictions_do_not_depend_on_the_scale(estimator, data, scale):
    X, y = data
    expected = estimator().fit(X, y).predict(X)
    assert_array_equal(estimator().fit(X * scale, y).predict(X * scale), expected)
