"""Choosing parameters with one factorisation a fold, against refitting every candidate."""

import pytest

import fast
from tests.benchmarks.inputs import load
from tests.estimators.test_selection import refitted


@pytest.mark.parametrize("search", ["GridSearchCV", "built in"])
@pytest.mark.parametrize("name", ["colon", "prostate", "srbct", "yale32"])
@pytest.mark.parametrize("estimator", [fast.RLDA, fast.RDA, fast.SCRDA])
def test_selection(measure, estimator, name, search):
    label, X, y = load(name)
    model = estimator().fit(X, y)
    call = {
        "GridSearchCV": lambda: refitted(model, X, y),
        "built in": lambda: estimator().fit(X, y),
    }
    result = measure(f"selection, {estimator.__name__}", label, search, call[search])
    best = result.cv_results_["mean_test_score"].max()
    assert best == pytest.approx(model.cv_results_["mean_test_score"].max())
