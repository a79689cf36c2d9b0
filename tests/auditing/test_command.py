"""The lda-oracle command."""

import json
import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest

from reference import load_reports
from reference.auditing import cases
from reference.command import main
from reference.problems.problem import Problem
from tests.datasets import arrays

MUTANT = "tests.mutants.wrong_projections:"

pytestmark = pytest.mark.usefixtures("few_cases")


def row(output, claim):
    return next(line for line in output.splitlines() if line.startswith(claim))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["audit", "fast"], 0, "Contract ulda"),
        (["audit", "fast:OLDA"], 0, "Contract olda"),
        (["audit", "fast", "--contract", "olda"], 0, "fast:OLDA"),
        (["audit", "sklearn"], 1, "drops the null space"),
        (["audit", f"{MUTANT}Crashes"], 1, "IndexError"),
        (["compare", "fast", "sklearn"], 0, "Contract fisher"),
    ],
)
def test_exit_code_and_summary(arguments, code, words, capsys):
    assert main(arguments) == code
    assert words in capsys.readouterr().out


@pytest.mark.slow
def test_the_table_counts_only_failures(capsys):
    main(["compare", "fast", "sklearn"])
    cells = row(capsys.readouterr().out, "diagonalization.leading-directions").split()
    assert cells[1:] == ["pass", "fail", "1"]


@pytest.mark.slow
def test_everyday_leaves_the_extremes_out_and_brief_the_details(command, monkeypatch):
    X, y = arrays("iris")
    few = [cases.Case("iris", Problem(X, y)), cases.Case("tiny", Problem(X * 1e-180, y))]
    monkeypatch.setattr(cases, "built_in", lambda: few)
    code, printed = command("audit", "sklearn", "--brief", "--everyday", "--edition", 1)
    assert (code, printed.partition(" Results")[0]) == (0, "sklearn: no fault found")
    assert "1 data set (everyday data only)" in printed
    assert "estimator.answers" not in printed


@pytest.mark.slow
def test_every_report_is_written_in_one_run(tmp_path):
    options = [f"--{name}={tmp_path / name}" for name in ("json", "junit", "html", "scripts")]
    assert main(["audit", "sklearn", *options]) == 1
    script = min((tmp_path / "scripts").iterdir())
    assert script.read_text() == load_reports(tmp_path / "json")[0].explanations[0].script
    assert (tmp_path / "junit").read_text().startswith("<?xml")
    assert (tmp_path / "html").read_text().startswith("<!doctype html>")


@pytest.mark.slow
def test_json_is_strict_and_complete(tmp_path):
    path = tmp_path / "report.json"
    main(["compare", "fast", f"{MUTANT}Crashes", "--json", str(path)])
    document = json.loads(path.read_text(), parse_constant=pytest.fail)
    assert [report["passed"] for report in document["reports"]] == [True, False]
    assert load_reports(path)[1].failures[0].ratio == float("inf")
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["audit", "nothing"], "module:Class"),
        (["audit", "fast", "--label", "kind"], "--label needs --data"),
        (["audit", "fast", "--data", "absent.csv"], "no such file"),
        (["audit", "fast", "--claim", "nothing"], "No claim of ulda matches"),
        (["audit", "fast", "--scripts", __file__], "not a folder"),
        (["compare", "fast:OLDA", "sklearn"], "no contract in common"),
        (["audit", "fast", "--json", "no/such/folder/report.json"], "no folder"),
        (["audit", "fast", "--json", "."], "is a folder"),
    ],
)
def test_a_wrong_call_exits_with_2(arguments, cause, capsys):
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert cause in printed.err
    assert printed.out == ""


def test_an_unknown_contract_lists_the_known_ones(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["audit", "fast", "--contract", "nothing"])
    assert "olda" in capsys.readouterr().err


@pytest.mark.slow
def test_a_local_class_that_decides_nothing_and_whose_messages_stay_text(tmp_path):
    (tmp_path / "mine.py").write_text(
        "class Mine:\n"
        "    def fit(self, X, y):\n"
        "        print('chatter')\n"
        "        raise ValueError('[/bold] \\x1b[2J no')\n"
    )
    command = Path(sysconfig.get_path("scripts"), "lda-oracle")
    result = subprocess.run(
        [command, "audit", "mine:Mine", "--edition", "1"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1, result.stderr
    assert "nothing was decided" in result.stdout
    assert r"[/bold] \x1b[2J no" in result.stdout
    assert "chatter" not in result.stdout


@pytest.mark.slow
@pytest.mark.parametrize(("target", "code"), [("fast", 0), (f"{MUTANT}PrincipalComponents", 1)])
def test_a_closed_pipe_changes_neither_the_exit_code_nor_the_files(target, code, tmp_path):
    X, y = arrays("iris")
    np.savez(tmp_path / "iris.npz", X=X, y=y)
    options = ["--data", tmp_path / "iris.npz", "--claim", "optimality.subspace"]
    options += ["--json", "/dev/stdout", "--html", tmp_path / "page"]
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "reference", "audit", target, *options]
    result = subprocess.run(command, stdout=writing, stderr=writing, cwd=Path(__file__).parents[2])
    os.close(writing)
    assert result.returncode == code
    assert (tmp_path / "page").exists()


def test_ctrl_c_while_the_libraries_load_ends_quietly(tmp_path):
    (tmp_path / "numpy.py").write_text("import signal\nsignal.raise_signal(signal.SIGINT)\n")
    path = os.pathsep.join(map(str, [tmp_path, Path(__file__).parents[2]]))
    result = subprocess.run(
        [sys.executable, "-m", "reference", "--version"],
        env={**os.environ, "PYTHONPATH": path},
        capture_output=True,
        # A job in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert (result.returncode, result.stderr) == (130, b"")


def run_properties(*options):
    command = [sys.executable, "-m", "pytest", "properties", "-q", "-p", "no:cacheprovider"]
    root = Path(__file__).parents[2]
    return subprocess.run([*command, *options], cwd=root, capture_output=True, text=True)


@pytest.mark.slow
def test_the_property_suites_pass_another_implementation():
    textbook = "tests.mutants.textbook:TextbookOLDA"
    result = run_properties(
        "--lda", textbook, "--contract", "olda", "-k", "orthonormal or subspace"
    )
    assert "2 passed" in result.stdout
    assert result.returncode == 0


@pytest.mark.slow
def test_the_property_suites_shrink_a_failure_to_a_small_case():
    result = run_properties("--lda", f"{MUTANT}TinyError", "--contract", "ulda", "-k", "subspace")
    assert result.returncode == 1
    assert "optimality.subspace: The projected samples span" in result.stdout
    example = next(line for line in result.stdout.splitlines() if "problem=Problem(" in line)
    assert len(example) < 200


@pytest.mark.slow
def test_the_property_suites_explain_a_wrong_option():
    result = run_properties("--lda", "fast:ULDA", "--contract", "nothing")
    assert result.returncode == pytest.ExitCode.USAGE_ERROR
    assert "Choose from" in result.stderr
