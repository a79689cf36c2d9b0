"""An option that an estimator offers does what it says."""

from properties.harness import property_of
from spec.chapters import options as claims

test_components = property_of(claims.COMPONENTS)
test_weights = property_of(claims.WEIGHTS)
test_priors = property_of(claims.PRIORS)
test_epsilon = property_of(claims.EPSILON)
test_shrinkage = property_of(claims.SHRINKAGE)
test_parameters = property_of(claims.PARAMETERS)
