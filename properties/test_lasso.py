"""Fisher's discriminant and optimal scoring with an l1 penalty."""

from properties.harness import property_of
from spec.chapters import lasso as claims

test_fisher_steps = property_of(claims.FISHER_STEPS)
test_fisher_stationary = property_of(claims.FISHER_STATIONARY)
test_fisher_ascent = property_of(claims.FISHER_ASCENT)
test_fisher_normalized = property_of(claims.FISHER_NORMALIZED)
test_fisher_unpenalized = property_of(claims.FISHER_UNPENALIZED)
test_scoring_steps = property_of(claims.SCORING_STEPS)
test_scoring_stationary = property_of(claims.SCORING_STATIONARY)
test_scoring_complete = property_of(claims.SCORING_COMPLETE)
test_scoring_unpenalized = property_of(claims.SCORING_UNPENALIZED)
test_scoring_penalty = property_of(claims.SCORING_PENALTY)
test_columns = property_of(claims.COLUMNS)
test_constant_features = property_of(claims.CONSTANTS)
