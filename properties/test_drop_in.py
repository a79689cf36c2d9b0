"""The classes that stand in for scikit-learn's keep the Gaussian claims that its model allows."""

import pytest

from properties.harness import Subject, property_of
from properties.test_gaussian import ALSO_FULL
from spec.chapters import gaussian as claims

LINEAR = "fast:LinearDiscriminantAnalysis"
PROMISES = [
    # The default tol drops directions that the claims count.
    (f"{LINEAR}(tol=0)", "gaussian", claims.POSTERIOR),
    (f"{LINEAR}(tol=0)", "gaussian", claims.EXPLAINED_VARIANCE),
    (f"{LINEAR}(solver='lsqr', shrinkage='auto')", "gaussian", claims.ANSWERS),
    ("fast:QuadraticDiscriminantAnalysis", "quadratic", claims.QUADRATIC_POSTERIOR),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "contract", "claim"), PROMISES, ids=lambda each: getattr(each, "id", each)
)
def test_a_drop_in_keeps_the_claim(target, contract, claim):
    property_of(claim, ALSO_FULL)(Subject.of(target, contract))
