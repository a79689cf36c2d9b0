"""Every estimator behaves as scikit-learn and its users expect."""

import pickle
import subprocess
import sys

import pytest
import sklearn
from sklearn.utils.estimator_checks import parametrize_with_checks

from tests import public
from tests.datasets import arrays

ESTIMATORS = list(public.ESTIMATORS.values())


def outdated(estimator):
    """In scikit-learn 1.6 two checks use singular classes, which its QDA has refused since."""
    is_old = sklearn.__version__.startswith(("1.6.", "1.7."))
    if not (is_old and type(estimator).__name__ == "QuadraticDiscriminantAnalysis"):
        return {}
    return dict.fromkeys(["check_dtype_object", "check_n_features_in_after_fitting"], "singular")


@parametrize_with_checks([make() for make in ESTIMATORS], expected_failed_checks=outdated)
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
