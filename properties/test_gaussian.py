"""The Gaussian classifiers."""

import numpy as np
from hypothesis import strategies as st

from properties.harness import property_of
from properties.strategies import DrawnChoices, any_family, from_families
from reference.problems.problem import Problem
from spec.chapters import gaussian as claims


@st.composite
def full_classes(draw):
    """Draw classes with more samples than features, which few families have."""
    choose = DrawnChoices(draw)
    features, classes = choose.size(1, 3), choose.size(2, 3)
    y = np.repeat(range(classes), [features + choose.size(1, 4) for _ in range(classes)])
    X = choose.matrix(len(y), features) + choose.matrix(classes, features)[y]
    return Problem(X * 2.0 ** (choose.matrix(1, features) * choose.size(0, 3)), y)


ALSO_FULL = any_family() | full_classes()
SEPARATED = from_families("label as a feature", "no within-class scatter") | any_family()

test_bayes_rule = property_of(claims.BAYES_RULE)
test_linear_rule = property_of(claims.LINEAR_RULE)
test_quadratic_rule = property_of(claims.QUADRATIC_RULE)
test_reduced_space = property_of(claims.REDUCED_SPACE, ALSO_FULL)
test_gives_probabilities = property_of(claims.ANSWERS)
test_keeps_samples = property_of(claims.KEEPS_SAMPLES)
test_most_probable = property_of(claims.MOST_PROBABLE)
test_priors = property_of(claims.PRIORS)
test_accepts = property_of(claims.ACCEPTS, ALSO_FULL)
test_posterior = property_of(claims.POSTERIOR, ALSO_FULL)
test_given_priors = property_of(claims.GIVEN_PRIORS, ALSO_FULL)
test_reduced_rank = property_of(claims.REDUCED_RANK, ALSO_FULL)
test_explained_variance = property_of(claims.EXPLAINED_VARIANCE, ALSO_FULL)
test_separating_feature = property_of(claims.SEPARATING_FEATURE, SEPARATED)
test_quadratic_accepts = property_of(claims.QUADRATIC_ACCEPTS, ALSO_FULL)
test_quadratic_posterior = property_of(claims.QUADRATIC_POSTERIOR, ALSO_FULL)
test_quadratic_given_priors = property_of(claims.QUADRATIC_GIVEN_PRIORS, ALSO_FULL)
