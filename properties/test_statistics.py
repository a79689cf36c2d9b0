"""The classical statistics."""

from properties.harness import property_of
from properties.test_gaussian import ALSO_FULL
from spec.chapters import statistics as claims

test_correlations = property_of(claims.CORRELATIONS)
test_wilks = property_of(claims.WILKS, ALSO_FULL)
test_pillai = property_of(claims.PILLAI, ALSO_FULL)
test_box = property_of(claims.BOX, ALSO_FULL)
test_coefficients = property_of(claims.COEFFICIENTS, ALSO_FULL)
test_features = property_of(claims.FEATURES)
test_undefined = property_of(claims.UNDEFINED)
