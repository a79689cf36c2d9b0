"""Independent right implementations of the streaming methods pass."""

import pytest

from reference import Verdict, audit
from tests.datasets import arrays, passes_throughout
from tests.mutants import textbook_streams as textbook
from tests.mutants.harness import verdict
from tests.mutants.wrong_streams import PublishedUpdateOnAnySample

CASES = ["tall", "wide", "nearly square", "conflicting duplicates", "large offset (wide)"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("estimator", "contract"),
    [
        (textbook.TextbookIDRQR, "idr-qr"),
        (textbook.TextbookSpanningSet, "spanning-set"),
        (textbook.TextbookLeastSquares, "least-squares"),
        (textbook.TextbookComplete, "complete"),
    ],
)
def test_the_textbook_passes_with_room_to_spare(estimator, contract):
    report = audit(estimator, contract, data={name: arrays(name) for name in CASES})
    assert passes_throughout(report)
    assert max(each.ratio or 0 for each in report.findings) < 3


def test_the_published_least_squares_update_passes_on_independent_samples():
    found = verdict(PublishedUpdateOnAnySample, "least-squares", "least-squares.stream", "wide")
    assert found is Verdict.PASS
