"""A report's faults and design choices, in plain words."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.neighbors import NearestCentroid

import fast
from reference import audit, load_reports
from reference.auditing import explaining
from reference.auditing.concerns import Group, concerns, everyday_faults
from reference.auditing.formats import summary
from tests.datasets import arrays
from tests.mutants.textbook import TextbookULDA

LEADING, SUBSPACE = "diagonalization.leading-directions", "optimality.subspace"


def explained(target, contract, *names, claims=None):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(explaining, "SHRINKING_SECONDS", 0)
        data = {name: arrays(name) for name in names}
        return audit(target, contract, data=data, claims=claims, explain=True, edition=1)


@pytest.fixture(scope="module")
def report():
    names = "tiny scale (tall)", "condition 1e6 (tall)", "wide", "constant columns"
    return explained("sklearn", "fisher", *names)


def test_everyday_faults_come_first_and_a_cause_counts_once(report):
    assert [(each.group, each.cases, len(each.failed_claims)) for each in concerns(report)] == [
        (Group.EVERYDAY, ("constant columns",), 1),
        (Group.EXTREME, ("tiny scale (tall)",), 1),
        (Group.DESIGN, ("condition 1e6 (tall)",), 4),
        (Group.DESIGN, ("wide",), 0),
    ]


def test_an_everyday_fault_has_plain_words_and_a_script(report):
    (fault,) = everyday_faults(report)
    assert "a feature has the same value in all samples" in fault.headline
    assert LEADING in fault.script


def test_no_failure_is_lost_without_explanations(report):
    found = concerns(replace(report, explanations=()))
    assert {f for each in found for f in each.findings if not f.cost} == set(report.failures)


def test_an_old_report_does_not_call_its_faults_extreme():
    (stored,) = load_reports(Path(__file__).parents[1] / "stored" / "report-1.json")
    assert [each.group for each in concerns(stored)] == [Group.UNMARKED, Group.DESIGN]


def test_the_answer_counts_causes_and_not_claims(report):
    assert summary.answer(report) == "1 fault on everyday data, 1 at the extremes, 2 design choices"
    assert "4 data sets, 2 everyday and 2 extreme" in summary.extent(report)


def test_each_design_choice_has_its_cost_and_says_whether_it_fails(report):
    threshold, null_space = (" ".join(summary.sentences(each)) for each in concerns(report)[2:])
    assert "tol=1e-12 removes it. The contract asks for more, so it fails 4 claims" in threshold
    # The criterion is 1.12 of 2.
    assert "keeps 56% of the class separation" in null_space
    assert null_space.endswith("It affects everyday data. The audit allows it.")


def test_a_target_that_refuses_everything_is_not_called_free_of_faults():
    def refuses(X, y):
        raise ValueError("no")

    report = explained(refuses, "fisher", "iris")
    assert summary.answer(report) == "too little could be checked"
    assert "It refused 1" in summary.extent(report)


def test_the_share_of_samples_that_move_is_the_one_that_a_user_would_count():
    X, y = arrays("iris")
    right, wrong = fast.ULDA().fit_transform(X, y), X[:, :2] - X[:, :2].mean(axis=0)
    classes = [NearestCentroid().fit(Z, y).predict(Z) for Z in (right, np.linalg.qr(wrong)[0])]
    found = explained(lambda X, y: np.eye(4, 2), "fisher", "iris", claims=[SUBSPACE])
    assert 0.1 < found.worst(SUBSPACE).changed == np.mean(classes[0] != classes[1])


def test_the_angle_is_the_one_by_which_the_columns_were_turned():
    def turned(X, y):
        c, s = np.cos(np.pi / 6), np.sin(np.pi / 6)
        return TextbookULDA().fit(X, y).scalings_ @ [[c, -s], [s, c]]

    (fault,) = everyday_faults(explained(turned, "fisher", "iris", claims=[LEADING]))
    assert "turned by 30 degrees" in fault.effect


def test_the_share_of_predictions_is_counted_against_the_exact_ones():
    class FirstFeature(LinearDiscriminantAnalysis):
        def fit(self, X, y):
            return super().fit(X * [1, 0, 0, 0], y)

    X, y = arrays("iris")
    right, wrong = (each().fit(X, y).predict(X) for each in (fast.LDA, FirstFeature))
    found = explained(FirstFeature, "gaussian", "iris", claims=["gaussian.posterior"])
    assert 0.1 < found.worst("gaussian.posterior").changed == np.mean(right != wrong)


class Thresholded(TextbookULDA):
    def __init__(self, tol=1e-4):
        self.tol = tol

    def whitening(self, H_t, noise):
        return super().whitening(H_t, max(noise, self.tol * np.linalg.norm(H_t, 2)))


@pytest.mark.parametrize(("tol", "group"), [(1e-4, Group.DESIGN), (1e-2, Group.EVERYDAY)])
def test_one_threshold_is_one_concern_and_a_fault_once_it_reaches_everyday_data(tol, group):
    names = "condition 1e3 (tall)", "condition 1e6 (tall)"
    target, claims = f"{__name__}:Thresholded(tol={tol})", [SUBSPACE, "estimator.accepts"]
    (concern,) = concerns(explained(target, "canonical-ulda", *names, claims=claims))
    assert (concern.group, concern.remedy) == (group, "tol=1e-12 removes it")


class Picky(QuadraticDiscriminantAnalysis):
    def fit(self, X, y):
        if X.std(axis=0).min() < 1e4 * self.tol:
            raise ValueError("a feature is constant")
        return super().fit(X, y)


def test_a_refusal_that_a_threshold_causes_is_put_down_to_it():
    (fault,) = everyday_faults(explained(Picky, "quadratic", "iris", claims=["*.accepts"]))
    assert "very little variation" in fault.headline
    assert fault.remedy == "tol=1e-12 removes it"


def test_an_option_that_only_takes_the_method_away_is_no_remedy():
    data = {"case": arrays("constant columns")}
    found = audit("sklearn", data=data, claims=["calls.one-row"], explain=True)
    assert [each.remedy for each in found.failures] == [""]


def test_everyday_data_that_a_claim_makes_extreme_is_no_everyday_fault():
    class Absolute(TextbookULDA):
        def whitening(self, H_t, noise):
            return super().whitening(H_t, 1e-9)

    data = {name: arrays(name) for name in ("iris", "tiny scale (tall)")}
    whole, everyday = (audit(Absolute, data=data, edition=1, everyday=x) for x in (False, True))
    assert whole.finding("invariance.scale", "iris").strained
    assert summary.answer(whole).startswith("no fault on everyday data")
    assert everyday.passed
    assert {each.case for each in everyday.findings} == {"iris"}


def test_extreme_data_of_ones_own_is_not_dropped_in_silence():
    with pytest.raises(ValueError, match="this is extreme"):
        audit("fast", data={"mine": arrays("tiny scale (tall)")}, everyday=True)


def test_the_summary_says_that_claims_were_left_out(report):
    assert "not run here" not in summary.extent(report)
    some = explained("sklearn", "fisher", "iris", claims=["optimality.*"])
    assert "The contract has 8 other checks, not run here." in summary.extent(some)
    formal = explained("sklearn", "fisher", "iris", claims=["estimator.*"])
    assert summary.extent(formal).endswith("none of those that ran tests the mathematics.")


@pytest.mark.parametrize(("fewest", "words"), [(0, "on any of the data"), (160, "on some data")])
def test_a_crash_on_all_data_is_called_that(fewest, words):
    def crashing(X, y):
        if len(X) > fewest:
            raise RuntimeError("no")
        return fast.ULDA().fit(X, y).scalings_

    found = audit(crashing, "fisher", data={n: arrays(n) for n in ("iris", "wine")}, edition=1)
    assert [each.headline for each in concerns(found)] == [f"Gives no usable answer {words}"]


def test_the_summary_says_which_contracts_may_be_judged_in_float64(report):
    assert "float64" not in summary.introduction([report])
    for contract in ("kernel", "nonparametric"):
        assert "float64" in summary.introduction([replace(report, contract=contract)])
