"""Fitting wide data, against scikit-learn's default solver."""

import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import fast
import reference
from tests.benchmarks.inputs import SHAPES, load

ESTIMATORS = {"scikit-learn": LinearDiscriminantAnalysis, "ULDA": fast.ULDA, "OLDA": fast.OLDA}


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("name", SHAPES)
def test_fit(measure, name, estimator):
    label, X, y = load(name)
    model = measure("fit", label, estimator, lambda: ESTIMATORS[estimator]().fit(X, y))
    assert model.scalings_.shape == (X.shape[1], len(set(y)) - 1)


def test_reference_at_real_size(benchmark):
    _, X, y = load("prostate")
    result = benchmark.pedantic(reference.ulda, (X, y, 50))
    assert result.optimum == 1
