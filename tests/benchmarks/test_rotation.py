"""What the search over rotations gains for sparse ULDA, and what it costs."""

import time

import numpy as np
import pytest
from sklearn.model_selection import StratifiedShuffleSplit
from sklearn.neighbors import KNeighborsClassifier

import fast
from tests.benchmarks.inputs import load

SPLITS = {"srbct": 10, "brain": 10, "tr23": 4, "yale32": 4}


def outcome(model, X, y, train, test):
    """Return the l1 norm, the features used, the accuracy of one neighbour, and the CPU time."""
    start = time.process_time()
    Z = model.fit(X[train], y[train]).transform(X)
    seconds = time.process_time() - start
    accuracy = KNeighborsClassifier(1).fit(Z[train], y[train]).score(Z[test], y[test])
    return abs(model.scalings_).sum(), model.get_support().sum(), 100 * accuracy, seconds


@pytest.mark.parametrize("name", SPLITS)
def test_rotation(benchmark, remark, name):
    label, X, y = load(name)
    halves = list(StratifiedShuffleSplit(SPLITS[name], test_size=0.5, random_state=0).split(X, y))

    def outcomes(rotate):
        return np.array([outcome(fast.SparseULDA(rotate=rotate), X, y, *each) for each in halves])

    fixed, rotated = outcomes(False), benchmark.pedantic(outcomes, [True])
    assert (rotated[:, 0] <= fixed[:, 0]).all()
    before, after = fixed.mean(axis=0), rotated.mean(axis=0)
    error = (rotated - fixed)[:, 2].std(ddof=1) / len(halves) ** 0.5
    remark(
        f"{label}, fixed -> rotated: l1 norm {after[0] / before[0] - 1:+.1%}, features "
        f"{before[1]:.0f} -> {after[1]:.0f}, accuracy {before[2]:.1f} -> {after[2]:.1f} "
        f"(standard error of the change {error:.1f}), {after[3] / before[3]:.0f} times the CPU time"
    )
