"""The building blocks meet their defining equations, at the sizes where they change method."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import norm
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg

from fast.linalg import blas, factors, householder
from fast.linalg.cholesky import PivotedCholesky
from fast.solving import directions
from fast.streaming import reduced_pencil
from fast.streaming.growing import Growing
from tests.kernels.matrices import (
    assert_near,
    assert_orthonormal,
    assert_same_up_to_signs,
    gaussian,
    orthonormal,
    with_singular_values,
)

seeded = settings(max_examples=25, derandomize=True, database=None, deadline=None)
sizes = st.integers(0, 5)


@pytest.mark.parametrize("orders", ["CC", "CF", "FC", "FF"])
@pytest.mark.parametrize("shape", [(3, 4, 1), (3, 4, 2), (40, 1100, 2), (40, 1100, 5), (1, 3, 5)])
def test_product(shape, orders):
    A, B = (np.asarray(gaussian(*shape[i : i + 2]), order=orders[i]) for i in (0, 1))
    assert_near(blas.product(A, B), A @ B)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("rows", [3, 330])
def test_gram(rows, order):
    A = np.asarray(gaussian(rows, 7), order=order)
    K = blas.gram(A)
    assert_near(K, np.triu(A @ A.T))
    blas.add_gram(K, A)
    assert_near(K, 2 * np.triu(A @ A.T))


def test_column_norms_of_any_size():
    A, units = gaussian(4, 700), 2.0 ** np.linspace(-1000, 1000, 700).round()
    A[:, 5], A[0] = 0, 0
    A[1, ::2] *= 2.0**-600
    assert_allclose(blas.column_norms(A * units), norm(A, axis=0) * units, rtol=1e-15)


@pytest.mark.parametrize("columns", [1, 3])
@pytest.mark.parametrize("unit", [2.0**-40, 2.0**40])
@pytest.mark.parametrize("rank", [1, 4, 6])
def test_pivoted_cholesky(rank, unit, columns):
    A = with_singular_values(6, 6, np.linspace(3, 1, rank)) * unit
    K = A @ A.T + 1e-14 * unit**2 * np.eye(6)
    factor = PivotedCholesky.of(np.asfortranarray(np.triu(K)), 1e-11 * unit**2)
    assert sorted([*factor.kept, *factor.dependent]) == list(range(6))
    assert factor.kept.size == rank
    assert_near(factor.R.T @ factor.R, K[np.ix_(factor.kept, factor.kept)])
    assert 1 / 3 < factor.smallest / linalg.svdvals(factor.R)[-1] < 1.5
    B = K @ gaussian(6, columns)
    assert_near(K @ factor.solve(B), B)
    if rank < 6:
        N = factor.null_vectors()
        assert norm(K @ N) < 1e-12 * unit**2
        assert linalg.svdvals(N)[-1] >= 0.99


def test_the_cholesky_factor_of_zero_has_no_rank():
    factor = PivotedCholesky.of(np.zeros((3, 3), order="F"), 1e-16)
    assert (factor.kept.size, factor.smallest) == (0, 0)


def test_the_svd_has_a_second_driver(monkeypatch):
    svd, A = linalg.svd, gaussian(5, 3)

    def failing(A, lapack_driver="gesdd", **options):
        if lapack_driver == "gesdd":
            raise linalg.LinAlgError
        return svd(A, lapack_driver=lapack_driver, **options)

    monkeypatch.setattr(linalg, "svd", failing)
    U, s, V = householder.svd(A)
    assert_near(U * s @ V.T, A)


def graded_rows():
    """Rows of very different sizes, in no order, of which the largest has a zero."""
    A = gaussian(7, 3) * 2.0 ** np.array([-200, 0, -100, 100, -300, -150, -250])[:, None]
    A[3, 0] = 0
    return A


def test_graded_qr_is_accurate_row_by_row():
    A = graded_rows()
    Q, R, pivots = householder.graded_qr(A.copy())
    assert (norm(Q @ R - A[:, pivots], axis=1) < 1e-14 * norm(A, axis=1)).all()
    assert_orthonormal(Q)


@pytest.mark.parametrize("exponent", [0, 0.3, 1, 2.5, 5, 9, 14])
@pytest.mark.parametrize("columns", [1, 2, 4])
def test_orthonormalize(columns, exponent):
    A = with_singular_values(9, columns, np.logspace(0, -exponent, columns))
    Q = directions.orthonormalize(A * 2.0 ** (100 * np.arange(columns)))
    assert_orthonormal(Q, 3e-15)
    assert_near(Q @ np.triu(Q.T @ A), A, 1e-14)


def test_orthonormalize_keeps_the_small_rows_beside_a_large_one():
    A = np.array([[0, 1], [1, 2], [2.0**80, 2.0**80], [3, 1]])
    expected = np.array([[0, 1], [2.0**-80, 1], [1, 5 * 2.0**-80], [3 * 2.0**-80, -2]]) / [
        1,
        6**0.5,
    ]
    assert_allclose(abs(directions.orthonormalize(A)), abs(expected), rtol=1e-14, atol=1e-38)


@pytest.mark.parametrize("unit", [2.0**-600, 1, 2.0**600])
@pytest.mark.parametrize("ratio", [1 + 1e-5, 3, 1e3])
def test_shortest_first(ratio, unit):
    expected = orthonormal(7, 3) * ratio ** np.arange(3) * unit
    found = directions.shortest_first(expected @ orthonormal(3, 3), 1e-15)
    assert_same_up_to_signs(found, expected, 1e-9)


@pytest.mark.parametrize("longest", [2, 1e3])
def test_among_equal_lengths_the_earlier_features_come_first(longest):
    expected = np.eye(5)[:, [0, 1, 3, 2]] * [1, 1, 1, longest]
    found = directions.shortest_first(expected @ orthonormal(4, 4), 1e-12)
    assert_same_up_to_signs(found, expected)


def test_the_first_of_nearly_equal_entries_sets_the_sign():
    G = np.array([[-1, -1, 1], [1 + 5e-7, 1 + 2e-6, -3]])
    assert_array_equal(directions.fix_signs(G), G * [-1, 1, -1])


@seeded
@given(sizes, sizes, sizes)
def test_factors_of_any_shape(rows, columns, old):
    A, R = gaussian(rows, columns), np.triu(gaussian(*[min(old, columns)] * 2))
    assert factors.norm(A) == pytest.approx(norm(A), rel=1e-14, abs=0)
    assert_near(factors.times(A, gaussian(columns, old)), A @ gaussian(columns, old))
    s, V = householder.right_singular(A)
    assert_near(V * s**2 @ V.T, A.T @ A)
    assert_orthonormal(V)
    T = factors.append_rows(R, A)
    assert_near(T.T @ T, np.pad(R.T @ R, (0, columns - len(R))) + A.T @ A)


@pytest.mark.parametrize("floor", [0, 1e-13, 1e-5])
@pytest.mark.parametrize("lengths", [[1e-9], [1, 1e-9], [1, 1e-3, 1e-9]], ids=str)
@pytest.mark.parametrize("known", [0, 3])
def test_extend_basis(known, lengths, floor):
    whole, count = orthonormal(known + 3, known + 3), len(lengths)
    Q, new = whole[:, :known], whole[:, known : known + count] * lengths
    rows = orthonormal(count, count) @ new.T + gaussian(count, known) @ Q.T
    extended = factors.extend_basis(Q, rows, floor)
    assert extended.shape[1] == known + sum(length > floor for length in lengths)
    assert_orthonormal(extended)
    assert norm(rows - rows @ extended @ extended.T) < floor + 1e-14


@pytest.mark.parametrize("wide", [False, True])
def test_small_singular_values_of_graded_columns(wide):
    units = 2.0 ** np.array([-60, 0, -90, -30])
    A = np.pad(orthonormal(4 if wide else 9, 4) * units, ((0, 0), (0, 3 * wide)))
    s, V = householder.right_singular(A)
    assert_allclose(s[:4], np.sort(units)[::-1], rtol=1e-13)
    assert_near(abs(V[:4, :4]), np.eye(4)[:, np.argsort(-units)])


@pytest.mark.parametrize("classes", [2, 6])
@pytest.mark.parametrize("smallest", [1, 1e-10])
def test_the_reduced_pencil(smallest, classes):
    """The pencil is diagonal in a rotated basis, so its angles are known."""
    within, between = np.array([smallest, 4 * smallest, 3, 4]), np.array([2, 2, 1, 0.5])
    between[classes:], Q = 0, orthonormal(4, 4)
    B = orthonormal(classes, min(classes, 4)) @ (between[:, None] * Q.T)[:classes]
    X, angles = reduced_pencil.eigenvectors(np.linalg.qr(within[:, None] * Q.T)[1], B)
    assert_near(angles, np.arctan2(between, within), 1e-14)
    assert_same_up_to_signs(X[:, :classes], (Q / np.hypot(within, between))[:, :classes], 1e-4)


@seeded
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 12)), max_size=9))
def test_a_growing_array_is_never_changed_by_its_successors(steps):
    versions = [(Growing(np.zeros((0, 2))), np.zeros((0, 2)))]
    for number, (back, count) in enumerate(steps):
        (growing, expected), rows = (
            versions[-1 - back % len(versions)],
            gaussian(count, 2, seed=number),
        )
        versions.append((growing.append(rows, 108), np.vstack([expected, rows])))
    for growing, expected in versions:
        assert_array_equal(pickle.loads(pickle.dumps(growing)).array, expected)
