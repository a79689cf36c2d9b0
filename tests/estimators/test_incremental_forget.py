"""IncrementalLDA.forget beyond its properties: windows, refusals, erasure and old pickles."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.exceptions import NotFittedError

import fast
from fast.streaming.downdating import MOST_LOSS
from tests import old_streams
from tests.datasets import arrays
from tests.estimators.test_incremental import batch, relative
from tests.test_stored import STORED

SHAPES = {"wide": (12, 30), "wide with a copy": (12, 30), "tall": (40, 5), "low rank": (20, 30)}


def drawn(kind, samples=None, seed=0):
    (n, m), random = SHAPES[kind], np.random.default_rng(seed)
    X = random.normal(size=(samples or n, m))
    if kind == "low rank":
        X = X[:, :4] @ random.normal(size=(4, m))
    if kind == "wide with a copy":
        X[7] = X[4]
    return X, np.arange(len(X)) % 3


def fitted(X, y):
    return fast.IncrementalLDA().partial_fit(X, y)


def assert_is_the_fit(model, X, y, tolerance=1e-12):
    fresh = fitted(X, y)
    for name in ("classes_", "class_count_", "rank_", "n_samples_seen_", "n_components_"):
        assert_array_equal(getattr(model, name), getattr(fresh, name))
    for name in ("scalings_", "means_", "xbar_"):
        expected = getattr(fresh, name)
        assert_allclose(
            getattr(model, name), expected, atol=tolerance * abs(expected).max(), rtol=0
        )


def assert_refused(model, X, y, cause):
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match=f"{cause}.*Refit it on the remaining samples"):
        model.forget(X, y)
    assert pickle.dumps(model) == before


@pytest.mark.parametrize("rows", [[0], [4], [11], [7, 4], [1, 4, 7, 10], range(1, 9)], ids=str)
@pytest.mark.parametrize("kind", SHAPES)
def test_the_model_and_its_bases_are_those_of_the_others_and_go_on(kind, rows):
    (X, y), rows = drawn(kind), list(rows)
    others = np.delete(X, rows, axis=0), np.delete(y, rows)
    model = fitted(X, y)
    assert model.forget(X[rows], y[rows]) is model
    assert_is_the_fit(model, *others)
    found, expected = model.ulda_basis(), fitted(*others).ulda_basis()
    assert relative(found @ found.T, expected @ expected.T) < 1e-11
    assert_is_the_fit(model.partial_fit(X[rows], y[rows]), X, y)


def test_the_basis_keeps_its_digits_far_from_the_origin():
    X, y = drawn("tall")
    found = fitted(X + 1e6, y).forget(X[:9] + 1e6, y[:9]).ulda_basis()
    assert relative(found, fast.ULDA().fit(X[9:], y[9:]).scalings_) < 1e-7


@pytest.mark.parametrize("unit", [1e-200, 1e200])
@pytest.mark.parametrize("kind", SHAPES)
def test_extreme_units(kind, unit):
    X, y = drawn(kind)
    assert_is_the_fit(fitted(X * unit, y).forget(X[:2] * unit, y[:2]), X[2:] * unit, y[2:])


@pytest.mark.parametrize("kind", SHAPES)
def test_forgetting_down_to_one_class_and_to_nothing(kind):
    X, y = drawn(kind)
    model = fitted(X, y).forget(X[y > 0], y[y > 0])
    X, y = X[y == 0], y[y == 0]
    assert_is_the_fit(model, X, y)
    assert_array_equal(model.predict(X), y)
    assert_is_the_fit(model.forget(X[1:], y[1:]), X[:1], y[:1])
    assert vars(model.forget(X[0], y[0])) == vars(fast.IncrementalLDA())
    with pytest.raises(NotFittedError):
        model.forget(X[0], y[0])


def test_only_samples_of_zeros_remain():
    X, y = np.array([[0, 0], [1, 2], [0, 0], [0, 0]]), np.array([0, 1, 1, 2])
    model = fitted(X, y).forget(X[1], 1)
    assert_is_the_fit(model, X[[0, 2, 3]], y[[0, 2, 3]])
    assert_is_the_fit(model.forget(X[0], 0).partial_fit(X[1], 1), X[1:], y[1:])


def test_a_chunk_of_many_blocks():
    X, y = drawn("tall", 5000)
    assert_is_the_fit(fitted(X, y).forget(X[50:], y[50:]), X[:50], y[:50])


def test_a_weak_direction_that_goes_with_others_leaves_no_error():
    X, y = drawn("wide with a copy")
    X[1] = X[0] + X[1] / 2**24
    rows = [1, 2, 3, 5]
    model = fitted(X, y).forget(X[rows], y[rows])
    assert_is_the_fit(model, np.delete(X, rows, axis=0), np.delete(y, rows))


def slid(X, y, width):
    """Yield the model and its samples' rows after each step of a window."""
    model = fitted(X[:width], y[:width])
    for old in range(len(X) - width):
        model.partial_fit(X[old + width], y[old + width]).forget(X[old], y[old])
        yield model, slice(old + 1, old + 1 + width)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "steps", "tolerance"),
    [("wide", 10_000, 1e-14), ("tall", 10_000, 1e-12), ("wide with a copy", 1000, 3e-13)],
)
def test_a_sliding_window_does_not_drift(kind, steps, tolerance):
    """Errors that added up with one sign would reach 10,000 eps, or 2e-12."""
    width = SHAPES[kind][0]
    X, y = drawn(kind, width + steps)
    for model, rows in slid(X, y, width):
        if rows.start % 200 == 0:
            assert relative(model.scalings_, batch(X[rows], y[rows])) < tolerance
    assert_is_the_fit(model, X[rows], y[rows])


