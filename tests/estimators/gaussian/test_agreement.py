"""Where scikit-learn is right, the results are the same to rounding."""

import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.covariance import OAS
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as PeerLDA
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis as PeerQDA

import fast
from tests.datasets import arrays, normal, real_set

DATA = {
    "iris": lambda: arrays("iris"),
    "unbalanced": lambda: arrays("unbalanced"),
    "two classes": lambda: normal(51, 5, classes=2),
    "several blocks": lambda: normal(3000, 100, classes=4),
    "wide": lambda: normal(31, 80),
    "digits": lambda: arrays("digits"),
}
FULL_RANK = ["iris", "unbalanced", "two classes", "several blocks"]
SHRUNK = [{"shrinkage": 0.2}, {"shrinkage": 1.0}, {"shrinkage": "auto"}]
SHRUNK += [{"covariance_estimator": OAS()}]
needs_divisor_n = pytest.mark.skipif(
    PeerQDA().fit([[-1], [1]] * 2, [0, 0, 1, 1]).scalings_[0][0] > 1.5,
    reason="this scikit-learn divides by n - k and by n_i - 1",
)


def assert_same(ours, theirs, X, attributes):
    points = (X[:20] + X[-20:]) / 2
    assert_array_equal(ours.predict(points), theirs.predict(points))
    for method in ("predict_proba", "decision_function"):
        found, expected = (getattr(model, method)(points) for model in (ours, theirs))
        assert_allclose(found, expected, rtol=1e-9, atol=1e-9)
    found, expected = (model.predict_log_proba(points) for model in (ours, theirs))
    assert_allclose(found[expected > -10], expected[expected > -10], atol=1e-9)
    for name in ("classes_", "priors_", "means_", "covariance_", *attributes):
        assert_allclose(getattr(ours, name), getattr(theirs, name), 1e-8, 1e-10, err_msg=name)


@pytest.mark.parametrize(("ours", "theirs"), [(fast.LDA, PeerLDA), (fast.QDA, PeerQDA)])
def test_arguments_methods_and_attributes_are_all_there(ours, theirs):
    def arguments(owner):
        return [(p.name, p.kind, p.default) for p in inspect.signature(owner).parameters.values()]

    assert [each for each in arguments(ours) if each in arguments(theirs)] == arguments(theirs)
    model, peer = (owner(store_covariance=True).fit(*arrays("iris")) for owner in (ours, theirs))
    assert [name for name in dir(peer) if name[0] != "_" and not hasattr(model, name)] == [
        name for name in dir(peer) if name[0] != "_" and not hasattr(peer, name)
    ]


@needs_divisor_n
@pytest.mark.parametrize("given_priors", [False, True])
@pytest.mark.parametrize("name", FULL_RANK)
def test_svd_solver(name, given_priors):
    X, y = DATA[name]()
    ranks = np.arange(1, y.max() + 2)
    options = {"priors": ranks / ranks.sum() if given_priors else None, "store_covariance": True}
    ours, theirs = fast.LDA(**options).fit(X, y), PeerLDA(**options).fit(X, y)
    # With priors, scikit-learn stores a covariance that its svd solver does not use.
    theirs.covariance_ = PeerLDA(store_covariance=True).fit(X, y).covariance_
    assert_same(ours, theirs, X, ["coef_", "intercept_", "xbar_", "explained_variance_ratio_"])
    signs = np.sign((ours.scalings_ * theirs.scalings_).sum(axis=0))
    assert_allclose(ours.transform(X) * signs, theirs.transform(X), atol=1e-9)


@pytest.mark.parametrize("solver", ["lsqr", "eigen"])
@pytest.mark.parametrize("name", FULL_RANK)
def test_other_solvers(name, solver):
    X, y = DATA[name]()
    ours, theirs = fast.LDA(solver).fit(X, y), PeerLDA(solver).fit(X, y)
    ratios = ["explained_variance_ratio_"] * (solver == "eigen")
    assert_same(ours, theirs, X, ["coef_", "intercept_", *ratios])


@pytest.mark.parametrize("options", SHRUNK, ids=str)
@pytest.mark.parametrize("name", DATA)
def test_shrunk_lda(name, options):
    X, y = DATA[name]()
    ours, theirs = (owner("lsqr", **options).fit(X, y) for owner in (fast.LDA, PeerLDA))
    assert_same(ours, theirs, X, ["coef_", "intercept_"])
    W = ours.scalings_
    assert_allclose(W.T @ theirs.covariance_ @ W, np.eye(W.shape[1]), atol=1e-10)


@needs_divisor_n
@pytest.mark.parametrize("reg_param", [0, 0.3])
@pytest.mark.parametrize("name", FULL_RANK)
def test_qda(name, reg_param):
    X, y = DATA[name]()
    options = {"reg_param": reg_param, "store_covariance": True}
    ours, theirs = fast.QDA(**options).fit(X, y), PeerQDA(**options).fit(X, y)
    assert_same(ours, theirs, X, ["scalings_"])
    assert_allclose(np.abs(ours.rotations_), np.abs(theirs.rotations_), atol=1e-8)


@pytest.mark.skipif("solver" not in PeerQDA().get_params(), reason="this QDA has no shrinkage")
@pytest.mark.parametrize("options", SHRUNK, ids=str)
@pytest.mark.parametrize("name", ["iris", "two classes", "wide"])
def test_shrunk_qda(name, options):
    X, y = DATA[name]()
    options = {"solver": "eigen", "store_covariance": True, **options}
    assert_same(fast.QDA(**options).fit(X, y), PeerQDA(**options).fit(X, y), X, ["scalings_"])


def test_estimated_shrinkage_on_a_gene_set():
    X, y = real_set("colon")
    ours, theirs = (owner("lsqr", "auto").fit(X[::2], y[::2]) for owner in (fast.LDA, PeerLDA))
    assert_array_equal(ours.predict(X), theirs.predict(X))
    assert_allclose(ours.decision_function(X), theirs.decision_function(X), rtol=1e-8)
