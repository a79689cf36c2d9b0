"""Judging what was computed elsewhere: a matrix in a file, and results for test vectors."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io

import fast
from reference import Verdict, load_reports
from reference.auditing import cases, vectors
from reference.auditing.vectors import writing
from reference.auditing.vectors.judging import judge_results
from reference.files import DataSet, Layout, read_matrix
from spec import CONTRACTS
from tests.datasets import arrays

STORED = Path(__file__).parents[1] / "stored"
X, Y = arrays("iris")
G = fast.ULDA().fit(X, Y).scalings_
NAMED = pd.DataFrame(G, index=list("abcd"), columns=["LD1", "LD2"])


@pytest.fixture
def check(command, tmp_path):
    data = tmp_path / "iris.csv"
    pd.DataFrame(X, columns=list("abcd")).assign(kind=Y).to_csv(data, index=False)
    return lambda path, *more: command("check", path, "--data", data, "--label", "kind", *more)


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("bare.csv", lambda path: np.savetxt(path, G, delimiter=",")),
        ("spaces.txt", lambda path: np.savetxt(path, G, "%26.17e")),
        ("rows.tsv", lambda path: np.savetxt(path, G.T, delimiter="\t")),
        ("named.csv", NAMED.to_csv),
        ("shuffled.csv", NAMED.iloc[[2, 0, 3, 1]].to_csv),
        ("shuffled rows.csv", NAMED.iloc[[2, 0, 3, 1]].T.to_csv),
        ("counted.csv", pd.DataFrame(G).to_csv),
        ("no index.csv", lambda path: pd.DataFrame(G).to_csv(path, index=False)),
        ("commas.csv", lambda path: NAMED.to_csv(path, sep=";", decimal=",", encoding="utf-16")),
        ("G.npy", lambda path: np.save(path, G)),
        ("G.npz", lambda path: np.savez(path, G=G, X=X)),
        ("W.mat", lambda path: scipy.io.savemat(path, {"W": G, "q": 2})),
    ],
)
def test_a_right_matrix_passes_however_it_is_saved(check, tmp_path, name, save):
    save(tmp_path / name)
    code, printed = check(tmp_path / name, "--contract", "ulda")
    assert (code, f"{name}: no claim fails" in printed) == (0, True)


@pytest.mark.parametrize(
    ("matrix", "spelling", "code", "words"),
    [
        (G[:, ::-1], "%.17g", 1, "another order"),
        (G[:, :1], "%.17g", 1, "optimality.subspace fail"),
        (G, "%.6g", 1, "rounded to 6 digits"),
        (G[:3], "%.17g", 2, "it is 3 x 2, and the data has 4 features"),
        (G * [1, np.nan], "%.17g", 2, "row 1, column 2 holds 'nan'"),
    ],
)
def test_a_wrong_matrix_is_told_why(check, tmp_path, matrix, spelling, code, words):
    np.savetxt(tmp_path / "G.csv", matrix, spelling, delimiter=",")
    found, printed = check(tmp_path / "G.csv")
    assert words in printed
    assert found == code


@pytest.mark.parametrize(
    "options", [{}, {"index": False}, {"index_label": False}, {"header": False}]
)
def test_row_numbers_are_not_taken_for_a_direction(tmp_path, options):
    pd.DataFrame(G[:, 0]).to_csv(tmp_path / "G.csv", **options)
    found = read_matrix(tmp_path / "G.csv", DataSet(X, Y), Layout())
    np.testing.assert_array_equal(found, G[:, :1])


def test_a_matrix_that_r_wrote_passes(check, tmp_path, peer):
    peer("mass")
    program = (
        "d <- read.csv('iris.csv'); G <- MASS::lda(kind ~ ., d)$scaling;"
        "write.table(format(G, digits = 17), 'G.txt', quote = FALSE)"
    )
    subprocess.run(["Rscript", "--vanilla", "-e", program], cwd=tmp_path, check=True)
    code, printed = check(tmp_path / "G.txt")
    assert (code, "divisor n - k" in printed) == (0, True)


def results(*entries):
    return {"format": "lda-oracle results", "format_version": 1, "results": list(entries)}


def judged(folder, document):
    (folder / "results.json").write_text(json.dumps(document))
    return judge_results(folder / "vectors.json", folder / "results.json")


@pytest.fixture
def written(command, few_cases, tmp_path):
    assert command("vectors", tmp_path, "--contract", "ulda")[0] == 0
    return json.loads((tmp_path / "vectors.json").read_text(), parse_constant=pytest.fail)


@pytest.mark.slow
@pytest.mark.parametrize("contract", ["canonical-ulda", "olda"])
def test_the_inputs_are_exact_and_the_expected_values_pass(contract, tmp_path):
    chosen = [case for case in cases.built_in() if case.problem.n < 100]
    (tmp_path / "vectors.json").write_text(writing.document(CONTRACTS[contract], chosen))
    stored = json.loads((tmp_path / "vectors.json").read_text())["cases"]
    for case, each in zip(chosen, stored, strict=True):
        np.testing.assert_array_equal(each["X"], case.problem.floats)
    report = judged(tmp_path, results(*({"id": c["id"], **c["expected"]} for c in stored)))
    assert report.passed
    for each in stored:
        finding = report.finding("optimality.subspace", each["id"])
        assert each["tolerances"][finding.claim] == (
            None if finding.allowed > 0.01 else finding.allowed
        )


@pytest.mark.usefixtures("few_cases")
@pytest.mark.parametrize(
    ("contract", "cause"), [("sparse-ulda", "no vectors"), ("gaussian", "running implementation")]
)
def test_no_vectors_are_written_whose_expected_values_would_fail(
    command, tmp_path, contract, cause
):
    code, printed = command("vectors", tmp_path / "new", "--contract", contract)
    assert (code, cause in printed, list(tmp_path.iterdir())) == (2, True, [])


def test_both_files_follow_their_schemas(written, tmp_path):
    jsonschema = pytest.importorskip("jsonschema")
    for_vectors, for_results = (json.loads((tmp_path / n).read_text()) for n in vectors.SCHEMAS)
    jsonschema.validate(written, for_vectors)
    jsonschema.validate(json.loads((STORED / "vectors-1.json").read_text()), for_vectors)
    jsonschema.validate(json.loads((STORED / "results-1.json").read_text()), for_results)
    jsonschema.validate(results({"id": "iris", "G": [[1]], "error": None}), for_results)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(results({"id": "iris"}), for_results)


def test_results_from_another_program_are_judged(written, command, tmp_path):
    entries = [
        {"id": c["id"], "G": fast.ULDA().fit(c["X"], c["y"]).scalings_.tolist()}
        for c in written["cases"]
    ]
    path, report = tmp_path / "results.json", tmp_path / "report.json"
    arguments = ("judge", path, "--vectors", tmp_path / "vectors.json", "--json", report)
    path.write_text(json.dumps(results(*entries)))
    assert command(*arguments)[0] == 0
    entries[0]["G"][0][0] += 1e-8
    path.write_text(json.dumps(results(*entries)))
    assert command(*arguments)[0] == 1
    assert {each.case for each in load_reports(report)[0].failures} == {"iris"}


@pytest.mark.usefixtures("written")
@pytest.mark.parametrize(
    ("entry", "verdict", "note"),
    [
        ({"refused": "too wide"}, Verdict.REFUSED, "too wide"),
        ({"error": "segmentation fault"}, Verdict.FAIL, "segmentation fault"),
        ({"G": None, "refused": "too wide", "error": None}, Verdict.REFUSED, "too wide"),
        ({"G": [], "refused": "", "error": "crash"}, Verdict.FAIL, "crash"),
        ({"G": G.tolist(), "eigenvalues": None, "error": None}, Verdict.PASS, ""),
        ({"G": G.tolist(), "refused": False, "error": {}}, Verdict.PASS, ""),
        ({"G": [[None]] * 4}, Verdict.FAIL, "NaN"),
        ({"G": [[1], [2, 3]]}, Verdict.FAIL, "not a matrix"),
        ({"G": [[1, 2]]}, Verdict.FAIL, "shape"),
    ],
)
def test_every_kind_of_result_gets_a_verdict_and_a_missing_one_fails(
    tmp_path, entry, verdict, note
):
    report = judged(tmp_path, results({"id": "iris", **entry}))
    finding = report.finding("estimator.answers", "iris")
    assert (finding.verdict, note in finding.note) == (verdict, True)
    assert report.finding("estimator.answers", "wide").verdict is Verdict.FAIL


@pytest.mark.usefixtures("written")
@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ([], "must be an object"),
        ({**results(), "format_version": 2}, "Upgrade"),
        (results(), "at least one"),
        (results({"G": []}), "entry 1 of 'results' has no id"),
        (results({"id": "irises", "G": []}), "no case 'irises'"),
        (results({"id": "iris"}), "one of G, refused"),
        (results({"id": "iris", "G": [[1]], "error": "crash"}), "one of G, refused"),
        (results({"id": "iris", "G": []}, {"id": "iris", "G": []}), "twice"),
    ],
)
def test_wrong_results_name_the_cause(tmp_path, document, cause):
    with pytest.raises(ValueError, match=cause):
        judged(tmp_path, document)


def test_vectors_that_were_rounded_are_noticed(written, tmp_path):
    written["cases"][0]["X"][0][0] += 1e-15
    (tmp_path / "vectors.json").write_text(json.dumps(written))
    with pytest.raises(ValueError, match="sha256"):
        judged(tmp_path, results({"id": "iris", "G": []}))


@pytest.mark.parametrize("version", range(1, vectors.FORMAT_VERSION + 1))
def test_stored_vectors_and_results_are_judged_as_they_were(version):
    report = judge_results(*(STORED / f"{kind}-{version}.json" for kind in ("vectors", "results")))
    assert (report.target, report.version, report.contract) == ("sample", "1.0", "ulda")
    assert [(each.claim, each.case) for each in report.failures] == [("estimator.answers", "crash")]
    assert report.finding("diagonalization.eigenvalues", "tied").verdict is Verdict.PASS
    assert report.finding("estimator.answers", "refusal").verdict is Verdict.REFUSED
