"""``cross_val_predict`` and ``permutation_test_score`` take and return what scikit-learn's do."""

import inspect
from dataclasses import replace

import joblib
import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn import model_selection as ms
from sklearn.covariance import OAS
from sklearn.metrics import f1_score, make_scorer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fast
import reference
from fast.cross_validation import folds, permutation
from fast.cross_validation.scores import Scores
from properties.recipes import Recipe, build
from properties.refits import assert_same_predictions, assert_same_test, vouching
from tests.datasets import normal
from tests.mutants.harness import intercept


def overlapping(samples, features, classes=3):
    X, y = normal(samples, features, classes)
    return X + features**0.3 * np.random.default_rng(1).normal(size=X.shape), y


TALL, WIDE, BINARY = overlapping(47, 4), overlapping(17, 30), overlapping(37, 3, 2)
GROUPS = np.arange(47) // 10
PRIORS = [0.2, 0.3, 0.5]
MODELS = [
    fast.LDA(),
    fast.LDA(shrinkage=0.3, priors=PRIORS),
    fast.QDA(shrinkage=0.2, reg_param=0.1, priors=PRIORS),
    fast.ULDA(),
    fast.OLDA(),
    fast.RLDA(2.0, n_components=1),
]


def all_vouched(verdicts):
    return bool(verdicts) and all(verdicts)


def graded(model):
    return "decision_function" if hasattr(model, "priors") else "predict"


@pytest.mark.parametrize("name", ["cross_val_predict", "permutation_test_score"])
def test_the_arguments_are_those_of_scikit_learn(name):
    ours, theirs = (inspect.signature(getattr(each, name)).parameters for each in (fast, ms))
    described = [[(p.name, p.kind, p.default) for p in each.values()] for each in (ours, theirs)]
    assert described[0] == [each for each in described[1] if each[0] != "fit_params"]


@pytest.mark.parametrize("cv", [ms.LeaveOneOut(), 3], ids=str)
@pytest.mark.parametrize("data", [TALL, WIDE], ids=["tall", "wide"])
@pytest.mark.parametrize("model", MODELS, ids=str)
def test_ordinary_data_needs_no_refit(model, data, cv):
    assert all_vouched(assert_same_predictions(model, *data, cv=cv, method=graded(model)))


@pytest.mark.parametrize(
    ("model", "posterior", "data"),
    [
        (fast.LDA(), reference.lda_posterior, TALL),
        (fast.LDA(shrinkage=0.5), reference.lda_posterior, WIDE),
        (fast.QDA(), reference.qda_posterior, TALL),
        (fast.QDA(shrinkage=0.5), reference.qda_posterior, WIDE),
    ],
)
def test_the_probabilities_are_the_true_ones(model, posterior, data):
    (X, y), cv = data, ms.KFold(5)
    with vouching() as verdicts:
        found = fast.cross_val_predict(model, X, y, cv=cv, method="predict_proba")
    train, test = list(cv.split(X))[-1]
    true = posterior(X[train], y[train], X[test], shrinkage=model.shrinkage).probabilities
    assert all_vouched(verdicts)
    assert_allclose(found[test], np.array(true.tolist(), dtype=float), rtol=1e-11)


@pytest.mark.parametrize("data", [TALL, WIDE], ids=["tall", "wide"])
@pytest.mark.parametrize(
    "form",
    [
        lambda X, y: (pd.DataFrame(X).add_prefix("x")[::-1], pd.Series(y).map("c{}".format)[::-1]),
        lambda X, y: (X.tolist(), (10 - y).tolist()),
        lambda X, y: (sparse.coo_array(X), y),
        lambda X, y: (np.round(10 * X).astype(np.int8), y > 0),
    ],
    ids=["pandas", "lists", "sparse", "bytes"],
)
def test_forms_of_data(form, data):
    assert all_vouched(assert_same_predictions(fast.LDA(), *form(*data)))
    assert all_vouched(assert_same_test(fast.LDA(), *form(*data), cv=2, n_permutations=2))


@pytest.mark.parametrize(
    ("cv", "groups"),
    [
        (3, None),
        (ms.StratifiedKFold(3, shuffle=True, random_state=1), None),
        (ms.KFold(2, shuffle=True, random_state=1), GROUPS),
        (ms.GroupKFold(2), GROUPS),
        (ms.TimeSeriesSplit(2, gap=2), None),
        (ms.StratifiedShuffleSplit(2, train_size=20, test_size=9, random_state=0), None),
    ],
    ids=lambda each: type(each).__name__,
)
def test_a_seed_gives_the_same_permutations_and_folds(cv, groups, monkeypatch):
    monkeypatch.setattr(permutation, "ROUND_ENTRIES", 700)
    monkeypatch.setattr(folds, "BATCH_ENTRIES", 500)
    options = {"cv": cv, "groups": groups, "n_permutations": 12, "random_state": 7}
    assert all_vouched(assert_same_test(fast.LDA(), *TALL, **options))


