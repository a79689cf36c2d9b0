"""The simultaneous diagonalization, eigenvalues and leading directions."""

from properties.harness import property_of
from spec.chapters import diagonalization as claims

test_simultaneous = property_of(claims.SIMULTANEOUS)
test_pseudo_inverse = property_of(claims.PSEUDO_INVERSE)
test_eigenvalues = property_of(claims.EIGENVALUES)
test_leading_directions = property_of(claims.LEADING_DIRECTIONS)
test_least_norm = property_of(claims.LEAST_NORM)
test_shortest_first = property_of(claims.SHORTEST_FIRST)
test_signs = property_of(claims.SIGNS)
