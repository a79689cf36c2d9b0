"""Right Gaussian classifiers pass, whatever their conventions, and the report names those."""

import numpy as np
import pytest
from sklearn.covariance import OAS, ledoit_wolf
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as PeerLDA
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis as PeerQDA

from reference import Verdict, audit
from spec import CLAIMS
from tests.datasets import arrays
from tests.mutants.harness import verdict
from tests.mutants.textbook_gaussian import TextbookLDA, TextbookQDA
from tests.mutants.wrong_gaussian_forgetting import SubtractingLDA, SubtractingQDA

PER_CLASS = "Ledoit-Wolf per class on standardised features"


class UnbiasedQDA(TextbookQDA):
    def roots(self, deviations):
        return [D / np.sqrt(len(D) - 1) for D in deviations]


class UnbiasedLDA(TextbookLDA):
    def roots(self, deviations):
        pooled = np.vstack(deviations)
        return [pooled / np.sqrt(len(pooled) - len(deviations))] * len(deviations)


class PooledShrinkage(TextbookLDA):
    def shrunk(self, root):
        if self.shrinkage != "auto":
            return super().shrunk(root)
        covariance = ledoit_wolf(root * np.sqrt(len(root)), assume_centered=True)[0]
        return np.linalg.cholesky(covariance).T


class ClassesBackwards:
    """It has no parameters either."""

    def fit(self, X, y):
        self.inner = TextbookLDA().fit(X, y)
        self.classes_, self.priors_ = self.inner.classes_[::-1], self.inner.priors_[::-1]

    def predict(self, X):
        return self.inner.predict(X)

    def predict_proba(self, X):
        return self.inner.predict_proba(X)[:, ::-1]


def findings(target, contract, *names):
    return audit(target, contract, data={name: arrays(name) for name in names}).findings


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "contract", "covariance", "pooling"),
    [
        (TextbookLDA(), "gaussian", "divisor n", "by counts"),
        (TextbookLDA(shrinkage=0.3), "gaussian", "divisor n", "by counts"),
        (UnbiasedLDA(), "gaussian", "divisor n - k", "by counts"),
        (ClassesBackwards, "gaussian", "divisor n", None),
        (
            PooledShrinkage(shrinkage="auto"),
            "gaussian",
            "divisor n, pooled Ledoit-Wolf on raw features",
            "by counts",
        ),
        (PeerLDA(solver="eigen"), "gaussian", "divisor n", "by priors"),
        (PeerLDA(solver="lsqr", shrinkage=0.3), "gaussian", "divisor n", "by priors"),
        (PeerLDA("lsqr", "auto"), "gaussian", f"divisor n, {PER_CLASS}", "by priors"),
        (TextbookQDA(), "quadratic", "divisor n_i", None),
        (TextbookQDA(shrinkage=0.3), "quadratic", "divisor n_i", None),
        (UnbiasedQDA(), "quadratic", "divisor n_i - 1", None),
    ],
    ids=str,
)
def test_a_right_classifier_passes_and_its_conventions_are_named(
    target, contract, covariance, pooling
):
    found = findings(target, contract, "unbalanced")
    assert {each.verdict for each in found} <= {"pass", "not applicable"}
    expected = {"", f"covariance: {covariance}", f"pooling: {pooling}" if pooling else ""}
    assert {each.convention for each in found} == expected


@pytest.mark.parametrize(
    ("target", "contract"), [(TextbookLDA, "gaussian"), (TextbookQDA, "quadratic")]
)
def test_a_stable_method_is_not_accused_on_hard_data(target, contract):
    hard = ["large offset (tall)", "strong separation (tall)", "weak separation", "equal means"]
    hard += ["condition 1e6 (tall)", "condition 1e10 (tall)", "tiny scale (tall)", "wide"]
    found = findings(target, contract, *hard)
    assert [each for each in found if each.verdict == "fail"] == []
    assert max(each.ratio for each in found if each.verdict == "pass") < 3


def test_reg_param_is_read():
    found = findings(PeerQDA(reg_param=0.25), "quadratic", "unbalanced")
    assert {each.verdict for each in found if CLAIMS[each.claim].edition == 1} == {"pass"}


@pytest.mark.parametrize(
    "target",
    [PeerLDA("lsqr", covariance_estimator=OAS()), PeerLDA(n_components=9), PeerLDA(priors=[1.0])],
    ids=str,
)
def test_parameters_that_the_oracle_cannot_follow_are_no_fault(target):
    verdicts = {each.claim: each.verdict for each in findings(target, "gaussian", "tall")}
    assert verdicts["gaussian.posterior"] in ("not applicable", "refused")
    assert verdicts["gaussian.accepts"] != "fail"


@pytest.mark.parametrize(
    ("estimator", "contract", "expected"),
    [
        (SubtractingLDA, "gaussian", Verdict.PASS),
        (SubtractingQDA, "quadratic", Verdict.PASS),
        (TextbookLDA, "gaussian", Verdict.NOT_APPLICABLE),
        (TextbookQDA, "quadratic", Verdict.NOT_APPLICABLE),
    ],
)
def test_forgetting_by_moments_is_right_and_so_is_not_offering_it(estimator, contract, expected):
    assert verdict(estimator, contract, "calls.forget", "iris") is expected