def test_a_window_in_which_ranks_come_and_go():
    X, y = (A[:400] for A in arrays("digits"))
    ranks = []
    for model, rows in slid(X, y, 120):
        ranks.append(model.rank_)
        assert model.rank_ == np.linalg.matrix_rank(X[rows])
    assert {-1, 1} <= set(np.diff(ranks))
    assert_is_the_fit(model, X[rows], y[rows], 1e-10)


def test_an_independent_outlier_of_any_size_goes():
    X, y = drawn("wide")
    X[3] *= 1e12
    assert_is_the_fit(fitted(X, y).forget(X[3], y[3]), np.delete(X, 3, axis=0), np.delete(y, 3))


@pytest.mark.parametrize("size", [1e4, 1e8, 1e12, 1e20, 1e37])
@pytest.mark.parametrize("features", [slice(None), slice(1)])
@pytest.mark.parametrize("kind", ["wide with a copy", "tall"])
def test_a_mixed_in_outlier_is_refused(kind, features, size):
    X, y = drawn(kind)
    X[3, features] *= size
    assert_refused(fitted(X, y), X[3], y[3], "cancellation")


def test_a_faint_feature_does_not_go_with_its_one_large_value():
    X, y = drawn("tall")
    X[1:, 2] *= 1e-9
    assert_refused(fitted(X, y), X[0], y[0], "cancellation")


@pytest.mark.parametrize("gap", [1e-7, 1e-9, 1e-11])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("first", [2, 12])
def test_near_copies_do_not_lose_their_direction_with_another_sample(gap, form, first):
    X, y = drawn("wide")
    X[4] = X[1] + gap * X[0]
    model = fitted(form(X[:first]), y[:first]).partial_fit(form(X[-1:]), y[-1:])
    if first < len(X):
        model.partial_fit(form(X[first:]), y[first:])
    assert_refused(model.forget(X[2], y[2]), X[0], y[0], "cancellation")


@pytest.mark.parametrize("size", [1e16, 1e37])
def test_the_others_are_not_taken_for_zeros_beside_a_huge_sample(size):
    X, y = np.array([[size], [1], [0], [2]]), [0, 1, 0, 0]
    assert_refused(fitted(X, y), X[0], 0, "cancellation")


def test_a_direction_that_rounding_has_tilted_does_not_go():
    X, y = drawn("wide with a copy")
    X[3] = X[2] + X[3] / 1e5
    assert_refused(fitted(X, y), X[0], y[0], "cancellation")


def test_a_deleted_outlier_leaves_no_error_in_the_sums():
    X, y = drawn("wide with a copy")
    X[0] *= 1e12
    model = fitted(X[:6], y[:6]).forget(X[0], y[0]).partial_fit(X[6:], y[6:])
    assert_is_the_fit(model.forget(X[1], y[1]), X[2:], y[2:])


def test_an_old_model_lets_a_direction_go_only_if_no_other_can_hide():
    X, y = drawn("wide with a copy")
    state = fitted(X, y).__getstate__()
    del state["_stream"]["witness"]
    model = fast.IncrementalLDA()
    model.__setstate__(state)
    assert_refused(model, X[0], y[0], "earlier release")
    rest = np.delete(X, [0, 7], axis=0), np.delete(y, [0, 7])
    assert_is_the_fit(model.forget(X[7], y[7]).forget(X[0], y[0]), *rest)


@pytest.mark.parametrize("features", [slice(None), slice(1, 2)])
def test_a_slow_decay_is_refused_before_it_costs_the_accuracy(features):
    X, y = drawn("tall", 600)
    X *= [1e2, 1, 1e-2, 1, 1e2]
    X[:, features] *= 0.95 ** np.arange(600)[:, None]
    steps = []
    with pytest.raises(ValueError, match="too small beside those that have gone"):
        steps.extend(slid(X, y, 30))
    model, rows = steps[-1]
    assert 50 < rows.start < 200
    rows = slice(rows.start, rows.stop + 1)
    bound = MOST_LOSS * np.finfo(float).eps * np.linalg.cond(X[rows])
    assert relative(model.scalings_, batch(X[rows], y[rows])) < bound


