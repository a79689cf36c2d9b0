"""Fisher's discriminant, and the pseudo-inverse of S_w."""

from properties.harness import property_of
from spec.chapters import fisher as claims

test_by_eigenvectors = property_of(claims.BY_EIGENVECTORS)
test_by_whitening = property_of(claims.BY_WHITENING)
test_total_scatter = property_of(claims.TOTAL_SCATTER)
test_two_classes = property_of(claims.TWO_CLASSES)
test_trace_ratio = property_of(claims.TRACE_RATIO)
test_successive_ulda = property_of(claims.SUCCESSIVE_ULDA)
test_whitened = property_of(claims.WHITENED)
test_reported_ratios = property_of(claims.SHARES)
test_pseudo_inverse = property_of(claims.PSEUDO_INVERSE)
