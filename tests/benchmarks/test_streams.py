"""Learning one more sample, against fitting anew."""

from copy import copy

import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import fast
from tests.benchmarks.inputs import load

REFITS = {"scikit-learn refit": LinearDiscriminantAnalysis, "ULDA refit": fast.ULDA}
UPDATES = ["IDRQR", "LeastSquaresLDA", "SpanningSetLDA", "CompleteLDA"]


@pytest.mark.parametrize("method", [*REFITS, *UPDATES])
@pytest.mark.parametrize("name", ["prostate", "orl32", "tr12"])
def test_one_more_sample(measure, name, method):
    label, X, y = load(name)
    fitted = None if method in REFITS else getattr(fast, method)().fit(X[:-1], y[:-1])

    def learn():
        if fitted is None:
            return REFITS[method]().fit(X, y)
        # An update replaces the state and never changes it, so a shallow copy is a fresh start.
        return copy(fitted).partial_fit(X[-1:], y[-1:])

    assert measure("one more sample", label, method, learn).xbar_ == pytest.approx(X.mean(axis=0))
