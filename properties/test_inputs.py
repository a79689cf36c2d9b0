"""The same data gives the same answer in whatever form it comes."""

from properties.harness import property_of
from spec.chapters import inputs as claims

test_labels = property_of(claims.LABELS)
test_integers = property_of(claims.INTEGERS)
test_single = property_of(claims.SINGLE)
test_layout = property_of(claims.LAYOUT)
test_as_given = property_of(claims.AS_GIVEN)
