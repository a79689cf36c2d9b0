"""A pytest plugin that puts our two classes in the place of scikit-learn's, in its own tests."""

import pytest

import fast

NAMES = ("LinearDiscriminantAnalysis", "QuadraticDiscriminantAnalysis")


@pytest.fixture(autouse=True)
def _substituted(request, monkeypatch):
    for name in NAMES:
        monkeypatch.setattr(request.module, name, getattr(fast, name))
