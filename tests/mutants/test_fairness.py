"""Right answers pass, whatever their conventions, and a fault is blamed on the right claim."""

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fast
from reference import Verdict, audit
from tests.datasets import arrays, normal
from tests.mutants import wrong_projections as wrong
from tests.mutants.harness import verdict
from tests.mutants.textbook import TextbookOLDA, TextbookULDA

SOME = {name: arrays(name) for name in ("iris", "wide", "tied eigenvalues", "collinear means")}


def conventions(report):
    return {finding.convention for finding in report.findings}


def failed_claims(report):
    return {finding.claim for finding in report.failures}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("estimator", "contract"), [(TextbookULDA, "ulda"), (TextbookOLDA, "olda")]
)
def test_the_textbook_passes_with_room_to_spare(estimator, contract):
    report = audit(estimator, contract)
    assert report.passed
    assert report.counts()[Verdict.REFUSED] == 0
    assert max(report.worst(claim).ratio or 0 for claim in report.claims) < 3


class Conventional(TextbookULDA):
    """Another sign, no centring, and Fisher's ratios for eigenvalues."""

    def finish(self, G, X):
        self.xbar_ = 0
        self.eigenvalues_ = self.eigenvalues_ / np.maximum(1 - self.eigenvalues_, 1e-17)
        return -G


class UnitColumns(TextbookULDA):
    def finish(self, G, X):
        return G / np.linalg.norm(G, axis=0)


class AllClassesButOne(TextbookULDA):
    """Goes on past rank(S_b), as Zhang and Chu's Theorem 1 allows."""

    def finish(self, G, X):
        H_t = (X - self.xbar_) / np.sqrt(len(X))
        whitening = self.whitening(H_t, 1e-9)
        basis = np.linalg.svd((H_t @ whitening).T @ (H_t @ G))[0]
        del self.eigenvalues_
        return np.hstack([G, whitening @ basis[:, G.shape[1] : len(self.classes_) - 1]])


@pytest.mark.parametrize(
    ("estimator", "contract", "expected"),
    [
        (Conventional, "ulda", {"centring: none", "eigenvalues: Fisher's ratios"}),
        (wrong.SampleVariance, "ulda", {"divisor: n - 1"}),
        (wrong.UsesNullSpace, "ulda", {"null space of S_t: used"}),
        (UnitColumns, "fisher", {"scale: unit columns"}),
        (AllClassesButOne, "ulda", {"divisor: n"}),
    ],
)
def test_a_convention_passes_and_is_named(estimator, contract, expected):
    report = audit(estimator, contract, data=SOME)
    assert report.passed
    assert expected <= conventions(report)


def test_any_basis_of_a_tie_passes():
    turned = wrong.altered(fast.ULDA, wrong.reversed_columns)
    assert audit(turned, "ulda", data={name: SOME[name] for name in SOME if name != "iris"}).passed


def test_an_estimator_without_scalings_is_read_through_transform():
    pipeline = make_pipeline(StandardScaler(), fast.ULDA())
    data = {**SOME, "offset": arrays("large offset (tall)")}
    assert audit(pipeline, "ulda", data=data).passed
    assert "olda.orthonormal" in failed_claims(audit(pipeline, "olda", data=data))


@pytest.mark.parametrize("estimator", [wrong.WeakestFirst, wrong.UnweightedBetween])
def test_a_wrong_order_is_told_from_a_wrong_solution(estimator):
    report = audit(estimator, "fisher", data={"unbalanced": arrays("unbalanced")})
    assert failed_claims(report) == {"diagonalization.leading-directions"}


def test_a_crash_fails_one_claim_and_leaves_the_others_unjudged():
    report = audit(wrong.Crashes, "ulda", data=SOME)
    assert failed_claims(report) == {"estimator.answers"}
    assert report.counts()[Verdict.PASS] == 0
    assert "IndexError" in report.failures[0].note


def test_a_refusal_may_be_no_failure_but_refusing_everything_is_no_pass():
    assert audit(wrong.RefusesWideData, "fisher", data=SOME).passed
    report = audit(wrong.RefusesWideData, "fisher", data={"wide": SOME["wide"]})
    assert not report.failures
    assert not report.passed


@pytest.mark.parametrize("case", ["wide", "strong separation (wide)", "label as a feature"])
def test_dropping_the_null_space_is_a_cost_under_fisher_and_a_fault_under_ulda(case):
    report = audit(LinearDiscriminantAnalysis, "fisher", data={case: arrays(case)})
    assert not report.failures
    assert report.worst("optimality.criterion").cost.startswith("criterion ")
    assert report.worst("optimality.criterion").verdict is Verdict.PASS
    assert verdict(LinearDiscriminantAnalysis, "ulda", "optimality.criterion", case) is Verdict.FAIL


@pytest.mark.parametrize("estimator", [TextbookULDA, wrong.PrincipalComponents])
def test_rounding_level_singular_values_neither_pass_nor_accuse(estimator):
    X, y = normal(30, 3)
    data = {"sums": (np.column_stack([X, X.sum(axis=1)]), y)}
    finding = audit(estimator, "ulda", data=data).worst("optimality.subspace")
    assert finding.verdict is Verdict.UNDECIDED
    assert "rounding level" in finding.note


def test_mixed_units_pass_only_who_gets_them_right():
    arguments = "ulda", "optimality.subspace", "mixed units (tall)"
    assert verdict(fast.ULDA, *arguments) is Verdict.PASS
    assert verdict(TextbookULDA, *arguments) is Verdict.UNDECIDED


def test_keeping_every_feature_is_not_passed_as_a_solution():
    everything = wrong.altered(fast.OLDA, lambda G: np.eye(len(G)))
    assert verdict(everything, "olda", "optimality.subspace", "wine") is Verdict.UNDECIDED
