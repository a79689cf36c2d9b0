"""The nonparametric discriminant."""

from properties.harness import property_of
from spec.chapters import nonparametric as claims

test_fisher_limit = property_of(claims.FISHER_LIMIT)
test_directions = property_of(claims.DIRECTIONS)
test_given = property_of(claims.GIVEN)
test_null_first = property_of(claims.NULL_FIRST)
