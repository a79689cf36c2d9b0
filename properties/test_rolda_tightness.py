"""How near the true distance comes to Wang's bound.

``--hypothesis-show-statistics`` prints the largest share of the bound that was found.
"""

from flint import fmpq
from hypothesis import example, given, target
from hypothesis import strategies as st
from mpmath import mp

from properties.strategies import any_family
from reference.constructions import rolda
from reference.problems.problem import Problem

LIMIT = 1 / (1 + mp.sqrt(2))

# The within-class scatter is all but orthogonal to the difference of the means.
NEARLY_TIGHT = Problem([[-1001, -1000], [-999, 1000], [999, -1000], [1001, 1000]], [0, 0, 1, 1])


def share_of_bound(problem, epsilon):
    if not problem.ranks.between:
        return 0
    result = rolda.by_gram(problem, 20, epsilon)
    return result.distance_bound and result.distance / result.distance_bound


@given(any_family(), st.integers(-30, 0))
@example(NEARLY_TIGHT, -30)
def test_the_distance_stays_below_the_bound_without_its_constant(problem, exponent):
    """The spans are those of [I; -B] and [I; -B'], and no farther apart than ||B - B'||_F.

    That is at most lambda rho^2 eta_2, so the bound's factor 1 + sqrt(2) is never needed.
    """
    share = share_of_bound(problem, fmpq(2) ** exponent)
    target(float(share), label="distance / bound")
    assert share <= LIMIT


def test_that_limit_is_approached():
    assert share_of_bound(NEARLY_TIGHT, fmpq(2) ** -30) > 0.99999 * LIMIT
