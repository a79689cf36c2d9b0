"""RLDA, penalised LDA, RDA and SCRDA."""

from properties.harness import property_of
from spec.chapters import regularized as claims

test_rlda_by_svd = property_of(claims.RLDA_BY_SVD)
test_rlda_tends_to_ulda = property_of(claims.TENDS_TO_ULDA)
test_rlda_directions = property_of(claims.RIDGE.directions)
test_rlda_subspace = property_of(claims.RIDGE.subspace)
test_rlda_normalized = property_of(claims.RIDGE.normalized)
test_rlda_eigenvalues = property_of(claims.RIDGE.eigenvalues)
test_rlda_probabilities = property_of(claims.RLDA_PROBABILITIES)

test_penalized_within_class = property_of(claims.WITHIN_CLASS)
test_penalized_directions = property_of(claims.PENALTY.directions)
test_penalized_subspace = property_of(claims.PENALTY.subspace)
test_penalized_normalized = property_of(claims.PENALTY.normalized)
test_penalized_eigenvalues = property_of(claims.PENALTY.eigenvalues)
test_penalized_least_norm = property_of(claims.PENALTY_LEAST_NORM)

test_rda_reduction = property_of(claims.RDA_REDUCTION)
test_rda_scores = property_of(claims.RDA_SCORES)
test_rda_predicts = property_of(claims.RDA_PREDICTS)
test_rda_probabilities = property_of(claims.RDA_PROBABILITIES)

test_scrda_no_threshold = property_of(claims.NO_THRESHOLD)
test_scrda_shrunken_centroids = property_of(claims.SCRDA_CENTROIDS)
test_scrda_scores = property_of(claims.SCRDA_SCORES)
test_scrda_predicts = property_of(claims.SCRDA_PREDICTS)
test_scrda_probabilities = property_of(claims.SCRDA_PROBABILITIES)
