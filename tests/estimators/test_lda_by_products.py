"""fast.LDA on sparse matrices and Dask arrays gives the model of the dense array."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import fast
from tests.datasets import arrays, normal


def lazy(X):
    return pytest.importorskip("dask.array").from_array(X, 17)


@pytest.mark.parametrize("convert", [sparse.csr_array, sparse.csc_matrix, lazy])
@pytest.mark.parametrize("name", ["tall", "wide", "conflicting duplicates", "collinear means"])
@pytest.mark.parametrize("shrinkage", [None, 0.3, 1])
@pytest.mark.parametrize("has_priors", [False, True])
def test_the_model_is_the_dense_one(convert, name, shrinkage, has_priors):
    X, y = arrays(name)
    shares = np.arange(1, y.max() + 2)
    settings = {"shrinkage": shrinkage, "priors": shares / shares.sum() if has_priors else None}
    model, expected = (fast.LDA(**settings).fit(each, y) for each in (convert(X), X))
    points = (X + X[::-1]) / 2 + 0.25
    scale = abs(expected.coef_).max()
    assert_allclose(model.coef_ / scale, expected.coef_ / scale, atol=1e-9)
    assert_allclose(model.predict_proba(convert(points)), expected.predict_proba(points), atol=1e-6)
    assert_allclose(model.explained_variance_ratio_, expected.explained_variance_ratio_, atol=1e-9)


@pytest.mark.parametrize("shape", [(300, 20), (20, 300)])
def test_sparse_chunks_weights_and_estimated_shrinkage(shape):
    X, y = normal(*shape)
    weights, given = 1 + np.arange(len(X)) % 3, sparse.csr_array(X)
    expected = fast.LDA(shrinkage="auto").fit(X, y, weights)
    model = fast.LDA(shrinkage="auto").fit(given[:9], y[:9], weights[:9])
    model.partial_fit(given[9:], y[9:], sample_weight=weights[9:])
    assert_allclose(model.coef_, expected.coef_, atol=1e-10)


def test_what_needs_the_dense_data_says_so():
    X, y = sparse.random_array((60, 50_000), density=0.01, rng=0), np.arange(60) % 2
    with pytest.raises(ValueError, match="give shrinkage as a number"):
        fast.LDA(shrinkage="auto").fit(X, y)
    model = fast.LDA(store_covariance=True).fit(X, y)
    with pytest.raises(ValueError, match="Start the stream with partial_fit"):
        model.partial_fit(X, y)
    with pytest.raises(AttributeError, match="has no covariance_"):
        model.covariance_  # noqa: B018
