"""The methods that learn from a stream."""

from properties.harness import property_of
from properties.strategies import from_families
from spec.chapters import streaming as claims

INDEPENDENT = from_families("wide", "square", "mixed units", "graded condition", "large offset")
"""The families in which the published updates' precondition can hold."""

test_any_chunks = property_of(claims.ANY_CHUNKS)
test_up_to_date = property_of(claims.UP_TO_DATE)

test_idr_qr_stages = property_of(claims.IDR_STAGES)
test_idr_qr_updates = property_of(claims.IDR_UPDATES)
test_idr_qr_batch = property_of(claims.IDR_BATCH)
test_idr_qr_stream = property_of(claims.IDR_STREAM)

test_spanning_set_merges = property_of(claims.SSS_MERGES)
test_spanning_set_deficit = property_of(claims.SSS_DEFICIT)
test_spanning_set_untruncated = property_of(claims.SSS_UNTRUNCATED)
test_spanning_set_kept_scatter = property_of(claims.SSS_KEPT)
test_spanning_set_directions = property_of(claims.SSS_DIRECTIONS)

test_least_squares_updates = property_of(claims.LS_UPDATES, INDEPENDENT)
test_least_squares_ulda_rotation = property_of(claims.LS_ROTATION)
test_least_squares_batch = property_of(claims.LS_BATCH)
test_least_squares_stream = property_of(claims.LS_STREAM)

test_complete_by_qr = property_of(claims.COMPLETE_BY_QR)
test_complete_updates = property_of(claims.COMPLETE_UPDATES, INDEPENDENT)
test_complete_batch = property_of(claims.COMPLETE_BATCH)
test_complete_stream = property_of(claims.COMPLETE_STREAM)
