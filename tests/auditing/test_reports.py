"""Reports and their files."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reference import Report, Verdict, audit, lda_posterior, load_reports, save_reports
from reference.auditing.report import Finding
from tests.datasets import arrays


def report_of(*findings):
    made = [
        Finding(verdict, ratio, claim="ulda.uncorrelated", case=f"case {i}")
        for i, (verdict, ratio) in enumerate(findings)
    ]
    return Report("name", "module:Class", "", "ulda", tuple(made))


@pytest.mark.parametrize(
    ("findings", "worst", "passed"),
    [
        ([(Verdict.PASS, 1), (Verdict.PASS, 2), (Verdict.UNDECIDED, 9)], "case 1", True),
        ([(Verdict.FAIL, 99), (Verdict.FAIL, np.nan), (Verdict.PASS, 1)], "case 1", False),
        ([(Verdict.REFUSED, None), (Verdict.UNDECIDED, 0)], "case 1", False),
    ],
)
def test_summing_up(findings, worst, passed):
    report = report_of(*findings)
    assert report.worst("ulda.uncorrelated").case == worst
    assert report.passed is passed


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_report_survives_its_file(tmp_path, encoding):
    path = tmp_path / "report.json"
    report = audit(
        "sklearn", data={"größe": arrays("constant columns"), "wide": arrays("wide")}, explain=True
    )
    assert report.explanations
    save_reports([report], path)
    path.write_text(path.read_text(), encoding=encoding)
    assert load_reports(path) == [report]


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ([], "not a report"),
        ({"format": "lda-oracle report", "format_version": 99}, "Upgrade"),
        ({"format": "lda-oracle report", "format_version": 1, "reports": [{}]}, "damaged"),
    ],
)
def test_a_foreign_file_names_the_cause(tmp_path, document, cause):
    path = tmp_path / "report.json"
    path.write_text(json.dumps(document))
    with pytest.raises(ValueError, match=cause):
        load_reports(path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({}, "empty"),
        ({"mine": ([[np.nan], [1]], [0, 1])}, "'mine'.*NaN"),
        ({"mine": ([[1j], [1]], [0, 1])}, "'mine'.*complex"),
    ],
)
def test_bad_data_names_the_set_and_the_cause(data, cause):
    with pytest.raises(ValueError, match=cause):
        audit("fast", data=data)


def test_the_stored_report_keeps_its_explanation():
    (stored,) = load_reports(Path(__file__).parents[1] / "stored" / "report-1.json")
    (explanation,) = stored.explanations
    assert (explanation.kind, explanation.cases) == ("fault", ("no within-class scatter",))
    assert "LinearDiscriminantAnalysis()" in explanation.script
    assert 0 < stored.worst("estimator.projects").allowed < 1e-10


def test_a_column_named_rows_is_data():
    X, y = arrays("iris")
    frame = pd.DataFrame(X, columns=["rows", "cols", "tolist", "toarray"])
    found, expected = (lda_posterior(each, y, each[:2]) for each in (frame, X))
    np.testing.assert_array_equal(found.probabilities, expected.probabilities)
