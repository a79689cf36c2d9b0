"""The strategies reach every data family, and each family has the property that it advertises."""

import pytest
from hypothesis import Phase, find, given, settings

from properties.strategies import any_family, from_families
from reference.families import FAMILIES


def is_typical_of(name, problem):
    return problem.ranks.between > 0 and FAMILIES[name].holds(problem)


@pytest.mark.parametrize("name", FAMILIES)
def test_family_has_its_property(name):
    search = settings(max_examples=200, phases=[Phase.generate], derandomize=True, database=None)
    problem = find(from_families(name), lambda each: is_typical_of(name, each), settings=search)
    assert FAMILIES[name].holds(problem)


def test_the_strategy_of_the_suites_reaches_every_family():
    missing = set(FAMILIES)

    @settings(max_examples=500, derandomize=True, database=None)
    @given(any_family())
    def visit(problem):
        missing.difference_update([name for name in missing if is_typical_of(name, problem)])

    visit()
    assert missing == set()
