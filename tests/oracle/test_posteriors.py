"""The reference posteriors, against closed forms and against each other's routes."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx
from mpmath import mp
from numpy.testing import assert_allclose
from scipy.special import softmax
from scipy.stats import multivariate_normal
from sklearn.covariance import ledoit_wolf

import reference
from reference.arithmetic import balls
from tests.datasets import arrays


def test_two_classes_on_a_line_give_the_logistic_function_to_all_digits():
    X, y = [[-2], [0], [0], [2]], list("aabb")
    result = reference.lda_posterior(X, y, [[Fraction(1, 3)]], priors=[1, 3], digits=80)
    assert result.classes == ("a", "b")
    with mp.workdps(100):
        assert abs(result.probabilities[0, 1] - 1 / (1 + mp.exp(-mp.mpf(2) / 3) / 3)) < 1e-80


def test_a_distant_point_keeps_all_digits():
    X, y = [[-2, 1], [0, 1], [-2, -1], [0, -1]] * 2, [0] * 4 + [1] * 4
    X[4:] = [[a + 2, b] for a, b in X[4:]]
    p = reference.lda_posterior(X, y, [[1, 1e60]], digits=30).probabilities
    with mp.workdps(50):
        assert abs(p[0, 1] - 1 / (1 + mp.exp(-2))) < 1e-30


@pytest.mark.parametrize("name", ["unbalanced", "wide"])
def test_estimated_shrinkage_matches_dense_densities(name):
    X, y = arrays(name)
    points, scores = (X[:5] + X[-5:]) / 2, []
    for label in np.unique(y):
        own = X[y == label]
        spreads = own.std(axis=0)
        spreads[spreads == 0] = 1
        covariance = ledoit_wolf(own / spreads)[0] * np.outer(spreads, spreads)
        density = multivariate_normal(own.mean(axis=0), covariance)
        scores.append(density.logpdf(points) + np.log(len(own)))
    found = reference.qda_posterior(X, y, points, shrinkage="auto").probabilities
    assert_allclose(found.astype(float), softmax(np.column_stack(scores), axis=1), atol=1e-10)


@pytest.mark.parametrize("posterior", [reference.lda_posterior, reference.qda_posterior])
def test_a_feature_that_adds_nothing_changes_nothing(posterior):
    X, y = arrays("unbalanced")
    more = np.column_stack([X, X[:, 0] - 2 * X[:, 1], np.full(len(X), 0.1)])
    first, second = (posterior(A, y, A[:4]).probabilities for A in (X, more))
    assert abs(first - second).max() < 1e-50


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("label as a feature", {}, "singular"),
        ("tall", {"shrinkage": 2}, "shrinkage"),
        ("tall", {"shrinkage": "oas"}, "shrinkage"),
        ("tall", {"priors": [0.5, 0.5]}, "priors"),
        ("tall", {"points": [[1.0]]}, "columns"),
    ],
)
def test_bad_input_names_its_cause(name, options, message):
    X, y = arrays(name)
    with pytest.raises(ValueError, match=message):
        reference.lda_posterior(X, y, **{"points": X[:1], **options})


def test_a_ball_that_never_narrows_is_undecided_and_the_precision_is_put_back():
    before = ctx.prec
    with pytest.raises(reference.Undecided):
        balls.certified(lambda: [np.array([arb(1, 0.5)])])
    assert ctx.prec == before
