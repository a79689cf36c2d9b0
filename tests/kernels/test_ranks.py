"""Each rank is decided where its rule says: at ``4 sqrt(size) eps`` of the data's magnitude.

A singular value is planted at a share of that level, on either side of it.
"""

from functools import partial

import numpy as np
import pytest
from numpy.linalg import norm

import fast
from fast.classical import within_range
from fast.linalg import rank
from fast.linalg.blas import EPS
from fast.samples.centred import centre
from fast.samples.running_means import RunningMeans
from fast.solving import directions, qr
from fast.streaming import running_scatter, updating
from fast.streaming.centroid_basis import centroid_basis
from tests.kernels.matrices import (
    assert_near,
    gaussian,
    means_of,
    orthonormal,
    scores,
    with_singular_values,
)

either_side = pytest.mark.parametrize(("share", "counts"), [(0.6, False), (1.7, True)])


def level(size):
    return 4 * np.sqrt(size) * EPS


def own_units(X):
    return 2.0 ** np.floor(np.log2(norm(X, axis=0)))


@either_side
@pytest.mark.parametrize("offset", [0, 100])
@pytest.mark.parametrize("shape", [(900, 30), (30, 900)], ids=str)
def test_the_rank_of_the_samples_and_of_the_means(shape, offset, share, counts):
    n, m = shape
    (y, C, _), signs = scores(n, 3, 0), (-1) ** np.arange(m)
    X = (C[:, :1] + offset) * np.where(np.arange(m) < 2, 2.0**-6, 1) * 1.25
    units = own_units(X) if n > m else np.full(m, own_units(X).max())

    def planted(units):
        largest = norm((X - X.mean(axis=0)) / units, 2)
        second = share * level(900) * max(largest, 1) * signs / np.sqrt(m)
        return centre(X + C[:, 1:] * second * units, y)

    data = planted(units)
    assert qr.TruncatedSVD(data).rank == 1 + counts
    measured = data.H / data.units
    assert len(rank.row_space(measured, data.rounding_level)[0]) == 1 + counts
    assert directions.between_class_rank(planted(norm(X, axis=0))) == 1 + counts


@pytest.mark.parametrize("offset", [0, 100])
def test_no_interpolation_of_samples_that_are_not_clearly_independent(offset):
    y, C, _ = scores(3, 3, 0)
    axis = (-1) ** np.arange(900) / 30
    X = np.outer(C[:, 0], np.ones(900)) + offset
    unit = own_units(X).max()
    margin = qr.CLEARLY * level(900) * max(norm(X - offset) / unit, 1)
    for share, counts in [(0.5, False), (3, True)]:
        data = centre(X + np.outer(C[:, 1], axis) * share * margin * unit, y)
        assert (qr.TruncatedSVD(data).interpolation() is not None) == counts


@pytest.mark.parametrize(
    ("shape", "ratio", "are_equal"),
    [((5, 9), 2**7, True), ((5, 9), 2**12, False), ((9, 5), 1, False)],
)
@pytest.mark.parametrize("offset", [0, 100])
def test_the_units_and_their_noise(shape, ratio, are_equal, offset):
    X = (gaussian(*shape) + offset) * np.where(np.arange(shape[1]), ratio, 1)
    units = centre(X, np.arange(len(X)) % 2)
    assert units.has_one_unit is are_equal
    size = norm((X - X.mean(axis=0)) / units.units)
    assert units.noise / level(9) == pytest.approx(max(size, 1))


def test_a_given_noise_raises_the_threshold():
    assert len(rank.row_space(np.diag([1, 1e-3]), 1e-15, 1e13)[0]) == 1


def test_a_correlation_below_eps_is_zero_whatever_the_means():
    y, C, _ = scores(9, 3, 0)
    assert directions._nonzero(np.array([0.4, 1e-17]), centre(C, y)) == 1


@pytest.mark.parametrize(
    "method",
    [
        fast.ULDA,
        fast.ROLDA,
        partial(fast.PCALDA, n_principal=1),
        fast.PseudoInverseLDA,
        partial(fast.FisherLDA, solver="whiten"),
    ],
)
@pytest.mark.parametrize("step", [0, 8 * EPS])
def test_data_that_is_all_rounding_has_no_separation(step, method):
    y = np.arange(100) % 2
    with pytest.raises(ValueError, match="no between-class scatter"):
        method().fit(1 + step * y[:, None] * np.ones(2), y)


@either_side
@pytest.mark.parametrize("shape", [(400, 3), (3, 400)], ids=str)
def test_the_noise_of_a_stream(shape, share, counts):
    X = gaussian(*shape)
    means = means_of(X, np.arange(len(X)) % 2)
    assert means.rank(np.eye(1) * share * level(400) * norm(X)) == counts