def test_the_splitter_may_share_the_generator():
    found = []
    for library in (fast, ms):
        random = np.random.RandomState(0)
        options = {"cv": ms.KFold(2, shuffle=True, random_state=random), "random_state": random}
        found.append(library.permutation_test_score(fast.QDA(), *TALL, n_permutations=4, **options))
    assert_array_equal(*map(np.hstack, found))


@pytest.mark.parametrize(
    "split",
    [
        (np.arange(40) // 2 * 2, np.arange(40, 47)),
        (np.arange(40), np.arange(30, 47)),
        (np.arange(47) < 30, np.arange(47) >= 30),
        (list(range(30)), [-1, -2]),
    ],
    ids=["repeats", "overlap", "masks", "negative"],
)
def test_a_fold_that_is_no_deletion_is_refitted(split):
    assert assert_same_test(fast.LDA(), *TALL, cv=[split], n_permutations=2) == []


@pytest.mark.parametrize(
    ("scoring", "data"),
    [
        ("balanced_accuracy", TALL),
        ("neg_log_loss", TALL),
        ("roc_auc_ovr", TALL),
        ("roc_auc", BINARY),
        (make_scorer(f1_score, pos_label=0), BINARY),
    ],
    ids=lambda each: str(each)[:17],
)
def test_scorers_read_the_stored_outputs(scoring, data, monkeypatch):
    fits = intercept(monkeypatch, "fast.cross_validation.permutation.fitted")
    assert_same_test(fast.LDA(), *data, cv=2, n_permutations=2, scoring=scoring)
    assert len(fits) == 1


def test_a_ranking_with_tied_samples_is_refitted(monkeypatch):
    fits = intercept(monkeypatch, "fast.cross_validation.permutation.fitted")
    X, y = overlapping(20, 30, 2)
    twice = np.arange(40) // 2
    options = {"cv": ms.KFold(2), "n_permutations": 3, "scoring": "roc_auc"}
    assert_same_test(fast.LDA(shrinkage=0.5), X[twice], y[twice], **options)
    assert len(fits) == 1 + 2 * 4


def test_any_other_scorer_gets_a_fitted_model():
    def scoring(model, X, y):
        return model.coef_[0, 0]

    assert assert_same_test(fast.LDA(), *TALL, cv=2, n_permutations=1, scoring=scoring) == []


class Contrary(fast.LDA):
    def predict(self, X):
        return 2 - super().predict(X)


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (Contrary(), {}),
        (make_pipeline(StandardScaler(), fast.LDA()), {}),
        (fast.LDA(shrinkage="auto"), {}),
        (fast.LDA(shrinkage="cv"), {}),
        (fast.LDA(shrinkage=1), {}),
        (fast.LDA(dimen=1), {}),
        (fast.LDA(resolution=2.0), {}),
        (fast.LDA(priors=[0, 0.5, 0.5]), {}),
        (fast.LDA(covariance_estimator=OAS()), {}),
        (fast.RLDA([1.0, 2.0]), {}),
        (fast.LDA(), {"params": {"sample_weight": np.arange(47.0)}}),
    ],
    ids=lambda each: str(each)[:25],
)
def test_what_has_no_shortcut_is_refitted(model, options):
    assert assert_same_predictions(model, *TALL, cv=2, **options) == []
    assert assert_same_test(model, *TALL, cv=2, n_permutations=1, **options) == []


def test_the_origin_of_other_solvers_and_narrow_types_are_refitted():
    assert assert_same_predictions(fast.LDA("lsqr"), *TALL, method="decision_function") == []
    X = TALL[0].astype(np.float32)
    assert assert_same_predictions(fast.LDA(), X, TALL[1]) == []
    assert all_vouched(assert_same_predictions(fast.LDA(resolution=0), X, TALL[1]))


def test_few_folds_of_many_samples_are_refitted():
    X, y = overlapping(1000, 2)
    assert assert_same_predictions(fast.LDA(), X, y, cv=2) == []
    assert all_vouched(assert_same_predictions(fast.LDA(), X, y, cv=10))


def test_groups_are_routed_as_in_scikit_learn():
    with sklearn.config_context(enable_metadata_routing=True):
        routed = {"cv": ms.GroupKFold(2), "params": {"groups": GROUPS}}
        assert assert_same_predictions(fast.LDA(), *TALL, **routed) == []
        with pytest.raises(ValueError, match="groups"):
            fast.cross_val_predict(fast.LDA(), *TALL, groups=GROUPS)


def losing_a_rank():
    return np.column_stack([TALL[0], np.arange(47) == 9]), TALL[1]


def losing_a_class():
    return TALL[0], np.where(np.arange(47) == 9, 3, TALL[1])


def cancelling():
    return TALL[0] * np.where(np.arange(47) == 9, 1e6, 1)[:, None], TALL[1]


@pytest.mark.parametrize("model", [fast.LDA(), fast.ULDA()], ids=str)
@pytest.mark.parametrize("data", [losing_a_rank, losing_a_class, cancelling])
def test_only_the_unsure_fold_is_refitted(model, data):
    verdicts = assert_same_predictions(model, *data(), cv=ms.KFold(8), n_jobs=1)
    assert verdicts == [fold != 1 for fold in range(8)]


