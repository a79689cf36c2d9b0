"""Forgetting one sample of an IncrementalLDA, against fitting the others."""

import copy

import pytest

import fast
from tests.datasets import normal


@pytest.mark.parametrize("task", ["refit", "forget", "forget and predict"])
@pytest.mark.parametrize("case", ["the oldest", "a middle one", "with a duplicate"])
def test_forget_one(measure, case, task):
    X, y = normal(1000, 8000, 10)
    if case == "with a duplicate":
        X[-1] = X[-2]
    row, model = 500 if case == "a middle one" else 0, fast.IncrementalLDA().fit(X, y)
    others = [i for i in range(1000) if i != row]
    remaining = X[others], y[others]

    def forget():
        return copy.copy(model).forget(X[row], y[row])

    def and_predict():
        result = forget()
        result.predict(X[:1])
        return result

    calls = {
        "refit": lambda: fast.IncrementalLDA().fit(*remaining),
        "forget": forget,
        "forget and predict": and_predict,
    }
    result = measure("forgetting at 1000 x 8000", case, task, calls[task])
    assert result.rank_ == model.rank_ - 1
