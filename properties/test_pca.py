"""Principal components, alone and as the first of two stages."""

from properties.harness import property_of
from spec.chapters import pca as claims

test_variance = property_of(claims.VARIANCE)
test_reconstruction = property_of(claims.RECONSTRUCTION)
test_two_stages = property_of(claims.TWO_STAGES)
test_discriminants = property_of(claims.DIRECTIONS)
