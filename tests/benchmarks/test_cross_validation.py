"""Cross-validation against scikit-learn's loops, and what ``shrinkage="cv"`` costs and buys.

Times are CPU times. A loop is timed on a few folds or permutations, and scaled.
"""

import time
from collections import defaultdict
from statistics import median

import numpy as np
import pytest
from sklearn import datasets
from sklearn import model_selection as ms
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from threadpoolctl import threadpool_limits

import fast
from tests.benchmarks.conftest import TIMES
from tests.benchmarks.inputs import load
from tests.datasets import GENE_SETS, normal

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PEERS = {
    "LDA": LinearDiscriminantAnalysis(),
    "QDA": QuadraticDiscriminantAnalysis(tol=0),
}
CASES = [("LDA", name) for name in ("breast_cancer", *GENE_SETS)] + [("QDA", "breast_cancer")]
FEW = 4


def data(name):
    if name == "tall":
        return "20,000 x 50 (generated)", *normal(20_000, 50)
    if loader := getattr(datasets, f"load_{name}", None):
        return name, *loader(return_X_y=True)
    return load(name)


def seconds(call, least=0.1):
    times, end = [], time.process_time() + least
    while len(times) < 3 or time.process_time() < end:
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return median(times)


@pytest.fixture
def tables(benchmark, request):
    """Return the tables of the summary. The plugin only selects these tests."""
    benchmark.disabled = True
    benchmark(lambda: None)
    with threadpool_limits(1):
        yield request.config.stash.setdefault(TIMES, defaultdict(lambda: defaultdict(dict)))


@pytest.mark.parametrize(("kind", "name"), CASES)
def test_leave_one_out(tables, kind, name):
    (label, X, y), ours, cv = data(name), getattr(fast, kind)(), ms.LeaveOneOut()
    few = list(cv.split(X))[:FEW]

    def loop(model):
        found = seconds(lambda: [clone(model).fit(X[a], y[a]).predict(X[b]) for a, b in few])
        return found * len(y) / FEW

    tables[f"leave-one-out, {kind}"][label] = {
        "scikit-learn": loop(PEERS[kind]),
        "refitting ours": loop(ours),
        "fast": seconds(lambda: fast.cross_val_predict(ours, X, y, cv=cv)),
    }


@pytest.mark.parametrize(("kind", "name"), CASES)
def test_permutations(tables, kind, name):
    (label, X, y), ours = data(name), getattr(fast, kind)()

    def scaled(library, model, count):
        found = seconds(lambda: library.permutation_test_score(model, X, y, n_permutations=count))
        return found * 1001 / (count + 1)

    tables[f"1,000 permutations of five folds, {kind}"][label] = {
        "scikit-learn": scaled(ms, PEERS[kind], 1),
        "refitting ours": scaled(ms, ours, 1),
        "fast": scaled(fast, ours, 1000 if kind == "LDA" else 100),
    }


@pytest.mark.parametrize("name", ["breast_cancer", "digits", *GENE_SETS, "orl32", "tall"])
def test_cost_of_choosing_the_shrinkage(tables, name):
    label, X, y = data(name)
    tables["shrinkage"][label] = {
        how: seconds(lambda how=how: fast.LDA(shrinkage=how).fit(X, y)) for how in ("cv", "auto")
    }


@pytest.mark.parametrize(
    ("name", "size"),
    [
        *[(name, 0.5) for name in (*GENE_SETS, "yale32")],
        *[("digits", size) for size in (51, 300)],
        *[("breast_cancer", size) for size in (15, 300)],
        *[("wine", size) for size in (15, 90)],
    ],
)
def test_accuracy_of_the_chosen_shrinkage(tables, capsys, name, size):
    label, X, y = data(name)
    splits = list(ms.StratifiedShuffleSplit(20, train_size=size, random_state=0).split(X, y))
    models = {how: fast.LDA(shrinkage=how) for how in (None, "auto", "cv")}
    found = {
        how: np.mean([model.fit(X[a], y[a]).score(X[b], y[b]) for a, b in splits])
        for how, model in {**models, "scikit-learn": clone(PEERS["LDA"])}.items()
    }
    with capsys.disabled():
        cells = ", ".join(f"{how} {100 * accuracy:.1f}" for how, accuracy in found.items())
        print(f"\nheld-out accuracy, {label}, {len(splits[0][0])} samples: {cells}", end="")
