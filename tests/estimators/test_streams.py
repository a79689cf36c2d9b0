"""The streaming estimators, on what their contracts leave out."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import NotFittedError

import fast
import reference
from tests.datasets import arrays, normal, real_set
from tests.memory import peak_bytes

EXACT = [fast.SpanningSetLDA, fast.LeastSquaresLDA, fast.CompleteLDA]
ALL = [fast.IDRQR, *EXACT]
REFERENCES = {
    fast.IDRQR: reference.idr_qr,
    fast.SpanningSetLDA: reference.spanning_set_lda,
    fast.LeastSquaresLDA: reference.least_squares_lda,
    fast.CompleteLDA: reference.complete_lda,
}
every = pytest.mark.parametrize("estimator", ALL)
every_exact = pytest.mark.parametrize("estimator", EXACT)


def stream(model, X, y, size=1):
    for start in range(0, len(X), size):
        model.partial_fit(X[start : start + size], y[start : start + size])
    return model


def assert_same_columns(G, expected, tolerance=1e-10):
    expected = expected.astype(float)
    assert_allclose(G, expected, rtol=0, atol=tolerance * abs(expected).max())


@every
@pytest.mark.parametrize("name", ["tall", "few features", "tied eigenvalues", "nearly square"])
def test_fit_gives_the_reference_columns(estimator, name):
    X, y = arrays(name)
    assert_same_columns(estimator().fit(X, y).scalings_, REFERENCES[estimator](X, y, 20).scalings)


@every
def test_a_stream_gives_the_columns_of_the_published_updates(estimator):
    X, y = normal(8, 9)
    expected = REFERENCES[estimator](X, y, 20, chunks=[2, 2, 2, 2]).scalings
    assert_same_columns(stream(estimator(), X, y, 2).scalings_, expected)


def test_truncation_of_single_samples_follows_the_published_updates():
    X, y = normal(12, 6)
    model = stream(fast.SpanningSetLDA(0.1), X, y)
    assert len(model.components_) < 6
    expected = reference.spanning_set_lda(X, y, 20, threshold=0.1, chunks=[1] * 12)
    assert_same_columns(model.scalings_, expected.scalings)


@pytest.mark.parametrize("name", ["tall", "wide", "tied eigenvalues", "conflicting duplicates"])
def test_without_truncation_the_spanning_set_is_ulda(name):
    X, y = arrays(name)
    G = stream(fast.SpanningSetLDA(), X, y).scalings_
    assert_same_columns(G, fast.ULDA().fit(X, y).scalings_)


@every_exact
@pytest.mark.parametrize("size", [1, 7])
def test_dependent_samples_after_an_ill_conditioned_start(estimator, size):
    """The start's basis is off by 1e-7, which makes the later samples look independent."""
    random = np.random.default_rng(0)
    weights = random.integers(-9, 10, (40, 5)).astype(float)
    weights[:7] = weights[0] + weights[:7] * 2.0**-30
    X, y = weights @ random.integers(-9, 10, (5, 30)), np.arange(40) % 3
    assert_same_columns(stream(estimator(), X, y, size).scalings_, estimator().fit(X, y).scalings_)


@every_exact
def test_a_long_stream_neither_drifts_nor_grows(estimator):
    Z, y = normal(1000, 4)
    X = Z @ np.random.default_rng(1).normal(size=(4, 12)) + 100
    model = stream(estimator(), X[:100], y[:100])
    early = len(pickle.dumps(model))
    stream(model, X[100:], y[100:])
    assert_same_columns(model.scalings_, estimator().fit(X, y).scalings_, 1e-11)
    assert len(pickle.dumps(model)) < 1.2 * early


@every_exact
@pytest.mark.parametrize("name", ["colon", "yale64"])
def test_a_stream_of_real_data_ends_at_the_batch_result(estimator, name):
    X, y = real_set(name)
    G = stream(estimator(), X, y, 25).scalings_
    assert_same_columns(G, estimator().fit(X, y).scalings_, 1e-8)


