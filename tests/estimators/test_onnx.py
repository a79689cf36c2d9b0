"""skl2onnx converts the Gaussian classifiers, and onnxruntime finds their predictions."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.calibration import CalibratedClassifierCV
from sklearn.datasets import load_iris
from sklearn.ensemble import BaggingClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fast
from tests.datasets import normal

skl2onnx = pytest.importorskip("skl2onnx", exc_type=ImportError)  # It can lag scikit-learn.
onnxruntime = pytest.importorskip("onnxruntime")
MODELS = pytest.mark.parametrize(
    "make",
    [fast.LinearDiscriminantAnalysis, fast.QuadraticDiscriminantAnalysis, fast.LDA, fast.QDA],
)
X, y = load_iris(return_X_y=True)


def outputs(model, points, **options):
    graph = skl2onnx.to_onnx(model, points[:1], options=options or None)
    session = onnxruntime.InferenceSession(
        graph.SerializeToString(), providers=["CPUExecutionProvider"]
    )
    return session.run(None, {"X": points})


def assert_converts(model, samples, tolerance=1e-9):
    points = (0.55 * samples + 0.45 * samples[::-1]).astype(samples.dtype)
    labels, probabilities = outputs(model, points, zipmap=False)
    assert_array_equal(labels, model.predict(points))
    assert_allclose(probabilities, model.predict_proba(points), atol=tolerance)


@MODELS
@pytest.mark.parametrize("labels", [y + 5, y == 1, np.array(["a", "b", "é"])[y]], ids=list("ibs"))
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64])
def test_labels_and_probabilities(make, labels, dtype):
    samples = (10 * X).astype(dtype)
    assert_converts(make().fit(samples, labels), samples, 1e-9 if dtype is np.float64 else 1e-4)


@MODELS
def test_probabilities_come_by_label_unless_told_otherwise(make):
    model = make().fit(X, y + 5)
    found = outputs(model, X[70:71].astype(np.float32))[1]
    assert found == [pytest.approx(dict(enumerate(model.predict_proba(X)[70], 5)), abs=1e-5)]


@MODELS
@pytest.mark.parametrize("classes", [2, 3])
def test_raw_scores(make, classes):
    model = make().fit(X, y % classes)
    scores = outputs(model, X, zipmap=False, raw_scores=True)[1]
    assert_allclose(scores[:, 1] if classes == 2 else scores, model.decision_function(X), atol=1e-9)


@MODELS
@pytest.mark.parametrize("priors", [[0, 1], [1, 0], [0.5, 0, 0.5]], ids=str)
@pytest.mark.filterwarnings("ignore:divide by zero")
def test_a_prior_of_zero(make, priors):
    assert_converts(make(priors=priors).fit(X, y % len(priors)), X)


@MODELS
@pytest.mark.parametrize(
    "around",
    [
        lambda model: make_pipeline(StandardScaler(), model),
        lambda model: BaggingClassifier(model, 2, random_state=0),
        lambda model: CalibratedClassifierCV(model, cv=2),
    ],
    ids=["pipeline", "bagging", "calibration"],
)
def test_inside_another_model(make, around):
    assert_converts(around(make()).fit(X, y), X.astype(np.float32), 1e-4)


@pytest.mark.parametrize("make", [fast.LDA, fast.QDA])
@pytest.mark.parametrize("shrinkage", [None, "auto"])
def test_wide_data(make, shrinkage):
    samples, labels = normal(18, 70)
    assert_converts(make(shrinkage=shrinkage).fit(samples, labels), samples, 1e-6)


@pytest.mark.parametrize("make", [fast.LDA, fast.QDA])
def test_an_offset_and_a_class_without_weight(make):
    model = make(solver="eigen").fit(X + 1e7, y, sample_weight=y > 0)
    assert_converts(model, X + 1e7, 1e-6)


def test_edited_coefficients_are_exported():
    model = fast.LDA().fit(X, y)
    model.intercept_[1] += 9
    assert_converts(model, X)


@pytest.mark.slow
@pytest.mark.parametrize(
    "imports", ["import skl2onnx, fast", "import fast; assert 'onnx' not in sys.modules"]
)
def test_the_order_of_imports_does_not_matter(imports):
    script = f"import sys; {imports}; import skl2onnx; print(skl2onnx.get_model_alias(fast.LDA))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "FastLDA\n"
