"""Directions are accurate, and ties are settled, where angles or correlations are extreme."""

from itertools import product

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose

import fast
from fast.classical import cosine_sine, deflation
from fast.linalg import householder
from fast.samples.centred import centre
from fast.solving import directions, qr, ridge_rule
from reference.problems.problem import Problem
from tests.checks.plain import Pencil, Plain, axes
from tests.datasets import normal
from tests.kernels.matrices import (
    assert_near,
    assert_same_up_to_signs,
    gaussian,
    orthonormal,
    scores,
)

COMPASS = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]])
CLASSES = np.arange(16) // 4
TIED = 2 * COMPASS[CLASSES] + np.tile(COMPASS, (4, 1))
"""Both directions have the eigenvalue 4/5."""


def at_angles(angles, n=12):
    """Return mixed features whose discriminant scores make these angles with the contrasts."""
    y, C, U = scores(n, len(angles) + 1, len(angles))
    return (C * np.cos(angles) + U * np.sin(angles)) @ gaussian(*[len(angles)] * 2), y


def test_neighbours_tie_if_either_is_uncertain_by_their_distance():
    for steps, uncertainty in product(product([0, 1, 2], repeat=3), product([0, 1], repeat=4)):
        runs = directions.ties(-np.cumsum([0, *steps]), np.array(uncertainty))
        joined = [i + 1 for i in range(3) if steps[i] <= max(uncertainty[i : i + 2])]
        assert [i for run in runs for i in run[1:]] == joined
        assert all(len(run) > 1 for run in runs)


@pytest.mark.parametrize("method", [fast.ULDA, fast.GSVDLDA])
@pytest.mark.parametrize("has_null", [False, True])
@pytest.mark.parametrize("step", [1, 2.0**-12])
def test_a_tie_has_one_value_and_orthogonal_directions(step, has_null, method):
    X = TIED @ [[3, 3], [5, 5 + step]]
    X = np.column_stack([X, (-1) ** CLASSES + X[:, 0]]) if has_null else X
    model = method().fit(X, CLASSES)
    (a, b), values = model.scalings_[:, -2:].T, getattr(model, "sines_", None)
    values = model.eigenvalues_ if values is None else values
    assert values[-1] == values[-2]
    assert abs(a @ b) < 1e-9 * norm(b) ** 2
    assert norm(a) < norm(b)


@pytest.mark.parametrize(
    ("angles", "null", "best"),
    [([0.3, 0.3, 1], 0, 2), ([0.3, 1, 1], 0, 1), ([0, 1, 1], 1, 1), ([0, 0, 1], 2, 2)],
)
def test_the_best_directions_are_counted(angles, null, best):
    found = cosine_sine.discriminant_angles(centre(*at_angles(angles)))
    assert (found.null, found.best) == (null, best)


def test_angles_near_either_end_keep_their_digits():
    angles = np.array([1e-9, 3e-9, np.pi / 2 - 1e-9])
    X, y = at_angles(angles)
    found, p = cosine_sine.discriminant_angles(centre(X, y)), Plain(Problem(X, y))
    assert_allclose([found.sines, found.cosines], [np.sin(angles), np.cos(angles)], rtol=1e-4)
    assert_allclose(norm(p.D @ found.G, axis=0) / np.sqrt(12), found.sines, rtol=1e-4)


@pytest.mark.parametrize("root", [0, 0.5])
def test_a_weak_direction_is_uncorrelated_with_a_strong_one(root):
    X, y = at_angles([0.5, np.pi / 2 - 1e-9])
    data = centre(X, y)
    G, _ = directions.canonical_directions(data, qr.TruncatedSVD(data).regression(root), root)
    assert_near(G.T @ (data.H.T @ data.H + root**2 * np.eye(2)) @ G, np.eye(2), 1e-13)


@pytest.mark.parametrize("lengths", [[1e-8, 2e-8, 1], [1e-10, 0.5, 1], [1e-10, 1]])
def test_shortest_first_beside_a_far_longer_direction(lengths):
    expected = orthonormal(7, len(lengths)) * lengths
    found = directions.shortest_first(expected @ orthonormal(*[len(lengths)] * 2), 1e-15)
    assert_same_up_to_signs(found, expected, 1e-5)


def test_shortest_first_across_the_range_of_float64():
    G = np.diag([1e200, 1e-200])
    assert_same_up_to_signs(directions.shortest_first(G, 1e-15), G[:, ::-1])


def test_a_large_negative_row_is_sorted_first():
    A = np.array([[1, 2, 1], [3, 1, 1], [0, 1, 5], [-(2.0**80), -(2.0**80), 0]])
    Q, R, pivots = householder.graded_qr(A.copy())
    assert (norm(Q @ R - A[:, pivots], axis=1) < 1e-14 * norm(A, axis=1)).all()
    small = directions.orthonormalize(A)[:3, 0]
    assert_allclose(abs(small), A[:3, 0] * 2.0**-80, rtol=1e-14, atol=1e-38)
    B = np.array([[0, 1], [1, 2], [2.0**80, 2.0**80], [3, 1]])
    assert_allclose(
        abs(directions.orthonormalize(-B)), abs(directions.orthonormalize(B)), atol=1e-38
    )


@pytest.mark.parametrize("method", [fast.ULDA, fast.GSVDLDA])
def test_directions_are_refused_exactly_when_they_overflow(method):
    """The second feature has the deviation 1 before it is scaled, and its direction the inverse."""
    y, C, U = scores(400, 3, 2)
    X = 20 * (C * np.cos([0.3, 0.5]) + U * np.sin([0.3, 0.5]))
    assert abs(method().fit(X * [1e-300, 1e-308], y).scalings_).max() == pytest.approx(1e308)
    with pytest.raises(ValueError, match="too small"):
        method().fit(X * [1e-300, 4e-309], y)


