"""Code that was written for scikit-learn's classes gives the same results with ours."""

import os
import subprocess
import sys

import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import discriminant_analysis as peers
from sklearn.calibration import CalibratedClassifierCV
from sklearn.covariance import OAS
from sklearn.datasets import load_wine
from sklearn.ensemble import BaggingClassifier
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fast
from tests.datasets import normal
from tests.estimators.drop_in.substitute import NAMES

BOTH = pytest.mark.parametrize("name", NAMES)
COMPARES = pytest.mark.skipif(
    sklearn.__version__.startswith(("1.6.", "1.7.", "1.8.")), reason="it has other divisors"
)
X, y = load_wine(return_X_y=True)


def assert_alike(name, build, samples=X, labels=y, **arguments):
    ours, theirs = (
        build(getattr(module, name)).fit(samples, labels, **arguments) for module in (fast, peers)
    )
    points = 0.55 * samples + 0.45 * samples[::-1]
    assert_allclose(ours.predict_proba(points), theirs.predict_proba(points), atol=1e-6)
    return ours, theirs


@BOTH
def test_it_is_an_instance_of_their_class(name):
    assert isinstance(getattr(fast, name)(), getattr(peers, name))


@BOTH
@COMPARES
def test_a_grid_by_step_name(name):
    grid = {f"{name.lower()}__shrinkage": [0.9, 0.1, "auto"]}

    def build(make):
        return GridSearchCV(make_pipeline(StandardScaler(), make(solver="eigen")), grid, cv=3)

    ours, theirs = assert_alike(name, build)
    assert_array_equal(ours.cv_results_["mean_test_score"], theirs.cv_results_["mean_test_score"])


@BOTH
@COMPARES
def test_bagging_over_a_covariance_estimator(name):
    options = {"solver": "eigen", "covariance_estimator": OAS()}
    assert_alike(name, lambda make: BaggingClassifier(make(**options), 3, random_state=0))


@COMPARES
@pytest.mark.parametrize("method", ["sigmoid", "isotonic", "temperature"])
@pytest.mark.parametrize(("name", "features"), [(NAMES[0], 200), (NAMES[1], 3)])
def test_calibration(name, features, method):
    samples, labels = normal(60, features)
    samples = samples + 4 * np.random.default_rng(1).normal(size=samples.shape)
    assert_alike(
        name, lambda make: CalibratedClassifierCV(make(), method=method, cv=3), samples, labels
    )


@BOTH
@COMPARES
def test_weights_are_routed_past_it(name):
    def build(make):
        return make_pipeline(StandardScaler().set_fit_request(sample_weight=True), make())

    with sklearn.config_context(enable_metadata_routing=True):
        assert_alike(name, build, sample_weight=1 + y)


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize(
    ("name", "attributes"),
    [(NAMES[0], "coef_ intercept_"), (NAMES[1], "means_ priors_ rotations_ scalings_")],
)
def test_a_model_is_rebuilt_from_its_attributes(name, attributes, classes):
    fitted, rebuilt = getattr(fast, name)().fit(X, y % classes), getattr(fast, name)()
    for attribute in ("classes_", *attributes.split()):
        setattr(rebuilt, attribute, getattr(fitted, attribute))
    assert_array_equal(rebuilt.predict_proba(X), fitted.predict_proba(X))


@pytest.mark.parametrize("name", [*NAMES, "LDA", "QDA"])
def test_skops_needs_to_trust_only_the_class(name):
    io = pytest.importorskip("skops.io")
    model = getattr(fast, name)().fit(X, y)
    stored = io.dumps(model)
    assert io.get_untrusted_types(data=stored) == [f"fast.{name}"]
    loaded = io.loads(stored, trusted=[f"fast.{name}"])
    assert_array_equal(loaded.predict_proba(X), model.predict_proba(X))


@COMPARES
@pytest.mark.slow
def test_arrays_of_another_library_stay_there():
    pytest.importorskip("array_api_strict")
    script = """
import array_api_strict as xp, sklearn.datasets, fast
sklearn.set_config(array_api_dispatch=True)
X, y = map(xp.asarray, sklearn.datasets.load_iris(return_X_y=True))
model = fast.LinearDiscriminantAnalysis().fit(X, y)
print(type(model.transform(X)) is type(model.coef_) is type(X), model.score(X, y))
"""
    environment = {**os.environ, "SCIPY_ARRAY_API": "1"}
    found = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert found == "True 0.98\n"
