"""Orthogonal LDA."""

from properties.harness import property_of
from spec.chapters import olda as claims

test_by_ulda = property_of(claims.BY_ULDA)
test_by_triangular_qr = property_of(claims.BY_TRIANGULAR_QR)
test_by_plain_qr = property_of(claims.BY_PLAIN_QR)
test_family = property_of(claims.FAMILY)
test_orthonormal = property_of(claims.ORTHONORMAL)
test_nested = property_of(claims.NESTED)
