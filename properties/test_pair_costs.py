"""Costs for pairs of classes."""

from properties.harness import property_of
from spec.chapters import pair_costs as claims

test_fisher_limit = property_of(claims.EQUAL_COSTS)
test_further_apart = property_of(claims.FURTHER_APART)
test_directions = property_of(claims.DIRECTIONS)
test_given = property_of(claims.GIVEN)
