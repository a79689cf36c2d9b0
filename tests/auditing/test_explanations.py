"""A failure's likely cause, its smallest case, and the script that reproduces it."""

import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import fast
from reference import audit
from reference.auditing import cases, explaining, run, targets
from reference.auditing.explaining import scripts
from reference.auditing.report import Kind
from spec import CONTRACTS
from tests.auditing import misbehaving
from tests.datasets import arrays
from tests.mutants import wrong_projections as wrong
from tests.mutants.textbook import TextbookULDA

UNRULY = "tests.auditing.misbehaving:Unruly"


class SumsOfSquares(TextbookULDA):
    def whitening(self, H_t, noise):
        S_t = self.X.T @ self.X / len(self.X) - np.outer(self.xbar_, self.xbar_)
        values, vectors = np.linalg.eigh(S_t)
        return vectors / np.sqrt(abs(values))

    def fit(self, X, y):
        self.X = X
        return super().fit(X, y)


class AbsoluteThreshold(TextbookULDA):
    def whitening(self, H_t, noise):
        return super().whitening(H_t, 1e-8)


class Mixed(TextbookULDA):
    def finish(self, G, X):
        return G @ np.triu(np.ones((G.shape[1],) * 2))


@pytest.fixture(autouse=True)
def _no_hurry(monkeypatch):
    """Leave only the limit on attempts, so that a slow machine finds the same cases."""
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 1e4)


def explained(target, contract, claim, case):
    report = audit(target, contract, data={case: arrays(case)}, claims=[claim], explain=True)
    return next(each for each in report.explanations if each.claim == claim)


def execute(script):
    exec(compile(script, "script", "exec"), {"__name__": "script"})


def on_a_right_target(script, contract):
    """Put ours in the target's place, just before the script's data."""
    return script.replace("\nX = ", f"\n{targets.resolve('fast', contract).source}\nX = ", 1)


LEADING, SUBSPACE = "diagonalization.leading-directions", "optimality.subspace"


@pytest.mark.parametrize(
    ("target", "claim", "case", "kind", "cause"),
    [
        (wrong.UnweightedBetween, LEADING, "unbalanced", Kind.CONVENTION, "without class sizes"),
        (wrong.WeakestFirst, LEADING, "iris", Kind.FAULT, "another order"),
        (Mixed, LEADING, "tall", Kind.FAULT, "another basis"),
        (wrong.SampleVariance, "ulda.divisor-n", "tall", Kind.CONVENTION, "another scale"),
        ("sklearn", SUBSPACE, "wide", Kind.DESIGN, "null space"),
        ("sklearn", SUBSPACE, "condition 1e6 (tall)", Kind.DESIGN, "rank threshold"),
        ("sklearn-eigen", SUBSPACE, "condition 1e6 (tall)", Kind.FAULT, "square of the condition"),
        (SumsOfSquares, SUBSPACE, "large offset (tall)", Kind.FAULT, "offset"),
        (AbsoluteThreshold, "estimator.answers", "tiny scale (tall)", Kind.FAULT, "scale"),
        (misbehaving.single_precision, SUBSPACE, "tall", Kind.FAULT, "single precision"),
    ],
)
def test_the_likely_cause_is_named(target, claim, case, kind, cause, monkeypatch):
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 0)
    explanation = explained(target, "canonical-ulda", claim, case)
    assert cause in explanation.cause
    assert explanation.kind is kind


@pytest.mark.parametrize("case", ["tall", "wide", "condition 1e8 (tall)", "unbalanced"])
def test_a_wrong_method_is_a_fault_and_gets_no_invented_cause(case, monkeypatch):
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 0)
    explanation = explained(wrong.PrincipalComponents, "ulda", SUBSPACE, case)
    assert (explanation.kind, explanation.cause) == (Kind.FAULT, "")


def test_a_large_case_shrinks_to_a_few_numbers():
    samples, features = re.findall(
        r"\d+", explained(wrong.UnweightedBetween, "fisher", LEADING, "wine").smallest
    )[:2]
    assert int(samples) * int(features) <= 12


@pytest.mark.parametrize(
    ("target", "contract", "case"),
    [
        (wrong.PrincipalComponents, "canonical-ulda", "tall"),
        (wrong.TinyError, "olda", "tall"),
        (wrong.RefusesWideData, "canonical-ulda", "wide"),
        (misbehaving.transposed, "fisher", "tall"),
        (misbehaving.single_precision, "fisher", "tall"),
        (f"{UNRULY}(how='raises')", "fisher", "wide"),
        (f"{UNRULY}(how='gives_complex')", "fisher", "wide"),
        (f"{UNRULY}(how='gives_a_vector')", "fisher", "wide"),
        (f"{UNRULY}(how='centres_in_place')", "fisher", "wide"),
    ],
)
def test_every_script_fails_on_the_target_and_passes_on_a_right_one(
    target, contract, case, monkeypatch
):
    monkeypatch.setattr(explaining.shrinking, "ATTEMPTS", 10)
    report = audit(target, contract, data={case: arrays(case)}, explain=True)
    assert (
        {each.claim for each in report.explanations} == {f.claim for f in report.failures} != set()
    )
    for explanation in report.explanations:
        with pytest.raises((AssertionError, KeyError, ValueError)):
            execute(explanation.script)
        execute(on_a_right_target(explanation.script, contract))


