"""Verifying a model that is already fitted."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.compose import make_column_transformer
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fast
from reference import Verdict, load_reports, save_reports, verify
from reference.auditing.targets import resolve
from reference.auditing.targets.ours import FAST
from reference.problems.problem import Problem
from spec import CONTRACTS
from tests.checks.planting import Planted, crash
from tests.datasets import arrays, normal

REFITTING = ["penalized", "spanning-set"]


def ours(contract):
    return resolve(FAST[contract], contract).make()


def counts(samples, features, density=0.02):
    random = np.random.default_rng(0)
    X = sparse.random_array((samples, features), density=density, rng=random, format="csr")
    return X, np.arange(samples) % 3


def test_a_right_model_passes_and_prints_two_lines():
    X, y = arrays("iris")
    assert str(verify(fast.ULDA().fit(X, y), X, y, "ulda")).splitlines() == [
        "ULDA under ulda, on 150 samples of 4 features in 3 classes: passed",
        "14 pass, 2 not applicable",
    ]


@pytest.mark.parametrize("shape", [(40, 900), (3000, 12)])
def test_an_error_in_the_seventh_digit_fails(shape, no_exact_route):
    X, y = normal(*shape)
    model = fast.ULDA().fit(X + 1e-7 * normal(*shape, seed=1)[0], y)
    report = verify(model, X, y, "ulda")
    assert "optimality.subspace" in {each.claim for each in report.failures}
    assert str(report).splitlines()[0].endswith(": failed")
    assert "\nfail: optimality.subspace (error " in str(report)


@pytest.mark.parametrize("spoil", ["zero", "repeated", "swapped"])
def test_spoiled_columns_fail_without_exact_arithmetic(spoil, no_exact_route):
    X, y = normal(3000, 12)
    model = fast.ULDA().fit(X, y)
    G = model.scalings_
    G[:] = {"zero": G * [1, 0], "repeated": G[:, [0, 0]], "swapped": G[:, ::-1].copy()}[spoil]
    found = verify(model, X, y, "ulda").worst("diagonalization.leading-directions")
    assert found.verdict is Verdict.FAIL


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.csc_array, sparse.coo_array])
@pytest.mark.parametrize("shape", [(40, 2000), (3000, 40), (9, 200)])
def test_sparse_data_gets_the_verdicts_of_dense_data(shape, form):
    X, y = counts(*shape, density=0.1)
    model = fast.ULDA().fit(X, y)
    found, expected = (verify(model, A, y, "canonical-ulda") for A in (form(X), X.toarray()))
    assert found.passed
    assert [f.verdict for f in found.findings] == [f.verdict for f in expected.findings]


def test_large_sparse_data_is_never_made_dense(monkeypatch, no_exact_route):
    X, y = counts(200, 100_000, density=0.001)
    monkeypatch.setattr(Problem, "floats", property(lambda _: pytest.fail("X was made dense")))
    assert verify(fast.ULDA().fit(X, y), X, y, "canonical-ulda").passed


def test_a_design_is_named_with_its_cost(no_exact_route):
    X, y = normal(40, 900)
    report = verify(LinearDiscriminantAnalysis().fit(X, y), X, y)
    assert report.passed
    assert "by design, singular S_w: the standardised pseudo-inverse (criterion " in str(report)


def test_a_pipeline_and_a_table():
    X, y = arrays("iris")
    X, y = pd.DataFrame(X, columns=list("abcd")), pd.Series(y).astype(str)
    model = make_pipeline(StandardScaler(), LinearDiscriminantAnalysis()).fit(X, y)
    assert verify(model, X, y).passed


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_float32_data_is_held_to_float32_unless_told_otherwise(form):
    X, y = normal(3000, 12)
    X = form(X.astype(np.float32))
    model = fast.ULDA().fit(X, y)
    model.scalings_[:] = model.scalings_.astype(np.float32)
    assert verify(model, X, y, "ulda").passed
    assert verify(model, X, y, "ulda", precision="float64").failures


@pytest.mark.parametrize("contract", sorted(set(CONTRACTS) - {*REFITTING, "statistics"}))
def test_no_contract_fits_or_changes_the_model(contract, monkeypatch):
    X, y = arrays("wide" if contract in ("null-space", "sparse-ulda") else "tall")
    model = ours(contract).fit(X, y)
    before = pickle.dumps(model.get_params())
    for method in ("fit", "partial_fit", "fit_transform", "set_params"):
        monkeypatch.setattr(type(model), method, lambda *_, **__: pytest.fail("refit"), False)
    report = verify(model, X, y, contract)
    assert report.passed, str(report)
    assert pickle.dumps(model.get_params()) == before


@pytest.mark.parametrize("contract", REFITTING)
def test_a_contract_that_needs_other_fits_is_refused(contract):
    X, y = arrays("tall")
    with pytest.raises(ValueError, match="Use audit"):
        verify(ours(contract).fit(X, y), X, y, contract)


def test_a_model_with_fewer_components_is_not_accused():
    X, y = arrays("iris")
    report = verify(fast.ULDA(n_components=1).fit(X, y), X, y, "ulda")
    assert not report.failures
    assert not report.passed
    assert "leading-directions (n_components leaves some directions out)" in str(report)


def test_a_model_that_is_not_for_this_data_is_a_wrong_call():
    X, y = arrays("iris")
    with pytest.raises(ValueError, match="not fitted"):
        verify(fast.ULDA(), X, y, "ulda")
    with pytest.raises(ValueError, match="fitted to 3 features, and X has 4"):
        verify(fast.ULDA().fit(X[:, :3], y), X, y, "ulda")
    with pytest.raises(TypeError, match="needs a fitted model"):
        verify(np.ones((4, 2)), X, y)


@pytest.mark.parametrize("code", [1, 17, 38])
def test_a_fault_in_one_class_of_many_is_found(code):
    X, y = normal(600, 40, classes=40)
    model = LinearDiscriminantAnalysis().fit(X, y)
    model.intercept_[code] -= 1e4
    assert verify(model, X, y, "gaussian").worst("gaussian.posterior").verdict is Verdict.FAIL


def with_a_timestamp():
    X, y = normal(3000, 8)
    X[:, 0] = 1.7e12 + np.random.default_rng(0).integers(3e10, size=len(y))
    return X, y


@pytest.mark.parametrize(
    ("make", "contract", "changes"),
    [
        (fast.ULDA, "ulda", {"transform": lambda Z, _: 0 * Z}),
        (fast.LDA, "gaussian", {"predict": lambda labels, _: 0 * labels}),
        (fast.LDA, "fisher", {"predict": crash}),
    ],
)
def test_a_timestamp_hides_no_useless_method(make, contract, changes):
    X, y = with_a_timestamp()
    model = make().fit(X, y)
    assert verify(model, X, y, contract).passed
    assert not verify(Planted(model, **changes), X, y, contract).passed


def test_a_random_matrix_fails_although_the_constructions_are_ill_conditioned():
    X, y = arrays("condition 1e8 (wide)")
    model = fast.ULDA().fit(X, y)
    model.scalings_[:] = np.random.default_rng(0).normal(size=model.scalings_.shape)
    assert verify(model, X, y).worst("optimality.subspace").verdict is Verdict.FAIL


@pytest.mark.parametrize(
    ("model", "contract", "words"),
    [
        (LinearDiscriminantAnalysis(priors=[0.8, 0.1, 0.1]), "fisher", "verify it under gaussian"),
        (make_pipeline(LinearDiscriminantAnalysis("lsqr", 0.3)), "gaussian", "does not follow"),
        (make_pipeline(StandardScaler(), fast.SparseFisherLDA()), "sparse-fisher", "its step"),
        (make_pipeline(fast.SparseOptimalScoring()), "sparse-scoring", "its step"),
        (make_pipeline(StandardScaler(), fast.RLDA(0.1)), "rlda", "its step"),
    ],
)
def test_a_model_of_another_problem_is_not_accused(model, contract, words):
    X, y = arrays("iris")
    report = verify(model.fit(X, y), X, y, contract)
    assert (report.failures, report.passed) == ((), False)
    assert words in str(report)


def test_a_pipeline_whose_steps_report_no_parameter_still_fails():
    X, y = arrays("iris")
    report = verify(make_pipeline(fast.ULDA()).fit(X, y), X, y, "sparse-scoring")
    assert any("no penalties_" in each.note for each in report.failures)


def test_a_search_is_judged_by_its_best_estimator():
    X, y = arrays("iris")
    search = GridSearchCV(fast.SparseOptimalScoring(), {"alpha": [0.1, 0.3]}, cv=2).fit(X, y)
    assert verify(search, X, y, "sparse-scoring").passed
    search.best_estimator_.penalties_ *= 2
    assert verify(search, X, y, "sparse-scoring").failures


def test_the_model_gets_the_kind_of_samples_that_it_takes():
    X, y = arrays("iris")
    assert verify(LinearDiscriminantAnalysis().fit(X, y), sparse.csr_array(X), y).passed
    table = pd.DataFrame(X, columns=list("abcd"))
    by_name = make_column_transformer((StandardScaler(), list("dcba")))
    assert verify(make_pipeline(by_name, fast.ULDA()).fit(table, y), table, y).passed


def test_the_report_can_be_stored(tmp_path):
    X, y = normal(3000, 12)
    report = verify(fast.OLDA().fit(X, y), X, y, "olda")
    save_reports([report], tmp_path / "report.json")
    assert list(load_reports(tmp_path / "report.json")) == [report]


@pytest.mark.parametrize(
    ("model", "X", "message"),
    [
        (fast.ULDA, np.eye(2), "needs a fitted model"),
        (fast.ULDA(), sparse.csr_array(np.diag([1, np.nan])), "NaN"),
        (fast.ULDA(), sparse.csr_array(np.diag([1, 1j])), "real numbers"),
        (fast.ULDA(), sparse.eye_array(3), "3 samples"),
    ],
)
def test_wrong_calls_are_explained(model, X, message):
    with pytest.raises((TypeError, ValueError), match=message):
        verify(model, X, [0, 1])


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_on_a_terminal_only(is_terminal, monkeypatch, capsys):
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    X, y = normal(3000, 12)
    verify(fast.ULDA().fit(X, y), X, y, "ulda")
    printed = capsys.readouterr()
    assert not printed.out
    assert ("proving the ranks" in printed.err and "ulda.uncorr" in printed.err) == is_terminal
