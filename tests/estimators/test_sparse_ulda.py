"""Sparse ULDA beyond its properties: degenerate programs, the Bregman solver, and real data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import ConvergenceWarning

import fast
import reference
from tests.datasets import arrays, normal, passes_throughout, real_set
from tests.mutants.wrong_sparse import TextbookSparseULDA


@pytest.mark.slow
def test_the_contract_holds_on_the_built_in_cases():
    assert reference.audit("fast", "sparse-ulda").passed


def test_an_independent_implementation_passes():
    data = {name: arrays(name) for name in ("wide", "conflicting duplicates", "dependent columns")}
    assert reference.audit(TextbookSparseULDA, "sparse-ulda", data=data).passed


@pytest.mark.slow
@pytest.mark.parametrize("name", ["colon", "srbct", "yale64", "tr12"])
def test_the_contract_holds_on_real_data(name):
    report = reference.audit("fast", "sparse-ulda", data={name: real_set(name)})
    assert passes_throughout(report)


def test_the_certificate_measures_anyones_g_at_real_size():
    X, y = real_set("colon")
    (proof,) = reference.l1_certificate(X, y, fast.ULDA().fit(X, y).scalings_)
    assert proof.norm > 1.5 * proof.minimum
    least = abs(fast.SparseULDA().fit(X, y).scalings_).sum()
    assert float(proof.minimum) == pytest.approx(least, rel=1e-12)


def test_it_projects_as_ulda_does_with_the_references_weights():
    X, y = arrays("wide")
    model = fast.SparseULDA().fit(X, y)
    expected = reference.sparse_ulda(X, y, 20).scalings.astype(float)
    assert_allclose(model.transform(X), fast.ULDA().fit_transform(X, y), atol=1e-13)
    assert_allclose(model.scalings_, expected, atol=1e-13)
    assert_array_equal(model.get_support(indices=True), np.flatnonzero(expected.any(axis=1)))


@pytest.mark.parametrize("shape", [(30, 200), (60, 5)])
def test_a_feature_that_is_the_label_is_used_alone(shape):
    X, y = normal(*shape, classes=2)
    X[:, 3] = 50 * y
    assert fast.SparseULDA().fit(X, y).get_support(indices=True).tolist() == [3]
    assert np.count_nonzero(reference.sparse_ulda(X[:9, :20], y[:9], 20).scalings) == 1


@pytest.mark.parametrize("seed", range(5))
def test_counts_with_many_ties_and_repeated_features(seed):
    X = np.random.default_rng(seed).poisson(0.15, size=(24, 60))
    data = {"counts": (np.hstack([X, X[:, :30], -X[:, :9]]), np.arange(24) % 3)}
    assert reference.audit("fast", "sparse-ulda", data=data).passed


def test_bregman_takes_the_references_steps():
    X, y = arrays("square")
    with pytest.warns(ConvergenceWarning, match="8 iterations"):
        model = fast.SparseULDA(solver="bregman", mu=0.01, max_iter=8).fit(X, y)
    expected = reference.bregman(X, y, 20, mu=0.01, iterations=8).scalings.astype(float)
    assert_allclose(model.scalings_, expected, atol=1e-13)
    assert (model.n_iter_, model.mu_) == (8, 0.01)


@pytest.mark.parametrize("scale", [1e-150, 1, 1e150])
def test_bregman_chooses_mu_from_the_scale_and_reaches_theorem_3s_limit(scale):
    X, y = arrays("wide")
    model = fast.SparseULDA(solver="bregman", tol=1e-8).fit(X * scale, y)
    G, Z = model.scalings_ * scale, model.transform(X * scale)
    assert_allclose(
        G, reference.bregman_limit(X, y, 20, mu=model.mu_ * scale).astype(float), atol=1e-6
    )
    assert np.linalg.norm(Z.T @ Z / len(Z) - np.eye(2)) <= 2.1e-8
    assert abs(G).sum() == pytest.approx(abs(fast.SparseULDA().fit(X, y).scalings_).sum(), rel=1e-2)


@pytest.mark.parametrize(
    "settings", [{"solver": "lars"}, {"mu": 0}, {"tol": -1}, {"max_iter": 0}, {"max_iter": 1.5}]
)
def test_a_bad_parameter_is_named(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        fast.SparseULDA(**settings).fit(*arrays("iris"))
