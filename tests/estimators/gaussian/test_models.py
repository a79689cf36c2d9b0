"""The rules for singular covariances, both sides of each switch, memory, and bad input."""

import inspect

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import softmax
from sklearn.base import BaseEstimator, clone

import fast
import reference
from fast.gaussian import whitening
from fast.samples.rows import Rows
from tests.datasets import arrays, normal
from tests.memory import peak_bytes

BOTH = pytest.mark.parametrize("estimator", [fast.LDA, fast.QDA])
HARD = ["singleton classes", "mixed units (tall)", "tiny scale (wide)", "huge scale (tall)"]


class Fixed(BaseEstimator):
    def __init__(self, matrix=None):
        self.matrix = matrix

    def fit(self, X):
        if self.matrix is not None:
            self.covariance_ = self.matrix


@pytest.mark.slow
@pytest.mark.parametrize("shrinkage", [1e-9, 0.3, "auto"])
@pytest.mark.parametrize("name", [*HARD, "wide", "constant columns"])
def test_shrunk_lda_keeps_its_contract(name, shrinkage):
    report = reference.audit(fast.LDA(shrinkage=shrinkage), "gaussian", data={name: arrays(name)})
    assert not report.failures
    assert "refused" not in {each.verdict for each in report.findings}


@pytest.mark.parametrize("options", [{"shrinkage": "auto"}, {"shrinkage": 0.3, "reg_param": 0.1}])
@pytest.mark.parametrize("name", ["wide", "constant columns"])
def test_shrunk_qda_keeps_its_contract(name, options):
    report = reference.audit(fast.QDA(**options), "quadratic", data={name: arrays(name)})
    assert {each.verdict for each in report.findings if "posterior" in each.claim} == {"pass"}
    assert not report.failures


@pytest.mark.parametrize("name", ["wide", "nearly square", "duplicate rows"])
def test_singular_lda_is_the_limit_of_a_vanishing_share_of_the_total_scatter(name):
    X, y = arrays(name)
    S = reference.scatter_matrices(X, y)
    inverse = np.linalg.pinv((S.within + S.total * 1e-7).astype(float), 1e-13, hermitian=True)
    model = fast.LDA().fit(X, y)
    points = np.random.default_rng(0).normal(X.mean(axis=0), X.std(axis=0), (200, X.shape[1]))
    offsets = points[:, None] - model.means_
    distances = np.einsum("ikj,jl,ikl->ik", offsets, inverse, offsets)
    assert_array_equal(model.predict(points), distances.argmin(axis=1))
    assert model.score(X, y) == 1


def test_independent_samples_give_the_predictions_of_ulda():
    X, y = normal(24, 60, classes=4)
    points = np.random.default_rng(1).normal(size=(200, 60))
    assert_array_equal(fast.LDA().fit(X, y).predict(points), fast.ULDA().fit(X, y).predict(points))


def test_a_class_whose_distance_overflows_has_probability_zero():
    model = fast.QDA().fit([[-1e-100], [1e-100], [-1e100], [1e100]], [0, 0, 1, 1])
    assert_array_equal(model.predict_proba([[0], [1e100]]).round(), [[1, 0], [0, 1]])


def test_classes_that_the_null_space_leaves_tied_get_gaussian_odds():
    X, y = normal(60, 3)
    marked = np.column_stack([X, y == 2])
    scores = fast.LDA().fit(X, y).predict_log_proba(X[y < 2])[:, :2]
    model = fast.LDA().fit(marked, y)
    expected = np.column_stack([softmax(scores, axis=1), np.zeros(len(scores))])
    assert_allclose(model.predict_proba(marked[y < 2]), expected, atol=1e-9)
    assert_array_equal(model.decision_function(marked).argmax(axis=1), model.predict(marked))


def test_a_distant_class_costs_the_near_ones_only_its_rounding():
    X, y = normal(60, 3)
    X[y == 2] += 1e8
    expected = reference.lda_posterior(X, y, X[:9]).probabilities.astype(float)
    assert_allclose(fast.LDA().fit(X, y).predict_proba(X[:9]), expected, atol=1e-6)


@pytest.mark.parametrize("shrinkage", [None, 0.5])
@pytest.mark.parametrize("X", [[[-1], [1], [-2], [0], [2]], [[0.1]] * 5])
def test_equal_means_leave_the_priors(X, shrinkage):
    model = fast.LDA(shrinkage=shrinkage).fit(X, [0, 0, 1, 1, 1])
    assert_allclose(model.predict_proba([[7]]), [[0.4, 0.6]])
    assert model.transform(X).shape == (5, 0)


def test_identical_samples_leave_qda_the_priors():
    assert_allclose(fast.QDA().fit([[0.1]] * 4, [0, 1, 1, 1]).predict_proba([[7]]), [[0.25, 0.75]])


