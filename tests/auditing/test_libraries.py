"""The known faults of other libraries, each found by the audit of the real library.

A test here fails when a library mends its fault. Then run ``make libraries``, and remove the test.
"""

import re
import runpy
import subprocess
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

from reference import Verdict, audit
from reference.auditing import explaining, targets
from tests.auditing import libraries
from tests.auditing.confirmed import LIBRARIES, SCRIPTS
from tests.datasets import arrays

LEADING = "diagonalization.leading-directions"
SEPARATING = "gaussian.separating-feature"
OFFSET = "large offset (tall)"
FAULTS = [fault for faults in LIBRARIES.values() for fault in faults]


@pytest.fixture
def audited(peer, monkeypatch):
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 0.2)

    def run(name, contract, claim, data):
        data = {"case": arrays(data) if isinstance(data, str) else data}
        return audit(peer(name), contract, data=data, claims=[claim], explain=True)

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "contract", "claim", "case", "words"),
    [
        ("sklearn", "fisher", LEADING, "constant columns", "fault.*constant feature"),
        ("sklearn", "gaussian", "gaussian.posterior", "constant columns", "constant feature"),
        ("sklearn", "gaussian", SEPARATING, "label as a feature", "ignores a feature"),
        ("sklearn-lsqr", "gaussian", SEPARATING, "label as a feature", "ignores a feature"),
        ("sklearn", "fisher", "estimator.answers", "no within-class scatter", "IndexError"),
        ("sklearn-lsqr", "gaussian", SEPARATING, "no within-class scatter", "ignores a feature"),
        ("sklearn-eigen", "gaussian", "gaussian.posterior", OFFSET, "offset"),
        ("sklearn-lsqr", "gaussian", "gaussian.posterior", OFFSET, "offset"),
        ("mass", "gaussian", "gaussian.posterior", "condition 1e6 (tall)", "design.*threshold"),
        ("sklearn-eigen", "fisher", LEADING, "condition 1e6 (tall)", "square of the condition"),
        (
            "sklearn-shrinkage",
            "gaussian",
            "gaussian.explained-variance",
            "weak separation",
            "S_b is not that of the class means",
        ),
        pytest.param(
            "sklearn-qda",
            "quadratic",
            "quadratic.accepts",
            "breast cancer",
            "absolute threshold",
            marks=pytest.mark.skipif(version("scikit-learn").startswith("1.6"), reason="1.6 fits"),
        ),
        ("mlxtend", "fisher", LEADING, "iris", "fault.*size of the next one"),
        ("mlxtend", "ulda", "diagonalization.eigenvalues", "iris", "size of the next one"),
        ("mlxtend", "fisher", "optimality.subspace", "wide", "fault.*singular S_w"),
        ("ulda", "gaussian", "gaussian.priors", "unbalanced", "unequal size"),
        ("ulda", "fisher", LEADING, "unbalanced", "fault.*sorted by frequency"),
        ("opencv", "fisher", LEADING, "unbalanced", "convention.*S_b without class sizes"),
        ("rrcov", "gaussian", SEPARATING, "label as a feature", "ignores a feature"),
        ("alglib", "fisher", LEADING, "real units (tall)", "fault.*units"),
        ("mass", "gaussian", "gaussian.accepts", "tiny scale (tall)", "constant within groups"),
    ],
)
@pytest.mark.filterwarnings("ignore")  # The scripts run the libraries as they are.
def test_the_fault_is_found_named_and_reproduced(audited, name, contract, claim, case, words):
    report = audited(name, contract, claim, case)
    (explanation,) = report.explanations
    assert explanation.claim == claim
    assert re.search(words, f"{explanation.kind} {explanation.cause} {report.failures[0].note}")

    source, right = (targets.resolve(each, contract).source for each in (name, "fast"))
    assert not re.search(r"^\s*(from|import) (reference|spec|fast)", explanation.script, re.M)
    with pytest.raises((AssertionError, IndexError, ValueError)):
        exec(explanation.script, {})
    exec(explanation.script.replace(source, right), {})


def test_mlxtend_gives_complex_numbers_on_wide_data(audited):
    random = np.random.RandomState(0)
    # Rounding decides whether the leading eigenvalues are real, so one case may not show it.
    draws = [(random.normal(size=(9, 30)), np.arange(9) % 3) for _ in range(20)]
    notes = (audited("mlxtend", "fisher", "estimator.answers", d).findings[0].note for d in draws)
    assert any("complex numbers" in note for note in notes)