def test_graded_outputs_need_more_digits_than_labels():
    data = build(Recipe(306, 13, outlier=13, near_duplicates=3, seed=8446))
    given = fast.QDA(reg_param=0.9), data.X, data.y
    verdicts = assert_same_predictions(*given, cv=ms.KFold(3), method="predict_log_proba")
    assert verdicts == [False, True, True]


def test_a_sample_on_the_border_is_refitted():
    X, y = np.array([[-0.7], [-0.5], [-0.3], [0.1], [0.5], [0.7], [0.9]]), [0, 0, 0, 1, 1, 1, 1]
    verdicts = assert_same_predictions(fast.LDA(), X, y, cv=ms.LeaveOneOut())
    assert verdicts == [row != 3 for row in range(7)]


def test_a_lost_class_gets_its_warning_and_its_column():
    X, y = losing_a_class()
    once = ms.KFold(3).split(X)
    with pytest.warns(RuntimeWarning, match="Number of classes"):
        assert fast.cross_val_predict(fast.LDA(), X, y, cv=once, method="predict_proba")[9, 3] == 0


def test_refits_run_in_parallel():
    with joblib.parallel_config("threading"):
        options = {"cv": ms.KFold(3), "n_permutations": 2, "n_jobs": 2}
        assert False in assert_same_test(fast.LDA(), *losing_a_rank(), **options)


@pytest.mark.parametrize(
    ("model", "X", "options", "message"),
    [
        (fast.LDA(tol=-1), TALL[0], {}, "tol"),
        (fast.LDA(n_components=3), TALL[0], {}, "n_components"),
        (fast.OLDA("all"), TALL[0], {}, "n_components"),
        (fast.RLDA("1"), TALL[0], {}, "regularization"),
        (fast.QDA(reg_param=None), TALL[0], {}, "reg_param"),
        (fast.LDA(), TALL[0] * np.nan, {}, "NaN"),
        (fast.LDA(), TALL[0][1:], {}, "inconsistent"),
        (fast.LDA(), TALL[0], {"cv": ms.ShuffleSplit(), "method": "predict"}, "partitions"),
        (fast.LDA(), TALL[0], {"method": "transform"}, "method"),
        (fast.LDA(), TALL[0], {"n_permutations": 0}, "n_permutations"),
        (fast.LDA(), TALL[0], {"scoring": "best"}, "scoring"),
    ],
)
def test_bad_input_is_named(model, X, options, message):
    for function in (fast.cross_val_predict, fast.permutation_test_score):
        if options.keys() <= inspect.signature(function).parameters.keys():
            with pytest.raises(ValueError, match=message):
                function(model, X, TALL[1], **options)


def scaled(name, factor):
    return lambda found, *_: replace(found, **{name: getattr(found, name) * factor})


def trusting(found, *_):
    return Scores(
        np.nan_to_num(found.values), np.zeros(found.values.shape), np.zeros(len(found.errors))
    )


@pytest.mark.parametrize(
    ("function", "spoil", "model", "data"),
    [
        ("regression._tall", scaled("predicted", 1 + 1e-5), fast.LDA(), TALL),
        ("regression._wide", scaled("residual", 1 + 1e-5), MODELS[1], WIDE),
        ("regression._tall", scaled("solution", np.arange(4)[:, None]), fast.OLDA(), TALL),
        ("regression._wide", scaled("solution", np.arange(16)[:, None]), fast.OLDA(), WIDE),
        ("regression.Training.within_scatter", lambda f, _: (f[0] * 1.001, f[1]), MODELS[1], TALL),
        ("linear._narrowing", lambda found, _: found * 1.001, fast.LDA(), WIDE),
        ("downdates.Inverses.log_determinants", lambda found, _: 0 * found, fast.QDA(), TALL),
        ("downdates.Downdates.times", lambda found, _, B: B, fast.ULDA(), TALL),
        ("linear.LinearRule.scores", trusting, fast.LDA(), cancelling()),
        ("quadratic.Quadratic.scores", trusting, fast.QDA(), cancelling()),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_the_comparison_catches_a_wrong_shortcut(function, spoil, model, data, monkeypatch):
    options = {"cv": ms.KFold(4), "method": graded(model)}
    assert_same_predictions(model, *data, **options)
    intercept(monkeypatch, f"fast.cross_validation.{function}", spoil)
    with pytest.raises(AssertionError):
        assert_same_predictions(model, *data, **options)


@pytest.mark.parametrize(
    ("function", "spoil"),
    [
        ("permutation._orders", lambda found, *_: (order[::-1] for order in found)),
        ("folds._pattern", lambda found, *_: (found[0][::-1], found[1])),
    ],
)
def test_the_comparison_catches_other_permutations_or_folds(function, spoil, monkeypatch):
    intercept(monkeypatch, f"fast.cross_validation.{function}", spoil)
    with pytest.raises(AssertionError):
        assert_same_test(fast.LDA(), *BINARY, cv=2, n_permutations=6)
