"""The nonparametric discriminant and pair costs: their limits, their input, and fair checks."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import subspace_angles
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

import fast
import reference
from fast.classical import neighbours
from reference.checks import nonparametric
from tests.datasets import arrays, normal
from tests.mutants import wrong_variants as textbook

COSTS = np.array([[0, 1, 7], [1, 0, 30], [7, 30, 0]])
NAMES = np.array(["pear", "apple", "fig"])
"""They do not appear in their sorted order."""


def grid():
    """Return small integers with copies and ties, in classes of 25, 12, 2 and 1."""
    y = np.repeat([0, 1, 2, 3], [25, 12, 2, 1])
    return np.random.default_rng(0).integers(-2, 3, (40, 2)) + np.eye(4, 2)[y], y


def audited(make, contract, claims, data):
    report = reference.audit(make, contract, data={"data": data})
    assert not report.failures
    return {str(report.finding(claim, "data").verdict) for claim in claims}


@pytest.mark.parametrize("name", ["unbalanced", "wide", "dependent columns"])
def test_costs_give_the_references_directions_and_equal_ones_uldas(name):
    X, y = arrays(name)
    k = len(set(y))
    costs = np.arange(k * k).reshape(k, k) ** 3
    expected = reference.pair_cost_lda(X, y, 20, costs=costs).scalings.astype(float)
    assert_allclose(fast.PairCostLDA(costs=costs).fit(X, y).scalings_, expected, atol=1e-11)
    equal, ulda = fast.PairCostLDA(costs=np.full((k, k), 3)).fit(X, y), fast.ULDA().fit(X, y)
    assert_allclose(equal.scalings_, ulda.scalings_, atol=1e-11)
    assert_allclose(equal.eigenvalues_, 3 * ulda.eigenvalues_)


@pytest.mark.parametrize(
    "costs",
    [
        COSTS,
        2 * np.triu(COSTS) + 5 * np.eye(3),
        {("pear", "apple"): 7, ("fig", "pear"): 30},
        {("pear", "apple"): 7, ("fig", "pear"): 20, ("pear", "fig"): 40},
        pd.DataFrame(COSTS, *[sorted(NAMES)] * 2).reindex([*NAMES, "plum"])[NAMES[::-1]],
    ],
    ids=["matrix", "one-sided", "dict", "dict of both ways", "frame"],
)
def test_every_form_of_costs_reaches_the_right_classes(costs):
    X, y = arrays("wine")
    model = fast.PairCostLDA(1, costs=costs).fit(X, NAMES[y])
    assert_array_equal(model.costs_, COSTS)
    assert reference.verify(model, X, NAMES[y], "pair-costs").passed


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        (np.ones((2, 2)), r"shape \(2, 2\), and y has 3 classes"),
        ("high", "shape"),
        ([[0, 1], [1]], "unequal length"),
        (-COSTS, "that of 'apple' and 'fig' is -1"),
        (COSTS * np.nan, "finite"),
        (COSTS.astype(str), "numbers"),
        ({("fig", "pear"): np.inf}, "that of 'fig' and 'pear' is inf"),
        (np.eye(3), "zero for every pair"),
        ({("fig", "plum"): 2}, r"key \('fig', 'plum'\)"),
        ({"fig": 2}, "no pair"),
        (pd.DataFrame(COSTS), "'apple' is missing"),
    ],
)
def test_bad_costs_are_named(costs, cause):
    X, y = arrays("iris")
    with pytest.raises(ValueError, match=cause):
        fast.PairCostLDA(costs=costs).fit(X, NAMES[y])


@pytest.mark.parametrize("high", [1e-300, 1e300])
def test_a_single_pair_gets_all_of_its_distance_in_the_first_direction(high):
    X, y = normal(30, 8, classes=5)
    costs = np.zeros((5, 5))
    costs[1, 3] = high
    model = fast.PairCostLDA(costs=costs).fit(X, y)
    gap = np.subtract(*model.transform(model.means_[[1, 3]]))
    assert_allclose(abs(gap), [np.linalg.norm(gap), 0, 0, 0], atol=1e-12)
    assert_array_equal(model.predict(X), fast.ULDA().fit(X, y).predict(X))


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (textbook.TextbookCosts, "unbalanced"),
        (textbook.TextbookCosts, "wide"),
        (textbook.CostsOverWithin, "unbalanced"),
        (textbook.RefusesZeroCosts, "iris"),
    ],
)
def test_costs_written_otherwise_pass(make, name):
    assert audited(make, "pair-costs", ["costs.directions", "costs.given"], arrays(name)) == {
        "pass"
    }


@pytest.mark.parametrize("options", [{}, {"n_neighbors": 1, "alpha": 0.5}, {"n_neighbors": 99}])
@pytest.mark.parametrize("data", [grid(), arrays("tall"), arrays("wide")], ids=["grid", "t", "w"])
def test_neighbours_give_the_references_directions_in_any_order(data, options, monkeypatch):
    monkeypatch.setattr(neighbours, "BLOCK", 7)
    (X, y), expected = data, reference.nonparametric_lda(*data, 20, **options)
    model = fast.NonparametricLDA(expected.scalings.shape[1], **options).fit(X[::-1], y[::-1])
    assert_allclose(model.scalings_, expected.scalings.astype(float), atol=1e-9)
    assert_allclose(model.eigenvalues_, 1 - expected.within.astype(float))


def test_whole_classes_without_weights_give_fishers_directions():
    limit = fast.NonparametricLDA(n_neighbors=999, alpha=0)
    for data, columns in (arrays("iris"), [0]), (arrays("wine"), [0, 1]):
        G, fisher = limit.fit(*data).scalings_, fast.FisherLDA().fit(*data).scalings_
        assert subspace_angles(G[:, columns], fisher[:, columns]).max() < 1e-10


def test_it_finds_a_class_on_both_sides_of_another_in_any_units():
    random, y = np.random.default_rng(0), np.arange(400) % 2
    X = random.normal(size=(400, 8))
    X[:, 0] += y * random.choice([-4, 4], 400)
    X = X @ random.normal(size=(8, 8)) * np.logspace(-4, 4, 8)
    local, fisher = (
        make_pipeline(each, KNeighborsClassifier()).fit(X[:200], y[:200]).score(X[200:], y[200:])
        for each in (fast.NonparametricLDA(), fast.ULDA())
    )
    assert fisher < 0.7 < 0.9 < local


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"n_neighbors": 0}, "n_neighbors must be a positive integer"),
        ({"alpha": -1}, "alpha must be a finite non-negative"),
        ({"n_components": 1.5}, "n_components must be a positive integer"),
        ({"n_components": 5}, r"the rank of S_w \+ S_n is 4"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        fast.NonparametricLDA(**options).fit(*arrays("iris"))


@pytest.mark.filterwarnings("error::fast.PoorFitWarning")
@pytest.mark.parametrize("single", [0, 2])
def test_copies_without_weight_are_named_and_alpha_mends_it(single):
    X, y = normal(12, 3)
    rows = np.repeat(np.arange(12), [1] * single + [6] * (12 - single))
    warned = pytest.warns(fast.PoorFitWarning, match="60 of the 62.*alpha=0")
    with warned if single else pytest.raises(ValueError, match="alpha=0") as caught:
        fast.NonparametricLDA().fit(X[rows], y[rows])
    assert not single or caught[0].filename == __file__
    assert fast.NonparametricLDA(alpha=0).fit(X[rows], y[rows]).n_components_ == 2


def test_a_refusal_is_excused_by_copies_alone():
    class Refuses(fast.NonparametricLDA):
        def fit(self, X, y):
            raise ValueError("no")

    X, y = normal(12, 3)
    data = {"copies": (X.repeat(6, axis=0), y.repeat(6)), "distinct": (X, y)}
    assert [
        each.case for each in reference.audit(Refuses, "nonparametric", data=data).failures
    ] == ["distinct"]


@pytest.mark.parametrize(
    ("make", "data", "verdict"),
    [
        (textbook.TextbookNonparametric, normal(30, 4), "pass"),
        (textbook.TextbookNonparametric, arrays("wide"), "pass"),
        (textbook.WhitensFirst, normal(30, 4), "pass"),
        (textbook.TextbookNonparametric, grid(), "undecided"),
        (textbook.LastOfTheTied, grid(), "undecided"),
    ],
)
def test_other_metrics_pass_and_other_choices_in_a_tie_are_not_accused(make, data, verdict):
    assert audited(make, "nonparametric", ["nonparametric.directions"], data) == {verdict}


@pytest.mark.parametrize(
    ("make", "data", "verdict"),
    [
        (fast.NonparametricLDA, grid(), "pass"),
        (fast.NonparametricLDA, arrays("wide"), "pass"),
        (fast.NonparametricLDA, arrays("dependent columns"), "pass"),
        (fast.NonparametricLDA, arrays("conflicting duplicates"), "pass"),
        (textbook.TextbookNonparametric, normal(30, 4), "pass"),
        (textbook.WhitensFirst, normal(30, 4), "pass"),
        (textbook.LastOfTheTied, grid(), "undecided"),
        (textbook.NearlyNonparametric, normal(30, 4), "fail"),
    ],
)
def test_the_solution_in_float64_gives_the_exact_verdict(make, data, verdict, monkeypatch):
    for most in nonparametric.MOST_SAMPLES, 0:
        monkeypatch.setattr(nonparametric, "MOST_SAMPLES", most)
        report = reference.audit(make, "nonparametric", data={"X": data}, claims=["*.directions"])
        assert str(report.finding("nonparametric.directions", "X").verdict) == verdict


@pytest.mark.filterwarnings("error::fast.PoorFitWarning")
@pytest.mark.parametrize(
    "model", [fast.KernelLDA("linear"), fast.NonparametricLDA(), fast.PairCostLDA()], ids=str
)
def test_predict_warns_where_the_nearest_mean_is_poor_and_the_mend_is_silent(model):
    X, y = arrays("iris")
    stored = pickle.dumps(model.fit(X, y))
    with pytest.warns(fast.PoorFitWarning, match="nearest class mean.*KNeighbors") as caught:
        assert np.mean(pickle.loads(stored).predict(X) == y) < 0.9
    assert caught[0].filename == __file__
    assert make_pipeline(model, KNeighborsClassifier()).fit(X, y).score(X, y) > 0.95
    for X, y in arrays("wine"), normal(300, 4), (normal(300, 4)[0], np.arange(300) < 30):
        model.fit(X, y).predict(X)
