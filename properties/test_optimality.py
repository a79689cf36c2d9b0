"""The criterion and its maximisers."""

from properties.harness import property_of
from spec.chapters import optimality as claims

test_maximum = property_of(claims.MAXIMUM)
test_regularized_maximum = property_of(claims.REGULARIZED_MAXIMUM)
test_independent_samples = property_of(claims.INDEPENDENT_SAMPLES)
test_basis_free = property_of(claims.BASIS_FREE)
test_family = property_of(claims.FAMILY)
test_criterion = property_of(claims.CRITERION)
test_subspace = property_of(claims.SUBSPACE)
