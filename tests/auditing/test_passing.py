"""No answer is no pass: everyday data, what a contract must answer, and what a report says."""

import numpy as np
import pytest
from sklearn.covariance import OAS
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import fast
from reference import Verdict, audit, load_reports, save_reports
from reference.auditing import cases
from reference.auditing.formats import wording
from reference.trials import everyday
from tests.datasets import arrays
from tests.mutants.textbook import TextbookULDA

NAMES = ("tall", "unbalanced", "wide", "square", "small classes", "large offset (tall)")
DATA = {name: arrays(name) for name in NAMES}
EXTREME = ("weak", "strong", "no within", "graded", "mixed", "distant", "large", "tiny", "huge")
LEADING = "diagonalization.leading-directions"


def refusing(*names):
    class Refuses(TextbookULDA):
        def fit(self, X, y):
            if any(X.shape == DATA[name][0].shape for name in names):
                raise ValueError("no")
            return super().fit(X, y)

    return Refuses


def test_the_cases_are_marked_as_the_manual_says():
    for case in cases.built_in():
        is_graded = case.name.startswith("condition") and "1e3" not in case.name
        is_extreme = is_graded or case.name.startswith(EXTREME)
        assert everyday.is_everyday(case.problem) != is_extreme, case.name


@pytest.mark.parametrize(
    ("contract", "required"),
    [
        ("ulda", set(NAMES[:5])),
        ("fisher", {"tall", "unbalanced", "small classes"}),
        ("quadratic", {"tall", "unbalanced"}),
        ("null-space", {"wide", "square"}),
    ],
)
def test_each_contract_names_what_it_must_answer(contract, required):
    report = audit("fast", contract, data=DATA, claims=["estimator.everyday"])
    assert {each.case for each in report.findings if each.required} == required
    assert {each.case for each in report.findings if not each.everyday} == {NAMES[-1]}


def test_with_shrinkage_wide_data_must_be_answered():
    report = audit(fast.LDA(shrinkage=0.5), "gaussian", data=DATA, claims=["estimator.everyday"])
    assert report.finding("estimator.everyday", "wide").required


@pytest.mark.parametrize(("contract", "fails"), [("ulda", True), ("fisher", False)])
def test_a_refusal_fails_only_where_the_contract_says(contract, fails):
    report = audit(refusing("wide"), contract, data=DATA, claims=["*everyday", LEADING])
    assert [(f.claim, f.case) for f in report.failures] == [("estimator.everyday", "wide")] * fails
    assert report.passed != fails


@pytest.mark.parametrize(
    ("refused", "shortfall"),
    [
        (["wide", "square"], ""),
        (["wide", "square", "unbalanced"], f"{LEADING} was decided on only 2 of the 5 cases"),
        (NAMES, "nothing was decided"),
    ],
)
def test_the_first_edition_too_must_decide_most_of_them(refused, shortfall):
    report = audit(refusing(*refused), "ulda", data=DATA, edition=1)
    assert not report.failures
    assert report.passed == (not shortfall)
    assert wording.outcome(report).startswith(shortfall or "no claim fails")


def test_an_undecided_central_claim_is_no_pass():
    target = LinearDiscriminantAnalysis("lsqr", covariance_estimator=OAS())
    report = audit(target, "gaussian", data={"tall": DATA["tall"]}, edition=1)
    assert (report.failures, report.passed) == ((), False)
    assert report.counts()[Verdict.PASS] > 0
    assert report.shortfall == "gaussian.posterior was never decided"


def test_the_report_says_how_much_was_checked_and_keeps_it(tmp_path):
    report = audit(refusing("wide"), "fisher", data=DATA)
    assert report.checked == {"cases": 6, "decided": 5, "required": 3, "required_decided": 3}
    said = dict(wording.details(report))["checked"]
    assert "decided on 5 of 6 cases, and on 3 of the 3 that must be answered" in said
    assert "never decided: calls.predict" in said
    save_reports([report], tmp_path / "report.json")
    assert load_reports(tmp_path / "report.json") == [report]


@pytest.mark.parametrize("edition", [1, 2])
def test_a_random_vector_fails_on_wide_data(edition):
    def random_vector(X, y):
        return np.random.default_rng(0).normal(size=X.shape[1])

    report = audit(random_vector, data={"wide": arrays("two classes (wide)")}, edition=edition)
    assert report.worst("optimality.subspace").verdict is Verdict.FAIL
