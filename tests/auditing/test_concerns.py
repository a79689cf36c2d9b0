"""A report's faults and design choices, in plain words."""

from dataclasses import replace
from pathlib import Path

import pytest

from reference import audit, load_reports
from reference.auditing import explaining
from reference.auditing.concerns import Group, concerns, everyday_faults
from tests.datasets import arrays

LEADING = "diagonalization.leading-directions"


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
