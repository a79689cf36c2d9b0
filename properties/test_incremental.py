"""LDA/QR and its exact updates."""

from properties.harness import property_of
from properties.strategies import independent_samples
from spec.chapters import incremental as claims

test_indicators = property_of(claims.INDICATORS, independent_samples())
test_by_qr = property_of(claims.BY_QR, independent_samples())
test_eigenspace = property_of(claims.EIGENSPACE, independent_samples())
test_to_ulda = property_of(claims.TO_ULDA, independent_samples())
test_known_class = property_of(claims.KNOWN_CLASS, independent_samples())
test_new_class = property_of(claims.NEW_CLASS, independent_samples())
test_chunk = property_of(claims.CHUNK, independent_samples())
test_any_samples = property_of(claims.ANY_SAMPLES)
test_any_stream = property_of(claims.ANY_STREAM)
test_loses_a_rank = property_of(claims.LOSES_A_RANK)
test_any_departures = property_of(claims.ANY_DEPARTURES)
test_batch = property_of(claims.BATCH)
test_one_by_one = property_of(claims.ONE_BY_ONE)
test_in_chunks = property_of(claims.IN_CHUNKS)
test_rejects = property_of(claims.REJECTS)
test_window = property_of(claims.WINDOW)
