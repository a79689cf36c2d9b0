"""IncrementalLDA beyond its properties: hard streams, its bases, its memory, and real data."""

import pickle
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import fast
import reference
from tests.datasets import arrays, normal, passes_throughout, real_set
from tests.mutants.wrong_incremental import AsPrinted, Refitting, Repaired


def streamed(X, y, step=1, model=None):
    model = model or fast.IncrementalLDA()
    for start in range(0, len(X), step):
        model.partial_fit(X[start : start + step], y[start : start + step])
    return model


def batch(X, y):
    return np.linalg.lstsq(X, 1.0 * (y[:, None] == np.unique(y)), rcond=1e-12)[0]


def relative(A, B):
    return np.linalg.norm(A - B) / np.linalg.norm(B)


class Basis:
    """Presents a basis of a streamed model as an estimator's directions."""

    def __init__(self, method):
        self.method = method

    def fit(self, X, y):
        model = streamed(X, y, step=1 + len(X) // 40)
        self.scalings_, self.xbar_ = getattr(model, self.method)(), model.xbar_
        return self

    def transform(self, X):
        return (X - self.xbar_) @ self.scalings_


@pytest.mark.slow
@pytest.mark.parametrize("estimator", [fast.IncrementalLDA, Refitting])
def test_the_contract_holds_on_the_built_in_cases(estimator):
    assert reference.audit(estimator, "incremental").passed


@pytest.mark.slow
@pytest.mark.parametrize("name", ["yale64", "tr12"])
def test_the_contract_holds_on_real_data_with_dependent_samples(name):
    report = reference.audit("fast", "incremental", data={name: real_set(name)})
    assert passes_throughout(report)


def test_the_printed_update_fails_where_the_repaired_one_passes():
    data = {"independent": arrays("graded samples")}
    assert reference.audit(AsPrinted, "incremental", data=data).failures
    assert reference.audit(Repaired, "incremental", data=data).passed


@pytest.mark.slow
@pytest.mark.parametrize("contract", ["ulda", "olda"])
def test_its_bases_meet_their_contracts(contract):
    assert reference.audit(lambda: Basis(f"{contract}_basis"), contract).passed


@pytest.mark.parametrize("name", ["iris", "wide", "conflicting duplicates", "dependent columns"])
def test_its_bases_and_means_are_the_batch_estimators(name):
    X, y = arrays(name)
    model, ulda = streamed(X[::-1], y[::-1]), fast.ULDA().fit(X, y)
    assert_allclose(model.ulda_basis(), ulda.scalings_, atol=1e-11)
    assert_allclose(model.olda_basis(), fast.OLDA().fit(X, y).scalings_, atol=1e-11)
    assert_allclose(model.means_, ulda.means_, atol=1e-12)
    assert_allclose(model.xbar_, ulda.xbar_, atol=1e-12)


@pytest.mark.parametrize("step", [1, 2, 3, 7])
@pytest.mark.parametrize("exponent", [10, 26, 40, 48])
def test_an_ill_conditioned_start_leaves_no_trace(exponent, step):
    a, b, c = arrays("wide")[0][:3]
    X = np.array([a, a + b / 2**exponent, c, b, a - b, b + c, a])
    y = np.array([0, 1, 2, 0, 1, 1, 2])
    model = streamed(X, y, step)
    assert model.rank_ == 3
    assert relative(model.scalings_, batch(X, y)) < 1e-13


@pytest.mark.parametrize("step", [1, 5, 300])
def test_samples_that_are_dependent_up_to_rounding(step):
    random = np.random.default_rng(0)
    X, y = random.normal(size=(300, 12)) @ random.normal(size=(12, 80)), np.arange(300) % 4
    model = streamed(X, y, step)
    assert model.rank_ == 12
    assert relative(model.scalings_, batch(X, y)) < 1e-12


def test_a_stream_may_start_with_zero_samples():
    model = fast.IncrementalLDA().partial_fit([[0, 0], [0, 0]], ["b", "a"])
    assert (model.rank_, model.scalings_.any()) == (0, False)
    with pytest.raises(ValueError, match="no between-class scatter"):
        model.ulda_basis()
    assert_allclose(model.partial_fit([0, 2], "b").scalings_, [[0, 0], [0, 0.5]])


def test_a_pickled_model_goes_on_to_the_same_result():
    X, y = arrays("conflicting duplicates")
    model = streamed(X[:6], y[:6])
    twin = pickle.loads(pickle.dumps(model))
    assert_array_equal(*(streamed(X[6:], y[6:], model=m).scalings_ for m in (model, twin)))


def test_the_basis_is_seldom_copied():
    X, y = normal(200, 300)
    model = fast.IncrementalLDA().fit(X[:100], y[:100])
    bases = [
        model.partial_fit(*pair)._stream.Q.array for pair in zip(X[100:], y[100:], strict=True)
    ]
    assert sum(not np.shares_memory(*pair) for pair in pairwise(bases)) <= 1


def test_the_model_stops_growing_at_full_rank():
    X, y = normal(3000, 20)
    model = fast.IncrementalLDA().fit(X[:300], y[:300])
    size = len(pickle.dumps(model))
    assert len(pickle.dumps(streamed(X[300:], y[300:], 90, model))) == size
    assert relative(model.scalings_, batch(X, y)) < 1e-13


@pytest.mark.parametrize(
    ("X", "y", "cause"),
    [
        ([[1, 2, np.nan]], [7], "NaN"),
        ([[1, 2]], [7], "features"),
        ([[1, 2, 3]], [7, 8], "inconsistent"),
        ([[1, 2, 3]], ["7"], "classes so far are numbers"),
        ([[1, 2, 3]], [0.5], "continuous"),
        (np.zeros((0, 3)), [], "0 sample"),
        ([[0, 0, 1e-320]], [7], "overflows"),
    ],
)
def test_a_rejected_chunk_names_the_cause_and_leaves_the_model_as_it_was(X, y, cause):
    model = fast.IncrementalLDA().fit([[1, 0, 0], [0, 2, 0]], [0, 1])
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match=cause):
        model.partial_fit(X, y)
    assert pickle.dumps(model) == before
    assert_allclose(model.partial_fit([0, 0, 4], 2).scalings_, np.diag([1, 0.5, 0.25]))


