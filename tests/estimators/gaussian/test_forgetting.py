"""forget gives the model that fit gives on the other samples, or refuses and changes nothing."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, sparse
from sklearn import datasets
from sklearn.base import clone
from sklearn.covariance import OAS
from sklearn.exceptions import NotFittedError

import fast
from tests import old_streams
from tests.datasets import normal
from tests.estimators.gaussian.test_streams import DATA, MODELS, SHAPES, assert_same

BOTH = pytest.mark.parametrize("owner", [fast.LDA, fast.QDA])
STORED = Path(__file__).parents[2] / "stored"
ONE, REST = slice(1), slice(1, None)


def assert_refused(model, cause, *samples):
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match=f"{cause}.*refit it on the remaining samples"):
        model.forget(*samples)
    assert pickle.dumps(model) == before


@MODELS
@SHAPES
def test_the_model_is_that_of_the_other_samples(model, name):
    X, y = DATA[name]
    weights = np.random.default_rng(0).uniform(0.5, 2, len(y))
    found = clone(model).fit(X, y, weights)
    for part in ([0], [-1, 1, 7]):
        assert found.forget(X[part], y[part], weights[part]) is found
    others = (np.delete(A, [0, -1, 1, 7], axis=0) for A in (X, y, weights))
    assert_same(found, clone(model).fit(*others), X)


@MODELS
@SHAPES
def test_a_class_goes_and_comes_back(model, name):
    X, y = DATA[name]
    found, own = clone(model).fit(X, y), y == 1
    assert_same(found.forget(X[own], y[own]), clone(model).fit(X[~own], y[~own]), X)
    assert_same(found.partial_fit(X[own], y[own]), clone(model).fit(X, y), X)


@BOTH
@pytest.mark.parametrize(("priors", "classes"), [([0.5, 0.2, 0.3], None), (None, [0, 1, 2])])
def test_a_class_with_a_prior_or_a_declaration_stays_without_samples(owner, priors, classes):
    X, y = DATA["tall"]
    found = owner(priors=priors).partial_fit(X, y, classes).forget(X[y == 1], y[y == 1])
    expected = owner(priors=priors).partial_fit(X[y != 1], y[y != 1], [0, 1, 2])
    assert_allclose(found.predict_proba(X), expected.predict_proba(X), atol=1e-12)
    assert not found.predict_proba(X)[:, 1].any()


@MODELS
@pytest.mark.parametrize(("name", "left"), [("tall", 0), ("tall", 1), ("wide", 0), ("wide", 1)])
def test_with_fewer_than_two_classes_the_stream_waits(model, name, left):
    X, y = DATA[name]
    found, gone = clone(model).fit(X, y), y >= left
    found.forget(X[gone], y[gone])
    assert found.classes_.tolist() == [0] * left
    assert not {"coef_", "xbar_", "priors_"} & vars(found).keys()
    with pytest.raises(NotFittedError, match="no model yet"):
        found.predict(X)
    assert_same(found.partial_fit(X[gone], y[gone]), clone(model).fit(X, y), X)


@MODELS
def test_tall_samples_become_wide_and_tall_again(model):
    X, y = normal(60, 12)
    found = clone(model).partial_fit(X[:9], y[:9]).partial_fit(X[9:], y[9:])
    for i in range(59, 8, -1):
        found.forget(X[[i]], y[[i]])
    assert_same(found, clone(model).fit(X[:9], y[:9]), X, digits=7)
    assert_same(found.partial_fit(X[9:], y[9:]), clone(model).fit(X, y), X, digits=7)


@MODELS
@pytest.mark.parametrize("column", ["zero", "constant", "label", "total"])
def test_a_direction_goes_with_the_one_sample_that_has_it(model, column):
    X, y = DATA["tall"]
    last = {"zero": 0 * y, "constant": 0 * y + 0.3, "label": y / 3, "total": X.sum(axis=1)}[column]
    X = np.column_stack([X, last])
    X[0, -1] += 2
    found = clone(model).fit(X, y).forget(X[ONE], y[ONE])
    assert_same(found, clone(model).fit(X[REST], y[REST]), X)


@MODELS
@SHAPES
def test_a_weight_counts_as_copies(model, name):
    X, y = DATA[name]
    weights = np.where(np.arange(len(y)) < 2, 3, 1)
    found = clone(model).fit(X, y, weights).partial_fit(X[ONE], y[ONE])
    found.forget(X[:3], y[:3], [2, 1, 0]).forget(X[[0, 0]], y[[0, 0]])
    weights[:2] = 0, 2
    assert_same(found, clone(model).fit(X, y, weights), X)


@BOTH
@pytest.mark.parametrize(("unit", "weight"), [(1e-200, 1e300), (1e200, 1e-300)])
def test_units_do_not_matter(owner, unit, weight):
    X, y = normal(12, 5)
    found = owner().fit(X * unit, y, weight).forget(X[:5] * unit, y[:5], weight)
    assert_allclose(found.predict_proba(X * unit), owner().fit(X[5:], y[5:]).predict_proba(X), 1e-5)


@BOTH
@pytest.mark.parametrize("shape", [(18, 30), (40, 8)])
@pytest.mark.parametrize("form", ["sparse", "integers", "frame", "dask"])
def test_samples_may_leave_in_another_form_than_they_came(owner, shape, form):
    convert = {
        "sparse": lambda: sparse.csc_array,
        "integers": lambda: lambda X: X.astype(np.int8),
        "frame": lambda: pytest.importorskip("pandas").DataFrame,
        "dask": lambda: pytest.importorskip("dask.array").from_array,
    }[form]()
    X, y = normal(*shape)
    X, y = np.rint(2 * X), np.array(["a", "b", "c"])[y]
    expected = owner(shrinkage=0.1).fit(X[7:], y[7:])
    assert_same(owner(shrinkage=0.1).fit(X, y).forget(convert(X[:7]), y[:7]), expected, X)
    if form != "dask":
        assert_same(owner(shrinkage=0.1).fit(convert(X), y).forget(X[:7], y[:7]), expected, X)


def test_the_share_is_chosen_again_where_the_samples_are_kept():
    X, y = normal(18, 30)
    found, expected = fast.LDA(shrinkage="cv").fit(X, y), fast.LDA(shrinkage="cv").fit(X[6:], y[6:])
    assert found.forget(X[:6], y[:6]).shrinkage_ == expected.shrinkage_
    assert_same(found, expected, X)


def test_options_that_need_all_samples_are_refused():
    X, y = DATA["tall"]
    assert_refused(fast.LDA(shrinkage="cv").fit(X, y), "shrinkage='cv'", X[ONE], y[ONE])
    assert_refused(fast.QDA().fit(X, y).set_params(shrinkage="auto"), "another", X[ONE], y[ONE])
    model = fast.LDA(covariance_estimator=OAS()).fit(X, y)
    assert_refused(model, "covariance_estimator", X[ONE], y[ONE])
    with pytest.raises(NotFittedError, match="nothing to forget"):
        fast.LDA().forget(X, y)


@MODELS
@SHAPES
def test_samples_that_it_cannot_have_learnt_are_refused(model, name):
    X, y = DATA[name]
    found, own = clone(model).fit(X, y), y == y[0]
    assert_refused(found, "never learnt", X[ONE], [7])
    assert_refused(found, "never learnt", X[ONE] + 100, y[ONE])
    assert_refused(found, "never learnt", X[ONE], y[ONE], 1000)
    assert_refused(found, "never learnt", X[own] + 1e-6, y[own])
    assert_refused(found.forget(X[own], y[own]), "never learnt", X[ONE], y[ONE])


@MODELS
@pytest.mark.parametrize("size", [1e7, 1e12, 1e37])
@pytest.mark.parametrize("where", [0, slice(None)], ids=["entry", "sample"])
def test_a_huge_outlier_is_refused(model, size, where):
    X, y = normal(90, 3)
    X[0, where] = size
    assert_refused(clone(model).fit(X, y), "(inaccurate|no longer be told)", X[ONE], y[ONE])


@BOTH
def test_a_huge_outlier_may_leave_a_feature_that_is_otherwise_zero(owner):
    X, y = DATA["tall"]
    X = np.column_stack([X, 1e37 * (np.arange(len(y)) == 0)])
    assert_same(owner().fit(X, y).forget(X[ONE], y[ONE]), owner().fit(X[REST], y[REST]), X[REST])


@BOTH
@pytest.mark.parametrize("mixture", [0, 1])
def test_a_spread_that_the_moments_lose_is_not_taken_for_none(owner, mixture):
    X, y = normal(90, 4)
    X[:, 3] = 1 + mixture * X[:, :3].sum(axis=1) + 1e-10 * X[:, 3]
    X[0, 3] += 1
    assert_refused(owner().fit(X, y), "no longer be told", X[ONE], y[ONE])


@BOTH
def test_a_light_sample_is_not_lost_with_a_heavy_one(owner):
    X, y = DATA["tall"]
    weights, own = np.ones(len(y)), np.flatnonzero(y == 0)
    weights[own[0]] = 1e-20
    assert_refused(owner().fit(X, y, weights), "inaccurate", X[own[1:]], y[own[1:]])


def test_errors_add_up_over_steps_that_are_each_harmless():
    X, y = normal(90, 3)
    X[:9, 0] = 10.0 ** np.arange(9, 0, -1)
    model = fast.LDA().fit(X, y)
    for i in range(9):
        fast.LDA().fit(X[i:], y[i:]).forget(X[[i]], y[[i]])
    for i in range(3):
        model.forget(X[[i]], y[[i]])
    with pytest.raises(ValueError, match="added up"):
        [model.forget(X[[i]], y[[i]]) for i in range(3, 9)]


@pytest.mark.parametrize(
    ("far", "gap", "limit"), [(0, 1, 1e-6), (1e3, 1, 1e-6), (1e8, 1, 1e-3), (0, 1e-5, 1e-3)]
)
def test_every_variance_is_within_the_documented_limit_until_it_refuses(far, gap, limit):
    X, y = normal(60, 4)
    X[:, 3] = X[:, :3].sum(axis=1) + gap * X[:, 3]
    X[:, 0] += far * y
    inverse, errors = np.linalg.inv(fast.LDA().fit(X, y)._memory.parts[0].root), []
    with pytest.raises(ValueError, match="refit it"):  # noqa: PT012
        for size in 2.0 ** np.arange(40):
            extra = X[ONE] + gap * size
            model = fast.LDA().fit(np.vstack([X, extra]), np.append(y, y[0])).forget(extra, y[ONE])
            shares = linalg.svdvals(model._memory.parts[0].root @ inverse) ** 2
            errors.append(abs(shares - 1).max())
    assert len(errors) > 3
    assert max(errors) < limit


def test_a_large_narrow_fit_forgets_until_a_direction_goes():
    X, y = normal(70_000, 4)
    X[1:, 3] = 0
    model = fast.LDA().fit(X, y).forget(X[-9:], y[-9:])
    assert_same(model, fast.LDA().fit(X[:-9], y[:-9]), X)
    assert_refused(model, "262,144 entries", X[ONE], y[ONE])


def test_a_wide_dask_array_was_not_kept():
    X, y = DATA["wide"]
    model = fast.LDA().fit(pytest.importorskip("dask.array").from_array(X), y)
    assert_refused(model, "no copy", X[ONE], y[ONE])


def numbers_in(state):
    if isinstance(state, dict | tuple):
        parts = state.values() if isinstance(state, dict) else state
        return np.concatenate([[], *map(numbers_in, parts)])
    return np.ravel(state) if np.asarray(state).dtype.kind in "fi" else np.zeros(0)


@MODELS
@pytest.mark.parametrize("name", ["tall", "wide"])
def test_the_pickle_does_not_tell_which_sample_was_forgotten(model, name):
    X, y = DATA[name]
    states = []
    for shift in (0.01, 0.02):
        secret = X[ONE] + shift
        found = clone(model).fit(np.vstack([X, secret]), np.append(y, y[0])).forget(secret, y[ONE])
        state = found.__getstate__()
        for part in state["_memory"].get("parts", ()):
            part["root"] = part["root"].T @ part["root"]
        del state["_rule"]  # It is solved for afresh, and its roots may be rotated.
        states.append(numbers_in(state))
    assert_allclose(*states, rtol=1e-9, atol=1e-9)


def old_models():
    for path in sorted(STORED.glob("streams-*.pickles")):
        for name, stored in pickle.loads(path.read_bytes()).items():
            if re.match("[LQ]DA ", name):
                yield pytest.param(name, stored, id=f"{path.stem} {name}")


@pytest.mark.parametrize(("name", "stored"), list(old_models()))
def test_a_stored_model_forgets_or_says_why_not(name, stored):
    make, shape = old_streams.CASES[name]
    (X, y), later = old_streams.halves(shape)
    model = pickle.loads(stored)[0].partial_fit(*later)
    # These have fewer samples than features, so that each takes a direction with it.
    is_summary = name.startswith("QDA") or b"gaussian.moments" in stored
    if shape in ("wide", "sparse") and is_summary and "auto" not in name:
        assert_refused(model, "earlier release", X[:2], y[:2])
    else:
        expected = make().partial_fit(X[2:], y[2:]).partial_fit(*later)
        assert_same(model.forget(X[:2], y[:2]), expected, X)


def test_a_stored_model_that_has_forgotten_still_tells_when_a_direction_goes():
    """That takes the very hashes of the samples that it was stored with."""
    (X, y), later = old_streams.halves("wide")
    model = pickle.loads((STORED / "QDA-forgetting-3.pickle").read_bytes())[0]
    assert_same(model.forget(X[2:], y[2:]), clone(model).fit(*later), X)


@pytest.mark.slow
@BOTH
@pytest.mark.parametrize(
    ("name", "window", "steps"),
    [("iris", 30, 200), ("wine", 45, 200), ("breast_cancer", 150, 100), ("digits", 100, 100)],
)
def test_a_window_slides_over_raw_data(owner, name, window, steps):
    X, y = getattr(datasets, f"load_{name}")(return_X_y=True)
    order = np.resize(np.random.default_rng(0).permutation(len(y)), window + steps)
    X, y = X[order], y[order]
    model = owner().fit(X[:window], y[:window])
    for i in range(steps):
        model.partial_fit(X[[i + window]], y[[i + window]]).forget(X[[i]], y[[i]])
    expected = owner().fit(X[steps:], y[steps:])
    assert_same(model, expected, X, digits=8)
    assert_array_equal(model.predict(X), expected.predict(X))
