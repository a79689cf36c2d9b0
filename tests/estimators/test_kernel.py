"""KernelLDA as its users meet it. The oracle's verdicts are in properties/test_kernel.py."""

import pickle
import re
import warnings

import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn import datasets
from sklearn.gaussian_process.kernels import RBF
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import RidgeCV
from sklearn.metrics.pairwise import kernel_metrics, pairwise_kernels, rbf_kernel
from sklearn.model_selection import StratifiedKFold, cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import KernelCenterer, StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import fast
from fast import KernelLDA, PoorFitWarning
from fast.kernel import leave_one_out
from fast.kernel.kernel_lda import COPIES
from fast.linalg import memory
from fast.samples.centred import centre
from tests.datasets import arrays, normal, real_set
from tests.memory import peak_bytes

unwarned = pytest.mark.filterwarnings("error::fast.PoorFitWarning")

X, Y = normal(45, 4)
NEW = normal(55, 4)[0][45:]
K = rbf_kernel(X, gamma=0.125)


def held_out(model, X, y, folds=3):
    splitter = StratifiedKFold(folds, shuffle=True, random_state=0)
    return cross_val_score(model, X, y, cv=splitter, error_score="raise").mean()


@unwarned
@pytest.mark.parametrize(("name", "least"), [("digits", 0.98), ("iris", 0.94)])
def test_the_defaults_work_on_raw_data(name, least):
    assert held_out(KernelLDA(), *arrays(name), folds=2) > least


@unwarned
@pytest.mark.parametrize("name", ["wine", "breast cancer"])
def test_mixed_units_still_work_and_get_a_warning_whose_mend_helps(name):
    with pytest.warns(PoorFitWarning, match=r"Feature \d+ has .* of the variance.*StandardScaler"):
        raw = held_out(KernelLDA(), *arrays(name))
    assert 0.9 < raw < held_out(make_pipeline(StandardScaler(), KernelLDA()), *arrays(name))


@unwarned
def test_data_that_is_given_twice_is_no_constant_kernel():
    twice = KernelLDA(regularization=0.01).fit(np.tile(X, (2, 1)), np.tile(Y, 2))
    assert_allclose(twice.transform(NEW), KernelLDA("rbf", 0.01).fit(X, Y).transform(NEW))


def test_a_few_long_documents_do_not_choose_the_ridge():
    assert held_out(KernelLDA("poly"), *real_set("tr23")) > 0.6


@pytest.mark.parametrize("name", sorted(set(kernel_metrics()) - {"linear"}))
def test_every_kernel_of_scikit_learn_is_its_matrix(name):
    A, points, given = abs(X), abs(NEW), {"gamma": 0.125, "degree": 2, "coef0": 0.5}
    model = KernelLDA(name, 0.01, **given).fit(A, Y)
    training, new = (pairwise_kernels(B, A, name, filter_params=True, **given) for B in (A, points))
    expected = KernelLDA("precomputed", 0.01).fit(training, Y).transform(new)
    assert_allclose(model.transform(points), expected, atol=1e-9)


@pytest.mark.parametrize("name", ["rbf", "laplacian", "chi2", "poly", "sigmoid"])
def test_the_default_gamma_follows_the_unit(name):
    small, large = (KernelLDA(name).fit(abs(X) * u, Y).transform(abs(NEW) * u) for u in (1, 4096))
    assert_allclose(large, small, atol=1e-9)


@pytest.mark.parametrize("ridge", ["auto", None])
def test_the_chosen_ridge_follows_the_unit(ridge):
    usual, tiny = (KernelLDA("linear", ridge).fit(X * u, Y).regularization_ for u in (1, 2.0**-80))
    assert tiny * 2.0**160 == pytest.approx(usual)