def test_singular_qda_picks_the_nearest_affine_span_in_any_units():
    X, y = arrays("wide")
    units = 2.0 ** np.arange(X.shape[1])
    beyond = 3 * X[[0, 4, 10]] - 2 * X[[1, 5, 11]]
    assert list(fast.QDA().fit(X, y).predict(beyond)) == [0, 1, 2]
    points = np.random.default_rng(0).normal(size=(20, X.shape[1]))
    expected = fast.QDA().fit(X, y).decision_function(points)
    moved = fast.QDA().fit((X + 100) * units, y).decision_function((points + 100) * units)
    assert_allclose(moved, expected, rtol=1e-8)


def test_shrinkage_cannot_give_a_single_sample_a_covariance():
    X, y = arrays("singleton classes")
    with pytest.raises(np.linalg.LinAlgError, match="Class 0 has too few"):
        fast.QDA(shrinkage=0.5).fit(X, y)
    assert fast.QDA(shrinkage=0.5, reg_param=0.1).fit(X, y).predict(X[:1]) == 0


@pytest.mark.parametrize(("smallest", "uses_qr"), [(0.1, False), (1e-7, True)])
def test_tall_data_takes_qr_only_when_ill_conditioned(monkeypatch, smallest, uses_qr):
    calls, qr = [], Rows.triangular_root
    monkeypatch.setattr(Rows, "triangular_root", lambda *args: calls.append(1) or qr(*args))
    X, y = normal(3000, 100)
    mixed = X.copy()
    mixed[:, 0] = X[:, 1] + smallest * X[:, 0]
    found = fast.LDA().fit(mixed, y).decision_function(mixed)
    assert bool(calls) is uses_qr
    assert_allclose(found, fast.LDA().fit(X, y).decision_function(X), atol=1e-12 / smallest)


@pytest.mark.parametrize(("shrinkage", "uses_svd"), [(0.5, False), (1e-8, True)])
def test_wide_data_takes_an_svd_only_for_a_tiny_shrinkage(monkeypatch, shrinkage, uses_svd):
    calls, svd = [], whitening.svd
    monkeypatch.setattr(whitening, "svd", lambda A: calls.append(1) or svd(A))
    X, y = arrays("wide")
    points = (X[:5] + X[-5:]) / 2
    found = fast.QDA(shrinkage=shrinkage).fit(X, y).predict_log_proba(points)
    assert bool(calls) is uses_svd
    expected = reference.qda_posterior(X, y, points, shrinkage=shrinkage).log_probabilities
    assert_allclose(found, expected.astype(float), atol=1e-12 / shrinkage)


@pytest.mark.parametrize("classes", [3, 17])
@pytest.mark.parametrize("weight", [1, 1e-12])
def test_the_rows_that_give_the_rough_means_may_be_outliers(classes, weight):
    X, y = normal(20_000, 2, classes)
    X = np.column_stack([X, np.full(len(X), 0.1)])
    X[::17, 0] += 1e6
    weights = np.where(np.arange(len(X)) % 17, 1, weight)
    model = fast.LDA(store_covariance=True).fit(X, y, weights)
    means = np.array([np.average(X[y == i], 0, weights[y == i]) for i in range(classes)])
    expected = np.average((X - means[y])[:, :2] ** 2, 0, weights)
    assert_allclose(model.covariance_.diagonal(), [*expected, 0], rtol=1e-11)


@BOTH
@pytest.mark.parametrize("shrinkage", [None, 0.2, "auto"])
def test_wide_data_needs_no_features_by_features_matrix(estimator, shrinkage):
    X, y = normal(30, 5000)
    model = estimator(shrinkage=shrinkage, solver="eigen", store_covariance=True)
    assert peak_bytes(lambda: model.fit(X, y).predict(X))[0] < 12 * X.nbytes


@BOTH
def test_showing_a_wide_model_computes_no_covariance(estimator):
    X, y = normal(12, 2000)
    model = estimator(shrinkage=0.5, store_covariance=True).fit(X, y)
    assert peak_bytes(lambda: inspect.getmembers(model))[0] < X.nbytes
    assert "means_" in dir(model)
    assert "covariance_" in dir(model.fit(X[:, :5], y))


@BOTH
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int8])
def test_tall_data_is_not_copied(estimator, dtype):
    X, y = normal(60_000, 100)
    X = X.astype(dtype)
    assert peak_bytes(lambda: estimator().fit(X, y))[0] < X.size * 8 / 4


@BOTH
@pytest.mark.parametrize("dtype", [np.float32, np.float16, np.uint8, bool])
def test_other_types_and_layouts_are_computed_in_float64(estimator, dtype):
    X, y = normal(90, 3)
    given = np.asfortranarray((np.clip(X + 1, 0, None) * 30).astype(dtype))
    expected = estimator().fit(given.astype(float), y).predict_proba(given.astype(float))
    assert_allclose(estimator().fit(given, y).predict_proba(given), expected, atol=1e-12)


