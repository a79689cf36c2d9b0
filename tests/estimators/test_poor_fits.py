"""A fit that will predict poorly says so, and the mend that it names works."""

import numpy as np
import pytest
from scipy import sparse
from sklearn.datasets import load_breast_cancer, load_digits, load_iris, load_wine
from sklearn.model_selection import train_test_split

import fast
from fast import PoorFitWarning
from fast.estimator import poor_fits
from tests.datasets import GENE_SETS, normal, real_set

pytestmark = pytest.mark.filterwarnings("error::fast.PoorFitWarning")
LINEAR = pytest.mark.parametrize("make", [fast.LDA, fast.ULDA, fast.OLDA])


def gain(load, size, make, mended):
    """Return what the mend adds to the mean held-out accuracy. Each plain fit must warn."""
    X, y = load(return_X_y=True)
    gains = []
    for seed in range(8):
        A, B, a, b = train_test_split(X, y, train_size=size, stratify=y, random_state=seed)
        with pytest.warns(PoorFitWarning, match="as many samples as features.*shrinkage='auto'"):
            plain = make().fit(A, a)
        gains.append(mended(shrinkage="auto").fit(A, a).score(B, b) - plain.score(B, b))
    return np.mean(gains)


@LINEAR
@pytest.mark.parametrize(
    ("load", "size"), [(load_digits, 51), (load_breast_cancer, 15), (load_wine, 15)]
)
def test_about_as_many_samples_as_features_get_a_warning_whose_mend_works(make, load, size):
    assert gain(load, size, make, fast.LDA) > 0.1


def test_so_does_a_class_with_barely_enough_samples_for_qda():
    assert gain(load_wine, 56, fast.QDA, fast.QDA) > 0.05


@LINEAR
def test_the_warning_points_at_the_caller(make):
    X, y = normal(30, 30)
    with pytest.warns(PoorFitWarning) as caught:
        make().fit(sparse.csr_array(X), y)
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize("solver", ["svd", "lsqr"])
def test_the_drop_in_says_that_it_ignores_a_feature_that_gives_the_class_away(solver):
    X, y = normal(60, 3)
    model = fast.LinearDiscriminantAnalysis(solver).fit(np.c_[X, np.full(60, 0.1)], y)
    with pytest.warns(PoorFitWarning, match=r"Feature 3 .*fast\.LDA"):
        model.fit(np.c_[X, y], y)
    assert not model.coef_[:, 3].any()
    assert fast.LDA().fit(np.c_[X, y], y).score(np.c_[X, y], y) == 1


@pytest.mark.parametrize("make", [fast.LDA, fast.ULDA, fast.LinearDiscriminantAnalysis])
@pytest.mark.parametrize("name", [*GENE_SETS, "orl32", "tr23"])
def test_ordinary_wide_data_gets_none(make, name):
    assert make().fit(*real_set(name)).scalings_.size


@LINEAR
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_constant_and_dependent_features_do_not_count(make, dtype):
    X, y = normal(60, 6)
    mixed = X @ np.random.default_rng(1).normal(size=(6, 60))
    for padded in (mixed, np.pad(X, ((0, 0), (0, 54)), constant_values=0.1)):
        assert make().fit(padded.astype(dtype), y).n_components_ == 2


@LINEAR
def test_enlarged_images_count_by_their_rank(make):
    X, y = (A[:170] for A in load_digits(return_X_y=True))
    enlarged = X.reshape(-1, 8, 8).repeat([2, 2, 2, 3, 3, 3, 2, 2], axis=2).reshape(170, -1)
    assert make().fit(enlarged, y).score(enlarged, y) > 0.95


@pytest.mark.parametrize(("make", "size"), [(fast.LDA, 60), (fast.ULDA, 60), (fast.QDA, 180)])
def test_a_stated_rounding_does_not_count_for_rank(make, size):
    X, y = normal(size, 6)
    mixed = X @ np.random.default_rng(1).normal(size=(6, 55))
    assert make(resolution=1e-6).fit(mixed.round(6), y).score(mixed, y) > 0.5
    with pytest.warns(PoorFitWarning, match="as many samples as features"):
        make(resolution=1e-6).fit(normal(size, 55)[0].round(6), y)


@pytest.mark.parametrize("size", [60, 450])
def test_the_range_ends_at_the_same_rank_whatever_the_number_of_features(size):
    def mixed(rank):
        X, y = normal(size + 3, rank)
        return X @ np.random.default_rng(1).normal(size=(rank, size)), y

    fast.ULDA().fit(*mixed(size * 2 // 3 - 1))
    with pytest.warns(PoorFitWarning, match="as many samples as features"):
        fast.ULDA().fit(*mixed(size * 2 // 3))


def test_so_does_the_range_of_qda():
    X, y = normal(3 * 31, 22)
    assert fast.QDA().fit(np.c_[X, X[:, :8]], y).score(np.c_[X, X[:, :8]], y) == 1


def test_an_outlier_does_not_pass_for_a_low_rank():
    X, y = normal(30, 30)
    X[5] *= 1e7
    with pytest.warns(PoorFitWarning, match="as many samples as features"):
        fast.ULDA().fit(X, y)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_large_data_is_judged_by_a_part(form, monkeypatch):
    monkeypatch.setattr(poor_fits, "GLANCE", 16)
    X, y = normal(60, 60)
    fast.ULDA().fit(form(np.tile(X[:, :6], 10)), y)
    for full in (X, X * (abs(X) > 1.5)):
        with pytest.warns(PoorFitWarning, match="as many samples as features"):
            fast.ULDA().fit(form(full), y)


def test_samples_without_weight_do_not_count():
    X, y = normal(200, 30)
    fast.LDA().fit(X, y)
    with pytest.warns(PoorFitWarning, match="X has 33 samples"):
        fast.LDA().fit(X, y, sample_weight=np.arange(200) < 33)


@pytest.mark.parametrize("mend", [{"shrinkage": "auto"}, {"reg_param": 0.1}])
def test_qda_warns_where_its_rule_for_a_singular_class_decides(mend):
    y = np.repeat(["common", "rare"], [210, 90])
    X = np.random.default_rng(3).normal(size=(300, 4)) + (y == "rare")[:, None]
    X[:, 3] = np.arange(300) == 5
    with pytest.warns(PoorFitWarning, match="'rare' varies in only 3 of the 4.*reg_param"):
        assert fast.QDA().fit(X, y).score(X, y) < 0.5
    assert fast.QDA(**mend).fit(X, y).score(X, y) > 0.75


def test_qda_is_silent_where_all_classes_lack_the_same_directions():
    X, y = load_iris(return_X_y=True)
    X = np.c_[X, X.sum(axis=1), np.ones(len(X))]
    assert fast.QDA().fit(X, y).score(X, y) == 0.98
