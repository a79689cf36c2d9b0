"""Independent right implementations of the classical methods pass their contracts."""

import pytest
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

from reference import Verdict, audit
from tests.datasets import arrays
from tests.mutants import textbook_classical as textbook

CASES = [
    "tall",
    "wide",
    "nearly square",
    "conflicting duplicates",
    "dependent columns",
    "collinear means",
    "tied eigenvalues",
    "label as a feature",
    "strong separation (wide)",
    "large offset (wide)",
    "condition 1e6 (tall)",
    "condition 1e6 (wide)",
]


def assert_passes(report, claim):
    assert not report.failures
    assert Verdict.PASS in {each.verdict for each in report.findings if each.claim == claim}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("estimator", "contract", "claim"),
    [
        (textbook.TextbookPseudoInverse, "pseudo-inverse", "fisher.pseudo-inverse"),
        (textbook.TextbookPCALDA, "pca-lda", "pca.discriminants"),
        (textbook.TextbookGSVD, "gsvd", "gsvd.pairs"),
        (textbook.TextbookNullSpace, "null-space", "null-space.directions"),
        (textbook.TextbookFoleySammon, "foley-sammon", "foley-sammon.successive-maxima"),
    ],
)
def test_the_textbook_passes(estimator, contract, claim):
    assert_passes(audit(estimator, contract, data={name: arrays(name) for name in CASES}), claim)


def test_scikit_learn_is_a_whitened_fisher():
    data = {name: arrays(name) for name in ("iris", "unbalanced", "wide")}
    report = audit(LinearDiscriminantAnalysis, "whitened-fisher", data=data)
    assert_passes(report, "fisher.whitened")


def test_a_pipeline_of_scikit_learn_is_pca_lda():
    X, y = arrays("wide")
    pipeline = make_pipeline(PCA(len(X) - 3), LinearDiscriminantAnalysis())
    assert_passes(audit(pipeline, "pca-lda", data={"wide": (X, y)}), "pca.discriminants")