def test_data_frames_keep_their_names():
    X, y = arrays("iris")
    frame = pd.DataFrame(X, columns=list("abcd"))
    model = fast.LDA(n_components=1).set_output(transform="pandas").fit(frame, y)
    assert list(model.transform(frame)) == ["lda0"]
    assert_allclose(model.transform(frame), (X - model.xbar_) @ model.scalings_, atol=1e-13)
    with pytest.warns(UserWarning, match="feature names"):
        model.predict(X)


@BOTH
@pytest.mark.parametrize("column", [0, -1])
@pytest.mark.parametrize(("value", "message"), [(np.nan, "NaN"), (np.inf, "infinity")])
def test_bad_points_are_refused_even_in_a_feature_without_weight(estimator, column, value, message):
    X, y = arrays("constant columns")
    model = estimator().fit(X, y)
    X[3, column] = value
    with pytest.raises(ValueError, match=message):
        model.predict(X)


@BOTH
def test_overflow_is_named(estimator):
    X, y = arrays("iris")
    with pytest.raises(ValueError, match="too far"):
        estimator().fit(X, y).predict_proba([[0, 0, 0, 1e308]])
    with pytest.raises(ValueError, match="too small"):
        estimator().fit(X * 1e-310, y)


@BOTH
def test_priors_are_normalised_and_may_be_zero(estimator):
    X, y = arrays("iris")
    with pytest.warns(UserWarning, match="do not sum to 1"):
        model = estimator(priors=[1, 0, 3]).fit(X, y)
    assert list(model.priors_) == [0.25, 0, 0.75]
    assert set(model.predict(X)) == {0, 2}
    assert (model.predict_log_proba(X)[:, 1] == -np.inf).all()


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (fast.LDA(solver="qr"), "solver"),
        (fast.QDA(solver="lsqr"), "solver"),
        (fast.LDA(shrinkage=1.5), "shrinkage"),
        (fast.LDA(shrinkage="oas"), "shrinkage"),
        (fast.LDA(shrinkage=np.nan), "shrinkage"),
        (fast.LDA(tol=-1), "tol"),
        (fast.LDA(store_covariance="yes"), "store_covariance"),
        (fast.LDA(n_components=0), "n_components"),
        (fast.LDA(n_components=3), "n_components cannot be larger"),
        (fast.LDA(priors=[0.5, 0.5]), "3 classes"),
        (fast.LDA(priors=[2, -1, 0]), "non-negative"),
        (fast.LDA(priors=[0, 0, 0]), "all zero"),
        (fast.LDA(priors=list("abc")), "real numbers"),
        (fast.QDA(reg_param=2), "reg_param"),
        (fast.LDA(covariance_estimator="oas"), "an estimator"),
        (fast.LDA(shrinkage=0.1, covariance_estimator=Fixed()), "Only one"),
        (fast.LDA(covariance_estimator=Fixed()), "does not have a covariance_"),
        (fast.LDA(covariance_estimator=Fixed(np.eye(2))), "4 x 4"),
        (fast.QDA(covariance_estimator=Fixed(np.diag([1, 1, 1, -1]))), "semidefinite"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_parameter_is_named(model, message):
    with pytest.raises(ValueError, match=message):
        clone(model).fit(*arrays("iris"))


@pytest.mark.parametrize("solver", ["svd", "lsqr"])
def test_predictions_follow_the_decision_function_even_where_it_has_no_digits(solver):
    X, y = normal(400, 3, classes=4)
    X[y == 1] += 1e7
    X = np.column_stack([X + 1e6, y == 0])
    model = fast.LDA(solver).fit(X, y)
    assert model.score(X[y > 1], y[y > 1]) > 0.6
    assert_array_equal(model.decision_function(X).argmax(axis=1), model.predict(X))


@pytest.mark.parametrize("solver", ["svd", "lsqr"])
@pytest.mark.parametrize(("shape", "classes"), [((60, 4), 2), ((60, 4), 3), ((12, 30), 3)])
def test_all_methods_follow_edits_to_the_coefficients(solver, shape, classes):
    X, y = normal(*shape, classes)
    model = fast.LDA(solver).fit(X, y)
    model.coef_ *= -1
    model.intercept_ = -model.intercept_
    scores = X @ model.coef_.T + model.intercept_
    assert_allclose(model.decision_function(X).reshape(scores.shape), scores)
    best = scores.argmax(axis=1) if classes > 2 else scores[:, 0] > 0
    assert_array_equal(model.predict(X), best)
    assert_array_equal(model.predict_proba(X).argmax(axis=1), best)
