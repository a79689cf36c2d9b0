"""The known faults of other libraries, each found by the audit of the real library.

A test here fails when a library mends its fault. Then run ``make libraries``, and remove the test.
"""

import re
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

from reference import Verdict, audit
from reference.auditing import explaining, targets
from tests.auditing.libraries import promising
from tests.datasets import arrays

LEADING = "diagonalization.leading-directions"
SEPARATING = "gaussian.separating-feature"
OFFSET = "large offset (tall)"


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
@pytest.mark.parametrize(
    ("name", "contract"),
    [(name, contract) for contract, names in promising().items() for name in names[1:]],
)
def test_no_adapter_adds_a_fault_of_its_own(peer, name, contract):
    """On balanced, well-conditioned data with text labels, each library is right."""
    X, y = arrays("iris")
    data = {"iris": (X, np.array(["b", "c", "a"])[y])}
    report = audit(peer(name), contract, data=data, isolate=name.startswith("mass"))
    known = {"mlxtend": LEADING, "opencv": "invariance.scale"}
    known["sklearn-shrinkage"] = "gaussian.explained-variance"
    assert {each.claim for each in report.failures} <= {known.get(name)}
    assert report.counts()[Verdict.PASS] >= 5


def test_the_manual_has_every_library_under_each_of_its_contracts():
    page = (Path(__file__).parents[2] / "docs" / "libraries.md").read_text("utf-8")
    for contract, names in promising().items():
        assert f"lda-oracle compare {' '.join(names)} --contract {contract}\n" in page
