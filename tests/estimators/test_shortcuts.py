"""Each shortcut that the kernels take for speed gives what the plain computation gives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import fast
from fast.linalg import blas
from fast.samples import mostly_zeros
from fast.samples.centred import centre
from fast.solving import qr
from tests.datasets import normal
from tests.memory import working_bytes

LAYOUTS = {"rows": np.ascontiguousarray, "columns": np.asfortranarray}
LAYOUTS["strided"] = lambda X: X.repeat(2, axis=1)[:, ::2]


def integers(*shape):
    """Their products are exact, in whatever order they are summed."""
    return np.random.default_rng(shape).integers(-9, 10, shape).astype(float)


def counts(samples, features):
    """Return term counts with a few common terms."""
    random = np.random.default_rng(0)
    X = random.poisson(0.008, (samples, features)).astype(float)
    X[:, :2], X[:2] = random.poisson(1, (samples, 2)), random.poisson(0.1, (2, features))
    return X, np.arange(samples) % 4


@pytest.mark.parametrize("left", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("right", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("columns", [1, 2, 3, 4, 20])
@pytest.mark.parametrize("shape", [(5, 7), (40, 1100), (1100, 40)])
def test_products(shape, columns, left, right):
    A, B = integers(*shape), integers(shape[1], columns)
    result = blas.product(left(A), right(B))
    assert_array_equal(result, A @ B)
    assert result.flags.f_contiguous


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("size", [1, 6, blas.LARGEST_FLIPPED + 1])
def test_sums_of_gram_matrices(size, layout):
    A = integers(size, 9)
    K = blas.sum_of_grams([layout(A[:, :4]), layout(A[:, 4:])], size)
    assert_array_equal(K, np.triu(A @ A.T))
    assert K.flags.f_contiguous


@pytest.mark.parametrize("block", [7, 1000])
def test_the_gram_matrix_of_full_and_nearly_empty_columns(block):
    X, _ = counts(120, 500)
    assert_array_equal(mostly_zeros.gram(sparse.csc_array(X), block), np.triu(X @ X.T))


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_compressing_keeps_every_entry(layout):
    X, _ = counts(300, 4100)
    X[-1], X[7, 7] = 0, np.nan
    assert_array_equal(mostly_zeros.compressed(layout(X)).toarray(), X)


@pytest.mark.parametrize("filled", [slice(None), slice(1, 15)], ids=["all", "between the sampled"])
def test_an_array_with_many_nonzeros_is_not_compressed(filled):
    X = np.zeros((256, 4100))
    X[filled] = 1
    assert mostly_zeros.compressed(X) is None


@pytest.mark.parametrize("estimator", [fast.ULDA, fast.ROLDA])
@pytest.mark.parametrize("shape", [(256, 4100), (4100, 256)])
@pytest.mark.parametrize("offset", [0, 1e6])
def test_an_array_of_mostly_zeros_fits_as_any_other(estimator, shape, offset, monkeypatch):
    X, y = counts(*shape)
    X[:, 0] += offset
    assert mostly_zeros.compressed(X) is not None
    G = estimator().fit(X, y).scalings_
    monkeypatch.setattr(mostly_zeros, "NONZEROS_PER_BYTE", 0)
    assert_allclose(G, estimator().fit(X, y).scalings_, atol=1e-12 * abs(G).max())


@pytest.mark.parametrize("shape", [(300, 30_000), (30_000, 300)])
def test_compressing_takes_under_a_quarter_of_the_inputs_size(shape):
    X, y = normal(*shape)
    X *= np.random.default_rng(0).random(shape) < 0.024
    assert mostly_zeros.compressed(X) is not None
    assert working_bytes(lambda: fast.ULDA().fit(X, y)) - 8 * min(shape) ** 2 < X.nbytes / 4


@pytest.mark.parametrize("shape", [(50, 90), (5000, 30)])
def test_the_means_of_many_classes(shape):
    X, y = normal(*shape, classes=13)
    expected = [X[y == label].mean(axis=0) for label in range(13)]
    assert_allclose(fast.ULDA().fit(X, y).means_, expected, atol=1e-14)


@pytest.mark.parametrize("gap", [1, 1e-6, 1e-10])
def test_independent_samples_need_no_svd(gap):
    X, y = normal(9, 30)
    X[1], X[:, 3] = X[0] + gap * X[1], 5
    factors = qr.TruncatedSVD(centre(X, y))
    W = factors.regression().W
    assert_allclose(factors.interpolation().W, W, atol=1e-13 / gap * abs(W).max())


@pytest.mark.parametrize("gap", [1e-13, 0])
def test_samples_that_may_be_dependent_do(gap):
    X, y = normal(9, 30)
    X[1] = X[0] + gap * X[1]
    assert qr.TruncatedSVD(centre(X, y)).interpolation() is None
