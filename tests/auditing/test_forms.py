"""Data reaches the target in the form in which it was given, and options as they are offered."""

import runpy

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import fast
from reference import Verdict, audit
from reference.auditing import explaining
from tests.datasets import arrays
from tests.mutants import wrong_usage as wrong
from tests.mutants.textbook import TextbookULDA

X, Y = arrays("two classes (tall)")
FORMS = {
    "bytes": X.astype(np.uint8),
    "float32": X.astype(np.float32),
    "Fortran": np.asfortranarray(X),
    "view": np.repeat(X, 2, axis=1)[:, ::2],
    "read-only": np.broadcast_to(X, X.shape),
    "frame": pd.DataFrame(X),
    "sparse": sparse.csr_array(X),
}


def form_of(A):
    if not isinstance(A, np.ndarray):
        return type(A).__name__
    return str((A.dtype, A.strides, A.flags.writeable))


class FailsOnAForm(fast.ULDA):
    """Its answer says which form it saw."""

    def __init__(self, form=""):
        super().__init__()
        self.form = form

    def fit(self, X, y):
        return super().fit(X, np.roll(y, 1) if form_of(X) == self.form else y)


@pytest.mark.slow
@pytest.mark.parametrize("isolate", [False, True])
@pytest.mark.parametrize("name", FORMS)
def test_the_target_gets_the_callers_form(name, isolate):
    target, data = FailsOnAForm(form_of(FORMS[name])), {"case": (FORMS[name], Y)}
    claims = ["input.as-given", "optimality.subspace"]
    report = audit(target, "ulda", data=data, claims=claims, isolate=isolate)
    assert [each.claim for each in report.failures] == ["input.as-given"]
    assert audit(fast.ULDA, "ulda", data=data, claims=claims).counts()[Verdict.PASS] == 3


def test_a_container_that_the_target_does_not_take_is_no_failure():
    report = audit(TextbookULDA, "ulda", data={"case": (FORMS["sparse"], pd.Series(Y))})
    assert report.passed
    assert report.worst("input.as-given").verdict is Verdict.NOT_APPLICABLE


def test_a_file_of_bytes_reaches_the_target_in_bytes(command, tmp_path):
    np.savez(tmp_path / "data.npz", X=FORMS["bytes"], y=Y)
    options = "--data", tmp_path / "data.npz", "--claim", "input.as-given"
    code, printed = command("audit", f"{wrong.__name__}:SubtractsInItsOwnType", *options)
    assert (code, "as it was given" in printed) == (1, True)


class WithoutGetParams:
    def __init__(self, priors=None, shrinkage=None):
        self._model = fast.LDA(priors=priors, shrinkage=shrinkage)

    def fit(self, X, y):
        self.predict, self.predict_proba = self._model.fit(X, y).predict, self._model.predict_proba


class DropsItsPriors(WithoutGetParams):
    def __init__(self, priors=None, shrinkage=None):
        super().__init__(None, shrinkage)


class HidesItsOptions(DropsItsPriors):
    def get_params(self):
        raise AttributeError("priors")

    set_params = get_params


def weakest_first(X, y, n_components=None, sample_weight=None):
    G = fast.LDA().fit(X, y).scalings_
    return G[:, -(n_components or 0) :]


def test_options_are_read_from_the_signature():
    report = audit(f"{__name__}:WithoutGetParams(shrinkage=0.5)", "gaussian", data={"case": (X, Y)})
    assert report.passed
    for claim in ("gaussian.posterior", "gaussian.given-priors", "options.shrinkage"):
        assert report.worst(claim).verdict is Verdict.PASS
    assert report.worst("options.sample-weight").verdict is Verdict.NOT_APPLICABLE


@pytest.mark.parametrize(
    ("target", "contract", "claim"),
    [
        (DropsItsPriors, "gaussian", "gaussian.given-priors"),
        (HidesItsOptions, "gaussian", "gaussian.given-priors"),
        (weakest_first, "fisher", "options.n-components"),
        (weakest_first, "fisher", "options.sample-weight"),
        (wrong.KeepsTheWeakest, "ulda", "options.n-components"),
        (wrong.ReadsTheBuffer, "ulda", "input.layout"),
        (wrong.WritesAndRestores, "ulda", "input.layout"),
        (wrong.SubtractsInItsOwnType, "ulda", "input.integers"),
        (wrong.PredictsTheIndex, "ulda", "input.labels"),
        (wrong.PicklesWithoutItsCentre, "ulda", "calls.pickled"),
        (wrong.CentresEachBatch, "ulda", "calls.new-samples"),
    ],
)
def test_the_fault_has_a_script_that_shows_it(target, contract, claim, monkeypatch, tmp_path):
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 0)
    data = {"case": (arrays("unbalanced")[0] + 18, arrays("unbalanced")[1])}
    (explanation,) = audit(target, contract, data=data, claims=[claim], explain=True).explanations
    assert explanation.claim == claim
    (tmp_path / "script.py").write_text(explanation.script)
    with pytest.raises(AssertionError):
        runpy.run_path(tmp_path / "script.py")


class RemembersItsLastArray(TextbookULDA):
    last = None

    def transform(self, X):
        if X is not self.last:
            self.last, self.result = X, super().transform(X)
        return self.result


@pytest.mark.parametrize("isolate", [False, True])
def test_an_array_that_is_filled_again_reaches_the_target_as_itself(isolate):
    data, claims = {"case": (X, Y)}, ["calls.one-row"]
    report = audit(RemembersItsLastArray, data=data, claims=claims, isolate=isolate)
    assert "misses a change" in report.worst("calls.one-row").note