@pytest.mark.parametrize(
    ("kind", "change", "cause"),
    [
        ("wide", lambda x: (x + 1e-9, 0), "none of the samples of its class"),
        ("wide", lambda x: (x, 1), "none of the samples of its class"),
        ("wide", lambda x: ([x, x], [0, 0]), "none of the samples of its class"),
        ("wide", lambda x: ([x] * 5, [0] * 5), "class 0 has only 4"),
        ("wide", lambda x: (x, 7), "no class 7"),
        ("wide with a copy", lambda x: (x + 1e-9, 0), "outside the span"),
        ("wide with a copy", lambda x: (x, 1), "another label"),
        ("wide with a copy", lambda x: (x * 1.1, 0), "reaches further"),
        ("wide with a copy", lambda x: (x * 0.9, 0), "no samples of the remaining classes"),
        ("tall", lambda x: (x * 1e300, 0), "reaches further"),
        ("low rank", lambda x: (x[::-1], 0), "outside the span"),
    ],
)
def test_a_sample_that_it_never_saw_is_refused(kind, change, cause):
    X, y = drawn(kind)
    assert_refused(fitted(X, y), *change(X[0]), cause)


@pytest.mark.parametrize(
    ("X", "y", "cause"),
    [
        ([[1, np.nan]], [0], "NaN"),
        ([[1]], [0], "features"),
        ([[1, 0]], [0, 1], "inconsistent"),
        ([[1, 0]], ["0"], "classes so far are numbers"),
    ],
)
def test_bad_input(X, y, cause):
    model = fitted(np.eye(2), [0, 1])
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match=cause):
        model.forget(X, y)
    assert pickle.dumps(model) == before


@pytest.mark.parametrize("kind", SHAPES)
def test_the_forms_of_partial_fit(kind):
    X, y = drawn(kind)
    frame, names = pd.DataFrame(X).add_prefix("x"), np.array(["m", "a", "longer"])[y]
    model = (
        fitted(frame, names).forget(frame.iloc[0], names[0]).forget(frame[1:3], list(names[1:3]))
    )
    assert_is_the_fit(model, X[3:], names[3:])
    assert_is_the_fit(fitted(X, y).forget(sparse.csc_array(X[:3]), y[:3]), X[3:], y[3:])
    X = X.astype(np.float32)
    assert_is_the_fit(fitted(X, y).forget(X[:3], y[:3]), X[3:], y[3:], 1e-6)


@pytest.mark.parametrize("copies", [1, 2])
def test_the_features_of_a_sparse_sample_go_with_it(copies):
    X = sparse.random_array((9, 400), density=0.03, rng=0, format="csr")
    X, y = X[[*range(9), *[8] * (copies - 1)]], np.arange(8 + copies) % 2
    model = fitted(X, y).forget(X[:2], y[:2])
    assert_is_the_fit(model, X[2:], y[2:])
    assert_array_equal(model._features, fitted(X[2:], y[2:])._features)
    assert not np.delete(model.means_, model._features, axis=1).any()
    assert_refused(model, X[:1], y[:1], "none of its samples uses feature")
    assert_is_the_fit(model.partial_fit(X[:2], y[:2]), X, y)


@pytest.mark.parametrize(
    ("kind", "row"), [("wide", 0), ("wide", 5), ("wide with a copy", 0), ("tall", 0), ("tall", 9)]
)
def test_what_stays_does_not_depend_on_the_forgotten_sample(kind, row):
    def kept(secret):
        X, y = drawn(kind)
        X[row] = secret
        stream = fitted(X, y).forget(secret, y[row])._stream
        sums = stream.witness.marks if kind == "wide" else stream.witness.probes
        factors = stream.Q._buffer.array, stream.T, stream.D, stream.Y, stream.S.T @ stream.S
        return *factors, stream.G, sums

    for A, B in zip(*map(kept, drawn(kind, seed=1)[0][:2]), strict=True):
        assert_allclose(abs(A), abs(B), atol=1e-12)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("kind", ["tall", "low rank"])
def test_the_basis_that_the_first_sample_began_is_replaced(kind, count):
    X, y = drawn(kind)
    model, direction = fitted(X, y), X[0] / np.linalg.norm(X[0])
    assert abs(model._stream.Q.array @ direction).max() == pytest.approx(1)
    assert abs(model.forget(X[:count], y[:count])._stream.Q.array @ direction).max() < 0.99


@pytest.mark.parametrize("shape", ["tall", "wide"])
@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_old_pickle_forgets(version, shape):
    stored = pickle.loads((STORED / f"streams-{version}.pickles").read_bytes())
    model, _ = pickle.loads(stored[f"IncrementalLDA {shape}"])
    (X, y), _ = old_streams.halves(shape)
    model = pickle.loads(pickle.dumps(model.forget(X[:2], y[:2])))
    assert_is_the_fit(model.forget(X[2], y[2]), X[3:], y[3:])