@either_side
def test_a_new_direction_of_incremental_lda(share, counts):
    """The second sample inherits the first one's rounding, so the two levels add in squares."""
    X = np.array([[1, 0], [1, share * np.sqrt(2) * level(400)]]) @ np.eye(2, 400)
    stream = updating.Stream.empty(400).with_classes(np.arange(0), 2)
    assert updating.absorb(stream, X, np.arange(2)).rank == 1 + counts


@either_side
@pytest.mark.parametrize("first", [True, False])
def test_a_class_mean_is_known_better_than_a_sample(first, share, counts):
    """The first class's mean, or else the second one's, is the only one that is not zero."""
    y, deviations = np.arange(512) % 2, (-1.0) ** (np.arange(512) // 2)
    error = level(512) * norm(deviations) / np.sqrt(256)
    X = np.column_stack([deviations, (y != first) * share * error])
    assert centroid_basis(means_of(X, y))[1].tolist() == [int(not first)] * counts


def test_zero_data_has_no_centroid_basis():
    assert centroid_basis(means_of(np.zeros((2, 3)), np.arange(2)))[0].shape == (3, 0)


@pytest.mark.parametrize(("samples", "hidden"), [(2, []), (3, []), (4, [2])])
def test_a_feature_is_hidden_in_tall_streams_only(samples, hidden):
    X = gaussian(samples, 3) * [1, 1, 1e-20]
    assert means_of(X, np.arange(samples) % 2).hidden.tolist() == hidden


@pytest.mark.parametrize("unit", [2.0**-100, 2.0**100])
@pytest.mark.parametrize("smallest", [1, 1e-9])
def test_the_quick_test_of_full_rank_errs_on_the_safe_side(smallest, unit):
    T = np.linalg.qr(with_singular_values(16, 16, np.geomspace(1, smallest, 16)))[1] * unit
    for noise, is_clear in [(smallest * unit / 8, False), (smallest * unit / 1000, True)]:
        means = means_of(np.array([[1], [-1]]) * noise / level(2) / 2**0.5, np.arange(2))
        assert running_scatter._has_full_rank(T, means) is is_clear


def test_a_stream_ignores_what_its_basis_holds_beyond_the_samples():
    X, y = np.pad(gaussian(9, 2), ((0, 0), (0, 1))), np.arange(9) % 3
    empty = running_scatter.RunningScatter(np.eye(3), np.zeros((3, 3)))
    scatter, means = empty.plus(RunningMeans.about(X[0]), X, y), means_of(X, y)
    expected = np.linalg.pinv(X - X.mean(axis=0)) @ np.eye(3)[y] / np.sqrt(3)
    assert_near(running_scatter.least_squares(scatter, means), expected)
    null, regular = running_scatter.complete(scatter, means)
    assert (null.shape, regular.shape) == ((3, 0), (3, 2))


def near_a_principal_tie(gap, correlation, offset):
    """The classes differ along the third component, and a little along the second."""
    y, C, U = scores(400, 2, 2)
    Z = np.column_stack(
        [
            3 * U[:, 0],
            (1 + gap) * (U[:, 1] + correlation * C[:, 0]),
            C[:, 0] - correlation * U[:, 1],
        ]
    )
    return 2.0**40 * (Z @ orthonormal(30, 3).T + offset), y


@pytest.mark.parametrize("offset", [0, 30])
def test_a_correlation_counts_above_the_tilt_of_the_principal_components(offset):
    X, _ = near_a_principal_tie(1e-6, 0, offset)
    size = max(norm(X - X.mean(axis=0)), own_units(X).max()) / 2.0**40
    tilt, model = level(400) * size / 1e-6, fast.PCALDA(n_principal=2)
    with pytest.raises(ValueError, match="do not differ along the first 2"):
        model.fit(*near_a_principal_tie(1e-6, 0.6 * tilt, offset))
    model.fit(*near_a_principal_tie(1e-6, 1.7 * tilt, offset))
    assert model.eigenvalues_ == pytest.approx([(1.7 * tilt) ** 2], rel=0.1, abs=0)


def test_tied_principal_components_are_taken_as_they_come():
    assert fast.PCALDA(n_principal=2).fit(*near_a_principal_tie(0, 0.5, 0)).n_components_ == 1


def test_pca_does_not_blame_its_components_for_equal_means():
    y, C, U = scores(400, 2, 3)
    X = (U + 1e-12 * C) * [3, 2, 1] + 1e3
    with pytest.raises(ValueError, match="no between-class scatter"):
        fast.PCALDA(n_principal=2).fit(X, y)


def with_a_weak_range(inside, outside, units):
    """S_w has the roots 1, 1e-6 and 0, and the means differ along the last two axes."""
    y, C, U = scores(12, 2, 2)
    Z = np.column_stack([U[:, 0], 1e-6 * U[:, 1] + inside * C[:, 0], outside * C[:, 0]])
    return within_range.within_range(centre(Z @ orthonormal(3, 3) * units, y))


@pytest.mark.parametrize("unit", [2.0**-600, 1, 2.0**600])
@pytest.mark.parametrize(
    ("inside", "outside", "expected"),
    [
        (0, 1, (False, True)),
        (1e-6, 1, (True, True)),
        (1, 0, (True, False)),
        (1, 1e-6, (True, True)),
    ],
)
def test_rounding_tilts_the_range_of_the_within_class_scatter(inside, outside, expected, unit):
    found = with_a_weak_range(inside, outside, unit)
    assert (found.angles is not None, found.is_partial) == expected


def test_the_tilt_of_orthogonal_axes():
    """Axis i gets ``||dropped u^2|| / u_i`` times the largest ``1 / (u_j s_j)``."""
    units, dropped = np.array([1 / 2, 1 / 4, 1 / 8]), np.array([[0, 0], [0, 0], [3, 192]])
    assert_near(within_range._tilted(np.eye(3, 2), np.array([1, 0.2]), dropped, units), [120, 240])


def test_axes_whose_shortest_form_is_lost_in_rounding_stay_as_they_are(monkeypatch):
    monkeypatch.setattr(within_range, "least_norm", lambda *_: None)
    V = orthonormal(3, 2)
    assert within_range._shortest(V, np.ones(2), np.array([1, 2, 4]), EPS) is V


@pytest.mark.parametrize(
    ("shortest", "balanced", "lives_off"),
    [
        ([[1, np.inf], [0, 0]], 1, True),
        ([[1, np.nan], [0, 0]], 1, True),
        ([[1, -0.6 / EPS], [0, 0]], 1, True),
        ([[1, 0.4 / EPS], [0, 0]], 1, False),
        ([[1, 0.6 / EPS], [0, 0]], 0.1 / EPS, False),
    ],
)
def test_a_shortest_solution_that_builds_on_rounding(shortest, balanced, lives_off):
    found = rank._lives_off_rounding(np.array(shortest), np.eye(2) * balanced, np.ones(2))
    assert found is lives_off


def test_rounding_in_weak_tied_components_is_no_separation():
    y, _, U = scores(12, 2, 3)
    with pytest.raises(ValueError, match="no between-class scatter"):
        fast.PCALDA(n_principal=2).fit(U * [1, 1e-6, 1e-6] @ orthonormal(3, 3), y)


@pytest.mark.parametrize("unit", [2.0**-600, 1, 2.0**600])
def test_a_feature_that_is_constant_within_classes_tilts_nothing(unit):
    y, C, U = scores(12, 3, 2)
    first = U[:, 0] + C[:, 0]
    X = np.column_stack([first, first + 1e-6 * U[:, 1] + 1e-12 * C[:, 1], y])
    assert within_range.within_range(centre(X * unit, y)).angles.G.shape[1] == 2


@pytest.mark.parametrize("unit", [2.0**-600, 2.0**600])
def test_dependent_features_in_other_units(unit):
    """The range of S_w is one line, in the data's units and not in each feature's own."""
    y, C, U = scores(12, 2, 1)
    X = np.hstack([(U + C) * 2.0**-20, 2 * U + C])
    G = within_range.within_range(centre(X * unit, y)).angles.G * unit
    assert G[0] / G[1] == pytest.approx(2.0**-21)


def test_a_short_axis_magnifies_the_rounding_of_the_means():
    """The large feature barely varies, but in the data's units the range lies along it."""
    y, _, U = scores(12, 2, 1)
    found = within_range.within_range(centre(np.hstack([1 + 1e-6 * U, 2.0**-60 * U]), y))
    assert (found.angles, found.is_partial) == (None, False)


def test_a_small_leak_barely_tilts_a_strong_axis():
    y, C, U = scores(12, 2, 2)
    Z = np.column_stack([U[:, 0] + 1e-13 * C[:, 0], 1e-6 * U[:, 1], 1e-3 * C[:, 0]])
    assert within_range.within_range(centre(Z @ orthonormal(3, 3), y)).angles is not None


def fed(X):
    stream = updating.Stream.empty(X.shape[1]).with_classes(np.arange(0), 1)
    for row in X:
        stream = updating.absorb(stream, row[None], np.zeros(1, int))
    return stream


def test_independent_samples_keep_their_own_magnitudes():
    assert fed(np.array([[1, 0, 0], [0, 1e-20, 0], [0, 1e-20, 1e-25]])).rank == 3


def test_deflation_takes_out_the_weakest_direction():
    X = np.array([[1, 0, 0], [0, 2, 0], [1, 1, 1e-6]])
    Q = updating._deflate(fed(X), fed(X[:2]).T).Q.array
    assert norm(Q @ np.linalg.svd(X)[2][-1]) < 1e-14
