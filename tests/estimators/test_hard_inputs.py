"""Ordinary difficulties that meet: a large column, a marker, a far class, a total, a tie."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from scipy.special import softmax

import fast
import reference
from properties.forms import Form, fitted
from properties.recipes import Recipe, build


@pytest.fixture(params=["dense", "csr", "mapped", "dask"])
def convert(request, tmp_path):
    def mapped(X):
        np.save(tmp_path / "X.npy", X)
        return np.load(tmp_path / "X.npy", mmap_mode="r")

    def lazy(X):
        return pytest.importorskip("dask.array").from_array(X, (-1, 70))

    forms = {"dense": np.asarray, "csr": sparse.csr_array, "mapped": mapped, "dask": lazy}
    return forms[request.param]


def terms_beside(mean, spread, repeats):
    """Return 18 documents, some of them repeated, their labels, and 12 further documents."""
    random, y = np.random.default_rng(5), np.arange(30) % 3
    X = random.poisson(random.gamma(1, 0.3, (3, 200))[y]).astype(float)
    X[:, 7] = np.round(mean + spread * random.normal(size=30))
    rows = np.r_[:18, :repeats]
    return X[rows], y[rows], X[18:]


def exact_projection(X, y, points):
    exact = reference.ulda(X, y, digits=20)
    return (points - exact.mean.astype(float)) @ exact.scalings.astype(float)


@pytest.mark.slow
@pytest.mark.parametrize("repeats", [0, 2])
@pytest.mark.parametrize("size", [(0, 1e7), (1.7e15, 1e13), (1.7e18, 1e14)], ids=str)
def test_a_large_column_hides_no_terms(convert, size, repeats):
    X, y, points = terms_beside(*size, repeats)
    Z = fast.ULDA().fit(convert(X), y).transform(points)
    assert_allclose(Z, exact_projection(X, y, points), atol=1e-9)


@pytest.mark.parametrize("repeats", [0, 2])
@pytest.mark.parametrize("spread", [1e3, 1e7, 1e15])
def test_lda_is_ulda_on_terms_beside_a_large_column(convert, spread, repeats):
    X, y, points = terms_beside(0, spread, repeats)
    Z, means = exact_projection(X, y, points), exact_projection(X, y, X[:3])
    found = fast.LDA().fit(convert(X), y).transform(points)
    assert_allclose(abs(found), abs(Z) * 2**13 / cdist(means, means)[0, 1], rtol=1e-9)


def flagged(distance, total=False):
    """Class 0 has a flag, and class 3 is far away along an oblique direction."""
    random, y = np.random.default_rng(11), np.arange(120) % 4
    X = np.round(64 * (random.normal(size=(120, 3)) + np.eye(4, 3)[y]))
    X[y == 3] += 64 * distance * np.array([1, -2, 1])
    return X, np.column_stack([X, y == 0, *[X[:, 0] + X[:, 2]] * total]), y


@pytest.mark.parametrize("total", [False, True])
@pytest.mark.parametrize("distance", [300, 10**4, 10**7])
def test_a_flag_and_a_far_class_leave_the_odds_of_the_others(distance, total):
    X, with_flag, y = flagged(distance, total)
    rows = 80 + np.flatnonzero(np.isin(y[80:], (1, 2)))
    exact = reference.lda_posterior(X[:80], y[:80], X[rows], digits=20).probabilities.astype(float)
    found = fast.LDA().fit(with_flag[:80], y[:80]).predict_proba(with_flag[rows])
    exact[:, 0] = 0
    assert_allclose(found, exact / exact.sum(axis=1, keepdims=True), atol=1e-13 * distance)


def test_a_flag_outvotes_a_far_class():
    _, X, y = flagged(10**5)
    points = X[y == 3]
    points[:, 3] = 1
    assert_array_equal(fast.LDA().fit(X, y).predict(points), 0)


def test_a_total_and_a_far_class_cost_the_distance_only_once():
    X, with_total, y = flagged(10**7, total=True)
    with_total = np.delete(with_total, 3, axis=1)
    exact = reference.lda_posterior(X, y, X[:12], digits=20).probabilities.astype(float)
    assert_allclose(fast.LDA().fit(with_total, y).predict_proba(with_total[:12]), exact, atol=1e-6)


def test_a_far_class_costs_sparse_wide_data_the_distance_only_once():
    X, y, points = terms_beside(0, 1, 0)
    X[y == 2, :2] += 1e9, 2e9
    points = points[np.arange(12) % 3 < 2]
    dense, found = (fast.LDA(shrinkage=0.2).fit(A, y) for A in (X, sparse.csr_array(X)))
    odds = [np.diff(model.predict_log_proba(points))[:, 0] for model in (found, dense)]
    assert_allclose(*odds, atol=1e-4)


def test_a_marker_separates_beside_dependent_features_in_mixed_units():
    data = build(
        Recipe(59, 6, counts=True, large=17, marker=True, outlier=13, total=True, seed=625)
    )
    model = fast.LDA().fit(data.X, data.y)
    assert_allclose(abs(np.diff(model.transform(model.means_), axis=0)), 2**13)


def test_rounding_does_not_part_classes_that_share_a_marker():
    hard = {"offset": 6, "outlier": 13, "total": True, "near_duplicates": 3, "duplicates": 4}
    data = build(Recipe(17, 16, 3, marker=True, is_sorted=True, seed=65535, **hard))
    forms = Form(), Form(order="reversed", weighted=True)
    plain, other = (fitted(fast.LDA(), data, form).scalings_ for form in forms)
    assert_allclose(other, plain, atol=1e-2 * abs(plain).max())


@pytest.mark.parametrize("chunks", [1, 3])
def test_near_duplicates_leave_the_decision_to_the_separating_directions(chunks):
    random, y = np.random.default_rng(2), np.arange(226) % 6
    X = random.normal(size=(226, 22)) + random.normal(size=(6, 22))[y]
    X[24:26] = X[:2] + 1e-6 * random.normal(size=(2, 22))
    exact, model = reference.ulda(X[:26], y[:26], digits=30), fast.LDA()
    for rows in np.array_split(np.arange(26), chunks):
        model.partial_fit(X[rows], y[rows])
    G = exact.scalings[:, :2].astype(float)  # S_w has rank 20.
    squares = cdist(X[26:] @ G, model.means_ @ G, "sqeuclidean")
    assert_allclose(model.predict_proba(X[26:]), softmax(-1e12 * squares, axis=1), atol=1e-9)


@pytest.mark.parametrize("first", [30_000, 1], ids=["at once", "the outlier alone"])
@pytest.mark.parametrize("estimator", [fast.LeastSquaresLDA, fast.SpanningSetLDA, fast.CompleteLDA])
def test_an_outlier_first_does_not_make_a_total_independent(estimator, first):
    random, y = np.random.default_rng(1), np.arange(30_000) % 3
    X = np.round(10 * random.normal(size=(30_000, 3)) + 4 * np.eye(3)[y])
    X[0] = 31_234, -17_321, 9_876
    X, y = np.column_stack([X, X.sum(axis=1)]), np.sort(y)
    model = estimator()
    for rows in filter(len, np.split(np.arange(30_000), [first])):
        model.partial_fit(X[rows], y[rows])
    G = model.scalings_
    assert_allclose([1, 1, 1, -1] @ G, 0, atol=1e-9 * abs(G).max())


@pytest.mark.parametrize("column", [0, 3])
def test_a_timestamp_hides_no_direction_of_a_long_stream(column):
    random, y = np.random.default_rng(4), np.arange(30_000) % 4
    X = (random.normal(size=(30_000, 5)) + random.normal(size=(4, 5))[y]) / 4
    X[:, column] = 1.6e12 + 1e6 * random.permutation(30_000)
    model, batch = fast.IncrementalLDA().fit(X, y), fast.ULDA().fit(X, y)
    assert_allclose((X[:50] - model.xbar_) @ model.ulda_basis(), batch.transform(X[:50]), atol=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_sparse_ulda_settles_ties_whatever_the_order_and_the_labels(seed):
    random, y = np.random.default_rng(seed), np.arange(24) % 3
    X, order = random.poisson(0.06, (24, 300)), random.permutation(24)
    G = fast.SparseULDA().fit(X, y).scalings_
    assert_allclose(fast.SparseULDA().fit(X[order], 2 - y[order]).scalings_, G, atol=1e-10)


def test_sparse_ulda_keeps_to_its_choice_in_a_tie_beside_an_outlier():
    data = build(Recipe(9, 54, 4, counts=True, outlier=13))
    plain, other = (fitted(fast.SparseULDA(), data, Form(order=o)) for o in ("given", "shuffled"))
    assert_allclose(other.scalings_, plain.scalings_, atol=1e-10)


def test_sparse_ulda_prefers_a_feature_that_is_better_by_less_than_the_tilt():
    y = np.arange(6) % 2
    for best in range(5):
        X = np.outer(y, 1 + 1e-9 * (np.arange(5) == best))
        assert_array_equal(fast.SparseULDA().fit(X, y).get_support(indices=True), [best])


def test_an_unbounded_ratio_is_refused_although_refinement_left_some_scatter():
    X = np.zeros((8, 12))
    X[:3, 4], X[3, 10], X[4, 9], X[6, 7], X[7, 11] = 2**-4, 1024, 4096, 128, 32768
    X[5, [1, 3, 8, 10, 11]] = 2**-12, 2**-7, 0.5, 1024, 32768
    with pytest.raises(ValueError, match="no maximum"):
        fast.FisherLDA().fit(X, [0] * 3 + [1] * 5)
