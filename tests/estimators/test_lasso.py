"""The two estimators with an l1 penalty: the reference's limits, defaults, and what they report."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import StratifiedKFold, cross_val_score, train_test_split

import fast
import reference
from fast import PoorFitWarning, SparseFisherLDA, SparseOptimalScoring
from tests.datasets import arrays, normal, real_set
from tests.mutants.textbook_lasso import TextbookFisher, TextbookScoring

both = pytest.mark.parametrize("make", [SparseFisherLDA, SparseOptimalScoring])


@pytest.mark.parametrize("shape", [(21, 5), (7, 9)], ids=str)
@pytest.mark.parametrize(
    ("make", "construct", "options"),
    [
        (SparseFisherLDA, reference.sparse_fisher, (0.4,)),
        (SparseOptimalScoring, reference.sparse_optimal_scoring, (0.5, 0.25)),
    ],
    ids=["fisher", "scoring"],
)
def test_it_ends_where_the_reference_does(make, construct, options, shape):
    X, y = normal(*shape)
    found, exact = make(*options, tol=1e-11).fit(X, y), construct(X, y, *options, digits=10)
    assert_array_equal(found.loadings_ == 0, exact.loadings == 0)
    assert (found.loadings_ == 0).any()
    assert_allclose(found.loadings_, exact.loadings.astype(float), atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "contract"), [(TextbookFisher, "sparse-fisher"), (TextbookScoring, "sparse-scoring")]
)
def test_another_right_implementation_passes(make, contract):
    names = "iris", "two classes (wide)"
    assert reference.audit(make, contract, data={name: arrays(name) for name in names}).passed


@pytest.mark.parametrize(
    ("name", "least"),
    [("iris", 0.9), ("wine", 0.9), ("breast cancer", 0.9), ("digits", 0.85), ("srbct", 0.9)],
)
@both
def test_the_defaults_classify_raw_data(make, name, least):
    X, y = real_set(name) if name == "srbct" else arrays(name)
    X, new, y, labels = train_test_split(X, y, test_size=0.5, stratify=y, random_state=0)
    assert make().fit(X, y).score(new, labels) > least


@both
def test_units_and_offsets_change_nothing(make):
    X, y = arrays("wine")
    moved = (X + 1000) * np.logspace(-150, 150, X.shape[1])
    plain, other = make().fit(X, y), make().fit(moved, y)
    assert_allclose(other.transform(moved), plain.transform(X), atol=1e-4)
    assert_array_equal(other.get_support(), plain.get_support())


def test_without_penalties_scoring_is_fishers_discriminant():
    X, y = arrays("wine")
    found, expected = SparseOptimalScoring(0, 0).fit(X, y), fast.FisherLDA().fit(X, y)
    assert_allclose(abs(found.scalings_), abs(expected.scalings_), rtol=1e-9)


def test_the_penalty_is_a_share_of_the_largest_correlation():
    X, y = arrays("breast cancer")
    correlations = abs(np.corrcoef(y, X.T)[0, 1:])
    model = SparseOptimalScoring(0.999).fit(X, y)
    assert_allclose(model.penalties_, 0.999 * correlations.max())
    assert_array_equal(model.get_support(indices=True), [correlations.argmax()])


@pytest.mark.parametrize("alpha", [0.999, 1 - 2**-53])
def test_a_penalty_that_the_start_cannot_pay_leaves_every_direction(alpha):
    model = SparseOptimalScoring(alpha).fit(*arrays("wine"))
    assert_array_equal(np.count_nonzero(model.loadings_, axis=0), [1, 1])


def test_cross_validation_scores_as_refits_do():
    (X, y), alphas, folds = arrays("wine"), [0.4, 0.2, 0], StratifiedKFold(4)
    model = SparseFisherLDA(alphas, cv=folds).fit(X, y)
    scores = [cross_val_score(SparseFisherLDA(each), X, y, cv=folds).mean() for each in alphas]
    assert_allclose(model.cv_results_["mean_test_score"], scores)
    assert model.alpha_ == alphas[np.argmax(scores)]


def test_a_candidate_that_loses_a_direction_does_not_compete():
    model = SparseFisherLDA([9, 0.1]).fit(*arrays("iris"))
    assert (model.alpha_, model.cv_results_) == (0.1, {})


def test_a_penalty_that_removes_every_feature_is_an_error_that_names_a_better_one():
    X, y = arrays("iris")
    with pytest.raises(ValueError, match="alpha=3 removes every feature") as raised:
        SparseFisherLDA(3).fit(X, y)
    advised = float(str(raised.value).split("below ")[1].split(",")[0])
    assert SparseFisherLDA(0.9 * advised).fit(X, y).n_components_ == 2


def test_a_penalty_that_removes_a_later_direction_warns():
    X, y = normal(30, 40)
    X[y == 0, 0] += 100
    with pytest.warns(PoorFitWarning, match="only 1 of 2 directions") as caught:
        model = SparseFisherLDA(1).fit(X, y)
    assert (model.transform(X).shape, caught[0].filename) == ((30, 1), __file__)
    assert SparseFisherLDA(1, n_components=1).fit(X, y).get_support().sum() == 1


def behind_a_common_factor(n, m, k=2):
    random, y = np.random.default_rng(0), np.arange(n) % k
    signal = random.normal(size=(k, m))[y] + random.normal(size=(n, m)) / 2
    return signal + 10 * random.normal(size=(n, 1)) * random.choice([-1, 1], m), y


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shape", [(40, 50), (1200, 10), (90, 30, 3)], ids=str)
def test_ignoring_correlations_that_matter_warns_and_the_mend_works(shape):
    X, y = behind_a_common_factor(*shape)
    with pytest.warns(PoorFitWarning, match="Use SparseOptimalScoring") as caught:
        poor = SparseFisherLDA().fit(X, y)
    assert caught[0].filename == __file__
    assert cross_val_score(SparseOptimalScoring(), X, y, cv=2).mean() > poor.score(X, y) + 0.1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sizes", [(100, 100), (280, 15, 5), (40, 3, 1)], ids=str)
def test_classes_that_overlap_are_not_blamed_on_correlations(sizes):
    y = np.repeat(np.arange(len(sizes)), sizes)
    X = np.random.default_rng(0).normal(size=(len(y), 3))
    assert SparseFisherLDA().fit(X, y).score(X, y) < 0.8


@pytest.mark.filterwarnings("error")
def test_leaving_directions_out_is_not_blamed_on_correlations():
    assert SparseFisherLDA(0, n_components=1).fit(*behind_a_common_factor(90, 30, 3)).n_iter_


@pytest.mark.parametrize("steps", [1, 2])
@both
def test_an_unfinished_iteration_warns(make, steps):
    with pytest.warns(ConvergenceWarning, match="did not converge") as caught:
        model = make(0.2, max_iter=steps).fit(*arrays("wine"))
    assert (model.n_iter_, caught[0].filename) == (steps, __file__)


def test_a_feature_that_gives_the_class_away():
    X, y = normal(30, 3)
    X[:, 1] = 0.1 * (y == 2)
    with pytest.raises(ValueError, match=r"no maximum.*index 1"):
        SparseFisherLDA().fit(X, y)
    with pytest.raises(ValueError, match="the feature 'b', like 1 more, differs"):
        SparseFisherLDA().fit(pd.DataFrame(X, columns=list("abc")).assign(d=y), y)
    with pytest.raises(ValueError, match="within none"):
        reference.sparse_fisher(X, y, 0.1)
    for model in SparseOptimalScoring(), SparseOptimalScoring(0, 0):
        assert_array_equal(model.fit(X, y).predict(X) == 2, y == 2)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (SparseFisherLDA(-1), "alpha must be at least 0"),
        (SparseFisherLDA(tol=0), "tol must be"),
        (SparseFisherLDA(n_components=3), "too many components"),
        (SparseOptimalScoring(1), "alpha must be a non-negative number below 1"),
        (SparseOptimalScoring(ridge=-1), "ridge must be"),
        (SparseOptimalScoring(max_iter=0), "max_iter must be"),
    ],
    ids=str,
)
def test_a_bad_option_is_named(model, message):
    with pytest.raises(ValueError, match=message):
        model.fit(*arrays("iris"))


@both
@pytest.mark.parametrize("X", [np.ones((4, 2)), [[0, 1], [0, 1], [1, 0], [1, 0]]])
def test_equal_class_means_are_refused(make, X):
    with pytest.raises(ValueError, match="same mean"):
        make().fit(X, [0, 1, 0, 1])
