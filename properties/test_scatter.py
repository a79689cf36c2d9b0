"""The scatter matrices and their factors."""

from properties.harness import property_of
from spec.chapters import scatter as claims

test_decomposition = property_of(claims.DECOMPOSITION)
test_factors = property_of(claims.FACTORS)
test_projections = property_of(claims.PROJECTIONS)
test_rank_sum = property_of(claims.RANK_SUM)
test_householder = property_of(claims.HOUSEHOLDER)
test_gsvd = property_of(claims.GSVD)
