"""Sparse ULDA beyond its properties: degenerate programs, the Bregman solver, and real data."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning

import fast
import reference
from tests.datasets import arrays, normal, passes_throughout, real_set
from tests.mutants.wrong_sparse import KeepsTheWorstTurn, TextbookRotated, TextbookSparseULDA


class LayoutBreaksTies(TextbookSparseULDA):
    """All eigenvalues of wide data tie, so rounding may choose any basis."""

    def fit(self, X, y):
        super().fit(X, y)
        if X.flags.f_contiguous:
            self.scalings_ = self.finish(self.scalings_ @ [[0.8, -0.6], [0.6, 0.8]], X)
        return self

    def predict(self, X):
        means = self.transform(self.means_)
        return self.classes_[cdist(self.transform(X), means).argmin(axis=1)]


class LayoutMovesPredictions(fast.SparseULDA):
    def fit(self, X, y):
        super().fit(X, y)._centroids += 0.5 * X.flags.f_contiguous
        return self


@pytest.mark.parametrize(
    ("make", "verdict"), [(LayoutBreaksTies, "pass"), (LayoutMovesPredictions, "fail")]
)
def test_only_fits_with_the_same_directions_must_predict_alike(make, verdict):
    data = {"wide": normal(12, 20)}
    report = reference.audit(make, "sparse-ulda", data=data, claims=["input.layout"])
    assert {each.claim: each.verdict.value for each in report.findings}["input.layout"] == verdict


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rotate", [False, True])
def test_about_as_many_samples_as_features_warns(rotate):
    model = fast.SparseULDA(rotate=rotate)
    with pytest.warns(fast.PoorFitWarning, match="24 features.*SparseOptimalScoring") as caught:
        model.fit(*normal(24, 24))
    assert caught[0].filename == __file__
    # On wide data it chooses about as many features as there are samples, which is no harm.
    assert model.fit(*normal(24, 200, 2)).get_support().sum() == 23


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


@pytest.mark.parametrize("settings", [{"rotate": "yes"}, {"rotate": True, "solver": "bregman"}])
def test_rotating_needs_a_flag_and_the_simplex_solver(settings):
    with pytest.raises(ValueError, match="rotate"):
        fast.SparseULDA(**settings).fit(*arrays("iris"))


@pytest.mark.parametrize("name", ["wide", "tall", "dependent columns"])
def test_the_rotated_solution_is_the_references_for_its_rotation_and_is_smaller(name):
    X, y = arrays(name)
    model, again = (fast.SparseULDA(rotate=True).fit(X, y) for _ in range(2))
    expected = reference.sparse_ulda(X, y, 20, rotation=model.rotation_).scalings.astype(float)
    assert_allclose(model.scalings_, expected, atol=1e-12)
    assert_array_equal(again.scalings_, model.scalings_)
    assert abs(model.scalings_).sum() < abs(fast.SparseULDA().fit(X, y).scalings_).sum()
    assert (np.diff(model.eigenvalues_) < 1e-11).all()


@pytest.mark.parametrize("unit", [1e-150, 1, 1e150])
def test_the_search_finds_a_planted_rotation(unit):
    """Two features alone give uncorrelated scores, and the others hide them from ULDA's basis."""
    X, y = normal(12, 40)
    X[:, :2] = 100 * np.array([[0.75**0.5, 0.5], [-(0.75**0.5), 0.5], [0, -1]])[y]
    X[:, 2:12] += 10 * np.array([0.3, 1, -1.3])[y, None]
    fixed, found = (fast.SparseULDA(rotate=each).fit(X * unit, y) for each in (False, True))
    planted = (1 / X[:, :2].std(axis=0)).sum() / unit
    assert abs(found.scalings_).sum() < 1.005 * planted < 0.95 * abs(fixed.scalings_).sum()


def test_only_the_kept_directions_turn_and_one_cannot():
    X, y = normal(40, 6, classes=5)
    model = fast.SparseULDA(2, rotate=True).fit(X, y)
    assert_allclose(model.transform(X), fast.ULDA(2).fit_transform(X, y) @ model.rotation_, 1e-9)
    one, fixed = (fast.SparseULDA(1, rotate=each).fit(X, y) for each in (True, False))
    assert_array_equal(one.scalings_, fixed.scalings_)


@pytest.mark.parametrize("make", [TextbookRotated, KeepsTheWorstTurn])
def test_without_the_option_a_basis_of_tied_directions_is_not_accused(make):
    report = reference.audit(make, "rotated-sparse-ulda", data={"wide": arrays("wide")})
    assert report.passed


def test_another_search_passes():
    report = reference.audit(TextbookRotated, "rotated-sparse-ulda", data={"tall": arrays("tall")})
    assert report.passed
    assert report.finding("sparse.no-larger", "tall").verdict == "pass"


def test_the_reference_refuses_what_is_no_rotation():
    with pytest.raises(ValueError, match="orthogonal"):
        reference.sparse_ulda(*arrays("wide"), rotation=np.ones((2, 2)))


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_pickle_from_before_the_option_opens_clones_and_refits(version):
    stored = (Path(__file__).parents[1] / "stored" / f"SparseULDA-{version}.pickle").read_bytes()
    assert b"rotate" not in stored
    old, (X, y) = pickle.loads(stored)[0], arrays("wide")
    assert (repr(old), old.rotation_) == ("SparseULDA()", None)
    for model in (clone(old), old):
        assert_array_equal(model.fit(X, y).scalings_, fast.SparseULDA().fit(X, y).scalings_)
    assert old.set_params(rotate=True).fit(X, y).rotation_.shape == (2, 2)
