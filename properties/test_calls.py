"""A model gives the same answer however it is asked."""

from properties.harness import property_of
from spec.chapters import calls as claims

test_new_samples = property_of(claims.NEW_SAMPLES)
test_one_row = property_of(claims.ONE_ROW)
test_predict = property_of(claims.PREDICT)
test_scores = property_of(claims.SCORES)
test_coefficients = property_of(claims.COEFFICIENTS)
test_attributes = property_of(claims.ATTRIBUTES)
test_shapes = property_of(claims.SHAPES)
test_second_fit = property_of(claims.SECOND_FIT)
test_fit_transform = property_of(claims.FIT_TRANSFORM)
test_pickled = property_of(claims.PICKLED)
test_interleaved = property_of(claims.INTERLEAVED)
test_forget = property_of(claims.FORGET)
