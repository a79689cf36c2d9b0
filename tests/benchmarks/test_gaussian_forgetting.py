"""LDA's and QDA's forget against a refit: its time, and its error after many steps."""

from copy import copy

import numpy as np
import pytest
from sklearn import datasets

import fast
from tests.datasets import normal

STEPS = 3000
BOTH = pytest.mark.parametrize("owner", [fast.LDA, fast.QDA])


@BOTH
@pytest.mark.parametrize("method", ["refit", "forget"])
@pytest.mark.parametrize("shape", [(1000, 20), (100_000, 50), (20_000, 300), (200, 4000)], ids=str)
def test_one_sample_less(measure, owner, method, shape):
    X, y = normal(*shape)
    fitted = owner(shrinkage=0.1).fit(X, y)

    def learn():
        if method == "refit":
            return owner(shrinkage=0.1).fit(X[1:], y[1:])
        return copy(fitted).forget(X[:1], y[:1])

    model = measure("one sample less", f"{owner.__name__} {shape}", method, learn)
    assert model.priors_ @ model.means_ == pytest.approx(X[1:].mean(axis=0))


@BOTH
@pytest.mark.parametrize(
    ("name", "size"), [("iris", 50), ("wine", 80), ("breast_cancer", 200), ("digits", 300)]
)
def test_a_sliding_window(benchmark, capsys, owner, name, size):
    refusals, error = benchmark.pedantic(slide, (owner, name, size))
    with capsys.disabled():
        print(f"\n{owner.__name__}, {size} of {name}: {refusals} refusals, error {error:.0e}")
    assert error < 1e-6


def slide(owner, name, size):
    """The error is that of the log posteriors, as a share of one plus each sample's largest."""
    X, y = getattr(datasets, f"load_{name}")(return_X_y=True)
    order = np.resize(np.random.default_rng(0).permutation(len(y)), size + STEPS)
    model, refusals, error = owner().fit(X[order[:size]], y[order[:size]]), 0, 0.0
    for i in range(STEPS):
        old, window, new = order[[i]], order[i + 1 : i + size + 1], order[[i + size]]
        try:
            model.partial_fit(X[new], y[new]).forget(X[old], y[old])
        except ValueError:
            refusals += 1
            model.fit(X[window], y[window])
        if i % 100 == 99:
            found, true = (
                m.predict_log_proba(X) for m in (model, owner().fit(X[window], y[window]))
            )
            error = max(error, (abs(found - true).max(axis=1) / (1 - true.min(axis=1))).max())
    return refusals, error