@pytest.mark.parametrize("claim", [SUBSPACE, LEADING, "optimality.criterion", "ulda.uncorrelated"])
def test_a_script_measures_what_the_oracle_measures(claim, monkeypatch):
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 0)
    target = misbehaving.single_precision
    report = audit(target, "ulda", data={"tall": arrays("tall")}, claims=[claim], explain=True)
    variables = {}
    exec(report.explanations[0].script.rpartition("assert")[0], variables)
    assert variables["error"] == pytest.approx(report.worst(claim).error, rel=1e-3)


def test_a_script_needs_only_numpy_and_the_target_and_keeps_labels_as_text(tmp_path):
    X, y = arrays("constant columns")
    labels = np.array(["'); raise SystemExit(9) #", 'b"""\n', "\N{SNOWMAN}"])[y]
    target = LinearDiscriminantAnalysis(tol=1e-5)
    report = audit(target, data={"\n1/0": (X, labels)}, claims=[LEADING], explain=True)
    script = report.explanations[0].script
    assert set(re.findall(r"^(?:from|import) (\w+)", script, re.M)) == {"numpy", "sklearn"}
    assert "tol=1e-05" in script
    result = subprocess.run(
        [sys.executable, "-I", "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert re.search(r"AssertionError: the error is \S+, and float64 allows", result.stderr)


MINE = """
import numpy as np

def lda(X, y, tol=1):
    raise KeyError("# coding: utf-7\\nraise SystemExit(9)")

class LDA:
    def fit(self, X, y):
        lda(X, y)
"""


@pytest.mark.parametrize("name", ["lda(tol=2)", "LDA"])
def test_a_crash_in_a_local_module_takes_about_ten_lines_and_runs_anywhere(
    name, tmp_path, monkeypatch
):
    folder, module = tmp_path / 'it\'s "here"\n', f"mine_{len(name)}"
    folder.mkdir()
    (folder / f"{module}.py").write_text(MINE)
    monkeypatch.chdir(folder)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    script = explained(f"{module}:{name}", "fisher", "estimator.answers", "iris").script
    assert len([line for line in script.splitlines() if line]) <= 11
    result = subprocess.run(
        [sys.executable, "-I", "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.stderr.splitlines()[-1].startswith("KeyError")


def test_a_module_whose_name_is_no_python_gets_no_script(tmp_path, monkeypatch):
    (tmp_path / "my-lib.py").write_text(MINE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    assert explained("my-lib:lda", "fisher", "estimator.answers", "iris").script == ""


class ByBatch(fast.LDA):
    def predict_proba(self, X):
        return super().predict_proba(X) ** len(X)


class SpoiltByFloat32(fast.LDA):
    def fit(self, X, y):
        return super().fit(X, np.roll(y, 1) if X.dtype == np.float32 else y)


@pytest.mark.parametrize(
    ("target", "contract", "claim", "case"),
    [
        ("sklearn", "fisher", "calls.shapes", "collinear means"),
        ("sklearn", "fisher", "calls.new-samples", "constant columns"),
        ("sklearn", "gaussian", "gaussian.posterior", "condition 1e6 (tall)"),
        (ByBatch, "gaussian", "calls.one-row", "unbalanced"),
        (SpoiltByFloat32, "gaussian", "input.float32", "unbalanced"),
    ],
)
def test_common_faults_have_scripts_of_their_own(target, contract, claim, case, monkeypatch):
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 0)
    script = explained(target, contract, claim, case).script
    assert "compare(" not in script
    with pytest.raises(AssertionError):
        execute(script)
    execute(on_a_right_target(script, contract))


def test_a_failure_without_a_script_is_still_explained(monkeypatch):
    chosen, contract = cases.given({"tall": arrays("tall")}), CONTRACTS["fisher"]
    target = targets.resolve(wrong.WeakestFirst, "fisher")
    nameless = run.run(replace(target, source=""), contract, chosen, explain=True)
    monkeypatch.setattr(scripts, "MOST_ENTRIES", 1)
    for report in (nameless, run.run(target, contract, chosen, explain=True)):
        assert [(bool(each.cause), each.script) for each in report.explanations] == [(True, "")]
