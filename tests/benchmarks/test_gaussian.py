"""LDA and QDA against scikit-learn's."""

from functools import partial

import pytest
from numpy.testing import assert_array_equal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as PeerLDA
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis as PeerQDA

import fast
from tests.benchmarks.inputs import load
from tests.datasets import GENE_SETS, arrays, normal

LDA = {"scikit-learn": PeerLDA, "fast": fast.LDA}
QDA = {"scikit-learn": PeerQDA, "fast": fast.QDA}


@pytest.fixture(scope="module")
def tall():
    return normal(100_000, 200, 10)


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


@pytest.mark.parametrize("solver", ["fast", "svd", "lsqr", "eigen"])
@pytest.mark.parametrize("case", ["iris", "100,000 x 200", "100,000 x 200, auto"])
def test_tall_fit(measure, tall, case, solver):
    """Ours comes first, so the largest ratio in a row is that of scikit-learn's fastest solver."""
    shrinkage, (X, y) = "auto" if "auto" in case else None, arrays(case) if case == "iris" else tall
    if shrinkage and solver == "svd":
        pytest.skip("That solver has no shrinkage.")
    model = fast.LDA(shrinkage=shrinkage) if solver == "fast" else PeerLDA(solver, shrinkage)
    assert measure("LDA fit, tall", case, solver, partial(model.fit, X, y)).score(X, y) > 0.9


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
