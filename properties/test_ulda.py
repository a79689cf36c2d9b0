"""Uncorrelated LDA."""

from properties.harness import property_of
from spec.chapters import ulda as claims

test_by_svd = property_of(claims.BY_SVD)
test_by_qr = property_of(claims.BY_QR)
test_by_gram = property_of(claims.BY_GRAM)
test_ridge_criterion = property_of(claims.RIDGE_CRITERION)
test_classification = property_of(claims.CLASSIFICATION)
test_family = property_of(claims.FAMILY)
test_smallest_family = property_of(claims.SMALLEST_FAMILY)
test_uncorrelated = property_of(claims.UNCORRELATED)
test_unit_variance = property_of(claims.UNIT_VARIANCE)
test_divisor_n = property_of(claims.DIVISOR)
test_fewest_columns = property_of(claims.COLUMNS)