@unwarned
@pytest.mark.parametrize("gap", [30, 100, 1e8])
def test_clusters_far_apart_keep_the_distances_within_them(gap):
    A = X + gap * (np.arange(45) % 2)[:, None]
    values = np.exp(-cdist(A, A, "sqeuclidean") / 8)
    expected = KernelLDA("precomputed", 0.01).fit_transform(values, Y)
    assert_allclose(KernelLDA("rbf", 0.01, gamma=0.125).fit_transform(A, Y), expected, atol=1e-11)


def test_the_laplacian_kernel_takes_long_indices():
    A = sparse.csr_array(X)
    A.indices, A.indptr = A.indices.astype(np.int64), A.indptr.astype(np.int64)
    found, expected = (KernelLDA("laplacian").fit_transform(B, Y) for B in (A, X))
    assert_allclose(found, expected, atol=1e-9)


def gaussian(a, b, width):
    return np.exp(-np.square(a - b).sum() / width)


@pytest.mark.parametrize(("kernel", "parameters"), [(gaussian, {"width": 8}), (RBF(2.0), None)])
def test_a_callable_is_taken_and_pickled(kernel, parameters):
    model = pickle.loads(pickle.dumps(KernelLDA(kernel, kernel_params=parameters).fit(X, Y)))
    expected = KernelLDA(gamma=0.125).fit(X, Y).transform(NEW)
    assert_allclose(model.transform(NEW), expected, atol=1e-9)


@pytest.mark.parametrize("predict", [cross_val_predict, fast.cross_val_predict])
@pytest.mark.parametrize("landmarks", [None, 12])
def test_cross_validation_slices_a_precomputed_kernel(predict, landmarks):
    found = predict(KernelLDA("precomputed", n_landmarks=landmarks), K, Y)
    assert_array_equal(found, predict(KernelLDA(gamma=0.125, n_landmarks=landmarks), X, Y))


@pytest.mark.parametrize("options", [{"kernel": "precomputed"}, {"n_landmarks": 40}], ids=str)
def test_scikit_learn_accepts_the_other_paths(options):
    check_estimator(KernelLDA(**options), on_skip=None)


def test_the_approximation_is_scikit_learns_on_the_kernel_centred_at_the_landmarks():
    model = KernelLDA(regularization=0.01, gamma=0.125, n_landmarks=12, random_state=3).fit(X, Y)
    L, rows = model.landmarks_, np.arange(len(X))[:, None]
    centred = K - K[L].mean(axis=0) - K[:, L].mean(axis=1, keepdims=True) + K[L][:, L].mean()
    peer = Nystroem(lambda i, j: centred[int(i[0]), int(j[0])], n_components=12, random_state=3)
    expected = make_pipeline(peer, fast.RLDA(0.01)).fit_transform(rows, Y)
    assert_array_equal(L, np.sort(peer.component_indices_))
    assert_allclose(abs(model.transform(X)), abs(expected), atol=1e-9)


def test_memory_with_landmarks_is_linear_in_the_samples():
    data = [normal(n, 5) for n in (10_000, 20_000)]
    peaks = [peak_bytes(lambda d=d: KernelLDA(n_landmarks=60).fit(*d))[0] for d in data]
    assert peaks[1] < 2.1 * peaks[0] < 2.1 * 5 * 8 * 10_000 * 60


@pytest.mark.parametrize("ridge", ["auto", None, 0])
def test_the_exact_fit_stays_within_the_room_that_it_asks_for(ridge):
    A, y = normal(400, 30)
    peak, _ = peak_bytes(lambda: KernelLDA(regularization=ridge).fit(A, y))
    assert peak < COPIES * 8 * 400**2


def test_too_many_samples_are_refused_and_landmarks_mend_it(monkeypatch):
    monkeypatch.setattr(memory, "_memory", lambda: 2**27)
    A, y = normal(5000, 3)
    with pytest.raises(MemoryError, match="Set n_landmarks below 5,000"):
        KernelLDA().fit(A, y)
    assert KernelLDA(n_landmarks=30).fit(A, y).score(A, y) >= fast.ULDA().fit(A, y).score(A, y)


