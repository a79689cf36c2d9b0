"""partial_fit and sample_weight give the model that fit gives on the equivalent samples."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.covariance import OAS
from sklearn.exceptions import NotFittedError

import fast
from tests.datasets import arrays, normal

MODELS = pytest.mark.parametrize(
    "model",
    [owner(shrinkage=share) for owner in (fast.LDA, fast.QDA) for share in (None, 0.2, "auto")],
    ids=str,
)
DATA = {
    "tall": normal(90, 3),
    "wide": normal(18, 30),
    "constant columns": arrays("constant columns"),
    "dependent columns": arrays("dependent columns"),
}
SHAPES = pytest.mark.parametrize("name", DATA)


def assert_same(model, expected, X, digits=9):
    points = (X[:9] + 2 * X[-9:]) / 3
    assert_array_equal(model.classes_, expected.classes_)
    assert_allclose(model.priors_, expected.priors_)
    assert_allclose(model.means_, expected.means_, atol=1e-13)
    found, wanted = (each.decision_function(points) for each in (model, expected))
    assert_allclose(found, wanted, atol=10.0**-digits * abs(wanted).max(), rtol=0)


@MODELS
@SHAPES
@pytest.mark.parametrize("chunk", [1, 7, 50])
def test_a_stream_equals_the_batch(model, name, chunk):
    X, y = DATA[name]
    weights = np.random.default_rng(0).uniform(0.5, 2, len(y))
    # Backwards, so that new classes sort before the known ones.
    order, streamed = np.argsort(-y, kind="stable"), clone(model)
    for part in np.split(order, range(chunk, len(y), chunk)):
        streamed.partial_fit(X[part], y[part], sample_weight=weights[part])
    assert_same(streamed, clone(model).fit(X, y, weights), X)


@MODELS
def test_a_stream_goes_on_after_fit_and_pickling(model):
    X, y = DATA["tall"]
    streamed = pickle.loads(pickle.dumps(clone(model).fit(X[:60], y[:60])))
    assert_same(streamed.partial_fit(X[60:], y[60:]), clone(model).fit(X, y), X)


@MODELS
def test_a_long_stream_far_from_the_origin_neither_drifts_nor_grows(model):
    X, y = normal(3000, 3)
    X += 1e8
    streamed, sizes = clone(model), []
    for part in np.split(np.arange(3000), 50):
        sizes.append(len(pickle.dumps(streamed.partial_fit(X[part], y[part]))))
    assert sizes[-1] < sizes[2] + 100
    assert_same(streamed, clone(model).fit(X, y), X, digits=6)


@MODELS
@SHAPES
def test_a_weight_counts_as_copies(model, name):
    X, y = DATA[name]
    counts = np.resize([2, 0, 1, 3, 1], len(y))
    expected = clone(model).fit(X.repeat(counts, axis=0), y.repeat(counts))
    assert_same(clone(model).fit(X, y, sample_weight=counts), expected, X)


@pytest.mark.parametrize("estimator", [fast.LDA, fast.QDA])
@pytest.mark.parametrize("weight", [1e-300, 1e300])
def test_only_the_ratios_of_the_weights_matter(estimator, weight):
    X, y = DATA["tall"]
    assert_same(estimator().fit(X, y, np.full(len(y), weight)), estimator().fit(X, y), X)


@MODELS
def test_a_class_without_samples_has_probability_zero(model):
    X, y = DATA["tall"]
    expected = clone(model).fit(X[y != 1], y[y != 1]).predict_proba(X)
    weighted = clone(model).fit(X, y, sample_weight=y != 1)
    declared = clone(model).partial_fit(X[y != 1], y[y != 1], classes=[2, 1, 0])
    for each in (weighted, declared):
        assert_allclose(each.predict_proba(X), np.insert(expected, 1, 0, axis=1), atol=1e-12)


@MODELS
def test_a_stream_of_one_class_says_what_it_waits_for(model):
    X, y = DATA["tall"]
    with pytest.raises(NotFittedError, match="two classes"):
        clone(model).partial_fit(X[y == 0], y[y == 0]).predict(X)


def test_labels_that_cannot_be_sorted_keep_their_places():
    X, y = DATA["tall"]
    labels = np.array(["b", "a", 0], dtype=object)[y]
    model = fast.LDA().partial_fit(X[y < 2], labels[y < 2]).partial_fit(X[y == 2], labels[y == 2])
    assert list(model.predict(X)) == list(fast.LDA().fit(X, labels).predict(X))


@MODELS
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda X, y: (X * np.nan, y), "NaN"),
        (lambda X, y: (X[:, :2], y), "features"),
        (lambda X, y: (X, y + 1), "not among the classes"),
        (lambda X, y: (X, y.astype(str)), "classes so far are numbers"),
        (lambda X, y: (X, y, [0, 1]), "leaves out"),
        (lambda X, y: (X, y, None, -y), "non-negative"),
        (lambda X, y: (np.sign(X) * 1.7e308, y), "too large"),
    ],
)
def test_a_bad_chunk_leaves_the_model_as_it_was(model, change, message):
    X, y = DATA["tall"]
    streamed = clone(model).partial_fit(X, y, classes=[0, 1, 2])
    before = pickle.dumps(streamed)
    with pytest.raises(ValueError, match=message):
        streamed.partial_fit(*change(X, y))
    assert pickle.dumps(streamed) == before


def test_shrinkage_may_change_in_a_stream_but_not_to_auto():
    X, y = DATA["tall"]
    model = fast.LDA().fit(X[:40], y[:40]).set_params(shrinkage=0.5).partial_fit(X[40:], y[40:])
    assert_same(model, fast.LDA(shrinkage=0.5).fit(X, y), X)
    with pytest.raises(ValueError, match="another shrinkage"):
        model.set_params(shrinkage="auto").partial_fit(X, y)


def test_a_covariance_estimator_takes_neither_streams_nor_weights():
    X, y = DATA["tall"]
    model = fast.LDA(covariance_estimator=OAS())
    assert not hasattr(model, "partial_fit")
    with pytest.raises(ValueError, match="sample_weight"):
        model.fit(X, y, sample_weight=y + 0.5)
