"""A release that adds claims and cases does not break an audit that names its edition."""

import json
from hashlib import sha256

import pytest

from reference import audit, for_each_claim, load_reports
from reference.arithmetic.float_types import DOUBLE
from reference.auditing import cases
from spec import CONTRACTS
from tests.datasets import arrays
from tests.mutants.wrong_usage import CentresEachBatch

TARGET = "tests.mutants.wrong_usage:CentresEachBatch"
IRIS = {"iris": arrays("iris")}


def digest(parts):
    return sha256(b"".join(parts)).hexdigest()[:16]


def test_the_first_edition_has_the_claims_and_cases_that_were_released():
    claims = (f"{n} {c.id}".encode() for n in sorted(CONTRACTS) for c in CONTRACTS[n].at(1).claims)
    assert digest(claims) == "b4a1089e4ece689f"
    first = cases.chosen(None, "ulda", 1, DOUBLE)
    assert digest(case.name.encode() for case in first) == "8cb7647afe252464"
    # The graded ones go through LAPACK, whose last digits vary.
    drawn = (c.problem for c in first if not c.name.startswith(("condition", "graded")))
    assert digest(p.floats.astype("<f8").tobytes() for p in drawn) == "648cfa2832797cf7"


def test_a_later_claim_fails_only_from_its_edition_on():
    assert audit(CentresEachBatch, "ulda", data=IRIS, edition=1).passed
    report = audit(CentresEachBatch, "ulda", data=IRIS)
    assert (report.edition, report.passed) == (2, False)


@pytest.mark.parametrize("edition", [0, 3, "1", True])
def test_an_edition_that_does_not_exist(edition):
    with pytest.raises(ValueError, match="no edition"):
        audit("fast", edition=edition)


@pytest.mark.slow
@pytest.mark.usefixtures("few_cases")
@pytest.mark.parametrize(
    ("first_lines", "options", "code", "says_so"),
    [
        (None, ["--edition", "1"], 0, False),
        ("format_version = 1", [], 0, True),
        ("format_version = 1", ["--edition", "2"], 1, False),
        ("format_version = 2\nedition = 1", [], 0, True),
        ("format_version = 2\nedition = 2", [], 1, False),
    ],
)
def test_the_command_takes_the_edition_of_the_file(
    command, tmp_path, first_lines, options, code, says_so
):
    if first_lines:
        (tmp_path / "known.toml").write_text(first_lines)
        options = [*options, "--expected-failures", tmp_path / "known.toml"]
    found, printed = command("audit", TARGET, "--claim", "*a[ml]*", *options)
    assert (found, "Edition 2 has more claims" in printed) == (code, says_so)


def test_the_decorator_takes_the_edition_of_the_file(tmp_path, capsys):
    (tmp_path / "known.toml").write_text("format_version = 1")
    mark = for_each_claim(TARGET, "ulda", data=IRIS, expected_failures=tmp_path / "known.toml")
    assert [test.id for test in mark.args[1]] == [c.id for c in CONTRACTS["ulda"].at(1).claims]
    mark.args[1][3].check()
    assert "Edition 2 has more claims" in capsys.readouterr().out


@pytest.mark.usefixtures("few_cases")
@pytest.mark.parametrize(("edition", "code"), [(1, 0), (2, 1)])
def test_results_are_judged_by_the_edition_of_their_vectors(command, tmp_path, edition, code):
    command("vectors", tmp_path, "--contract", "ulda", "--edition", edition)
    vectors = json.loads((tmp_path / "vectors.json").read_text())
    results = [
        {"id": c["id"], **({"refused": "no"} if c["id"] == "wide" else {"G": c["expected"]["G"]})}
        for c in vectors["cases"]
    ]
    document = {"format": "lda-oracle results", "format_version": 1, "results": results}
    (tmp_path / "results.json").write_text(json.dumps(document))
    files = tmp_path / "results.json", "--vectors", tmp_path / "vectors.json"
    assert command("judge", *files, "--json", tmp_path / "report.json")[0] == code
    assert load_reports(tmp_path / "report.json")[0].edition == edition