@pytest.mark.parametrize("shape", [(30, 4), (12, 40)], ids=str)
def test_the_leave_one_out_errors_are_those_of_scikit_learns_ridge(shape, monkeypatch):
    monkeypatch.setattr(leave_one_out, "WORST", np.inf)
    A, y = normal(*shape)
    data, ridges = centre(A, y), np.array([1e-3, 0.1, 10])
    peer = RidgeCV(ridges * len(A), store_cv_results=True).fit(A, data.C)
    expected = peer.cv_results_.sum(axis=0).mean(axis=0)
    assert_allclose(leave_one_out.LeaveOneOut.of(data).errors(ridges), expected, rtol=1e-8)


@pytest.mark.parametrize("ridge", [1e-3, 1e40])
def test_the_linear_kernel_with_a_ridge_is_rlda(ridge):
    found, expected = (m.fit(X, Y) for m in (KernelLDA("linear", ridge), fast.RLDA(ridge)))
    assert_allclose(found.transform(NEW), expected.transform(NEW), rtol=1e-9)
    assert_array_equal(found.predict(NEW), expected.predict(NEW))


def test_copies_with_other_labels_meet_halfway_without_a_ridge():
    A, y = np.vstack([X, X[:1]]), np.append(Y, 1)
    model = KernelLDA(regularization=0, gamma=1).fit(A, y)
    Z = model.transform(A)
    assert_allclose(Z[0], (Z[3] + Z[1]) / 2, atol=1e-9)
    assert_allclose(np.cov(Z.T, bias=True), np.eye(2), atol=1e-9)


def test_classes_of_the_same_samples_get_no_direction_between_them():
    A, y = np.vstack([X[:20], X[:20], X[20:]]), np.repeat([0, 1, 2], [20, 20, 25])
    assert KernelLDA(gamma=0.01).fit(A, y).n_components_ == 1
    with pytest.raises(ValueError, match="no between-class scatter"):
        KernelLDA(gamma=0.01).fit(A[:40], y[:40])


@unwarned
def test_a_kernel_in_float32_keeps_its_rank():
    exact = KernelLDA("precomputed", 0).fit(X @ X.T, Y).transform(NEW @ X.T)
    model = KernelLDA("precomputed", 0).fit((X @ X.T).astype(np.float32), Y)
    assert_allclose(model.transform(NEW @ X.T), exact, atol=1e-5)


@unwarned
def test_an_indefinite_kernel_gives_the_model_of_its_positive_part():
    values, V = np.linalg.eigh(KernelCenterer().fit_transform(K))
    values[:20] = 0
    positive, negative = V * values @ V.T, V[:, 5:8] @ V[:, 5:8].T
    with pytest.warns(PoorFitWarning, match="indefinite"):
        model = KernelLDA("precomputed").fit(positive - negative, Y)
    expected = KernelLDA("precomputed").fit(positive, Y).transform(positive)
    assert_allclose(model.transform(positive - negative), expected, atol=1e-8)


