"""Each bound holds the exact value, and no longer does once one of its terms is dropped."""

import operator

import numpy as np
import pytest
from flint import fmpq
from mpmath import mp
from scipy import sparse
from scipy.linalg import hadamard

from reference.arithmetic import exact, linalg
from reference.arithmetic.enclosed import factors, intervals, least_squares, matrices, span
from reference.arithmetic.enclosed.intervals import Doubt, Interval
from reference.arithmetic.enclosed.matrices import Ball
from tests.enclosures.truth import graded, is_in_ball, is_in_interval, singular_values

R = exact.rational


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def arithmetic():
    a, b = normal(2, 50)
    A, B = exact.entries(R([a, b]))
    operations = operator.add, operator.sub, operator.mul, operator.truediv
    return all(is_in_interval(f(A, B), f(Interval(a), b)) for f in operations)


def functions():
    a = abs(normal(20))
    with mp.workdps(40):
        return all(
            is_in_interval([getattr(mp, name)(x) for x in a], getattr(Interval(a), name)())
            for name in ("sqrt", "exp", "log")
        )


def cancelling_sum():
    a = np.array([1, 2.0**-60, -1])
    return is_in_interval(exact.entries(R([a])).sum(), Interval(a).sum())


def sum_of_matrices():
    A, B = normal(2, 6, 5)
    return is_in_ball(R(A) + R(B), Ball(A) + Ball(B))


def cancelling_factors():
    A = normal(3, 400)
    B = normal(400, 2, seed=1)
    return A, B - np.linalg.pinv(A) @ (A @ B)


def cancelling_product():
    A, B = cancelling_factors()
    return all(is_in_ball(R(A) * R(B), Ball(form(A)) @ Ball(B)) for form in STORAGE)


def rough_product():
    A, B = cancelling_factors()
    return is_in_ball(R(A) * R(B), Ball(A).roughly_times(Ball(B)))


def largest_leading_parts():
    """Sums that climb as high as any can, and then cancel."""
    A, B = 1 - abs(normal(2, 4, 510)) / 64
    B = B.T * np.repeat([1, -1], 255)[:, None]
    return is_in_ball(R(A) * R(B), Ball(A) @ Ball(B))


def underflowing_product():
    A, B = normal(2, 4, 4) * 1e-170
    return is_in_ball(R(A) * R(B), Ball(A) @ Ball(B))


def uncertain_factors():
    """The errors point along the direction that the other factor stretches most."""
    ones = np.ones((9, 9))
    product = Ball(ones, 9 / 1024) @ Ball(ones, 9 / 1024)
    return is_in_ball(R(ones + 2.0**-10) * R(ones + 2.0**-10), product)


def uncertain_scales():
    A = normal(4, 3)
    return is_in_ball(R(A) * 2, Ball(A) * Interval([1, 1, 1], [2, 2, 2]))


def repeated_row():
    return is_in_ball(R(np.ones((16, 1))), Ball(np.zeros((16, 1))) + Ball(np.zeros((1, 1)), 1))


def norms():
    A = graded(12, 9, 1.5)
    found, values = Ball(A).spectral_norm(), singular_values(R(A))
    with mp.workdps(60):
        holds = is_in_interval(linalg.norm(values), Ball(A).norm())
    return holds and is_in_interval(values[0], found) and found.high < 1.001 * found.low


def norm_by_lanczos():
    """Orthogonal rows of whole numbers, whose lengths are the singular values."""
    A = hadamard(128) * (1024.0 + np.arange(128))[:, None]
    found = Ball(A).spectral_norm()
    with mp.workdps(40):
        return is_in_interval(1151 * mp.sqrt(128), found) and found.high < 1.001 * found.low


def gram_schmidt():
    A = graded(12, 5, 1e9)
    found = factors.basis(Ball(A))
    with mp.workdps(60):
        Q, triangle = linalg.qr(linalg.rounded(A))
        signs = np.sign(found.T.mid.diagonal())
        U = linalg.solve_upper(triangle, linalg.eye(5))
        log = 2 * sum(map(mp.log, triangle.diagonal()))
        holds = is_in_ball(Q * signs, found.Q) and is_in_ball(U * signs, found.U)
    return holds and is_in_interval(log, found.log_determinant)


def decomposition():
    A = graded(12, 5, 1e9)
    found = factors.decomposition(Ball(A))
    with mp.workdps(60):
        U, sigma, _ = linalg.svd(linalg.rounded(A))
        modulus = is_in_ball(U * sigma @ U.T, found.modulus_times(matrices.identity(12)))
    return modulus and is_in_interval(singular_values(R(A)), found.values)


def spans():
    for X in (graded(14, 6, 1e4), graded(6, 14, 1e4), graded(14, 6, 1e7), graded(6, 14, 1e7)):
        found = span.Span(X, centred=False)
        H = R(X) / fmpq(2) ** found.exponent
        yield found, H, exact.PseudoInverse(H)


