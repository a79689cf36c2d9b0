"""Changes to the data that must not change the answer."""

from properties.harness import property_of
from spec.chapters import invariance as claims

test_sample_order = property_of(claims.SAMPLE_ORDER)
test_label_names = property_of(claims.LABEL_NAMES)
test_translation = property_of(claims.TRANSLATION)
test_rotation = property_of(claims.ROTATION)
test_scale = property_of(claims.SCALE)