def test_the_eigen_solver_refuses_data_without_within_class_scatter(audited):
    report = audited("sklearn-eigen", "gaussian", SEPARATING, "no within-class scatter")
    assert report.worst(SEPARATING).verdict is Verdict.REFUSED
    assert "LinAlgError" in report.worst(SEPARATING).note


def test_mass_refuses_data_in_smaller_units(audited):
    X, y = arrays("iris")
    assert audited("mass", "gaussian", "gaussian.accepts", (X * 1e-5, y)).failures


@pytest.mark.parametrize(("name", "rule"), [("sklearn", "counts"), ("sklearn-eigen", "priors")])
def test_the_pooling_under_given_priors_is_named_as_a_convention(audited, name, rule):
    finding = audited(name, "gaussian", "gaussian.given-priors", "unbalanced").findings[-1]
    assert (finding.verdict, finding.convention) == (Verdict.PASS, f"pooling: by {rule}")


@pytest.mark.parametrize("name", ["sklearn", "mass"])
@pytest.mark.parametrize("claim", ["optimality.criterion", "invariance.rotation"])
def test_dropping_the_null_space_is_a_cost_and_no_fault(audited, name, claim):
    report = audited(name, "fisher", claim, "wide")
    assert not report.failures
    assert report.worst(claim).cost == "criterion 1.12 of 2"


@pytest.mark.slow
@pytest.mark.parametrize(("name", "contract"), libraries.AUDITS)
def test_no_adapter_adds_a_fault_of_its_own(peer, name, contract):
    """On balanced, well-conditioned data with text labels, each library is right."""
    X, y = arrays("iris")
    data = {"iris": (X, np.array(["b", "c", "a"])[y])}
    report = audit(peer(name), contract, data=data, isolate=name == "mass")
    known = {
        "mlxtend": {LEADING},
        "opencv": {"invariance.scale"},
        "sklearn-shrinkage": {"gaussian.explained-variance"},
        "rrcov-qda": {"calls.one-row", "calls.predict"},
    }
    assert {each.claim for each in report.failures} <= known.get(name, set())
    assert report.counts()[Verdict.PASS] >= 5


def output_of(script, capsys, folder):
    if script.suffix == ".py":
        try:
            runpy.run_path(script)
        except ValueError as error:
            print(error)
        return capsys.readouterr().out
    words = ["Rscript", "--vanilla", script]
    if script.suffix == ".cpp":
        linked = re.findall(r" (-l\w+)", script.read_text().partition("\n")[0])
        words = [folder / "program"]
        subprocess.run(["c++", script, *linked, "-o", *words], check=True)
    return subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.script)
def test_the_librarys_own_language_shows_the_fault(peer, fault, capsys, tmp_path):
    peer(fault.target)
    if fault.target.startswith("sklearn") and version("scikit-learn").startswith("1.6"):
        pytest.skip("The page is about the latest scikit-learn.")
    assert re.search(fault.shows, output_of(SCRIPTS / fault.script, capsys, tmp_path), re.S)


def test_the_table_is_not_written_against_the_audit(audited):
    (fault, *_) = LIBRARIES["scikit-learn"]
    data = {fault.case: arrays(fault.case)}
    faulty = audit("sklearn", data=data, claims=[LEADING])
    assert fault.script in libraries.row("scikit-learn", [fault], [faulty])[1]
    with pytest.raises(SystemExit, match="Confirm it"):
        libraries.row("scikit-learn", [], [faulty])
    with pytest.raises(SystemExit, match="finds no fault"):
        libraries.row("scikit-learn", [fault], [audited("sklearn", "fisher", LEADING, "iris")])


def test_the_manual_has_every_audit_and_every_script():
    page = (Path(__file__).parents[2] / "docs" / "reference" / "libraries.md").read_text("utf-8")
    promised = {
        (n, c) for n, contracts in targets.BUILT_IN.items() if n != "fast" for c in contracts
    }
    assert set(re.findall(r"^### `(.*)` under `(.*)`", page, re.M)) == promised
    assert all(f"[{each.words}](libraries/{each.script})" in page for each in FAULTS)
    assert all(f"(libraries/{each.name})" in page for each in SCRIPTS.glob("*.*"))
