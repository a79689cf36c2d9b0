"""No theorem is accused on data, or with random parameters, at the edge of what it allows."""

from fractions import Fraction

import numpy as np
import pytest

from reference import Verdict
from tests.checks.planting import studied
from tests.checks.test_theorems import OUT_OF_REACH, THEOREMS
from tests.mutants.small import SMALL

(X, Y), DEPENDENT, WIDE = SMALL.values()
MEANS = np.array([[0, 1, 3], [4, 0, 1], [2, 5, 0]])
TINY, TURN = Fraction(1, 10**40), np.array([[1, 1], [1, -1]])
THREES = np.arange(9) % 3
"""Classes of three samples have nonsingular covariances in a plane."""
EDGES = {
    "tight classes": (MEANS[Y] + X[:, :3].astype(int) * TINY, Y),
    "tight in a plane": (MEANS[THREES, :2] + X[:, 2:].astype(int) * TINY, THREES),
    "one flat class": (
        X[:, 2:].astype(int) * np.where(THREES[:, None], 1, [1, TINY]) @ TURN,
        THREES,
    ),
    "mixed units": (X[:, :3] * [1, 2.0**-70, 2.0**70], Y),
    "huge": (X * 2.0**200, Y),
    "huge and dependent": (DEPENDENT[0] * 2.0**200, Y),
    "four classes": (X, np.arange(9) % 4),
    "two equal classes": (X[:8], np.arange(8) % 2),
    "a class of two": (X[:8, :2], Y[:8]),
    "one feature": (X[:, :1], Y),
    "parallel scatter": (
        np.array([[-2, 1], [-1, -1], [-1, 1], [-2, -1], [2, 1], [1, -1], [1, 1], [2, -1]]),
        np.arange(8) // 4,
    ),
    "two samples": (X[:2], Y[:2]),
    "wide": WIDE,
}
RULES = "gaussian.linear-rule", "quadratic.sphering"
SUCCESSIVE = "fisher.successive-ulda", "foley-sammon.routes"


def assert_passes(claim, data, seed=0):
    found = studied(claim, data, seed)
    assert found.verdict is Verdict.PASS
    assert found.error >= 0


@pytest.mark.parametrize("claim", [c for c in THEOREMS if c not in OUT_OF_REACH["small tall"]])
@pytest.mark.parametrize("edge", ["huge", "one feature"])
def test_in_any_unit_and_in_one_dimension(claim, edge):
    assert_passes(claim, EDGES[edge])


@pytest.mark.parametrize(
    ("claim", "edge"),
    [
        *[(claim, "tight classes") for claim in ("gaussian.reduced-space", *SUCCESSIVE)],
        *[(claim, "mixed units") for claim in SUCCESSIVE],
        *[(claim, "four classes") for claim in SUCCESSIVE],
        ("quadratic.sphering", "one flat class"),
        *[(claim, "tight in a plane") for claim in RULES],
        ("diagonalization.simultaneous", "huge and dependent"),
        ("scatter.gsvd", "huge and dependent"),
        ("fisher.two-classes", "two equal classes"),
        ("incremental.any-stream", "two samples"),
        ("rolda.rules", "parallel scatter"),
    ],
)
def test_on_special_data(claim, edge):
    # This seed leaves the covariances of the Gaussian rules unshrunk.
    assert_passes(claim, EDGES[edge], seed=2)


@pytest.mark.parametrize("edge", ["wide", "a class of two"])
def test_singular_covariances_are_always_shrunk(edge):
    assert_passes("quadratic.sphering", EDGES[edge], seed=2)


def test_a_ridge_far_below_one():
    assert_passes("rda.reduction", (X * 2.0**-200, Y))


@pytest.mark.parametrize("claim", [claim for claim in THEOREMS if claim.startswith("lemmas.")])
def test_the_lemmas_on_many_matrices(claim):
    for seed in range(25):
        assert_passes(claim, EDGES["one feature"], seed)
