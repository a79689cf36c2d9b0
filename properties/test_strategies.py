"""The shared examples stand for every data family, and the strategies can draw each of them."""

from statistics import median

import pytest
from hypothesis import Phase, find, settings

from properties import examples
from properties.harness import OURS
from properties.strategies import NAMES, any_family, from_families
from reference.auditing.cases import TypicalChoices
from reference.problems.families import FAMILIES
from spec import CONTRACTS

SEARCH = settings(max_examples=2000, phases=[Phase.generate], derandomize=True, database=None)


@pytest.mark.parametrize("name", FAMILIES)
def test_hypothesis_finds_the_property_of_a_family(name):
    found = find(from_families(name), lambda each: examples.is_typical(name, each), settings=SEARCH)
    assert found.ranks.between > 0


def test_the_strategy_of_the_suites_draws_from_every_family():
    assert NAMES[any_family()] == tuple(FAMILIES)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_examples_have_the_property_and_the_shapes_of_their_family(name):
    problems = [example.problem for example in examples.of_family(name)]
    assert problems
    assert all(examples.is_typical(name, problem) for problem in problems)
    tall, wide = (FAMILIES[name].build(TypicalChoices(name, each))[0] for each in (False, True))
    if tall.shape != wide.shape:
        assert {problem.m > problem.n for problem in problems} == {False, True}


def test_the_examples_are_not_tiny():
    problems = [example.problem for example in examples.of_all_families()]
    assert median(problem.n for problem in problems) >= 8
    assert median(problem.k for problem in problems) >= 3
    assert max(problem.m for problem in problems) >= 12


def test_every_contract_has_an_estimator_of_ours():
    assert {contract for _, contract in OURS} == set(CONTRACTS)
