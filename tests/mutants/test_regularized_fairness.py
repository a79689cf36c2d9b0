"""Independent implementations of the regularised methods pass, whatever their conventions."""

import pytest

from reference import Verdict, audit
from reference.auditing.cases import built_in
from tests.datasets import arrays, of_the_method, passes_throughout
from tests.mutants import textbook_regularized as textbook
from tests.mutants import wrong_regularized as wrong

SMALL = {case.name: arrays(case.name) for case in built_in() if case.problem.size <= 50}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("estimator", "contract"),
    [
        (textbook.TextbookRLDA, "rlda"),
        (textbook.TextbookPenalized, "penalized"),
        (textbook.TextbookRDA, "rda"),
        (textbook.TextbookSCRDA, "scrda"),
    ],
)
def test_the_textbook_passes_with_room_to_spare(estimator, contract):
    report = audit(estimator, contract, data=SMALL)
    assert report.passed
    verdicts = [each.verdict for each in of_the_method(report)]
    assert verdicts.count(Verdict.PASS) > 0.8 * len(verdicts)
    assert max(each.ratio for each in report.findings if each.verdict is Verdict.PASS) < 3


class Uncentred(textbook.TextbookSCRDA):
    def origin(self, X):
        return 0


@pytest.mark.parametrize(
    ("estimator", "origin"), [(textbook.TextbookSCRDA, "the mean"), (Uncentred, "the origin")]
)
def test_where_the_centroids_are_measured_from_is_a_convention(estimator, origin):
    report = audit(estimator, "scrda", data={name: arrays(name) for name in ("iris", "wide")})
    assert passes_throughout(report)
    assert {each.convention for each in report.findings} == {
        "",
        f"centroids measured from: {origin}",
    }


@pytest.mark.parametrize(
    ("estimator", "contract", "claim"),
    [
        (wrong.UnitVariance, "rlda", "rlda.normalized"),
        (wrong.WeakestFirst, "rlda", "rlda.directions"),
        (wrong.FarthestClass, "rda", "rda.predicts"),
    ],
)
def test_a_fault_is_blamed_on_its_own_claim(estimator, contract, claim):
    report = audit(estimator, contract, data={"iris": arrays("iris")}, edition=1)
    assert [finding.claim for finding in report.failures] == [claim]


def test_a_reported_parameter_outside_its_range_fails():
    report = audit(textbook.TextbookRLDA(0.0), "rlda", data={"iris": arrays("iris")})
    assert {finding.note for finding in report.failures} == {
        "the estimator's regularization must be a positive number, not 0.0."
    }