def test_idr_qr_depends_on_the_first_chunk_but_not_on_later_cuts():
    X, y = arrays("wide")
    singly, at_once = (
        stream(fast.IDRQR().partial_fit(X[:6], y[:6]), X[6:], y[6:], size).scalings_
        for size in (1, len(X))
    )
    assert_same_columns(singly, at_once)
    assert not np.allclose(singly, fast.IDRQR().fit(X, y).scalings_, rtol=0.01)


def test_idr_qr_takes_centred_data_and_no_ridge():
    X, y = arrays("iris")
    assert fast.IDRQR(mu=0).fit(X - X.mean(axis=0), y).score(X - X.mean(axis=0), y) > 0.85
    assert fast.IDRQR(mu=0).fit(X[::50], y[::50]).score(X[::50], y[::50]) == 1


@every_exact
def test_a_large_constant_feature_changes_nothing(estimator):
    X, y = arrays("tall")
    G = stream(estimator(), np.column_stack([X, np.full(len(X), 1.7e18)]), y).scalings_
    assert_same_columns(G[:-1], estimator().fit(X, y).scalings_)


@every
def test_a_feature_that_is_lost_beside_a_far_larger_one_is_named(estimator):
    X, y = arrays("tall")
    with pytest.warns(UserWarning, match="Feature 1 varies by less"):
        estimator().fit(X[:, :2] * [1e18, 1], y)


@every
def test_before_two_classes_differ_the_largest_is_predicted(estimator):
    model = estimator().partial_fit([[1, 2]], ["b"])
    assert model.predict([[0, 0]]).tolist() == ["b"]
    model.partial_fit([[1, 2], [1, 2]], ["c", "c"])
    assert model.predict([[0, 0]]).tolist() == ["c"]
    assert model.transform([[0, 0]]).shape == (1, model.n_components_)
    assert model.partial_fit([[5, 0]], ["a"]).predict([[6, 0]]).tolist() == ["a"]
    assert model.class_count_.tolist() == [1, 1, 2]


@pytest.mark.parametrize(
    ("first", "second"),
    [(["b"], ["a long name"]), ([1], ["1"]), ([2**60 + 1], [1.0]), ([3], [1.0]), ([True], [2])],
)
def test_labels_of_different_chunks_stay_as_given(first, second):
    model = fast.LeastSquaresLDA().partial_fit([[0.0]], first).partial_fit([[1.0]], second)
    model.partial_fit([[0.25]], first)
    assert model.predict([[0.0], [1.0]]).tolist() == first + second
    assert len(model.classes_) == 2


@every
@pytest.mark.parametrize(
    ("X", "y", "cause"),
    [
        ([[np.nan] * 4], [7], "NaN"),
        ([[1, 2, 3]], [7], "features"),
        ([[1, 2, 3, 4]], [None], "missing label"),
        ([[1, 2, 3, 4], [1e308] * 4], [7, 8], "too large"),
    ],
)
def test_a_failed_partial_fit_leaves_the_model_as_it_was(estimator, X, y, cause):
    model = estimator().fit(*arrays("iris"))
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match=cause):
        model.partial_fit(X, y)
    assert pickle.dumps(model) == before


@every
@pytest.mark.parametrize(
    ("X", "y", "cause"),
    [
        ([[0], [1]], [0, 0], "one class"),
        ([[0], [2], [1]], [0, 0, 1], "same mean"),
        ([[0], [1e-310]], [0, 1], "too small"),
    ],
)
def test_fit_names_what_is_wrong_with_the_data(estimator, X, y, cause):
    model = estimator()
    with pytest.raises(ValueError, match=cause):
        model.fit(X, y)
    with pytest.raises(NotFittedError):
        model.predict(X)


def test_a_threshold_that_drops_all_separation_is_named():
    with pytest.raises(ValueError, match="Lower the threshold"):
        fast.SpanningSetLDA(0.5).fit([[-9, 0], [9, 0], [-9, 1], [9, 1]], [0, 0, 1, 1])


