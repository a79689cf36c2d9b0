"""Regularised OLDA, and the chain distance <= bound <= epsilon."""

from properties.harness import property_of
from spec.chapters import rolda as claims

test_family = property_of(claims.FAMILY)
test_matching = property_of(claims.MATCHING)
test_general_bound = property_of(claims.GENERAL_BOUND)
test_smallest_bound = property_of(claims.SMALLEST_BOUND)
test_rules = property_of(claims.RULES)
test_by_gram = property_of(claims.BY_GRAM)
test_solves = property_of(claims.SOLVES)
test_lambda = property_of(claims.LAMBDA)
test_bound = property_of(claims.BOUND)
test_distance = property_of(claims.DISTANCE)
test_given_lambda = property_of(claims.GIVEN_LAMBDA)
test_limit = property_of(claims.LIMIT)
