"""LDA/GSVD, null-space LDA and Foley-Sammon."""

from properties.harness import property_of
from spec.chapters import undersampled as claims

test_gsvd_is_ulda = property_of(claims.GSVD_IS_ULDA)
test_gsvd_criterion = property_of(claims.GSVD_CRITERION)
test_gsvd_pairs = property_of(claims.GSVD_PAIRS)
test_null_space_construction = property_of(claims.NULL_SPACE_CONSTRUCTION)
test_null_space_equals_olda = property_of(claims.NULL_SPACE_EQUALS_OLDA)
test_collapses = property_of(claims.COLLAPSES)
test_null_space_directions = property_of(claims.NULL_SPACE_DIRECTIONS)
test_foley_sammon_routes = property_of(claims.FOLEY_SAMMON_ROUTES)
test_successive_maxima = property_of(claims.FOLEY_SAMMON_MAXIMA)
