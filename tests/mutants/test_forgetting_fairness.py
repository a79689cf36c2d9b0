"""The claims on forgetting accuse no right implementation, and none that does not offer it."""

import pytest

from reference import Verdict
from tests.mutants.harness import verdict
from tests.mutants.wrong_forgetting import Forgetting, RefusesOutliers
from tests.mutants.wrong_incremental import Refitting


class WithAFactor(Refitting):
    forget = 0.99


class ByAge(Refitting):
    def forget(self, count, oldest=True):
        return self.fit(self.X[count:], self.y[count:])


class AlwaysRefuses(RefusesOutliers):
    def forget(self, X, y):
        self.refuse(X, y)


@pytest.mark.parametrize(
    ("estimator", "case", "expected"),
    [
        (Forgetting, "two classes (wide)", Verdict.PASS),
        (Forgetting, "total column", Verdict.PASS),
        (RefusesOutliers, "unbalanced", Verdict.PASS),
        (AlwaysRefuses, "unbalanced", Verdict.REFUSED),
        (Refitting, "unbalanced", Verdict.NOT_APPLICABLE),
        (WithAFactor, "unbalanced", Verdict.NOT_APPLICABLE),
        (ByAge, "unbalanced", Verdict.NOT_APPLICABLE),
    ],
)
@pytest.mark.parametrize("claim", ["calls.forget", "incremental.window"])
def test_verdict(estimator, case, expected, claim):
    assert verdict(estimator, "incremental", claim, case) is expected
