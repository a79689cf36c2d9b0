"""fast.LDA on sparse, large, mapped and Dask input gives the model of a small dense array."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.base import clone
from sklearn.covariance import OAS

import fast
import reference
from fast.samples import reading
from fast.solving import qr
from tests.datasets import arrays, normal
from tests.estimators.storage import fitted_on
from tests.memory import model_bytes, peak_bytes
from tests.test_stored import STORED

SHRINKAGES = pytest.mark.parametrize("shrinkage", [None, 0.3, "auto"])


def lazy(X):
    return pytest.importorskip("dask.array").from_array(X, (17, 17))


@pytest.fixture(params=["csr", "csc", "large", "dask"])
def convert(request, monkeypatch):
    def large(X):
        """From here on every array counts as large, so fit the expected model first."""
        monkeypatch.setattr(reading, "COPIED_BYTES", 0)
        return X

    forms = {"csr": sparse.csr_array, "csc": sparse.csc_matrix, "large": large, "dask": lazy}
    return forms[request.param]


def only(*forms):
    return pytest.mark.parametrize("convert", forms, indirect=True)


def counts(samples, features):
    """Return correlated counts, most of them zero."""
    random, y = np.random.default_rng(0), np.arange(samples) % 3
    rates = random.gamma(0.3, 0.3, (6, features))
    return random.poisson(rates[y] + rates[random.integers(3, 6, samples)]).astype(float), y


def assert_same(model, expected, tolerance=1e-9):
    assert_array_equal(model.classes_, expected.classes_)
    for name in ("coef_", "intercept_", "means_", "xbar_", "priors_", "explained_variance_ratio_"):
        wanted = getattr(expected, name)
        unit = abs(wanted[np.isfinite(wanted)]).max(initial=0)
        assert_allclose(getattr(model, name), wanted, rtol=0, atol=tolerance * unit, err_msg=name)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tall", "wide", "conflicting duplicates", "collinear means"])
@pytest.mark.parametrize("shrinkage", [None, 0.3, 1, "auto"])
@pytest.mark.parametrize("is_plain", [True, False], ids=["plain", "priors, weights and lsqr"])
def test_the_model_is_the_dense_one(convert, name, shrinkage, is_plain):
    X, y = arrays(name)
    model, weights = fast.LDA(shrinkage=shrinkage), None
    if not is_plain:
        shares, weights = np.arange(1, y.max() + 2), np.resize([2, 0.5, 1, 3, 0, 1, 4], len(y))
        model.set_params(priors=shares / shares.sum(), solver="lsqr")
    expected = clone(model).fit(X, y, weights)
    assert_same(model.fit(convert(X), y, weights), expected)
    points = (X + X[::-1]) / 2 + 0.25
    assert_allclose(model.predict_proba(convert(points)), expected.predict_proba(points), atol=1e-6)


@pytest.mark.slow
@only("csr", "large")
@pytest.mark.parametrize("shrinkage", [None, 1e-9, 0.3, "auto"])
def test_hard_wide_data_meets_the_contract(convert, shrinkage):
    names = ["condition 1e8", "large offset", "huge scale", "tiny scale", "mixed units"]
    names = [f"{name} (wide)" for name in names] + ["duplicate rows", "conflicting duplicates"]
    target = fitted_on(convert, fast.LDA)(shrinkage=shrinkage)
    report = reference.audit(target, "gaussian", data={name: arrays(name) for name in names})
    assert not report.failures
    assert "refused" not in {each.verdict for each in report.findings}


@SHRINKAGES
def test_offsets_in_sparse_counts_cost_only_their_rounding(convert, shrinkage):
    X, y = counts(30, 120)
    X[:, :2] += [10**6, 0] + np.arange(30)[:, None] % 7
    X[y == 1, 2], X[:, 3] = 1000 + X[y == 1, 1], 7
    weights = 1 + np.arange(30) % 4
    expected = fast.LDA(shrinkage=shrinkage).fit(X, y, weights)
    model = fast.LDA(shrinkage=shrinkage).fit(convert(X), y, weights)
    # An intercept is measured at the origin, a million spreads from the samples.
    scores = expected.decision_function(X)
    assert_allclose(model.coef_, expected.coef_, rtol=0, atol=1e-9 * abs(expected.coef_).max())
    assert_allclose(model.decision_function(X), scores, rtol=0, atol=1e-9 * abs(scores).max())


def test_a_class_without_weight_and_classes_of_two_samples(convert):
    X, y = counts(8, 40)
    weights = (y != 1) & (np.arange(8) != 6)
    expected = fast.LDA(shrinkage="auto").fit(X, y, weights)
    assert_same(fast.LDA(shrinkage="auto").fit(convert(X), y, weights), expected)


@pytest.mark.parametrize("shrinkage", [None, 0.3])
def test_weights_on_the_qr_route(convert, shrinkage, monkeypatch):
    X, y = counts(12, 40)
    X, weights = X * 2.0**-400, 1 + np.arange(12) % 5
    expected = fast.LDA("lsqr", shrinkage).fit(X, y, weights)
    calls, factorise = [], qr.TruncatedSVD
    monkeypatch.setattr(qr, "TruncatedSVD", lambda data: calls.append(1) or factorise(data))
    assert_same(fast.LDA("lsqr", shrinkage).fit(convert(X), y, weights), expected)
    assert calls


@only("csr", "large")
@SHRINKAGES
def test_equal_means_leave_the_priors(convert, shrinkage):
    X, y = counts(3, 20)[0], np.repeat([0, 1, 2], [3, 3, 6])
    model = fast.LDA("lsqr", shrinkage).fit(convert(np.tile(X, (4, 1))), y)
    assert model.n_components_ == 0
    assert_allclose(model.predict_proba(X[:1]), [[0.25, 0.25, 0.5]])


@only("csr", "large")
@SHRINKAGES
@pytest.mark.parametrize("features", [25, 200], ids=["turning tall", "staying wide"])
def test_a_stream_in_the_callers_buffer_equals_the_batch(convert, shrinkage, features):
    X, y = counts(36, features)
    # Backwards, so that new classes sort before the known ones.
    order, weights = np.argsort(-y, kind="stable"), 1 + np.arange(36) % 4
    model = fast.LDA(shrinkage=shrinkage, store_covariance=True)
    expected = clone(model).fit(X, y, weights)
    for rows in np.split(order, 4):
        buffer = convert(X[rows])
        model.partial_fit(buffer, y[rows], sample_weight=weights[rows])
        (buffer.data if sparse.issparse(buffer) else buffer)[:] = 9
        model = pickle.loads(pickle.dumps(model))
    assert_same(model, expected)
    assert_allclose(model.set_params(shrinkage=1).covariance_, expected.covariance_, atol=1e-12)


@SHRINKAGES
@pytest.mark.parametrize(
    ("first", "later", "features"),
    [(sparse.csc_array, np.asarray, 90), (sparse.csr_array, lazy, 90), (lazy, lazy, 8)],
    ids=["sparse, dense", "sparse, dask", "tall dask"],
)
def test_a_stream_goes_on_after_fit(first, later, features, shrinkage):
    X, y = counts(45, features)
    model = fast.LDA(shrinkage=shrinkage).fit(first(X[:30]), y[:30])
    assert_same(model.partial_fit(later(X[30:]), y[30:]), clone(model).fit(X, y))


@pytest.mark.parametrize(
    ("name", "case"),
    [("LDA-1", "tall"), ("QDA-1", "tall"), ("LDA-2", "tall"), ("LDA-sparse-2", "wide")],
)
def test_a_stored_model_goes_on(name, case):
    model, (X, y) = pickle.loads((STORED / f"{name}.pickle").read_bytes())[0], arrays(case)
    expected = clone(model).fit(np.vstack([X, X[::2] + 1]), np.append(y, y[::2]))
    model.partial_fit(X[::2] + 1, y[::2])
    assert_allclose(model.decision_function(X), expected.decision_function(X), atol=1e-9)


@pytest.mark.parametrize("shape", [(12, 40), (40, 4)])
@pytest.mark.parametrize(("fault", "cause"), [(np.nan, "NaN"), (-np.inf, "infinity")])
def test_a_bad_value_is_named(convert, shape, fault, cause):
    X, y = counts(*shape)
    X[-1, -1] = fault
    with pytest.raises(ValueError, match=cause):
        fast.LDA(shrinkage="auto").fit(convert(X), y)


@only("csr", "large")
@pytest.mark.parametrize("shape", [(12, 40), (40, 4)])
def test_a_bad_value_is_named_in_a_sample_without_weight(convert, shape):
    X, y = counts(*shape)
    X[0, 0] = np.nan
    with pytest.raises(ValueError, match="NaN"):
        fast.LDA().fit(convert(X), y, np.arange(len(X)))


@only("csr", "dask")
@pytest.mark.filterwarnings("ignore:overflow:RuntimeWarning:dask")  # Older ones drop np.errstate.
def test_scores_that_overflow_are_refused(convert):
    model = fast.LDA().fit(*arrays("iris"))
    with np.errstate(all="ignore"), pytest.raises(ValueError, match="too far"):
        model.predict_proba(convert(np.array([[0, 0, 0, 1e308]])))


@only("csr", "dask")
def test_a_covariance_estimator_is_refused_only_for_large_data(convert, monkeypatch):
    X, y = counts(12, 40)
    model = fast.LDA(covariance_estimator=OAS())
    assert_same(model.fit(convert(X), y), clone(model).fit(X, y))
    monkeypatch.setattr(reading, "COPIED_BYTES", 0)
    with pytest.raises(ValueError, match="each class as a dense array"):
        model.fit(convert(X), y)


def test_a_wide_dask_array_is_not_kept():
    X, y = counts(12, 40)
    model = fast.LDA(store_covariance=True).fit(lazy(X), y)
    with pytest.raises(ValueError, match="Start the stream with partial_fit"):
        model.partial_fit(X, y)
    with pytest.raises(AttributeError, match="has no covariance_"):
        model.covariance_  # noqa: B018


@only("large")
@pytest.mark.parametrize("later", [lambda X: X + 1, lambda X: X[:1]], ids=["changed", "shortened"])
def test_a_model_notices_that_its_file_has_changed(convert, later, tmp_path):
    X, y = counts(12, 900)
    expected = fast.LDA(shrinkage=0.3).fit(X, y)
    np.save(tmp_path / "X.npy", X[:9])
    model = clone(expected).fit(convert(np.load(tmp_path / "X.npy", mmap_mode="r")), y[:9])
    before = pickle.dumps(model)
    np.save(tmp_path / "X.npy", later(X[:9]))
    for stale in (model, pickle.loads(pickle.dumps(model))):
        assert_array_equal(stale.predict(X[:9]), y[:9])
        with pytest.raises(ValueError, match="file, which has changed"):
            stale.partial_fit(X[9:], y[9:])
    assert_same(pickle.loads(before).partial_fit(X[9:], y[9:]), expected)


@pytest.mark.parametrize("shrinkage", [None, "auto"])
def test_large_sparse_data_is_never_made_dense(shrinkage):
    X, y = sparse.random_array((300, 50_000), density=0.005, rng=0).tocsr(), np.arange(300) % 3
    model = fast.LDA("lsqr", shrinkage)
    first, rest = (X[:200], y[:200], 1 + y[:200]), (X[200:], y[200:])
    assert peak_bytes(lambda: model.fit(*first).partial_fit(*rest))[0] < 8 * 300 * 50_000 / 4
    assert model.score(X, y) == 1


@pytest.mark.parametrize("shape", [(200, 30_000), (60_000, 100)])
@pytest.mark.parametrize("shrinkage", [None, "auto"])
@pytest.mark.parametrize("is_mapped", [False, True])
def test_a_large_fit_takes_under_a_quarter_of_the_inputs_size(
    shape, shrinkage, is_mapped, tmp_path
):
    X, y = normal(*shape)
    if is_mapped:
        np.save(tmp_path / "X.npy", X)
        X = np.load(tmp_path / "X.npy", mmap_mode="r")
    peak, model = peak_bytes(lambda: fast.LDA(shrinkage=shrinkage).fit(X, y))
    kept = 0 if is_mapped or len(X) > X.shape[1] else X.nbytes
    assert peak - model_bytes(model) - kept - 8 * min(shape) ** 2 < X.nbytes / 4
