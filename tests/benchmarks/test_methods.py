"""ROLDA against OLDA, sparse ULDA against HiGHS, and one update against a refit."""

import numpy as np
import pytest
from scipy.linalg import blas
from scipy.optimize import linprog
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import fast
from spec.published import SHAPES
from tests.benchmarks.inputs import load
from tests.datasets import GENE_SETS, normal


@pytest.mark.parametrize("estimator", ["ROLDA", "OLDA"])
@pytest.mark.parametrize("name", [*SHAPES, "tall"])
def test_rolda(measure, name, estimator):
    label, X, y = ("100,000 x 200", *normal(100_000, 200, 10)) if name == "tall" else load(name)
    model = measure(
        "choosing lambda", label, estimator, lambda: getattr(fast, estimator)().fit(X, y)
    )
    assert model.n_components_ == len(set(y)) - 1


def by_highs(X, y):
    """One whole linear program a direction, which is quicker than one for all of them."""
    H, scores = X[1:] - X[0], fast.ULDA().fit_transform(X, y)
    A, costs = np.hstack([H, -H]), np.ones(2 * X.shape[1])
    return [linprog(costs, A_eq=A, b_eq=z[1:] - z[0], method="highs").fun for z in scores.T]


@pytest.mark.parametrize("solver", ["HiGHS", "SparseULDA"])
@pytest.mark.parametrize("name", GENE_SETS)
def test_sparse_ulda(measure, name, solver):
    label, X, y = load(name)
    solvers = {
        "HiGHS": lambda: by_highs(X, y),
        "SparseULDA": lambda: abs(fast.SparseULDA().fit(X, y).scalings_).sum(axis=0),
    }
    norms = measure("least l1 norm", label, solver, solvers[solver])
    assert norms == pytest.approx(solvers["SparseULDA"](), rel=1e-8)


@pytest.mark.parametrize("task", ["partial_fit", "scikit-learn refit", "two products"])
def test_one_update(measure, task):
    X, y = normal(1300, 8000, 10)
    model, unseen = fast.IncrementalLDA().fit(X[:1000], y[:1000]), iter(range(1000, 1300))
    Q = np.asfortranarray(X[:1000].T)

    def update():
        row = next(unseen)
        return model.partial_fit(X[row], y[row])

    calls = {
        "partial_fit": update,
        "scikit-learn refit": lambda: LinearDiscriminantAnalysis().fit(X[:1001], y[:1001]),
        "two products": lambda: blas.dgemv(1.0, Q, blas.dgemv(1.0, Q, X[0], trans=1)),
    }
    measure("one update", "1000 x 8000", task, calls[task])
    assert model.rank_ == model.n_samples_seen_
