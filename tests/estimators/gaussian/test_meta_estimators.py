"""LDA and QDA inside scikit-learn's ensembles, pipelines and calibration."""

import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.calibration import CalibratedClassifierCV
from sklearn.covariance import OAS
from sklearn.datasets import load_wine
from sklearn.ensemble import BaggingClassifier
from sklearn.exceptions import NotFittedError
from sklearn.metrics import log_loss
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fast
from tests.datasets import normal

MODELS = pytest.mark.parametrize("make", [fast.LDA, fast.QDA])
X, y = load_wine(return_X_y=True)
Z, COUNTS = StandardScaler().fit_transform(X), np.arange(len(y)) % 4


@MODELS
def test_a_covariance_estimator_gets_as_many_copies_as_the_weight(make):
    weighted = make(covariance_estimator=OAS()).fit(Z, y, sample_weight=COUNTS)
    copied = make(covariance_estimator=OAS()).fit(Z.repeat(COUNTS, axis=0), y.repeat(COUNTS))
    assert_allclose(weighted.predict_log_proba(Z), copied.predict_log_proba(Z), atol=1e-9)


@MODELS
def test_bagging_over_a_covariance_estimator(make):
    bag = BaggingClassifier(make(covariance_estimator=OAS()), 3, random_state=0)
    assert bag.fit(Z, y).score(Z, y) > 0.97


@MODELS
@pytest.mark.parametrize("is_asked_for", [False, True])
def test_routed_weights_reach_the_model_only_if_it_asks(make, is_asked_for):
    with sklearn.config_context(enable_metadata_routing=True):
        model = make().set_fit_request(sample_weight=True) if is_asked_for else make()
        scaler = StandardScaler().set_fit_request(sample_weight=True)
        make_pipeline(scaler, model).fit(X, y, sample_weight=COUNTS)
    shares = np.bincount(y, COUNTS if is_asked_for else None)
    assert_allclose(model.priors_, shares / shares.sum())


@pytest.mark.parametrize("classes", [2, 3])
def test_lda_is_rebuilt_from_three_attributes(classes):
    fitted, rebuilt = fast.LDA().fit(X, y % classes), fast.LDA()
    for name in ("coef_", "intercept_", "classes_"):
        with pytest.raises(NotFittedError):
            rebuilt.predict(X)
        setattr(rebuilt, name, getattr(fitted, name))
    assert_array_equal(rebuilt.predict(X), fitted.predict(X))
    assert_allclose(rebuilt.predict_proba(X), fitted.predict_proba(X), atol=1e-10)


@pytest.mark.parametrize(("shrinkage", "method"), [(None, "sigmoid"), ("auto", "temperature")])
def test_calibration_on_wide_data_beats_the_priors(shrinkage, method):
    if method == "temperature" and sklearn.__version__.startswith(("1.6", "1.7")):
        pytest.skip("scikit-learn has it from 1.8")
    samples, labels = normal(240, 400)
    samples = 0.2 * samples + np.random.default_rng(1).normal(size=samples.shape)
    model = CalibratedClassifierCV(fast.LDA(shrinkage=shrinkage), method=method, cv=3)
    model.fit(samples[:60], labels[:60])
    assert log_loss(labels[60:], model.predict_proba(samples[60:])) < 0.8 * np.log(3)
