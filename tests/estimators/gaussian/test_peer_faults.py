"""Inputs on which published libraries go wrong."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg

import fast
import reference
from tests.datasets import arrays, normal

BOTH = pytest.mark.parametrize("estimator", [fast.LDA, fast.QDA])
SOLVERS = pytest.mark.parametrize("solver", ["svd", "lsqr", "eigen"])


def unbalanced(seed=0):
    random, y = np.random.default_rng(seed), np.repeat([0, 1, 2], [6, 12, 24])
    return random.normal(size=(42, 4)) + random.normal(size=(3, 4))[y], y


def fisher_ratios(model, X, y):
    S = reference.scatter_matrices(model.transform(X), y)
    return (S.between.diagonal() / S.within.diagonal()).astype(float)


@BOTH
def test_a_constant_column_changes_nothing(estimator):
    for seed in range(20):
        X, y = unbalanced(seed)
        more = np.column_stack([X, np.full(len(X), 0.1)])
        expected = estimator().fit(X, y).predict_proba(X)
        assert_allclose(estimator().fit(more, y).predict_proba(more), expected, atol=1e-11)


@pytest.mark.parametrize(
    "model", [fast.LDA("svd"), fast.LDA("lsqr"), fast.LDA("eigen"), fast.QDA()], ids=str
)
@pytest.mark.parametrize("name", ["label as a feature", "no within-class scatter"])
def test_features_without_within_class_scatter_separate(name, model):
    X, y = arrays(name)
    assert_array_equal(model.fit(X, y).predict_proba(X), np.eye(y.max() + 1)[y])


@pytest.mark.parametrize("shrinkage", [0.5, "auto"])
def test_no_within_class_scatter_separates_under_shrinkage(shrinkage):
    X, y = arrays("no within-class scatter")
    assert fast.LDA(shrinkage=shrinkage).fit(X, y).score(X, y) == 1


@SOLVERS
@pytest.mark.parametrize("shrinkage", [None, 0.3, "auto"])
def test_an_offset_costs_only_its_rounding(solver, shrinkage):
    X, y = unbalanced()
    near, far = (fast.LDA(solver, shrinkage).fit(A, y).predict_proba(A) for A in (X, X + 1e8))
    assert_allclose(far, near, atol=2e-7)


@SOLVERS
def test_every_solver_pools_by_counts(solver):
    (X, y), priors = unbalanced(), [0.8, 0.1, 0.1]
    expected = reference.lda_posterior(X, y, X, priors=priors).probabilities.astype(float)
    found = fast.LDA(solver, priors=priors).fit(X, y).predict_proba(X)
    assert_allclose(found, expected, atol=1e-13)


def test_explained_variance_under_shrinkage_comes_from_the_class_means():
    for seed in range(10):
        X, y = np.random.default_rng(seed).normal(size=(9, 4)), np.arange(9) % 3
        model = fast.LDA("eigen", "auto").fit(X, y)
        S_b = reference.scatter_matrices(X, y).between.astype(float)
        values = linalg.eigvalsh(S_b, model.covariance_)[::-1]
        assert_allclose(model.explained_variance_ratio_, values[:2] / values.sum())


@pytest.mark.parametrize("shrinkage", [None, "auto"])
@pytest.mark.parametrize("n_components", [None, 2])
def test_feature_names_match_the_columns(n_components, shrinkage):
    X, y = arrays("collinear means")
    model = fast.LDA(shrinkage=shrinkage, n_components=n_components).fit(X, y)
    assert list(model.get_feature_names_out()) == ["lda0"]
    assert model.transform(X).shape[1] == len(model.explained_variance_ratio_) == 1


def test_wide_data_reaches_the_optimum_and_turns_with_the_features():
    X, y = normal(15, 40)
    Q = linalg.qr(np.random.default_rng(0).normal(size=(40, 40)))[0]
    G, turned = (fast.LDA().fit(A, y).scalings_ for A in (X, X @ Q))
    assert float(reference.criterion(X, y, G)) == pytest.approx(2, abs=1e-14)
    assert linalg.subspace_angles(G, Q @ turned).max() < 1e-13


@BOTH
@pytest.mark.parametrize("scale", [1e-5, 1e-200, 1e200, np.logspace(-30, 30, 30)], ids="abcd")
def test_breast_cancer_fits_in_any_units(estimator, scale):
    X, y = arrays("breast cancer")
    expected = estimator().fit(X, y).predict_proba(X)
    assert_allclose(estimator().fit(X * scale, y).predict_proba(X * scale), expected, atol=1e-9)


def test_the_first_eigenvalue_of_iris():
    X, y = arrays("iris")
    assert fisher_ratios(fast.LDA().fit(X, y), X, y)[0] == pytest.approx(32.19, abs=0.005)


def test_wide_data_gives_real_output():
    X, y = arrays("wide")
    assert fast.LDA().fit_transform(X, y).dtype == np.float64


@BOTH
def test_priors_follow_the_labels(estimator):
    X, y = unbalanced()
    model = estimator().fit(X, np.array(["c", "a", "b"])[y])
    assert dict(zip(model.classes_, model.priors_ * 7, strict=True)) == pytest.approx(
        {"a": 2, "b": 4, "c": 1}
    )


def test_the_between_class_scatter_counts_class_sizes():
    X, y = unbalanced()
    expected = reference.ulda(X, y).scalings.astype(float)[:, :1]
    assert linalg.subspace_angles(fast.LDA().fit(X, y).scalings_[:, :1], expected) < 1e-13
