"""The facts of linear algebra on which the papers' proofs rest."""

from properties.harness import property_of
from properties.strategies import from_families
from spec.chapters import lemmas as claims

# These draw their own matrices, so the simplest data will do.
simple = from_families("few features")

test_gram_inverse = property_of(claims.GRAM_INVERSE)
test_trace_maximum = property_of(claims.TRACE_MAXIMUM)
test_added_scatter = property_of(claims.ADDED_SCATTER, simple)
test_compression = property_of(claims.COMPRESSION, simple)
test_stacked_rank = property_of(claims.STACKED_RANK, simple)
test_block_triangle = property_of(claims.BLOCK_TRIANGLE, simple)
test_opposite_blocks = property_of(claims.OPPOSITE_BLOCKS, simple)
test_qr_perturbation = property_of(claims.QR_PERTURBATION, simple)
