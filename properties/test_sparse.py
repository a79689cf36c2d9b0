"""Sparse ULDA."""

from properties.harness import property_of
from spec.chapters import sparse as claims

test_constraint = property_of(claims.CONSTRAINT)
test_certificate = property_of(claims.CERTIFICATE)
test_orthogonality_bound = property_of(claims.ORTHOGONALITY_BOUND)
test_convergence = property_of(claims.CONVERGENCE)
test_exact_penalty = property_of(claims.EXACT_PENALTY)
test_least_l1 = property_of(claims.LEAST_L1)
test_exact_zeros = property_of(claims.EXACT_ZEROS)
test_support = property_of(claims.SUPPORT)
test_collapse = property_of(claims.COLLAPSE)
test_any_rotation = property_of(claims.ANY_ROTATION)
test_no_larger = property_of(claims.NO_LARGER)
