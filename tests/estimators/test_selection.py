"""Cross-validation in RLDA, RDA and SCRDA gives what refitting every candidate gives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, LeaveOneOut, ShuffleSplit

import fast
from fast.linalg.householder import BlockedQR
from tests.datasets import arrays, real_set

ESTIMATORS = [fast.RLDA, fast.RDA, fast.SCRDA]
SMALL_GRIDS = [
    fast.RLDA([1e3, 10, 1e-3]),
    fast.RDA([0.01, 0.9], [0, 1]),
    fast.SCRDA([0.01, 0.9], [0.5, 0]),
]


def overlapping(samples, features, seed=0):
    """Return unbalanced, correlated classes, on which the candidates differ in accuracy."""
    random = np.random.default_rng(seed)
    y = random.permutation(np.resize([0, 0, 0, 1, 1, 2], samples))
    shared = random.normal(size=(samples, 3)) @ random.normal(size=(3, features))
    means = random.normal(size=(3, features)) * 2 / features**0.4
    return 5 + shared + random.normal(size=(samples, features)) + means[y], y


def refitted(model, X, y):
    """Return scikit-learn's search over the candidates of a fitted model."""
    table = {name: v for name, v in model.cv_results_.items() if name != "mean_test_score"}
    rows = zip(*table.values(), strict=True)
    grid = [{name: [value] for name, value in zip(table, row, strict=True)} for row in rows]

    def first_best(results):
        # Equal means can differ in their last bit.
        return int(results["mean_test_score"].round(12).argmax())

    search = GridSearchCV(clone(model), grid, cv=model.cv, refit=first_best, error_score="raise")
    return search.fit(X, y)


def assert_same_as_refitting(model, X, y):
    search = refitted(model.fit(X, y), X, y)
    scores = model.cv_results_["mean_test_score"]
    assert_allclose(scores, search.cv_results_["mean_test_score"], rtol=1e-14)
    assert {name: getattr(model, f"{name}_") for name in search.best_params_} == search.best_params_
    method = "transform" if hasattr(model, "transform") else "decision_function"
    assert_array_equal(getattr(model, method)(X), getattr(search, method)(X))
    return scores


@pytest.mark.parametrize("shape", [(60, 8), (36, 120), (36, 32)], ids=str)
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_the_default_search_is_that_of_refitting(estimator, shape):
    scores = assert_same_as_refitting(estimator(), *overlapping(*shape))
    assert len(set(scores)) > 1


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_the_search_is_that_of_refitting_on_genes(estimator):
    assert_same_as_refitting(estimator(), *real_set("colon"))


def test_fewer_components_are_judged_as_they_will_be_used():
    X, y = overlapping(36, 120)
    one = assert_same_as_refitting(fast.RLDA(n_components=1), X, y)
    assert (one != fast.RLDA().fit(X, y).cv_results_["mean_test_score"]).any()


@pytest.mark.parametrize("model", SMALL_GRIDS, ids=lambda model: type(model).__name__)
@pytest.mark.parametrize(
    "cv",
    [
        LeaveOneOut(),
        ShuffleSplit(3, test_size=0.4, random_state=0),
        list(GroupKFold(3).split(np.zeros(18), groups=np.arange(18) // 3)),
    ],
    ids=["leave one out", "shuffled", "groups"],
)
def test_any_splits_will_do_even_if_they_lack_a_class(model, cv):
    X, y = overlapping(18, 30)
    y[4] = -1
    assert_same_as_refitting(clone(model).set_params(cv=cv), X, y)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_the_data_is_factorised_once_a_fold(estimator, monkeypatch):
    X, y = overlapping(40, 200)
    shapes, svd, factorise = [], linalg.svd, BlockedQR.__init__
    monkeypatch.setattr(linalg, "svd", lambda A, **how: shapes.append(A.shape) or svd(A, **how))
    monkeypatch.setattr(
        BlockedQR,
        "__init__",
        lambda self, A: shapes.append(("qr", *A.shape)) or factorise(self, A),
    )
    assert len(estimator(cv=4).fit(X, y).cv_results_["mean_test_score"]) >= 8
    assert sum(len(shape) == 2 and min(shape) >= 30 for shape in shapes) == 4 + 1
    assert shapes.count(("qr", 200, 40)) == 1


def test_the_first_of_equally_good_candidates_wins():
    X, y = [[0], [1], [2], [10], [11], [12]], [0, 0, 0, 1, 1, 1]
    assert [fast.RLDA(mu).fit(X, y).regularization_ for mu in ([1, 2], [2, 1])] == [1, 2]


@pytest.mark.parametrize("model", [fast.RLDA(1), fast.RDA(0.5, [1]), fast.SCRDA(0.5, 0)], ids=str)
def test_one_candidate_needs_no_folds(model):
    assert clone(model).set_params(cv=[]).fit(*arrays("iris")).cv_results_ == {}


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("X", "y"),
    [
        ([[0], [9]], [0, 1]),
        ([[0], [1], [9]], [0, 0, 1]),
        ([[0], [0], [0], [9]], [0, 0, 1, 1]),
        ([[0, 1], [5, 0], [9, 9]], [0, 1, 2]),
    ],
)
def test_folds_with_one_class_or_one_point_do_no_harm(estimator, X, y):
    model = estimator().fit(X, y)
    assert np.isfinite(model.cv_results_["mean_test_score"]).all()
    assert model.predict(X[-1:]).tolist() == y[-1:]


def test_the_default_ridges_follow_the_units():
    X, y = overlapping(36, 50)
    plain, scaled = (fast.RLDA().fit(X * unit, y) for unit in (1, 2.0**-100))
    assert_allclose(scaled.regularization_, plain.regularization_ * 2.0**-200)
    assert_allclose(scaled.transform(X * 2.0**-100), plain.transform(X))


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("cv", "message"),
    [
        (1, "at least 2 folds"),
        (True, "at least 2 folds"),
        ("five", "Expected .?cv.? as an integer"),
        ([], "no splits"),
        ([([0, 60], [])], "without test samples"),
        ([([0, 60], [150])], "split the 150 samples by index"),
        (KFold(151), "number of splits"),
    ],
    ids=str,
)
def test_bad_folds_are_named(estimator, cv, message):
    with pytest.raises(ValueError, match=message):
        estimator(cv=cv).fit(*arrays("iris"))
