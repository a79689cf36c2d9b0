"""The simplex method starts well, stops when it should, and minimises in the data's own units."""

from itertools import count

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.optimize import linprog

import fast
from fast.uncorrelated import basis_pursuit, sparsity
from tests.datasets import normal
from tests.kernels.matrices import assert_near, gaussian, orthonormal, scores
from tests.mutants.harness import intercept

V, WEIGHTS = orthonormal(40, 6), np.ones(40)
BEST, OPTIMUM, _ = basis_pursuit.least_l1(V, WEIGHTS, gaussian(40))
UNITS = [2.0**-80, 1, 2.0**80]


def on_the_best_basis(x):
    start = np.zeros(40)
    start[BEST] = x
    return start


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("unit", UNITS)
def test_an_optimal_start_takes_one_pass(unit, sign):
    start = on_the_best_basis(sign * unit * np.sign(OPTIMUM) * np.linspace(1, 2, 6))
    basis, _, passes = basis_pursuit.least_l1(V, WEIGHTS, start)
    assert (sorted(basis), passes) == (sorted(BEST), 1)


@pytest.mark.parametrize("price", UNITS)
@pytest.mark.parametrize("unit", UNITS)
def test_small_coefficients_get_their_own_sign_in_any_unit(unit, price):
    start = on_the_best_basis(OPTIMUM * [1, 1, 1, 1e-11, 1e-11, 1e-11])
    basis, _, _ = basis_pursuit.least_l1(V, WEIGHTS * price, V @ (V.T @ start) * unit)
    assert sorted(basis) == sorted(BEST)


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("cost", [2.0**-30, 1, 2.0**30])
def test_the_perturbation_is_small_in_the_objective_and_in_x(cost, unit, monkeypatch):
    """It keeps every sign, and is large enough to tell from rounding."""
    weights = WEIGHTS * np.where(np.arange(40) == BEST[0], cost, 1) * 2.0**20
    x = -unit * np.array([2.0**-20, 1, 1, 1, 1, 1])
    monkeypatch.setattr(basis_pursuit, "_first_basis", lambda *_: BEST)
    calls = intercept(monkeypatch, "fast.uncorrelated.basis_pursuit._optimize")
    basis_pursuit.least_l1(V, weights, on_the_best_basis(x))
    moved = (x - np.linalg.solve(V[BEST].T, calls[0][3])) / basis_pursuit.PERTURBATIONS[0]
    allowed = np.minimum((weights[BEST] * abs(x)).mean() / weights[BEST], unit)
    assert (0.45 * allowed < moved).all()
    assert (moved < 1.05 * allowed).all()


def test_passes_go_on_while_the_objective_falls(monkeypatch):
    """With one pivot a pass, the way to the optimum is longer than any stall."""
    pivot = basis_pursuit._pivot

    def once(*given):
        with monkeypatch.context() as patch:
            patch.setattr(basis_pursuit, "range", lambda _: [0], raising=False)
            return pivot(*given)

    monkeypatch.setattr(basis_pursuit, "_pivot", once)
    basis, _, passes = basis_pursuit._optimize(V, WEIGHTS, V[BEST].T @ OPTIMUM, np.arange(6))
    assert sorted(basis) == sorted(BEST)
    assert passes > basis_pursuit.STALLED_ROUNDS + 1


@pytest.mark.parametrize("period", [1, 2])
def test_a_cycle_ends(period, monkeypatch):
    """The second basis is worse than the first, and both are worse than the optimum."""
    b, rounds = V[BEST].T @ OPTIMUM, count(1)
    bases = sorted(
        [np.arange(6), np.arange(6, 12)], key=lambda i: norm(np.linalg.solve(V[i].T, b), 1)
    )

    def cycling(rows, *_):
        return (V[bases[next(rounds) % period], None] == rows).all(axis=2).argmax(axis=1)

    monkeypatch.setattr(basis_pursuit, "CANDIDATES", 40)
    monkeypatch.setattr(basis_pursuit, "_pivot", cycling)
    assert basis_pursuit._optimize(V, WEIGHTS, b, bases[0])[2] == 1 + basis_pursuit.STALLED_ROUNDS


def test_a_saving_that_only_rounding_promises_is_no_pivot():
    rows, noise = np.array([[1.0], [0]]), np.array([0, -2.0])
    assert basis_pursuit._pivot(rows, np.ones(2), noise, np.eye(1), np.ones(1)).tolist() == [0]


def test_noise_is_relative_to_the_largest_entry_and_the_longest_column():
    A, x = orthonormal(3, 3) * [1, 1, 1e-6], np.array([-1, 1e-15, -0.5])
    assert (basis_pursuit.without_noise(A, x, 1e-14) != 0).tolist() == [True, False, True]


def test_the_l1_norm_is_that_of_the_given_units(monkeypatch):
    X, y = normal(9, 20, classes=4, seed=1)
    X *= 4.0 ** (np.arange(20) % 8)
    calls = intercept(
        monkeypatch, "fast.uncorrelated.basis_pursuit.least_l1", lambda r, *_: (*r[:2], 99), 0
    )
    model, H = fast.SparseULDA().fit(X, y), (X - X.mean(axis=0))[1:]
    for g in model.scalings_.T:
        least = linprog(np.ones(40), A_eq=np.hstack([H, -H]), b_eq=H @ g).fun
        assert norm(g, 1) == pytest.approx(least, rel=1e-7)
    assert (len(calls), model.n_iter_) == (3, 99)


def test_the_default_threshold_ignores_signs():
    assert sparsity.default_threshold(np.array([[-4.0], [3]])) == 2 * 25 / 4


def test_bregmans_tolerance_is_for_unit_variance():
    X, y = normal(4, 400)
    dense, H = fast.ULDA().fit(X, y).scalings_, X - X.mean(axis=0)
    G = fast.SparseULDA(solver="bregman", tol=0.1).fit(X, y).scalings_
    assert norm(H, 2) / np.sqrt(4) * norm(np.linalg.pinv(H, 1e-12) @ H @ G - dense) <= 0.1


def test_a_small_entry_that_the_scores_need_is_kept():
    """Two features nearly cancel, so their weights are a billion times that of the first."""
    y, C, U = scores(12, 2, 3)
    X = np.column_stack([C[:, 0] + U[:, 0], U[:, 1], U[:, 1] + 1e-9 * (C[:, 0] + U[:, 2])])
    assert_near(fast.SparseULDA().fit_transform(X, y), fast.ULDA().fit_transform(X, y), 1e-5)
