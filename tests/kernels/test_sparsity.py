"""The simplex method against another solver, and the stopping rules."""

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.optimize import linprog

import fast
from fast.uncorrelated import basis_pursuit
from tests.datasets import arrays
from tests.kernels.matrices import assert_near, gaussian


def program(kind, rows, columns, seed):
    A = gaussian(rows, columns, seed=seed)
    start = gaussian(rows, seed=seed)
    if kind == "ties":
        A, start = np.vstack([np.eye(columns), np.round(A[columns:])]), np.round(start * 0.6)
    weights = 2.0 ** np.round(5 * gaussian(rows)) if kind == "weighted" else np.ones(rows)
    return np.linalg.qr(A)[0], weights, start


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", [(12, 3), (90, 8), (150, 30)], ids=str)
@pytest.mark.parametrize("kind", ["plain", "weighted", "ties"])
def test_the_least_l1_norm(kind, shape, seed):
    V, weights, start = program(kind, *shape, seed)
    best = linprog(np.tile(weights, 2), A_eq=np.hstack([V.T, -V.T]), b_eq=V.T @ start).fun
    for unit, price in [(1, 1), (2.0**-80, 2.0**60), (2.0**80, 2.0**-60)]:
        basis, x, passes = basis_pursuit.least_l1(V, weights * price, start * unit)
        assert_near(V[basis].T @ x / unit, V.T @ start)
        assert weights[basis] @ abs(x) / unit == pytest.approx(best, rel=1e-11)
        # Each pass over all features serves many pivots.
        assert 1 <= passes <= 15


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("small", [1e-8, 1e-11])
def test_a_coefficient_below_the_first_perturbation_gets_its_own_sign(small, seed):
    V, weights, _ = program("plain", 40, 6, seed)
    basis, x, _ = basis_pursuit.least_l1(V, weights, gaussian(40))
    # The optimal basis depends on the signs alone.
    start = np.zeros(40)
    start[basis] = x * [1, 1, 1, small, small, small]
    found, x, _ = basis_pursuit.least_l1(V, weights, V @ (V.T @ start))
    assert sorted(found) == sorted(basis)


@pytest.mark.parametrize("unit", [2.0**-60, 2.0**60])
@pytest.mark.parametrize("real", [0.5, 1e-11])
def test_only_entries_at_rounding_level_become_zero(real, unit):
    A, x = gaussian(4, 4) * unit, np.array([1, 3e-16, real, -2]) / unit
    cleaned = basis_pursuit.without_noise(A, x, 1e-14)
    assert (cleaned != 0).tolist() == [True, False, True, True]
    assert_near(cleaned, x, 1e-15)


def test_noise_that_an_ill_conditioned_basis_magnified_becomes_zero():
    A = gaussian(3, 3)
    A[:, 1] = A[:, 0] + 1e-6 * A[:, 1]
    cleaned = basis_pursuit.without_noise(A, np.array([1 - 1e-10, 1e-10, 2]), 1e-14)
    assert cleaned[1] == 0
    assert_near(cleaned, [1, 0, 2], 1e-14)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("tol", [1e-1, 1e-2, 1e-3])
def test_bregman_stops_at_the_first_iterate_within_the_tolerance(tol):
    X, y = arrays("square")
    dense, H = fast.ULDA().fit(X, y).scalings_, X - X.mean(axis=0)

    def fit(**settings):
        model = fast.SparseULDA(solver="bregman", tol=tol, **settings).fit(X, y)
        residual = np.linalg.pinv(H, 1e-12) @ H @ model.scalings_ - dense
        return model, norm(H, 2) / np.sqrt(len(X)) * norm(residual)

    model, last = fit()
    assert last <= tol < fit(max_iter=model.n_iter_ - 1)[1]
    assert fit(max_iter=model.n_iter_)[1] == last
    assert model.mu_ == pytest.approx(2 * max(norm(dense, axis=0) ** 2 / abs(dense).max(axis=0)))