@pytest.mark.parametrize(
    ("options", "A", "message"),
    [
        ({"gamma": 1e3}, X, "nearly diagonal.*Lower gamma"),
        ({"gamma": 1e-11}, X, "nearly constant.*Raise gamma"),
        ({}, np.vstack([X[:-1], np.full(4, 999999)]), "nearly constant.*outliers"),
        ({"kernel": "poly"}, X + 1e5, "nearly constant.*centre X"),
        ({"kernel": "sigmoid"}, X, "indefinite"),
        ({"regularization": None}, X[:, :2], "follows the noise.*'auto'"),
        ({"regularization": 0}, X[:, :2], "follows the noise.*'auto'"),
        ({}, np.arange(45.0)[:, None] // 3 + Y[:, None] / 100, "Under no ridge"),
        ({"kernel": "linear", "regularization": 0}, normal(45, 40)[0], "fits the noise"),
    ],
)
def test_a_poor_fit_gets_a_warning_at_the_callers_line(options, A, message):
    with warnings.catch_warnings(record=True, action="always") as seen:
        model = KernelLDA(**options).fit(A, Y)
    assert {(each.category, each.filename) for each in seen} == {(PoorFitWarning, __file__)}
    assert any(re.search(message, str(each.message)) for each in seen)
    assert np.isfinite(model.transform(A)).all()


@pytest.mark.parametrize(
    ("options", "A", "message"),
    [
        ({"kernel": "precomputed"}, X, "must be square"),
        ({"kernel": "precomputed"}, K[::-1], "not symmetric.*same order"),
        ({"kernel": lambda a, b: a[0] * b[1]}, X, "not symmetric"),
        ({"kernel": "precomputed"}, cdist(X, X), "holds distances"),
        ({"kernel": "precomputed"}, K * 1e300, "Scale them"),
        ({"kernel": "precomputed"}, 0 * K, "constant"),
        ({"kernel": lambda a, b: np.nan}, X, "NaN or infinity"),
        ({"kernel": "poly", "gamma": 1e200}, X, "NaN or infinity"),
        ({"gamma": 1e-20}, X, "constant.*Raise gamma"),
        ({}, X * 1e200, "too large"),
        ({"kernel": "linear"}, X * 1e-200, "too small"),
        ({}, 0 * X, "no between-class scatter"),
        ({"kernel": "gauss"}, X, "unless it is a callable, must be 'rbf'"),
        ({"kernel_params": {"gamma": 1}}, X, "kernel_params must be None"),
        ({"kernel": gaussian, "kernel_params": 8}, X, "kernel_params must be a dict"),
        ({"regularization": "wang"}, X, "a number, 'auto' or None"),
        ({"regularization": -1}, X, "regularization must be"),
        ({"regularization": [1, 2]}, X, "regularization must be"),
        ({"gamma": "scale"}, X, "gamma must be"),
        ({"degree": 0.5}, X, "degree must be"),
        ({"coef0": np.nan}, X, "coef0 must be"),
        ({"epsilon": 0}, X, "epsilon must be"),
        ({"n_landmarks": 1}, X, "n_landmarks must be"),
        ({"n_landmarks": 0.5}, X, "n_landmarks must be"),
        ({"n_components": 3}, X, "classes minus one is 2"),
        ({"n_components": 2, "n_landmarks": 2}, X, "between-class scatter is 1"),
    ],
)
def test_bad_input_is_named_and_the_model_stays(options, A, message):
    model = KernelLDA().fit(X, Y)
    before = model.transform(NEW)
    with pytest.raises(ValueError, match=message):
        model.set_params(**options).fit(A, Y)
    assert_array_equal(model.transform(NEW), before)


def test_the_model_does_not_follow_the_callers_array():
    A = X.copy()
    model = KernelLDA("laplacian").fit(A, Y)
    before = model.transform(NEW)
    A[:] = 0
    assert_array_equal(model.transform(NEW), before)


def test_hashed_text_stays_sparse_in_the_model_and_its_pickle():
    A = sparse.random_array((120, 2**16), density=1e-3, format="csr", rng=0)
    peak, model = peak_bytes(lambda: KernelLDA().fit(A, np.arange(120) % 2))
    assert peak < 8 * 120 * 2**16 / 2
    assert_array_equal(pickle.loads(pickle.dumps(model)).transform(A), model.transform(A))


@unwarned
def test_frames_keep_their_names_and_predict_gives_labels():
    frame, y = datasets.load_iris(return_X_y=True, as_frame=True)
    with sklearn.config_context(transform_output="pandas"):
        model = KernelLDA().fit(frame, y.map("abc".__getitem__))
        assert list(model.transform(frame).columns) == ["kernellda0", "kernellda1"]
        assert model.predict(frame[::50]).tolist() == ["a", "b", "c"]
