"""What any implementation owes its caller."""

from properties.harness import property_of
from spec.chapters import estimator as claims

test_answers = property_of(claims.ANSWERS)
test_accepts = property_of(claims.ACCEPTS)
test_everyday = property_of(claims.EVERYDAY)
test_keeps_input = property_of(claims.KEEPS_INPUT)
test_projects = property_of(claims.PROJECTS)
test_nearest_mean = property_of(claims.NEAREST_MEAN)