def test_rows_of_a_data_frame_and_labels_of_growing_length():
    X, y = arrays("wide")
    frame, labels = pd.DataFrame(X).add_prefix("x"), np.array(["m", "a", "longer"], dtype=object)[y]
    model = fast.IncrementalLDA().set_output(transform="pandas")
    for (_, row), label in zip(frame.iterrows(), labels, strict=True):
        model.partial_fit(row, label)
    assert model.classes_.tolist() == ["a", "longer", "m"]
    assert model.class_count_.tolist() == [6, 5, 4]
    assert_array_equal(model.predict(frame), labels)
    assert model.transform(frame).shape == (15, 3)


def test_fit_forgets_and_needs_two_classes():
    X, y = arrays("wide")
    model = streamed(*arrays("iris")).fit(X, y)
    assert relative(model.scalings_, reference.lda_qr(X, y, 20).scalings.astype(float)) < 1e-14
    with pytest.raises(ValueError, match="one class"):
        model.fit(X[:2], y[:2])


@pytest.mark.parametrize(
    ("rows", "repeats", "factor"),
    [
        ([[-3, -1], [-1, 0], [-1, -2], [1, 0], [0, 1]], [1, 1, 2, 6, 6], 4),
        ([[8, -4], [4, -3], [4, -1], [1, 0], [0, 0], [1, 0], [0, 1]], [1, 2, 1, 6, 4, 1, 1], 3),
    ],
)
@pytest.mark.parametrize("step", [1, 16])
def test_dropped_remainders_do_not_pass_for_a_dimension(rows, repeats, factor, step):
    X = np.repeat(rows, repeats, axis=0) @ np.array([[1.0, 0, factor], [0, 1, 0]])
    y = np.repeat([0, 1, 2], [4, 6, 6])
    assert relative(streamed(X, y, step).scalings_, batch(X, y)) < 1e-13


@pytest.mark.parametrize("step", [3, 40])
def test_a_dependent_feature_stays_so_after_a_nearly_parallel_start(step):
    random, ranks = np.random.default_rng(0), set()
    for _ in range(150):
        start = random.integers(-9, 10, 3) * random.integers(1, 4, (3, 1))
        A = np.vstack([start + random.integers(-1, 2, (3, 3)), random.integers(-9, 10, (37, 3))])
        X = np.column_stack([A, A @ random.integers(-4, 5, 3)])
        ranks.add(streamed(X, np.arange(40) % 3, step).rank_)
    assert ranks == {3}


@pytest.mark.parametrize("form", [np.asarray, sparse.coo_matrix])
@pytest.mark.parametrize("method", ["fit", "partial_fit"])
def test_a_feature_that_is_lost_beside_a_timestamp_is_named(method, form):
    X, y = arrays("iris")
    X = np.c_[1.7e18 + 1e9 * np.random.default_rng(0).permutation(len(X)), X]
    with pytest.warns(fast.PoorFitWarning, match="Feature 1 is smaller"):
        getattr(fast.IncrementalLDA(), method)(form(X), y)


@pytest.mark.filterwarnings("error")
def test_a_feature_whose_class_means_vanish_is_not_taken_for_lost():
    X, y = arrays("iris")
    centred = X[:, 0] - np.array([X[y == label, 0].mean() for label in y])
    assert fast.IncrementalLDA().fit(np.c_[X[:, 1:], centred, centred], y).rank_ == 4
