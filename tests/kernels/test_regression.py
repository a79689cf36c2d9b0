"""Each route by itself gives ``H^+ C``. In a fit the QR route hides a Gram route that declines."""

import numpy as np
import pytest
from numpy.linalg import norm

import fast
from fast.samples.centred import centre
from fast.samples.in_place import InPlace
from fast.solving import gram, qr, ridge_rule
from reference.arithmetic import exact, linalg
from reference.arithmetic.precision import working
from reference.problems.problem import Problem
from tests.checks.plain import Plain, axes, span, without
from tests.kernels.matrices import assert_near, gaussian

EPS = np.finfo(float).eps
UNITS = [2.0**-100, 1, 2.0**100]


def integers(n, m):
    return np.round(8 * gaussian(n, m))


def example(kind, exponent=0):
    """Return exact data, in which a sample or a feature is within 2^-exponent of another."""
    X = integers(*((8, 20) if "wide" in kind else (20, 4)))
    short = X if "wide" in kind else X.T
    short[1] = short[0] + short[1] / 2**exponent
    if "repeated" in kind:
        X = np.vstack([X, X[2:4]]) if "wide" in kind else np.hstack([X, X[:, 2:3]])
    return np.insert(X, 1, 3, axis=1), np.arange(len(X)) % 3


def exact_regression(X, y, C, root):
    problem = Problem(X, y)
    H, C = problem.H, exact.rational(C)
    if root:
        ridge = exact.identity(problem.n) * exact.number(root) ** 2
        W = H.transpose() * (H * H.transpose() + ridge).solve(C)
    else:
        W = problem.inverse.times(C)
    with working(20):
        return (linalg.rounded(A).astype(float) for A in (W, H * W, H))


def assert_solves(regression, X, y, C, root=0):
    """The error in the scores is linear in the condition number."""
    W, fitted, H = exact_regression(X, y, C, root)
    s = axes(H)[0]
    allowed = 20 * EPS * np.hypot(s[0], root) / np.hypot(s[-1], root)
    error = regression.W - W
    assert np.hypot(norm(H @ error), root * norm(error)) < allowed * norm(C.T @ fitted) ** 0.5
    assert_near(regression.W, W, 1e-3)
    assert_near(regression.fitted.T @ regression.fitted, C.T @ fitted, allowed)
    assert not regression.is_perfect or norm(fitted - C) < 1e-14
    # They are what the ties are judged by.
    scales = np.delete(regression.error_scales, 1) / np.delete(norm(H, axis=0), 1)
    assert 0.4 < scales.min() <= scales.max() < 50


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("exponent", [0, 8, 16])
@pytest.mark.parametrize("kind", ["tall", "wide", "wide, repeated"])
@pytest.mark.parametrize("form", [centre, InPlace])
def test_the_gram_route(form, kind, exponent, unit):
    X, y = example(kind, exponent)
    # Within a class, so that no direction is far longer than another.
    y[1] = y[0]
    data = form(X * unit, y)
    assert_solves(gram.regress(data), X * unit, y, data.C)


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("kind", ["tall", "wide", "wide, repeated"])
def test_the_gram_route_declines_what_it_cannot_refine(kind, unit):
    X, y = example(kind, 22)
    y[1] = y[0]
    assert gram.regress(centre(X * unit, y)) is None


@pytest.mark.parametrize("unit", [2.0**-600, 1])
@pytest.mark.parametrize("exponent", [0, 30])
@pytest.mark.parametrize("kind", ["tall", "tall, repeated", "wide", "wide, repeated"])
def test_the_qr_route(kind, exponent, unit):
    X, y = example(kind, exponent * ("tall, r" not in kind))
    data = centre(X * unit, y)
    found = qr.regress(data)
    assert_solves(
        type(found)(found.W * unit, found.fitted, found.error_scales / unit), X, y, data.C
    )


@pytest.mark.parametrize("unit", [2.0**-100, 2.0**100])
@pytest.mark.parametrize("root", [2.0**-12, 8, 2.0**20])
@pytest.mark.parametrize("kind", ["tall", "wide", "wide, repeated"])
@pytest.mark.parametrize("route", ["_GramRoute", "_QRRoute"])
def test_a_ridge(route, kind, root, unit):
    X, y = example(kind, 14)
    y[1] = y[0]
    data = centre(X * unit, y)
    found = getattr(ridge_rule, route)(data).regression(root * unit)
    assert_solves(found, X * unit, y, data.C, root * unit)


@pytest.mark.parametrize("largest_dense", [100, 2])
@pytest.mark.parametrize("unit", [2.0**-100, 2.0**100])
@pytest.mark.parametrize("directions", [0, 2])
@pytest.mark.parametrize("kind", ["tall", "wide", "wide, repeated"])
@pytest.mark.parametrize("route", ["_GramRoute", "_QRRoute"])
def test_the_gain(route, kind, directions, unit, largest_dense, monkeypatch):
    monkeypatch.setattr(ridge_rule, "LARGEST_DENSE_EIGENPROBLEM", largest_dense)
    X, y = example(kind)
    p = Plain(Problem(X, y))
    G, Y, means = (A[:, :directions] for A in (p.total.G, p.total.Y, span(p.B.T)))
    found = getattr(ridge_rule, route)(centre(X * unit, y)).gain(G / unit, Y, means)
    expected = norm(np.linalg.pinv(p.H, 1e-12) @ without(Y, np.eye(p.n)), 2)
    assert found * unit == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("unit", [2.0**-400, 1, 2.0**400])
@pytest.mark.parametrize("kind", ["tall", "tall, repeated", "wide"])
def test_the_bound_at_the_rules_lambda_is_epsilon(kind, unit):
    X, y = example(kind)
    ridge = fast.ROLDA(epsilon=0.5).fit(X, y).regularization_
    model = fast.ROLDA(regularization=ridge * unit**2).fit(X * unit, y)
    assert model.distance_bound_ == pytest.approx(0.5, rel=1e-11)
