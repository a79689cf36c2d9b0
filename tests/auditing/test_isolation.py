"""A target in another process: whatever it does, it gets a verdict and the audit goes on."""

import copy
import inspect
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from reference import Verdict, audit
from reference.auditing import cases, run
from reference.auditing.isolation import isolated, process
from reference.auditing.targets import Target, TargetError
from reference.trials.measurement import Stopped
from spec import CONTRACTS
from tests.datasets import arrays

HERE = "tests.auditing.misbehaving"
DATA = {name: arrays(name) for name in ("wide", "tall")}


@pytest.fixture(scope="module")
def unruly():
    with isolated(f"{HERE}:Unruly", "ulda") as target:
        yield target


def behaving(target, how):
    def make():
        model = target.make()
        model.how = how
        return model

    return make


def failures(make):
    contract = CONTRACTS["ulda"].at(1)
    report = run.run(Target("", "", "", make), contract, cases.given(DATA), explain=True)
    assert {each.verdict for each in report.findings if each.case == "tall"} == {Verdict.PASS}
    return {each.claim: each.note for each in report.failures}


@pytest.mark.parametrize(
    ("how", "note"),
    [
        ("raises", "fit raised KeyError: 'no such class'"),
        ("interrupts", "fit raised KeyboardInterrupt"),
        ("exits", "fit raised SystemExit: 3"),
        ("quits", "fit ended its process (exit code 7)"),
        ("forks_and_dies", "fit ended its process (exit code 7)"),
        ("forks_in_c_and_dies", "fit ended its process (exit code 7)"),
        ("is_killed", "fit ended its process (Killed"),
        ("gives_complex", "complex numbers"),
        ("gives_nan", "NaN"),
        ("gives_a_vector", "has the shape (15,)"),
        ("gives_no_columns", "no columns"),
        ("gives_an_object", "holds the type object"),
        ("gives_text", "holds the type <U1"),
    ],
)
def test_no_answer_fails_with_its_reason(unruly, how, note):
    assert note in failures(behaving(unruly, how))["estimator.answers"]


def test_a_matrix_of_zeros_is_an_answer_and_a_wrong_one(unruly):
    assert "optimality.subspace" in failures(behaving(unruly, "gives_zeros"))


@pytest.mark.parametrize("how", ["centres_in_place", "relabels_in_place", "reshapes_in_place"])
def test_a_changed_input_is_seen_and_spoils_nothing_else(unruly, how):
    assert set(failures(behaving(unruly, how))) == {"estimator.keeps-input"}


def test_an_input_that_is_changed_in_a_later_call_is_seen():
    report = audit(f"{HERE}:ChangesItsInputLater", data=DATA, isolate=True, edition=1)
    assert {each.claim for each in report.failures} == {"estimator.keeps-input"}


def test_printing_and_reading_do_not_disturb(unruly):
    assert failures(behaving(unruly, "chatters")) == {}


def is_running(pid):
    try:
        os.kill(int(pid), 0)
        # Where nothing collects orphans, as in a container, they stay as zombies.
        return not Path("/proc").is_dir() or ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except (ProcessLookupError, FileNotFoundError):
        return False


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def test_a_hang_is_ended_with_all_that_it_started(tmp_path):
    record = tmp_path / "pids"
    with isolated(f"{HERE}:Unruly(how='hangs', record={str(record)!r})", "ulda", 2) as target:
        assert failures(target.make) == {"estimator.answers": "fit gave no answer within 2 s"}
    assert wait_for(lambda: not any(map(is_running, record.read_text().split())))


def test_after_several_hangs_the_wait_is_shorter(monkeypatch):
    monkeypatch.setattr(process, "HANGS_WAITED_FOR", 1)
    monkeypatch.setattr(process, "LEAST_SECONDS", 1)
    monkeypatch.setattr(process, "PATIENCE", 0)
    with isolated(f"{HERE}:Unruly(how='hangs')", "ulda", 2) as target:
        for seconds in (2, 1):
            with pytest.raises(Stopped, match=f"within {seconds} s"):
                target.make().fit(*DATA["wide"])


@pytest.mark.parametrize(("how", "end"), [("hangs", "kill"), ("hangs_in_c", "terminate")])
def test_a_hanging_worker_does_not_outlive_a_killed_audit(how, end, tmp_path):
    record = tmp_path / "pids"
    target = f"{HERE}:Unruly(how={how!r}, record={str(record)!r})"
    code = (
        "import reference, sys, numpy; "
        "reference.audit(sys.argv[1], data={'': (numpy.eye(2, 3), [0, 1])}, isolate=True)"
    )
    with subprocess.Popen([sys.executable, "-c", code, target], cwd=Path(__file__).parents[2]) as p:
        assert wait_for(lambda: record.exists() and record.read_text())
        getattr(p, end)()
    assert wait_for(lambda: not any(map(is_running, record.read_text().split())))


def test_a_model_survives_the_death_of_its_worker(unruly):
    X, y = DATA["tall"]
    model = unruly.make().fit(X, y)
    before = model.transform(X)
    with pytest.raises(Stopped):
        behaving(unruly, "quits")().fit(*DATA["wide"])
    np.testing.assert_array_equal(model.transform(X), before)


def test_a_proxy_behaves_as_its_estimator():
    X, y = DATA["tall"]
    local = LinearDiscriminantAnalysis(solver="eigen").fit(X, y)
    with isolated("sklearn", "fisher") as target:
        model = target.make().set_params(solver="eigen")
        assert model.get_params() == local.get_params()
        with pytest.raises(ValueError, match="not fitted") as raised:
            model.predict(X)
        assert type(raised.value).__name__ == "NotFittedError"
        assert not hasattr(model, "partial_fit")
        assert list(inspect.signature(model.fit).parameters) == ["X", "y"]
        model.fit(X, y=y)
        assert not hasattr(clone(model), "priors_")
        twin = copy.deepcopy(model)
        model.fit(X[::2], y[::2])
        np.testing.assert_allclose(twin.predict_proba(X), local.predict_proba(X), atol=1e-12)


def test_isolation_changes_no_verdict():
    data = {**DATA, "crash": arrays("no within-class scatter")}
    here, there = (audit("sklearn", data=data, isolate=each) for each in (False, True))
    assert [(f.verdict, f.note) for f in here.findings] == [
        (f.verdict, f.note) for f in there.findings
    ]


def test_a_target_that_dies_while_it_is_loaded_is_a_wrong_call(tmp_path, monkeypatch):
    (tmp_path / "dying.py").write_text("import os\nos._exit(5)\n")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(TargetError, match=r"Loading the target ended its process \(exit code 5"):
        audit("dying:Class", isolate=True)