def test_a_whitened_direction_that_overflows_is_refused():
    X, y = at_angles([1e-10, 1])
    with pytest.raises(ValueError, match="too small"):
        fast.FisherLDA().fit(X * 1e-300, y)


def test_the_complement_of_a_negative_axis():
    assert_near(deflation._without(-np.eye(3, 1), np.eye(3)), np.eye(3)[:, 1:])


def test_deflation_hides_no_other_refusal(monkeypatch):
    def refuse(_):
        raise ValueError(directions.TOO_SMALL)

    monkeypatch.setattr(deflation, "uncorrelated_directions", refuse)
    with pytest.raises(ValueError, match="too small"):
        fast.FoleySammonLDA().fit(*normal(12, 4))


@pytest.mark.parametrize(("n", "kept"), [(9, 6), (4, 1), (3, 1)])
def test_pca_keeps_as_many_components_as_the_within_class_scatter_has(n, kept):
    X, y = normal(n, 12)
    model, p = fast.PCALDA().fit(X, y), Plain(Problem(X, y))
    assert model.n_principal_ == kept
    V = p.total.V[:, :kept]
    assert_near(model.eigenvalues_, Pencil(p.H @ V, p.B @ V).c ** 2)


def test_pca_refuses_units_whose_ratio_overflows():
    X, y = normal(12, 3)
    with pytest.raises(ValueError, match="too far apart"):
        fast.PCALDA(n_principal=2).fit(X * [1e200, 1e-200, 1e-200], y)


def aligned(leak, offset, unit):
    """S_t maps the line of the two means into itself, but for ``leak``."""
    y, C, U = scores(12, 2, 3)
    Z = np.column_stack([C[:, 0] + U[:, 0], 2 * U[:, 1] + leak * U[:, 0], U[:, 2]])
    return (Z @ orthonormal(3, 3) + offset) * unit, y


@pytest.mark.parametrize("unit", [2.0**-100, 2.0**100])
@pytest.mark.parametrize("offset", [0, np.array([1e6 / 3, 0, 0])], ids=["centred", "offset"])
def test_where_every_lambda_will_do_it_follows_the_least_eigenvalue(offset, unit):
    model = fast.ROLDA(epsilon=0.25).fit(*aligned(0, offset, unit))
    assert model.regularization_ / unit**2 == pytest.approx(0.25 / 12)
    assert model.distance_bound_ == 0
    assert fast.ROLDA(epsilon=0.25).fit(*aligned(1e-7, offset, unit)).distance_bound_ == 0.25


@pytest.mark.parametrize("shape", [(12, 2), (3, 5)], ids=str)
@pytest.mark.parametrize("weakest", [1, 1e-5])
def test_every_lambda_will_do_where_the_directions_span_the_samples(weakest, shape):
    y, C, U = scores(shape[0], 3, 2)
    Z = C + U if U.size else C
    X = Z @ orthonormal(2, 2) * [1, weakest] @ orthonormal(shape[1], 2).T
    model = fast.ROLDA(epsilon=0.25).fit(X, y)
    least = Plain(Problem(X, y)).total.s[-1] ** 2 / len(X)
    assert (model.regularization_, model.distance_bound_) == pytest.approx(
        (0.25 * least, 0), rel=1e-6, abs=0
    )


def test_a_large_bound_is_finite():
    X, y = normal(12, 5)
    ridge = fast.ROLDA(epsilon=50).fit(X, y).regularization_
    assert fast.ROLDA(regularization=ridge).fit(X, y).distance_bound_ == pytest.approx(50)


@pytest.mark.parametrize("shape", [(12, 5), (6, 9)], ids=str)
@pytest.mark.parametrize(
    ("unit", "ridge"), [(1, 1e40), (1, 1e308), (1e-10, 1e308), (1e-90, 1e250), (1e-300, 1e20)]
)
def test_a_ridge_that_swamps_the_data_leaves_the_axes_of_the_means(unit, ridge, shape):
    X, y = normal(*shape)
    model = fast.ROLDA(regularization=ridge).fit(X * unit, y)
    s, V = axes(Plain(Problem(X, y)).B)
    assert_same_up_to_signs(model.scalings_, V, 1e-13)
    assert_allclose(model.eigenvalues_, (s * unit) ** 2 / len(X) / ridge, rtol=1e-12, atol=1e-320)


def test_the_gain_where_all_but_the_discriminant_scores_are_strong():
    y, C, U = scores(4, 2, 2)
    V = orthonormal(6, 3)
    data = centre(np.hstack([C, 5 * U]) @ V.T, y)
    assert ridge_rule._GramRoute(data).gain(V[:, :1], C, V[:, :1]) == pytest.approx(1 / 5)


@pytest.mark.parametrize("tiny", [1e-310, 1e-320])
def test_a_gain_beyond_float64_is_infinite(tiny):
    X, y = normal(12, 2)
    route, nothing = ridge_rule._QRRoute(centre(X * [1, tiny], y)), np.zeros((2, 0))
    assert route.gain(nothing, np.zeros((12, 0)), nothing) == np.inf


@pytest.mark.parametrize("unit", [1e-30, 1])
def test_lanczos_separates_close_eigenvalues_of_any_size(unit):
    values = np.linspace(1, 2, 300)[:, None] * unit
    v = ridge_rule._top_eigenvector(lambda B: values * B, np.eye(300)[:, -1:])
    assert_near(abs(v), np.eye(300)[:, -2:-1], 1e-5)
