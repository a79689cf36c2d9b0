"""Sparse, memory-mapped and large input: the same answers, without a copy of the whole."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import fast
import reference
from fast.samples import mostly_zeros, reading
from tests.datasets import arrays, normal, passes_throughout, real_set
from tests.estimators.storage import CONTRACTS, fitted_on
from tests.memory import model_bytes, peak_bytes, working_bytes

SCALABLE = [estimator for estimator, _ in CONTRACTS]
HARD = [
    *("iris", "wide", "conflicting duplicates", "dependent columns", "constant columns"),
    *(
        f"{name} ({shape})"
        for name in ("condition 1e8", "large offset")
        for shape in ("tall", "wide")
    ),
    *("mixed units (tall)", "huge scale (wide)", "tiny scale (tall)", "digits (40 samples)"),
]


@pytest.fixture
def _tiny_blocks(monkeypatch):
    for name, value in {"BLOCK_BYTES": 8, "LEAST_BLOCK": 7, "COPIED_BYTES": 0}.items():
        monkeypatch.setattr(reading, name, value)


@pytest.mark.slow
@pytest.mark.usefixtures("_tiny_blocks")
@pytest.mark.parametrize(
    ("convert", "dense_enough"),
    [(sparse.csr_array, 0), (sparse.csc_matrix, 2), (lambda X: X.repeat(2, axis=1)[:, ::2], 0)],
    ids=["csr, in dense blocks", "csc, by sparse products", "strided"],
)
@pytest.mark.parametrize(("estimator", "contract"), CONTRACTS)
def test_every_form_meets_the_contract(estimator, contract, convert, dense_enough, monkeypatch):
    monkeypatch.setattr(mostly_zeros, "DENSE_ENOUGH", dense_enough)
    data = {name: arrays(name) for name in HARD}
    assert reference.audit(fitted_on(convert, estimator), contract, data=data).passed


@pytest.mark.parametrize("estimator", SCALABLE)
@pytest.mark.parametrize("shape", [(60, 900), (900, 60)])
@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil"])
def test_sparse_counts_with_an_offset_column_lose_nothing_to_cancellation(estimator, shape, form):
    random = np.random.default_rng(0)
    X, y = random.poisson(0.03, shape), np.arange(shape[0]) % 3
    X[:, 0], X[:, 1] = random.integers(9, size=len(X)), 7
    expected = estimator().fit(X, y)
    X[:, :2] += 10**6
    given = sparse.csr_array(X).asformat(form)
    model = estimator().fit(given, y)
    assert_allclose(model.scalings_, expected.scalings_, atol=1e-12)
    assert_allclose(model.transform(given), model.transform(X), atol=1e-9)
    assert_array_equal(model.predict(given), model.predict(X))
    assert_array_equal(given.toarray(), X)


@pytest.mark.parametrize(("estimator", "contract"), CONTRACTS[:3])
@pytest.mark.parametrize("name", ["wide", "conflicting duplicates"])
def test_a_few_nearly_constant_features_of_wide_data_stay_in_place(estimator, contract, name):
    X, y = arrays(name)
    X = np.column_stack([X, X[:, ::-1] ** 2 / 8, np.full(len(X), 1.1), 3 + X[:, 0] / 2**12])
    assert not estimator().fit(X, y).scalings_[-2].any()
    assert reference.audit(estimator, contract, data={name: (X, y)}).passed


def test_repeated_sparse_entries_are_summed_and_the_callers_are_left_alone():
    X = sparse.csr_array(([1.0, 2, 5, 1], [0, 0, 1, 1], [0, 2, 3, 4]), shape=(3, 2))
    expected = fast.ULDA().fit([[3, 0], [0, 5], [0, 1]], [0, 1, 1]).scalings_
    assert_allclose(fast.ULDA().fit(X, [0, 1, 1]).scalings_, expected)
    assert X.data.tolist() == [1, 2, 5, 1]


@pytest.mark.parametrize("convert", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize(("fault", "cause"), [(np.nan, "NaN"), (-np.inf, "infinity")])
@pytest.mark.parametrize("method", ["fit", "transform", "predict"])
def test_a_bad_value_in_the_last_block_is_found(convert, fault, cause, method):
    X, y = normal(20_000, 30)
    X[:, -1] = 1
    model = fast.ULDA().fit(X, y)
    X[-1, -1] = fault
    with pytest.raises(ValueError, match=cause):
        getattr(model, method)(convert(X), *([y] if method == "fit" else []))


def test_many_rows_are_projected_and_predicted_as_few_are():
    X, y = normal(20_000, 30)
    model = fast.OLDA().fit(X + 5, y)
    assert_allclose(model.transform(X), (X - model.xbar_) @ model.scalings_, atol=1e-13)
    assert_array_equal(model.predict(X + 5)[-99:], model.predict(X[-99:] + 5))


@pytest.mark.parametrize("estimator", [fast.ULDA, fast.OLDA])
def test_ten_samples_a_class_take_under_a_quarter_of_the_inputs_size(estimator):
    X, y = normal(200, 40_000, classes=20)
    assert working_bytes(lambda: estimator().fit(X, y)) < X.nbytes / 4


@pytest.mark.slow
@pytest.mark.parametrize("estimator", [fast.ULDA, fast.OLDA, fast.ROLDA])
@pytest.mark.parametrize("shape", [(200, 40_000), (80_000, 100)])
@pytest.mark.parametrize("form", ["float64", "float32", "offset", "mapped"])
def test_a_large_fit_takes_under_a_quarter_of_the_inputs_size(estimator, shape, form, tmp_path):
    X, y = normal(*shape, classes=5)
    expected = estimator().fit(X, y).scalings_
    if form == "mapped":
        np.save(tmp_path / "X.npy", X)
        X = np.load(tmp_path / "X.npy", mmap_mode="r")
    X = X.astype(np.float32) if form == "float32" else X + 1000 if form == "offset" else X
    peak, model = peak_bytes(lambda: estimator().fit(X, y))
    assert peak - model_bytes(model) - 8 * min(shape) ** 2 < X.nbytes / 4
    assert_allclose(model.scalings_, expected, atol=1e-4 * abs(expected).max())


def test_an_ill_conditioned_mapped_file_is_not_copied_either(tmp_path):
    X, y = normal(40, 100_000)
    X[1] = X[0] + 1e-9 * X[1]
    np.save(tmp_path / "X.npy", X)
    mapped = np.load(tmp_path / "X.npy", mmap_mode="r")
    peak, model = peak_bytes(lambda: fast.ULDA().fit(mapped, y))
    assert peak - model_bytes(model) < X.nbytes / 2
    assert_allclose(np.cov(model.transform(X).T, bias=True), np.eye(2), atol=1e-5)


@pytest.mark.parametrize("estimator", SCALABLE)
def test_k1b_as_csr_fits_in_under_half_of_its_dense_size(estimator):
    X, y = real_set("k1b")
    given = sparse.csr_array(X)
    peak, model = peak_bytes(lambda: estimator().fit(given, y))
    assert peak < 8 * X.size / 2
    assert model.score(given, y) == 1


def test_sparse_text_meets_the_contract():
    target = fitted_on(sparse.csr_array, fast.ULDA)
    report = reference.audit(target, "canonical-ulda", data={"tr23": real_set("tr23")})
    assert passes_throughout(report)


def test_a_gram_matrix_that_cannot_fit_is_refused_before_it_is_allocated():
    X = sparse.eye_array(3_000_000, format="csr")

    def fit():
        with pytest.raises(MemoryError, match="Gram matrix is 3,000,000 x 3,000,000"):
            fast.ULDA().fit(X, np.arange(X.shape[0]) % 2)

    assert peak_bytes(fit)[0] < 2**28
