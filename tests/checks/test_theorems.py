"""Each theorem passes wherever its preconditions hold, and nowhere else is it called proved."""

import numpy as np
import pytest

from reference import Verdict
from spec import CLAIMS
from spec.model import Subject
from tests.checks.planting import studied
from tests.mutants.small import SMALL

INDEPENDENT = [
    *("scatter.rank-sum", "optimality.independent-samples", "null-space.construction"),
    *("least-squares.updates", "complete.updates", "incremental.indicators", "incremental.by-qr"),
    *("incremental.eigenspace", "incremental.to-ulda", "incremental.known-class"),
    *("incremental.new-class", "incremental.chunk", "held-out.interpolation"),
]
NONSINGULAR = ["fisher.successive-ulda", "foley-sammon.routes", "gaussian.reduced-space"]
BOUNDED = ["fisher.total-scatter", "fisher.trace-ratio"]
OUT_OF_REACH = {
    "small tall": INDEPENDENT,
    "small dependent": INDEPENDENT + NONSINGULAR,
    "small wide": NONSINGULAR + BOUNDED,
}
THEOREMS = [claim.id for claim in CLAIMS.values() if claim.subject is Subject.THEOREM]


@pytest.mark.parametrize("case", SMALL)
@pytest.mark.parametrize("claim", THEOREMS)
def test_on_small_data(claim, case):
    expected = Verdict.NOT_APPLICABLE if claim in OUT_OF_REACH[case] else Verdict.PASS
    assert studied(claim, SMALL[case], seed=len(case)).verdict is expected


CROSS = np.array([[-2, 1], [-2, -1], [2, 1], [2, -1]]), [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("claim", "data"),
    [
        ("fisher.by-whitening", CROSS),
        ("fisher.two-classes", CROSS),
        ("pca.two-stages", (CROSS[0] * [1, 9], CROSS[1])),
        ("incremental.known-class", (np.eye(3), [0, 1, 2])),
        ("least-squares.updates", CROSS),
    ],
)
def test_a_precondition_that_fails_on_special_data(claim, data):
    assert studied(claim, data).verdict is Verdict.NOT_APPLICABLE
