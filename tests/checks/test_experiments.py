"""What the checks show to an implementation is what their claims say."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose, assert_array_equal

import fast
from reference import Verdict
from reference.checks.penalized import roughness
from reference.problems.problem import Problem
from reference.trials.border_points import probes
from tests.checks.plain import Plain, span, without
from tests.checks.planting import crash, judged, measured, noise, refuse, trial
from tests.datasets import arrays

INVARIANCES = ["sample-order", "label-names", "translation", "rotation", "scale"]


def calls(claim, data, *methods):
    """Return the arguments of each call that a check makes to these methods."""
    seen = []
    changes = dict.fromkeys(methods, lambda result, *given: seen.append(given) or result)
    assert judged(claim, trial(claim, data, **changes)).verdict is Verdict.PASS
    return seen


def test_every_sample_keeps_its_label_in_another_order():
    (X, y), (other, labels) = calls("invariance.sample-order", "tall", "fit")
    assert sorted(zip(X.tolist(), y, strict=True)) == sorted(
        zip(other.tolist(), labels, strict=True)
    )
    assert (other[0] != X[0]).any()


def test_every_class_gets_another_name():
    (X, y), (other, labels) = calls("invariance.label-names", "tall", "fit")
    assert_array_equal(other, X)
    assert (labels != y).all()
    assert len(set(zip(y, labels, strict=True))) == len(set(labels)) == len(set(y))


def test_each_feature_is_moved_by_about_its_own_size():
    (X, _), (other, _) = calls("invariance.translation", "mixed units (tall)", "fit")
    assert not np.ptp(other - X, axis=0).any()
    steps = abs(other - X)[0] / abs(X).max(axis=0)
    assert 1 <= steps.min() <= steps.max() <= 8


@pytest.mark.parametrize("name", ["tall", "collinear means", "constant columns"])
def test_the_rotation_is_one_and_turns_every_pair_of_features_that_vary(name):
    (X, _), (other, _) = calls("invariance.rotation", name, "fit")
    assert_allclose(other @ other.T, 1.25**2 * X @ X.T, atol=1e-11)
    assert (other != 1.25 * X).any(axis=0).sum() == np.count_nonzero(np.ptp(X, axis=0)) // 2 * 2


@pytest.mark.parametrize("unit", [1, 2.0**-990])
def test_the_scale_changes_by_a_large_factor_and_stays_exact(unit):
    X, y = arrays("unbalanced")
    (X, _), (other, _) = calls("invariance.scale", (X * unit, y), "fit")
    factor = other.max() / X.max()
    assert_array_equal(other / factor, X)
    assert 1e8 < (1 / factor if unit == 1 else factor) < 1e10


def second_fit(change):
    fitted = []

    class Changing(fast.ULDA):
        def fit(self, X, y):
            fitted.append(super().fit(X, y))
            self.problem = Problem(X, y)
            self.scalings_ = change(self.scalings_) if fitted[1:] else self.scalings_

    return Changing, fitted


@pytest.mark.parametrize(
    "change", [lambda G: G + noise(G.shape) * norm(G), lambda G: G[:, 1:]], ids=["noise", "fewer"]
)
@pytest.mark.parametrize("name", INVARIANCES)
def test_the_angle_between_two_fits_is_measured(name, change):
    make, fitted = second_fit(change)
    found = measured(f"invariance.{name}", trial(f"invariance.{name}", "tall", make))
    plains = [Plain(model.problem) for model in fitted]
    H = plains[name != "sample-order"].H
    first, second = span(plains[0].H @ fitted[0].scalings_), span(H @ fitted[1].scalings_)
    assert float(found.error) == pytest.approx(norm(without(second, first)))
    assert found.condition.normwise == pytest.approx(max(p.weakest for p in plains))


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        (crash, Verdict.FAIL),
        (refuse, Verdict.REFUSED),
        (lambda G: G[:, [0, 1, 2, 0]], Verdict.NOT_APPLICABLE),
    ],
)
def test_a_second_fit_that_goes_otherwise(change, verdict):
    run = trial("invariance.scale", "tall", second_fit(change)[0])
    assert judged("invariance.scale", run).verdict is verdict


@pytest.mark.parametrize("claim", ["incremental.one-by-one", "incremental.in-chunks"])
def test_a_stream_has_each_sample_once(claim):
    chunks, (X, y) = calls(claim, "tall", "fit", "partial_fit"), arrays("tall")
    assert sorted(np.vstack([rows for rows, _ in chunks]).tolist()) == sorted(X.tolist())
    sizes = [len(rows) for rows, _ in chunks]
    if claim == "incremental.one-by-one":
        assert set(sizes) == {1}
    else:
        first = np.bincount(chunks[0][1])
        assert np.count_nonzero(first) == 2
        assert_allclose(first[first > 0], np.bincount(y)[first > 0] / 2, atol=0.5)
        assert len(set(sizes[1:])) > 2


def test_the_bad_chunk_has_its_nan_at_the_very_end():
    bad = []

    class Recording(fast.IncrementalLDA):
        def partial_fit(self, X, y):
            bad.extend(np.flatnonzero(np.isnan(X)) - X.size)
            return super().partial_fit(X, y)

    run = trial("incremental.rejects", "tall", Recording)
    assert judged("incremental.rejects", run).verdict is Verdict.PASS
    assert bad == [-1]


def test_the_probes_lie_between_two_samples():
    points = probes(np.eye(50))
    assert points.min() == 0
    assert_array_equal(points.sum(axis=1), 1)
    assert np.count_nonzero(points, axis=1).mean() == pytest.approx(2, abs=0.3)


def test_some_probes_of_the_regularized_rules_are_off_the_span_of_the_samples():
    X, _ = arrays("wide")
    [(points,)] = calls("rda.predicts", "wide", "predict")
    is_off = norm(without(span(X.T), points.T), axis=0) > 1
    assert 0 < is_off.sum() < len(points) / 2


@pytest.mark.parametrize("unit", [2.0**-200, 1, 2.0**200])
@pytest.mark.parametrize("features", [1, 2, 3, 6])
def test_the_penalty_is_on_second_differences_and_as_large_as_the_scatter(features, unit):
    X, y = arrays("tall")
    X = X[:, :features] * unit
    Omega, order = roughness(Problem(X, y)), min(2, features - 1)
    assert not (Omega @ np.vander(range(features), order)).any()
    assert np.linalg.matrix_rank(Omega) == features - order
    assert 0.03 < Omega[0, 0] / X.var(axis=0).max() < 0.5


@pytest.mark.parametrize("claim", ["gaussian.accepts", "quadratic.accepts"])
def test_a_refusal_is_tried_again_in_plain_units(claim):
    (X, y), ranges = arrays("unbalanced"), []

    def fit(_, X, y):
        ranges.append(np.ptp(X, axis=0))
        refuse()

    run = trial(claim, (X * [1e-9, 1, 1e9, 1e100], y), fit=fit)
    assert judged(claim, run).verdict is Verdict.REFUSED
    assert 2**15 <= ranges[1].min() <= ranges[1].max() <= 2**17
