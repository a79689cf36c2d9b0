"""LDA and QDA against scikit-learn's."""

import time
from functools import partial

import pytest
from numpy.testing import assert_array_equal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as PeerLDA
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis as PeerQDA

import fast
from tests.benchmarks.inputs import load
from tests.datasets import GENE_SETS, normal

LDA = {"scikit-learn": PeerLDA, "fast": fast.LDA}
QDA = {"scikit-learn": PeerQDA, "fast": fast.QDA}


@pytest.fixture(scope="module")
def tall():
    return normal(100_000, 200, 10)


@pytest.fixture(scope="module")
def quickest_solver(tall):
    def seconds(solver):
        start = time.perf_counter()
        PeerLDA(solver).fit(*tall)
        return time.perf_counter() - start

    return min(["svd", "lsqr", "eigen"], key=lambda solver: min(seconds(solver), seconds(solver)))


@pytest.fixture(scope="module")
def first_predictions():
    """The first library's predictions on each set, since scikit-learn takes minutes to refit."""
    return {}


@pytest.mark.parametrize("library", LDA)
@pytest.mark.parametrize("name", GENE_SETS)
def test_estimated_shrinkage(measure, first_predictions, name, library):
    label, X, y = load(name)
    fit = partial(LDA[library]("lsqr", "auto").fit, X, y)
    model = measure('LDA fit, shrinkage="auto"', label, library, fit)
    predicted = model.predict(0.45 * X + 0.55 * X[::-1])
    assert_array_equal(predicted, first_predictions.setdefault(name, predicted))


@pytest.mark.parametrize("library", LDA)
def test_tall_fit(measure, tall, quickest_solver, library):
    fit = partial(LDA[library](quickest_solver).fit, *tall)
    model = measure("LDA fit, 100,000 x 200", f"solver {quickest_solver}", library, fit)
    assert model.coef_.shape == (10, 200)


@pytest.mark.parametrize("library", QDA)
def test_quadratic_fit(measure, tall, library):
    model = measure("QDA fit", "100,000 x 200", library, partial(QDA[library]().fit, *tall))
    assert model.means_.shape == (10, 200)


@pytest.mark.parametrize("library", LDA)
@pytest.mark.parametrize("classes", [2, 10])
@pytest.mark.parametrize("rows", [1, 100_000])
@pytest.mark.parametrize("method", ["predict", "predict_proba", "transform"])
def test_use(measure, tall, method, rows, classes, library):
    X, y = tall
    use = partial(getattr(LDA[library]().fit(X[:2000], y[:2000] % classes), method), X[:rows])
    assert len(measure(f"LDA {method}", f"{rows:,} rows, {classes} classes", library, use)) == rows
