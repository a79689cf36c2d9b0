"""RLDA, penalised LDA, RDA and SCRDA: extreme parameters, special cases and bad input."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import fast
import reference
from reference import Verdict, audit
from tests.datasets import arrays, normal, of_the_method, passes_throughout, real_set
from tests.memory import peak_bytes

HARD = [
    "wide",
    "nearly square",
    "conflicting duplicates",
    "dependent columns",
    "constant columns",
    "collinear means",
    "weak separation",
    "no within-class scatter",
    "tied eigenvalues",
    "large offset (wide)",
    "condition 1e6 (tall)",
]
CONTRACTS = {
    fast.RLDA: "rlda",
    fast.PenalizedLDA: "penalized",
    fast.RDA: "rda",
    fast.SCRDA: "scrda",
}


def assert_passes(model, **data):
    report = audit(model, CONTRACTS[type(model)], data=data)
    assert report.passed, report.failures
    assert report.counts()[Verdict.REFUSED] == 0
    return report


def differences(m, order):
    D = np.diff(np.eye(m), order, axis=0)
    return D.T @ D


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        fast.RLDA(1e-12),
        fast.RLDA(1e12),
        fast.PenalizedLDA(),
        fast.RDA(0, 0),
        fast.RDA(1 - 1e-9, 1),
        fast.SCRDA(0, 1),
        fast.SCRDA(1 - 1e-9, 0.01),
    ],
    ids=str,
)
def test_the_contract_holds_at_the_ends_of_the_range(model):
    report = assert_passes(model, **{name: arrays(name) for name in HARD})
    verdicts = [each.verdict for each in of_the_method(report)]
    assert verdicts.count(Verdict.PASS) > len(verdicts) / 2


def test_rda_keeps_its_digits_where_a_class_covariance_is_far_above_the_ridge():
    X, y = arrays("tall")
    report = assert_passes(fast.RDA(0.5, 1), large=(X * 2.0**40, y))
    assert passes_throughout(report)


def test_a_heavy_singular_penalty_keeps_the_digits_of_small_eigenvalues():
    X, y = arrays("dependent columns")
    H = X - X[0]
    report = assert_passes(fast.PenalizedLDA(2.0**60 * H.T @ H), heavy=(X, y))
    assert passes_throughout(report)


def test_least_norm_holds_under_a_penalty_with_mixed_units():
    X = np.array([[1, 3, -2], [2, -1, 5]]) * [2.0**-30, 1, 2]
    assert_passes(fast.PenalizedLDA(np.diag([0.0, 1, 0])), mixed=(X, [0, 1]))


def test_a_penalty_and_samples_that_both_ignore_a_constant_shift():
    X, y = arrays("wide")
    X[:, -1] -= X.sum(axis=1)
    model = fast.PenalizedLDA(differences(X.shape[1], 2))
    assert passes_throughout(assert_passes(model, centred=(X, y)))


def test_a_penalty_with_rounding_errors_counts_as_semidefinite():
    X, y = arrays("iris")
    noisy = np.diag([-1e-18, 1, 1, 1]) + 1e-16 * np.eye(4, k=1)
    fits = [fast.PenalizedLDA(Omega).fit(X, y) for Omega in (noisy, np.diag([0, 1, 1, 1]))]
    assert_allclose(fits[0].scalings_, fits[1].scalings_, atol=1e-13)


@pytest.mark.parametrize("name", ["iris", "wide", "tied eigenvalues", "collinear means"])
def test_the_directions_are_the_references(name):
    X, y = arrays(name)
    Omega = differences(X.shape[1], 1)
    for model, exact in [
        (fast.RLDA(0.5), reference.rlda(X, y, 0.5, 20)),
        (fast.PenalizedLDA(np.eye(X.shape[1]) / 2), reference.rlda(X, y, 0.5, 20)),
        (fast.PenalizedLDA(Omega), reference.penalized_lda(X, y, Omega, 20)),
        (fast.PenalizedLDA(0 * Omega), reference.ulda(X, y, 20)),
    ]:
        assert_allclose(model.fit(X, y).scalings_, exact.scalings.astype(float), atol=1e-11)
        assert_allclose(model.eigenvalues_, exact.eigenvalues.astype(float))


@pytest.mark.parametrize("name", ["wide", "tall", "nearly square", "conflicting duplicates"])
def test_rlda_tends_to_ulda_column_by_column(name):
    X, y = arrays(name)
    limit = fast.ULDA().fit(X, y).scalings_

    def distance(mu):
        return np.abs(fast.RLDA(mu).fit(X, y).scalings_ - limit).max()

    assert distance(1e-5) / distance(1e-8) == pytest.approx(1000, rel=0.01)
    # The ridge splits a tie by sines of sqrt(mu), until the eigenvalues tie again at mu = eps. So
    # the basis is good to eps / sqrt(eps) at worst.
    assert max(map(distance, [*10.0 ** -np.arange(11, 35), 1e-300])) < np.finfo(float).eps ** 0.5


def test_the_scores_are_the_references_on_genes():
    X, y = real_set("colon")
    X, y, points = X[::4], y[::4], X[1:4]
    for model, exact in [
        (fast.RDA(0.75, 0.5), reference.rda(X, y, points, 0.75, 0.5, 20)),
        (fast.SCRDA(0.75, 0.25), reference.scrda(X, y, points, 0.75, 0.25, 20)),
    ]:
        expected = (exact.scores[:, 1] - exact.scores[:, 0]).astype(float)
        assert_allclose(model.fit(X, y).decision_function(points), expected, rtol=1e-11)


def test_scrda_ignores_the_features_that_it_shrinks_away():
    X, y = normal(30, 60)
    model = fast.SCRDA(0.5, 2).fit(X, y)
    unused = ~model.shrunken_centroids_.any(axis=0)
    assert 0 < unused.sum() < 60
    assert_array_equal(model.decision_function(X + 99 * unused), model.decision_function(X))


@pytest.mark.parametrize("estimator", CONTRACTS)
def test_wide_data_needs_no_features_by_features_matrix(estimator):
    X, y = normal(20, 4000)
    assert peak_bytes(lambda: estimator().fit(X, y).predict(X))[0] < 10 * X.nbytes


@pytest.mark.parametrize(
    ("estimator", "name", "value", "message"),
    [
        (fast.RLDA, "regularization", 0, "for 0, use ULDA"),
        *(
            (fast.RLDA, "regularization", value, "regularization must be a positive number")
            for value in ([1, -1], np.nan, np.inf, "auto", [], [[1]], [1, [2]], True, 1j)
        ),
        (fast.RLDA, "n_components", 3, "too many components"),
        (fast.RDA, "beta", 1, "beta must be at least 0 and below 1"),
        (fast.RDA, "tau", 1.5, "tau must be from 0 to 1"),
        (fast.SCRDA, "alpha", -0.1, "alpha must be at least 0 and below 1"),
        (fast.SCRDA, "delta", -1, "delta must be at least 0"),
        (fast.PenalizedLDA, "penalty", np.eye(3), "4 x 4 matrix"),
        (fast.PenalizedLDA, "penalty", 0.1, "use RLDA"),
        (fast.PenalizedLDA, "penalty", np.tri(4), "must be symmetric"),
        (fast.PenalizedLDA, "penalty", np.diag([1, 1, 1, -0.5]), "has the eigenvalue -0.5"),
        (fast.PenalizedLDA, "penalty", np.eye(4) * np.nan, "penalty contains NaN"),
        (fast.PenalizedLDA, "penalty", sparse.eye_array(4), "toarray"),
    ],
)
def test_a_bad_parameter_is_named_and_nothing_is_lost(estimator, name, value, message):
    model = estimator().fit(*arrays("tall")).set_params(**{name: value})
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match=message):
        model.fit(*arrays("iris"))
    assert pickle.dumps(model) == before


@pytest.mark.parametrize("estimator", [fast.RLDA, fast.RDA, fast.SCRDA])
@pytest.mark.parametrize(("unit", "advice"), [(1e-200, "Scale X up"), (1e200, "Scale X down")])
def test_units_that_no_default_can_match_are_refused(estimator, unit, advice):
    X, y = arrays("iris")
    with pytest.raises(ValueError, match=advice):
        estimator().fit(X * unit, y)


@pytest.mark.parametrize("model", [fast.RDA(0.5, 0.5), fast.SCRDA(0.5, 0)], ids=str)
def test_scores_that_overflow_are_refused(model):
    with pytest.raises(ValueError, match="overflow"):
        model.fit(*arrays("iris")).predict([[0, 0, 1e308, 1e308]])


@pytest.mark.parametrize("model", [fast.RLDA(), fast.PenalizedLDA(np.eye(1))], ids=str)
@pytest.mark.parametrize("X", [[[1], [-1], [2], [-2]], [[3]] * 4])
def test_equal_means_have_no_directions(model, X):
    with pytest.raises(ValueError, match="no between-class scatter"):
        model.fit(X, [0, 0, 1, 1])


@pytest.mark.parametrize(("estimator", "expected"), [(fast.RDA, "a"), (fast.SCRDA, "b")])
def test_constant_data_leaves_only_the_priors(estimator, expected):
    assert estimator().fit([[3, 1]] * 5, list("aabbb")).predict([[0, 0]]).tolist() == [expected]


def test_the_penalty_is_not_changed():
    Omega = differences(4, 1)
    fast.PenalizedLDA(Omega).fit(*arrays("iris"))
    assert_array_equal(Omega, differences(4, 1))


@pytest.mark.parametrize(
    ("construct", "arguments", "message"),
    [
        (reference.rlda, (0,), "regularization must be a positive number"),
        (reference.rlda, ("1",), "regularization must be a positive number"),
        (reference.penalized_lda, ([[1]],), "2 x 2 matrix"),
        (reference.penalized_lda, ([[1, 2], [2, 1]],), "semidefinite"),
        (reference.rda, ([[0, 0]], 1, 0), "beta must be"),
        (reference.rda, ([[0]], 0, 0), "points has 1"),
        (reference.scrda, ([[0, 0]], 0, np.nan), "delta must be"),
    ],
)
def test_the_reference_names_bad_input(construct, arguments, message):
    with pytest.raises(ValueError, match=message):
        construct([[0, 1], [1, 0]], [0, 1], *arguments)


def test_rda_with_one_covariance_predicts_as_rlda():
    X, y = normal(40, 60)
    points = np.random.default_rng(1).normal(size=(200, 60))
    rules = fast.RDA(beta=0.25, tau=0).fit(X, y), fast.RLDA(3).fit(X, y)
    assert_array_equal(*(rule.predict(points) for rule in rules))
