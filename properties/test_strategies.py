"""The strategies reach every data family, and each family has the property that it advertises."""

import pytest
from hypothesis import Phase, find, settings

from properties.strategies import any_family, from_families
from reference.families import FAMILIES

SEARCH = settings(max_examples=2000, phases=[Phase.generate], derandomize=True, database=None)


def is_typical_of(name, problem):
    return problem.ranks.between > 0 and FAMILIES[name].holds(problem)


@pytest.mark.parametrize("name", FAMILIES)
def test_family_has_its_property(name):
    problem = find(from_families(name), lambda each: is_typical_of(name, each), settings=SEARCH)
    assert FAMILIES[name].holds(problem)


def test_the_strategy_of_the_suites_reaches_every_family():
    missing = set(FAMILIES)

    def is_last(problem):
        missing.difference_update([name for name in missing if is_typical_of(name, problem)])
        return not missing

    find(any_family(), is_last, settings=SEARCH)
    assert missing == set()
