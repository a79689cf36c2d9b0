"""The drop-ins against the classes that they stand in for."""

import pytest
from sklearn import datasets, discriminant_analysis

import fast
from tests.benchmarks.inputs import load
from tests.datasets import REAL_SETS, normal

LIBRARIES = {"scikit-learn": discriminant_analysis, "fast": fast}
SETTINGS = {
    "LDA": ("LinearDiscriminantAnalysis", {}),
    "LDA, lsqr": ("LinearDiscriminantAnalysis", {"solver": "lsqr"}),
    "LDA, eigen, auto": ("LinearDiscriminantAnalysis", {"solver": "eigen", "shrinkage": "auto"}),
    "QDA": ("QuadraticDiscriminantAnalysis", {"reg_param": 0.01}),
    "QDA, eigen, auto": ("QuadraticDiscriminantAnalysis", {"solver": "eigen", "shrinkage": "auto"}),
}


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("name", REAL_SETS[:10])
def test_dense_sets(measure, name, library):
    label, X, y = load(name)
    make = LIBRARIES[library].LinearDiscriminantAnalysis
    model = measure("drop-in, ten dense sets", label, library, lambda: make().fit(X, y))
    assert model.scalings_.shape == (X.shape[1], len(set(y)) - 1)


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", ["iris", "wine", "breast_cancer", "digits", "50,000 x 100"])
def test_tall_sets(measure, name, setting, library):
    loader = getattr(datasets, f"load_{name}", None)
    X, y = loader(return_X_y=True) if loader else normal(50_000, 100, 10)
    kind, options = SETTINGS[setting]
    if (name, setting) == ("breast_cancer", "QDA, eigen, auto"):
        pytest.skip("scikit-learn refuses it")
    make = getattr(LIBRARIES[library], kind)
    model = measure(f"drop-in, {setting}", name, library, lambda: make(**options).fit(X, y))
    assert model.score(X, y) > 0.9
