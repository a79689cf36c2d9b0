"""Every estimator behaves as scikit-learn and its users expect."""

import pickle
import subprocess
import sys

import pytest
from sklearn.utils.estimator_checks import parametrize_with_checks

from tests import public
from tests.datasets import arrays

ESTIMATORS = list(public.ESTIMATORS.values())


@parametrize_with_checks([estimator() for estimator in ESTIMATORS])
def test_scikit_learn_check(estimator, check):
    check(estimator)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_a_pickle_from_a_later_release_says_to_upgrade(estimator):
    state = estimator().fit(*arrays("iris")).__getstate__()
    state["_format_version"] += 1
    with pytest.raises(ValueError, match="Upgrade"):
        estimator().__setstate__(state)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_a_failed_fit_leaves_the_model_as_it_was(estimator):
    X, y = arrays("iris")
    model = estimator().fit(X, y)
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match="NaN"):
        model.fit(X[:, :2] * float("nan"), y)
    assert pickle.dumps(model) == before


def test_importing_fast_loads_nothing_of_the_oracle():
    heavy = ["mpmath", "sympy", "hypothesis", "pytest", "flint", "reference", "spec", "dask"]
    script = f"import sys, fast; print([name for name in {heavy} if name in sys.modules])"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "[]\n", result.stderr
