"""A singular S_w is held to a named construction or to the limit, and excuses nothing else."""

import numpy as np
import pytest
from scipy import linalg
from scipy.special import softmax
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as PeerLDA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fast
import reference
from reference import Verdict, audit
from reference.constructions import subspaces
from reference.trials import gaussian_readings
from tests.datasets import arrays
from tests.mutants.textbook_gaussian import TextbookQDA
from tests.mutants.wrong_projections import altered

SINGULAR = ("wide", "nearly square", "two classes (wide)", "conflicting duplicates")
DATA = {name: arrays(name) for name in SINGULAR}
LEADING = "diagonalization.leading-directions"


def judged(target, contract, claim, data=DATA):
    report = audit(target, contract, data=data, claims=[claim])
    return [each for each in report.findings if each.claim == claim]


def fisherfaces(X, y, fewer=0):
    H = X - X.mean(axis=0)
    means = np.array([H[y == label].mean(axis=0) for label in y])
    V = np.linalg.svd(H)[2][: np.linalg.matrix_rank(H - means) - fewer].T
    return V @ fast.ULDA().fit(X @ V, y).scalings_


@pytest.mark.parametrize(
    ("target", "name"),
    [
        (PeerLDA, subspaces.STANDARDISED),
        (fast.PseudoInverseLDA, subspaces.PLAIN),
        (make_pipeline(StandardScaler(), fast.PseudoInverseLDA()), subspaces.BY_TOTAL),
        (fisherfaces, subspaces.PRINCIPAL),
    ],
)
def test_a_named_construction_passes_and_is_named(target, name):
    for each in judged(target, "fisher", LEADING):
        assert (each.verdict, each.convention) == (Verdict.PASS, f"singular S_w: {name}")
        assert each.cost.startswith("criterion ")
        assert each.allowed < 1e-7


def test_the_construction_is_checked_as_sharply_as_anything_else():
    nudged = altered(fast.PseudoInverseLDA, lambda G: G + 1e-8 * np.roll(G, 1, axis=0))
    (found,) = judged(nudged, "fisher", "optimality.subspace", {"wide": DATA["wide"]})
    assert (found.verdict, found.note) == (Verdict.FAIL, f"measured against {subspaces.PLAIN}")


def test_a_wrong_order_within_the_construction_fails_the_order_alone():
    backwards = altered(fast.PseudoInverseLDA, lambda G: G[:, ::-1])
    report = audit(backwards, "fisher", data={"wide": DATA["wide"]}, claims=["optim*", LEADING])
    assert [each.claim for each in report.failures] == [LEADING]


def test_lda_in_any_other_subspace_fails():
    found = judged(lambda X, y: fisherfaces(X, y, fewer=1), "fisher", "optimality.subspace")
    assert {each.verdict for each in found} == {Verdict.FAIL}


class PseudoInverseQDA(TextbookQDA):
    def whitening(self, root):
        _, s, Vt = np.linalg.svd(root, full_matrices=False)
        return Vt[s > 1e-10 * s[0]].T / s[s > 1e-10 * s[0]]

    def log_volume(self, W):
        return np.log(np.linalg.norm(W, axis=0)).sum()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "contract", "rule"),
    [
        (fast.LDA, "gaussian", gaussian_readings.LIMIT),
        (PeerLDA, "gaussian", subspaces.STANDARDISED),
        (PeerLDA("lsqr"), "gaussian", subspaces.PLAIN),
        (fast.QDA, "quadratic", gaussian_readings.LIMIT),
        (PseudoInverseQDA, "quadratic", gaussian_readings.PSEUDO_INVERSES),
    ],
)
def test_a_gaussian_rule_passes_and_is_named(target, contract, rule):
    for each in judged(target, contract, f"{contract}.posterior"):
        assert (each.verdict, each.convention) == (Verdict.PASS, f"singular covariance: {rule}")


class GivesThePriors(fast.LDA):
    def predict_proba(self, X):
        return np.tile(self.priors_, (len(X), 1))


class NearestMeanOfOlda(fast.LDA):
    """Sharp borders in the right subspace, under the wrong distance."""

    def fit(self, X, y):
        self.olda = fast.OLDA().fit(X, y)
        return super().fit(X, y)

    def predict_proba(self, X):
        return 1.0 * (self.olda.predict(X)[:, None] == self.classes_)


class HardAmongTheOthers(fast.LDA):
    def predict_proba(self, X):
        return np.eye(len(self.classes_))[super().predict_proba(X).argmax(axis=1)]


@pytest.mark.parametrize(
    ("target", "contract", "name"),
    [
        (GivesThePriors, "gaussian", "wide"),
        (GivesThePriors, "quadratic", "wide"),
        (NearestMeanOfOlda, "gaussian", "wide"),
        (HardAmongTheOthers, "gaussian", "marker column"),
    ],
)
def test_any_other_posterior_fails(target, contract, name):
    (found,) = judged(target, contract, f"{contract}.posterior", {name: arrays(name)})
    assert found.verdict is Verdict.FAIL


def test_the_limit_lets_a_marker_decide_and_gives_the_others_their_odds():
    X, y = arrays("marker column")
    others = X[y != 1]
    limit = reference.lda_posterior(X, y, X, digits=30, limit=True).probabilities
    assert (limit[:, 1].astype(float) == (y == 1)).all()
    odds = reference.lda_posterior(X[:, :-1], y, others[:, :-1], digits=30).probabilities
    odds = np.delete(odds, 1, axis=1)
    expected = odds / odds.sum(axis=1, keepdims=True)
    assert abs(np.delete(limit[y != 1], 1, axis=1) - expected).max() < 1e-15
    with pytest.raises(ValueError, match="singular"):
        reference.lda_posterior(X, y, X)


def test_the_quadratic_limit_is_that_of_a_vanishing_share_of_the_total_scatter():
    X, y = arrays("marker column")
    S_t, points = np.cov(X.T, bias=True), X[y != 1]
    scores = []
    for label in range(4):
        S, offsets = np.cov(X[y == label].T, bias=True) + 1e-9 * S_t, points - X[y == label].mean(0)
        distances = (offsets * linalg.solve(S, offsets.T).T).sum(axis=1)
        scores.append(np.log((y == label).sum()) - (distances + np.linalg.slogdet(S)[1]) / 2)
    limit = reference.qda_posterior(X, y, points, limit=True).probabilities.astype(float)
    assert abs(limit - softmax(np.transpose(scores), axis=1)).max() < 1e-7