@pytest.mark.parametrize("value", [-1, np.nan, np.inf, "0.1", None, True])
@pytest.mark.parametrize(
    ("estimator", "name"), [(fast.IDRQR, "mu"), (fast.SpanningSetLDA, "threshold")]
)
def test_a_bad_parameter_is_named(estimator, name, value):
    for run in (estimator(value).partial_fit, partial(REFERENCES[estimator], **{name: value})):
        with pytest.raises(ValueError, match=f"{name} must be"):
            run([[0], [1]], [0, 1])


@pytest.mark.parametrize("construct", [reference.least_squares_lda, reference.complete_lda])
def test_the_published_updates_refuse_what_they_do_not_cover(construct):
    with pytest.raises(ValueError, match="rank 2, and these have rank 1"):
        construct([[0], [1], [3]], [0, 1, 1], chunks=[1, 2])
    with pytest.raises(ValueError, match="sum to 3"):
        construct([[0], [1], [3]], [0, 1, 1], chunks=[1, 1])


@every
def test_a_stream_goes_on_after_pickling_and_fit_starts_anew(estimator):
    X, y = arrays("tall")
    frame = pd.DataFrame(X).add_prefix("x")
    model = estimator().partial_fit(frame[:9], y[:9], classes=np.unique(y))
    restored = pickle.loads(pickle.dumps(model))
    G, expected = (each.partial_fit(frame[9:], y[9:]).scalings_ for each in (restored, model))
    assert_same_columns(G, expected)
    assert_array_equal(model.fit(X[:, :3], y).scalings_, estimator().fit(X[:, :3], y).scalings_)


@every
def test_the_model_keeps_no_view_of_the_callers_buffer(estimator):
    X, y = arrays("tall")
    model, buffer, label = estimator(), X[:1].copy(), y[:1].copy()
    for buffer[0], label[0] in zip(X, y, strict=True):
        model.partial_fit(buffer, label)
    assert_same_columns(model.scalings_, stream(estimator(), X, y).scalings_)


@every
def test_wide_data_needs_no_features_by_features_matrix(estimator):
    X, y = normal(12, 20_000)
    assert peak_bytes(lambda: stream(estimator(), X, y, 5))[0] < 15 * X.nbytes


UNIT_IDRQR = partial(fast.IDRQR, scale="unit")
WITHIN_COMPLETE = partial(fast.CompleteLDA, scale="within")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "contract"), [(UNIT_IDRQR, "idr-qr"), (WITHIN_COMPLETE, "complete")]
)
def test_the_other_scale_keeps_the_contract(make, contract):
    names = ["tall", "wide", "few features", "tied eigenvalues", "collinear means"]
    report = reference.audit(make(), contract, data={name: arrays(name) for name in names})
    assert not report.failures
    assert report.worst(f"{contract}.stream").verdict == "pass"


def test_idr_qr_at_unit_scale_has_a_column_for_each_class():
    X, y = normal(20, 30, 4)
    G = stream(UNIT_IDRQR(), X, y, 7).scalings_
    whitened = stream(fast.IDRQR(), X, y, 7).scalings_
    assert_allclose(G[:, :3], whitened / np.linalg.norm(whitened, axis=0), atol=1e-12)
    # The last one is the direction in the span of the means along which they coincide.
    last = np.linalg.pinv([X[y == i].mean(axis=0) for i in range(4)]).sum(axis=1)
    assert abs(G[:, 3:].T @ last) == pytest.approx([np.linalg.norm(last)])


def test_complete_lda_at_within_scale_whitens_the_range_alone():
    X, y = normal(20, 30, 4)
    model = stream(WITHIN_COMPLETE(), X, y, 7)
    deviations = (X - model.means_[y]) @ model.scalings_
    assert_allclose(deviations.T @ deviations, np.diag([0] * 3 + [1] * 16), atol=1e-10)
    assert_allclose(model.scalings_[:, :3], fast.CompleteLDA().fit(X, y).scalings_[:, :3])


@pytest.mark.parametrize("estimator", [fast.IDRQR, fast.CompleteLDA])
def test_an_unknown_scale_is_named(estimator):
    with pytest.raises(ValueError, match=r"scale.*'total'"):
        estimator(scale="total").fit(*normal(20, 30, 4))
