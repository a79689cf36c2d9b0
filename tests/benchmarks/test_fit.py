"""Fitting, against scikit-learn, the ulda package, and the floor that syrk sets."""

from functools import partial

import numpy as np
import pytest
from scipy import sparse
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import fast
import reference
from fast.linalg.blas import gram
from spec.published import SHAPES
from tests.benchmarks.inputs import load, load_text
from tests.datasets import normal

ESTIMATORS = {"scikit-learn": LinearDiscriminantAnalysis, "ULDA": fast.ULDA, "OLDA": fast.OLDA}
OTHERS = {"LDA": fast.LDA, "LDA auto": partial(fast.LDA, shrinkage="auto"), "ROLDA": fast.ROLDA}


@pytest.mark.filterwarnings("ignore")  # The peers warn of collinear features.
@pytest.mark.parametrize("estimator", [*ESTIMATORS, *OTHERS, "ulda package", "syrk"])
@pytest.mark.parametrize("name", SHAPES)
def test_wide(measure, name, estimator):
    """wap and k1b are read as sparse, which would flatter the mean."""
    (label, X, y), table = load(name), "fit, mostly zeros" if name in ("wap", "k1b") else "fit"
    if estimator == "syrk":
        assert len(measure(table, label, estimator, lambda: gram(X))) == len(X)
        return
    make = (ESTIMATORS | OTHERS).get(estimator) or pytest.importorskip("ulda").ULDA
    model = measure(table, label, estimator, lambda: make().fit(X, y))
    assert model.scalings_.shape == (X.shape[1], len(set(y)) - 1)


@pytest.mark.parametrize("estimator", ["lsqr", "eigen", "svd", "ULDA", "OLDA"])
def test_tall(measure, estimator):
    X, y = normal(100_000, 200, 10)
    model = ESTIMATORS.get(estimator, lambda: LinearDiscriminantAnalysis(estimator))()
    measure("tall fit", "100,000 x 200", estimator, lambda: model.fit(X, y))
    assert model.score(X[:99], y[:99]) == 1


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_ill_conditioned(measure, estimator):
    X, y = normal(400, 4096, 10)
    U, _, Vt = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    X = U[:, :-1] * np.logspace(0, -10, 399) @ Vt[:-1]
    fit = ESTIMATORS[estimator]().fit
    model = measure("fit at condition 1e10", "400 x 4096", estimator, lambda: fit(X, y))
    assert model.scalings_.shape == (4096, 9)


@pytest.mark.parametrize("form", ["dense", "CSR"])
@pytest.mark.parametrize("estimator", ["ULDA", "OLDA", "ROLDA", "LDA"])
def test_sparse(measure, estimator, form):
    label, X, y = load_text()
    X = sparse.csr_array(X) if form == "CSR" else X
    model = measure(
        f"fit to {label}", estimator, form, lambda: getattr(fast, estimator)().fit(X, y)
    )
    assert model.n_components_ == 5


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("rows", [1, 100_000])
@pytest.mark.parametrize("method", ["predict", "transform"])
def test_use(measure, method, rows, estimator):
    X, y = normal(max(rows, 2000), 200, 10)
    use = getattr(ESTIMATORS[estimator]().fit(X[:2000], y[:2000]), method)
    assert len(measure("use", f"{method}, {rows:,} rows", estimator, lambda: use(X[:rows]))) == rows


def test_reference_at_real_size(benchmark):
    _, X, y = load("prostate")
    result = benchmark.pedantic(reference.ulda, (X, y, 50))
    assert result.optimum == 1
