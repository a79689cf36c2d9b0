"""The classical methods, against what a user of scikit-learn would fit."""

import pytest
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

import fast
from tests.benchmarks.inputs import load
from tests.datasets import normal

SETS = ["colon", "prostate", "srbct", "orl32", "tr12"]
WIDE = {
    "scikit-learn": LinearDiscriminantAnalysis(),
    "PseudoInverseLDA": fast.PseudoInverseLDA(),
    "GSVDLDA": fast.GSVDLDA(),
    "NullSpaceLDA": fast.NullSpaceLDA(),
    "FoleySammonLDA": fast.FoleySammonLDA(),
}
TALL = {
    "scikit-learn": LinearDiscriminantAnalysis(),
    "FisherLDA": fast.FisherLDA(),
    "FisherLDA whiten": fast.FisherLDA(solver="whiten"),
    "FoleySammonLDA": fast.FoleySammonLDA(),
}


@pytest.mark.parametrize("estimator", WIDE)
@pytest.mark.parametrize("name", SETS)
def test_wide(measure, name, estimator):
    label, X, y = load(name)
    model = measure("classical, wide", label, estimator, lambda: WIDE[estimator].fit(X, y))
    assert len(model.scalings_) == X.shape[1]


@pytest.mark.parametrize("estimator", TALL)
def test_tall(measure, estimator):
    X, y = normal(20_000, 200, 10)
    model = measure("classical, tall", "20000 x 200", estimator, lambda: TALL[estimator].fit(X, y))
    assert model.scalings_.shape == (200, 9)


@pytest.mark.parametrize("estimator", ["scikit-learn", "PCALDA"])
@pytest.mark.parametrize("name", SETS)
def test_two_stages(measure, name, estimator):
    label, X, y = load(name)
    model = fast.PCALDA()
    if estimator == "scikit-learn":
        pca = PCA(len(X) - len(set(y)), svd_solver="full")
        model = make_pipeline(pca, LinearDiscriminantAnalysis())
    measure("PCA + LDA", label, estimator, lambda: model.fit(X, y))
    assert model.transform(X[:1]).shape == (1, len(set(y)) - 1)
