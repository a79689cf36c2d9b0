"""The public constructions. Their theorems are in properties/; these are the edges around them."""

import dataclasses
import pickle
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose

import fast
import reference
from reference.arithmetic import linalg
from reference.auditing import cases
from reference.problems.families import FAMILIES
from tests.datasets import arrays, real_set

X4, Y4 = [[0, 1], [1, 0], [2, 2], [4, 1]], [0, 0, 1, 1]
ROUTES = [(reference.ulda, route) for route in ("gram", "svd", "qr")] + [
    (reference.olda, route) for route in ("gram", "svd", "triangular-qr", "qr")
]
FAMILY_OF = {
    "ye": (reference.maximisers, fast.ULDA),
    "zhang-chu": (reference.ulda_solutions, fast.ULDA),
    "wang": (reference.olda_solutions, fast.OLDA),
}


def test_iris_has_fishers_eigenvalues():
    values = reference.ulda(*arrays("iris")).eigenvalues.astype(float)
    assert_allclose(values / (1 - values), [32.1919, 0.2854], atol=5e-5)


@pytest.mark.parametrize("digits", [5, 50, 400])
def test_any_precision(digits):
    G = reference.ulda(X4, Y4, digits).scalings
    assert mp.dps == 15
    with mp.workdps(digits + 10):
        # S_t^-1 times the difference of the means is (16, 25), which has variance 2145 / 2.
        assert abs(G[0, 0] - 16 / mp.sqrt(mp.mpf(2145) / 2)) < mp.mpf(10) ** -digits


@pytest.mark.parametrize(("method", "route"), ROUTES)
@pytest.mark.parametrize("name", ["dependent columns", "square", "condition 1e14 (tall)"])
def test_every_route_spans_what_the_gram_route_spans(method, route, name):
    X, y = arrays(name)
    G, expected = method(X, y, 30, route=route).scalings, method(X, y, 30).scalings
    with mp.workdps(80):
        assert linalg.distance(G @ G.T, expected @ expected.T) < 1e-30


def test_results_are_frozen_and_pickle():
    result = reference.olda(X4, ["a", "a", "b", "b"])
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.scalings = None
    with pytest.raises(ValueError, match="read-only"):
        result.scalings[0, 0] = 0
    stored = pickle.loads(pickle.dumps(result))
    assert (stored.scalings == result.scalings).all()
    assert stored.classes == ("a", "b")


def test_fractions_large_integers_and_mpmath_matrices_are_taken_exactly():
    expected = Fraction(65, 66)
    assert reference.optimum([[Fraction(x, 3) for x in row] for row in X4], Y4) == expected
    assert reference.optimum(np.array(X4) + 2**60, Y4) == expected
    assert reference.criterion(mp.matrix(X4), Y4, mp.matrix([16, 25])) == expected


def test_scatter_matrices_are_numpys():
    X, y = arrays("unbalanced")
    S, H = reference.scatter_matrices(X, y), reference.scatter_factors(X, y)
    within = sum(np.cov(X[y == i].T, bias=True) * np.mean(y == i) for i in set(y))
    assert_allclose(S.total.astype(float), np.cov(X.T, bias=True))
    assert_allclose(S.within.astype(float), within)
    assert_allclose((H.between.T @ H.between).astype(float), np.cov(X.T, bias=True) - within)
    assert_allclose(reference.householder_basis(X, y).mean.astype(float)[0], X.mean(axis=0))


def test_data_without_separation_has_ranks_but_no_directions():
    X = [[0, 1], [2, 3], [2, 1], [0, 3]]
    assert dataclasses.astuple(reference.ranks(X, Y4)) == (2, 0, 2)
    assert reference.diagonalize(X, Y4).Phi_q.shape == (2, 0)
    with pytest.raises(ValueError, match="no between-class scatter"):
        reference.ulda(X, Y4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: reference.ulda([[np.nan], [1]], [0, 1]), "NaN"),
        (lambda: reference.ulda([["a"], ["b"]], [0, 1]), "real numbers"),
        (lambda: reference.ulda([[1j], [1]], [0, 1]), "real numbers"),
        (lambda: reference.ulda([0, 1], [0, 1]), "two dimensions"),
        (lambda: reference.ulda(X4, [0, 1]), "4 samples"),
        (lambda: reference.ulda(X4, [1, 1, 1, 1]), "one class"),
        (lambda: reference.ulda(X4, [0, 0, 1, np.nan]), "missing label"),
        (lambda: reference.ulda(X4, Y4, digits=0), "digits"),
        (lambda: reference.olda(X4, Y4, route="lu"), "route"),
        (lambda: reference.criterion(X4, Y4, [[1, 2]]), "G has 1 rows"),
        (lambda: reference.gsvd([[1, 2]], [[1]]), "columns"),
        (lambda: reference.maximisers(X4, Y4).member([[0]]), "independent"),
        (lambda: reference.ulda_solutions(X4, Y4).member(Z=[[2]]), "Z must be orthogonal"),
        (lambda: reference.ulda_solutions(X4, Y4).member(M_2=[[1], [0]]), "null space"),
        (lambda: reference.ulda_solutions(X4, Y4).member(M_1=[[1]]), "shape"),
        (lambda: reference.olda_solutions(X4, Y4).member(W_11=[[2]]), "W_11 must be orthonormal"),
    ],
)
def test_bad_input_names_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
    assert mp.dps == 15


@pytest.mark.parametrize(("solutions", "estimator"), FAMILY_OF.values(), ids=FAMILY_OF)
@pytest.mark.parametrize("name", ["square", "dependent columns"])
def test_membership_of_float64_results(solutions, estimator, name):
    X, y = arrays(name)
    family, G = solutions(X, y, digits=15), estimator().fit(X, y).scalings_
    assert family.parameters(G) is not None
    assert family.parameters(G[:, 1:]) is None
    assert family.parameters(G + 1e-8 * np.sin(np.arange(G.size)).reshape(G.shape)) is None


def test_membership_is_undecided_where_the_digits_cannot_tell():
    X, y = arrays("condition 1e14 (tall)")
    with pytest.raises(reference.Undecided):
        reference.ulda_solutions(X, y, digits=15).parameters(fast.ULDA().fit(X, y).scalings_)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_audit_has_a_case_with_each_familys_property(name):
    prefix = "condition 1e" if name == "graded condition" else name
    named = [case.problem for case in cases.built_in() if case.name.startswith(prefix)]
    assert any(map(FAMILIES[name].holds, named))


@pytest.mark.parametrize(("name", "rank"), [("prostate", 101), ("yale64", 162), ("tr12", 310)])
def test_exact_ranks_of_real_data(name, rank):
    assert reference.ranks(*real_set(name)).total == rank