def projections():
    return all(
        is_in_ball(H * inverse.times(R(B)), found.in_columns(Ball(B)))
        and is_in_ball(inverse.times(H * R(C)), found.in_rows(Ball(C)))
        for found, H, inverse in spans()
        for B, C in [(normal(H.nrows(), 2), normal(H.ncols(), 2))]
    )


def extremes():
    return all(
        is_in_interval(values[0], found.largest) and is_in_interval(values[-1], found.smallest)
        for found, H, _ in spans()
        for values in [singular_values(H)]
    )


def solutions():
    def holds(found, H, inverse, weight):
        B = normal(H.nrows(), 2)
        solution = least_squares.solve(found, found.in_columns(Ball(B)), Interval(weight))
        G = inverse.times(R(B))
        if weight:
            ridge = exact.identity(H.ncols()) * exact.number(weight)
            G = (H.transpose() * H + ridge).solve(H.transpose() * R(B))
        return is_in_ball(G, solution.G) and is_in_ball(H * G, solution.fitted)

    return all(holds(*each, weight) for each in spans() for weight in (0, 1e-9, 0.25))


STORAGE = (np.asarray, sparse.csr_array, sparse.csc_array)
BOUNDS = [
    arithmetic,
    functions,
    cancelling_sum,
    sum_of_matrices,
    cancelling_product,
    rough_product,
    largest_leading_parts,
    underflowing_product,
    uncertain_factors,
    uncertain_scales,
    repeated_row,
    norms,
    norm_by_lanczos,
    gram_schmidt,
    decomposition,
    projections,
    extremes,
    solutions,
]
DROPPED = [
    (arithmetic, intervals, "_outward", Interval),
    (functions, intervals, "_outward", Interval),
    (cancelling_sum, intervals, "EPS", 0.0),
    (sum_of_matrices, matrices, "_rounded", Ball),
    (cancelling_product, matrices, "_dot_rounding", lambda terms: 0.0),
    (rough_product, matrices, "_dot_rounding", lambda terms: 0.0),
    (largest_leading_parts, matrices, "_bits", lambda terms: 26),
    (underflowing_product, matrices, "TINY", 0.0),
    (uncertain_factors, Ball, "_inherited", lambda A, B, rounding: A.size * B.radius * 2),
    (gram_schmidt, factors, "_defect", lambda W: 0.0),
    (decomposition, factors.Decomposition, "values", property(lambda d: Interval(d.estimates))),
    (projections, Ball, "widened", lambda A, distance: Ball(A.mid)),
    (solutions, least_squares, "Ball", lambda mid, radius=0: Ball(mid)),
]


@pytest.mark.parametrize("bound", BOUNDS, ids=lambda bound: bound.__name__)
def test_bound_holds(bound):
    assert bound()


@pytest.mark.parametrize(
    ("bound", "owner", "name", "wrong"), DROPPED, ids=[each[0].__name__ for each in DROPPED]
)
def test_dropped_term_is_caught(monkeypatch, bound, owner, name, wrong):
    monkeypatch.setattr(owner, name, wrong)
    assert not bound()


def test_bounds_hold_without_refinement(monkeypatch):
    monkeypatch.setattr(span, "REFINEMENTS", 1)
    monkeypatch.setattr(least_squares, "REFINEMENTS", 1)
    assert projections()
    assert solutions()


def test_a_poor_guess_only_widens_a_norm(monkeypatch):
    monkeypatch.setattr(np.linalg, "eigh", lambda K: (K.diagonal() / 9, np.eye(len(K))))
    A = graded(12, 9, 10)
    assert is_in_interval(singular_values(R(A))[0], Ball(A).spectral_norm())


def test_split_product_is_far_narrower_than_a_rough_one():
    A, B = map(Ball, cancelling_factors())
    assert (A @ B).radius < 1e-5 * A.roughly_times(B).radius


@pytest.mark.parametrize(
    "compute",
    [
        lambda: Ball(np.full((2, 2), 1e200)) @ Ball(np.full((2, 2), 1e200)),
        lambda: Ball(np.full((2, 2), np.nan)).norm(),
        lambda: 1 / Interval(-1, 1),
        lambda: Interval(np.inf) - np.inf,
        lambda: Interval(-1, 1).log(),
        lambda: factors.basis(Ball(np.ones((4, 2)))),
        lambda: factors.basis(Ball(np.eye(2), 1)),
        lambda: factors.basis(Ball(normal(2, 3))),
        lambda: span.Span(np.array([[1e300, 1], [1e-300, 2], [0, 4]]), centred=True),
    ],
)
def test_what_cannot_be_bounded_is_a_doubt(compute):
    with np.errstate(all="ignore"), pytest.raises(Doubt):
        compute()
