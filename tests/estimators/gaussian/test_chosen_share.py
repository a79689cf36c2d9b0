"""``LDA(shrinkage="cv")`` against leaving each sample out by hand."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.special import softmax
from sklearn.datasets import load_digits, load_wine

import fast
from fast.estimator import inputs
from fast.gaussian.chosen_share import losses
from tests.datasets import normal

SHAPES = pytest.mark.parametrize("shape", [(40, 5), (14, 13), (15, 30)], ids=str)


def overlapping(shape):
    X, y = normal(*shape)
    return X + 2 * np.random.default_rng(1).normal(size=shape), y


def found(X, y, weights=None):
    samples = inputs.labelled(fast.LDA(), X, y)
    return losses(type(samples)(samples.X, samples.codes, weights, samples.resolution))


def by_hand(X, y, share):
    def within(X, y):
        means = np.array([X[y == c].mean(axis=0) for c in range(3)])
        return means, (X - means[y]).T @ (X - means[y])

    (n, m), total = X.shape, 0
    ridge = share * np.trace(within(X, y)[1]) / m * np.eye(m)
    for i in range(n):
        means, scatter = within(np.delete(X, i, 0), np.delete(y, i))
        gaps = X[i] - means
        squares = np.sum(gaps * np.linalg.solve(((1 - share) * scatter + ridge) / n, gaps.T).T, 1)
        total += np.square(softmax(np.log(np.bincount(y)) - squares / 2) - np.eye(3)[y[i]]).sum()
    return total / n


@SHAPES
def test_the_losses_are_those_of_leaving_each_sample_out(shape):
    X, y = overlapping(shape)
    shares, actual = found(X, y)
    assert (0 in shares) == (shape == (40, 5))
    assert_allclose(actual, [by_hand(X, y, share) for share in shares], atol=1e-6)
    assert fast.LDA(shrinkage="cv").fit(X, y).shrinkage_ == shares[actual.argmin()]


@SHAPES
@pytest.mark.parametrize(
    "form", [sparse.csc_array, lambda X: X * 1e-160, lambda X: X * 1e160, lambda X: X + 1e6]
)
def test_storage_scale_and_offset_change_nothing(shape, form):
    X, y = overlapping(shape)
    with np.errstate(all="ignore"):
        assert_allclose(found(form(X), y), found(X, y), atol=1e-6)


@SHAPES
def test_a_weight_counts_as_copies(shape):
    X, y = overlapping(shape)
    weights = np.arange(len(y)) % 4
    copied = found(X.repeat(weights, axis=0), y.repeat(weights))
    assert_allclose(found(X, y, weights.astype(float)), copied, atol=1e-6)


@SHAPES
def test_the_model_is_that_of_the_chosen_share(shape):
    X, y = overlapping(shape)
    model = pickle.loads(pickle.dumps(fast.LDA("lsqr", "cv").fit(X, y)))
    plain = fast.LDA("lsqr", model.shrinkage_).fit(X, y)
    assert_array_equal(model.coef_, plain.coef_)
    assert_array_equal(model.covariance_, plain.covariance_)
    assert model.set_params(shrinkage="auto").fit(X, y).shrinkage_ == "auto"


def test_it_mends_about_as_many_samples_as_features():
    X, y = load_digits(return_X_y=True)
    assert fast.LDA(shrinkage="cv").fit(X[:60], y[:60]).score(X[60:], y[60:]) > 0.7


def test_a_huge_feature_does_not_swamp_the_others():
    X, y = load_wine(return_X_y=True)
    X[:, 0] *= 1e12
    assert fast.LDA(shrinkage="cv").fit(X, y).shrinkage_ == 0


@pytest.mark.parametrize("features", [1, 2, 9])
@pytest.mark.parametrize("y", [[0, 1], [0, 1, 1], [0, 0, 1, 1, 2]], ids=str)
def test_classes_without_spread_are_fitted(y, features):
    X = np.outer(y, np.arange(1.0, features + 1))
    assert_array_equal(fast.LDA(shrinkage="cv").fit(X, y).predict(X), y)
    assert fast.LDA(shrinkage="cv").fit(0 * X, y).n_components_ == 0


@SHAPES
def test_nan_is_refused(shape):
    X, y = overlapping(shape)
    X[3, 1] = np.nan
    with pytest.raises(ValueError, match="NaN"):
        fast.LDA(shrinkage="cv").fit(X, y)


def test_a_stream_is_refused_with_the_mend():
    with pytest.raises(AttributeError) as refusal:
        fast.LDA(shrinkage="cv").partial_fit(*normal(9, 2))
    assert "Use 'auto'" in str(refusal.value.__cause__)


def test_a_dask_array_and_qda_are_refused():
    X, y = normal(9, 2)
    with pytest.raises(ValueError, match="None, 'auto' or a number"):
        fast.QDA(shrinkage="cv").fit(X, y)
    with pytest.raises(ValueError, match="does not take a Dask array"):
        fast.LDA(shrinkage="cv").fit(pytest.importorskip("dask.array").from_array(X), y)
