"""The oracle's own tools: exact matrices, precision, condition numbers and the tolerance rule."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from mpmath import mp

from reference import Undecided, Verdict
from reference.arithmetic import exact, linalg
from reference.arithmetic.conditioning import Condition, worst
from reference.arithmetic.precision import confirmed, working
from reference.checks.judging.verdicts import weigh
from reference.problems.problem import Problem
from reference.trials.measurement import Measurement
from spec import CLAIMS

SHAPES = array_shapes(min_dims=2, max_dims=2, max_side=4)
SMALL = arrays(np.int64, SHAPES, elements=st.integers(-2, 2))
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=50)


def as_sympy(A):
    return sympy.Matrix(A.nrows(), A.ncols(), [exact.fraction(x) for x in A.entries()])


@seeded
@given(arrays(np.float64, SHAPES, elements=st.floats(allow_nan=False, allow_infinity=False)))
def test_floats_convert_exactly(A):
    assert list(map(exact.fraction, exact.rational(A).entries())) == list(map(Fraction, A.flat))


@seeded
@given(SMALL)
def test_the_pseudo_inverse_is_sympys(entries):
    A = exact.rational(entries) / 3
    inverse, expected = exact.PseudoInverse(A), as_sympy(A).pinv()
    rows, columns = map(exact.identity, entries.shape)
    assert inverse.rank == as_sympy(A).rank()
    assert as_sympy(inverse.times(rows)) == expected
    assert as_sympy(inverse.transposed_times(columns)) == expected.T
    assert as_sympy(inverse.captured(rows)) == as_sympy(A) * expected
    assert as_sympy(inverse.captured_by_rows(columns)) == expected * as_sympy(A)


@seeded
@given(SMALL, st.booleans(), st.booleans())
def test_qr_factorises(entries, full, pivoting):
    with working(40):
        A = linalg.rounded(entries)
        Q, R = linalg.qr(A, full=full, pivoting=pivoting)
        assert linalg.orthogonality_error(Q) + linalg.norm(Q @ R - A) < 1e-40
        if pivoting:
            assert linalg.norm(R[np.linalg.matrix_rank(entries) :]) < 1e-40
        else:
            assert not np.tril(R, -1).any()
            assert (R.diagonal() >= 0).all()


def test_confirmation_raises_the_precision_until_cancellation_is_beaten():
    def lossy():
        return (mp.mpf(10) ** 60 + mp.pi) - mp.mpf(10) ** 60 or mp.mpf(mp.dps)

    assert float(confirmed(lossy, lambda a, b: abs(a - b) < 1e-20, 20)) == math.pi
    assert mp.dps == 15


def test_a_result_that_never_settles_is_undecided():
    with pytest.raises(Undecided):
        confirmed(lambda: mp.dps, lambda a, b: a == b, 20)
    assert mp.dps == 15


@pytest.mark.parametrize("exponent", [0, 20, 60, 300])
def test_the_condition_number_is_right_beyond_float64(exponent):
    small = 2.0**-exponent
    problem = Problem([[1, 0], [-1, 0], [0, small], [0, -small]], [0, 1, 0, 1])
    assert problem.condition.normwise == pytest.approx(1 / small)
    assert problem.condition.equilibrated == pytest.approx(1)


def test_an_offset_counts_towards_the_condition_number():
    assert Problem([[1e8 - 1], [1e8 + 1]], [0, 1]).condition.normwise == pytest.approx(1e8)


def test_eigenvalues_that_differ_in_the_fortieth_digit_are_no_tie():
    def spectrum(stretch):
        X = [[3, 0], [1, 0], [-3, 0], [-1, 0], [0, 3 + stretch], [0, 1], [0, -3], [0, -1]]
        with working(50):
            return Problem(np.array(X, dtype=object), np.arange(8) // 2).pencil.solved()

    assert spectrum(0).blocks == (range(2),)
    assert spectrum(Fraction(1, 10**40)).blocks == (range(1), range(1, 2))


@pytest.mark.parametrize(
    ("error", "condition", "expected"),
    [
        (29e-15, Condition(), Verdict.PASS),
        (31e-15, Condition(), Verdict.FAIL),
        (math.nan, Condition(), Verdict.FAIL),
        (math.inf, Condition(math.inf, math.inf), Verdict.FAIL),
        (0, Condition(1e12, 1e12), Verdict.UNDECIDED),
        (1, Condition(1e12, 1e12), Verdict.FAIL),
        (1e-15, Condition(1e20, 1), Verdict.PASS),
        (1e-5, Condition(1e20, 1), Verdict.UNDECIDED),
    ],
)
def test_the_tolerance_rule(error, condition, expected):
    claim = CLAIMS["optimality.subspace"]
    assert weigh(claim, Measurement(error, condition), 1e-15).verdict is expected


def test_the_worst_error_keeps_nan():
    assert math.isnan(worst(1, math.nan, 2))


@seeded
@given(arrays(np.float64, (4, 2), elements=st.floats(-1e300, 1e300)))
def test_a_problem_in_floats_is_the_same_in_fractions(X):
    quick = Problem(X, [0, 0, 1, 1])
    plain = Problem([[Fraction(entry) for entry in row] for row in X.tolist()], quick.y)
    centred = plain.X - exact.ones(4, 4) * plain.X / 4
    assert quick.X == plain.X
    assert quick.H == plain.H == centred == quick.project(exact.identity(2))
    assert quick.inverse.times(quick.E) == exact.PseudoInverse(centred).times(quick.E)
