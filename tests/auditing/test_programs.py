"""command:PROGRAM: how its name is read, its files, and programs that misbehave."""

import json
import os
import pickle
import shlex
import signal
import struct
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from reference import Verdict, audit
from reference.auditing import explaining, targets
from tests.datasets import arrays

X, y = arrays("iris")
UNBALANCED = {"unbalanced": arrays("unbalanced")}
GIVES_G = "open('G', 'wb').write(bytes(32))"


def foreign(misdeed, options=""):
    path = Path(__file__).with_name("foreign_program.py")
    return f"command:{shlex.join([sys.executable, str(path), misdeed])}{options}"


def running(code, after=""):
    """Name a program that runs these lines in the folder of the call."""
    lines = f"import os, struct, sys; os.chdir(sys.argv[-1])\n{code}"
    return f"command:{shlex.join([sys.executable, '-S', '-c', lines])}{after}"


def fitted(name):
    return targets.resolve(name, "fisher").make().fit(X, y)


@pytest.mark.parametrize(
    ("contract", "decided"),
    [
        ("fisher", ["estimator.projects", "invariance.rotation", "calls.new-samples"]),
        ("gaussian", ["gaussian.posterior", "gaussian.given-priors", "gaussian.priors"]),
    ],
)
def test_a_right_program_passes_the_claims_that_need_fits(contract, decided):
    report = audit(foreign("none", "(priors=None)"), contract, data=UNBALANCED)
    assert report.passed
    for claim in [*decided, "calls.one-row", "calls.second-fit", "calls.pickled"]:
        assert report.worst(claim).verdict is Verdict.PASS


@pytest.mark.parametrize(
    ("misdeed", "contract", "claim"),
    [
        ("unweighted", "fisher", "diagonalization.leading-directions"),
        ("ignores-priors", "gaussian", "gaussian.given-priors"),
    ],
)
def test_a_wrong_program_fails_and_its_script_shows_it(misdeed, contract, claim, monkeypatch):
    monkeypatch.setattr(explaining, "SHRINKING_SECONDS", 0)
    name = foreign(misdeed, "(priors=None)")
    (explanation,) = audit(
        name, contract, data=UNBALANCED, claims=[claim], explain=True
    ).explanations
    assert explanation.claim == claim
    assert "from reference" not in explanation.script
    with pytest.raises(AssertionError):
        exec(explanation.script, {})
    exec(explanation.script.replace(repr(misdeed), "'none'"), {})


def test_arguments_reach_the_program_as_they_are(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    code = "import json; json.dump(sys.argv[1:-1], open('refused', 'w'))"
    with pytest.raises(ValueError, match="HOME") as caught:
        fitted(running(code, """ $HOME * ~ > out ; `x` "a (b)" 'é' (tol=1, name='a)b')"""))
    words = ["$HOME", "*", "~", ">", "out", ";", "`x`", "a (b)", "é"]
    assert json.loads(str(caught.value)) == words
    assert [each.name for each in tmp_path.iterdir()] == ["file"]


def test_the_files_of_protocol_1():
    """Programs that users have written depend on exactly these."""
    code = (
        "import glob, json\n"
        "files = filter(os.path.isfile, glob.glob('**', recursive=True))\n"
        "found = {name: open(name, 'rb').read().hex() for name in files}\n"
        "json.dump(found, open('refused', 'w'))"
    )
    model = targets.resolve(running(code, "(a=None, b='é', c=[2, 1])"), "fisher").make()
    zero, one, two = "0000000000000000", "000000000000f03f", "0000000000000040"
    with pytest.raises(ValueError, match="protocol") as caught:
        model.fit(np.asfortranarray([[0, 1], [2, 2]]), ["z", "a"])
    samples = zero + one + two + two
    options = {"options/b": "c3a9", "options/c": two + one}
    files = {"X": samples, "y": one + zero, "new": samples, "protocol": "31", **options}
    assert json.loads(str(caught.value)) == files


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("command:", "Name the program"),
        ("command:(tol=1)", "Name the program"),
        ("command:no-such-program", "neither on the PATH"),
        (f"command:{shlex.quote(__file__)}", "Give a script its interpreter"),
        ("command:THREADS=1 node lda.js", "put env before 'THREADS=1'"),
        ("command:node 'lda.js", "quote is not closed"),
        ("command:node -e main(1)", "Put quotes around"),
        (running("", "(a={})"), "with these arguments"),
    ],
)
def test_a_command_that_cannot_run_names_the_cause(name, cause):
    with pytest.raises(targets.TargetError, match=cause):
        audit(name)


@pytest.mark.parametrize(
    ("code", "verdict", "words"),
    [
        ("open('refused', 'w').write('too\\nwide')", Verdict.REFUSED, "too wide"),
        (f"{GIVES_G}; sys.exit('no\\nluck')", Verdict.FAIL, "exit code 1: no luck"),
        ("os.kill(os.getpid(), 15)", Verdict.FAIL, "signal 15 (Terminated"),
        ("print('no licence'); sys.exit(3)", Verdict.FAIL, "exit code 3: no licence"),
        ("print('busy'); sys.exit('no luck')", Verdict.FAIL, "exit code 1: no luck"),
        ("print('no licence', file=sys.stderr)", Verdict.FAIL, "last argument: no licence"),
        ("open('G.bin', 'w')", Verdict.FAIL, "last argument, only G.bin"),
        ("print('G')", Verdict.FAIL, "wrote none of G, scores"),
        ("open('G', 'wb').write(bytes(9))", Verdict.FAIL, "9 bytes, which is not 4 rows"),
        ("open('G', 'w').write('0.5 1 2 3')", Verdict.FAIL, "G is text"),
        ("open('G', 'w').write('-1.5e-3\\n' * 4)", Verdict.FAIL, "G is text"),
        ("open('predicted', 'wb').write(bytes(16))", Verdict.FAIL, "wrote no file scores"),
        (f"{GIVES_G}; open('protocol', 'w').write('2')", Verdict.FAIL, "asks for protocol 2"),
    ],
)
def test_what_goes_wrong_in_a_program_is_named(code, verdict, words):
    (finding,) = audit(running(code), data={"iris": (X, y)}, claims=["estimator.answers"]).findings
    assert finding.verdict is verdict
    assert words in finding.note


def test_a_long_complaint_keeps_both_ends():
    with pytest.raises(ChildProcessError, match=r"code 1: first .* last$") as caught:
        fitted(running("sys.exit('first ' + 'chatter ' * 20000 + 'last')"))
    assert len(str(caught.value)) < 500


def writing(name, layout, values):
    return fitted(running(f"open({name!r}, 'wb').write({struct.pack(layout, *values)!r})"))


@pytest.mark.parametrize(
    ("layout", "number"), [("<2d", -1), ("<2d", 3), ("<2d", 0.5), ("<2q", 1), (">2d", 1)]
)
def test_a_number_that_is_no_class_is_named(layout, number):
    with pytest.raises(ChildProcessError, match="classes are 0 to 2 as little-endian float64"):
        writing("predicted", layout, [0, number]).predict(X[:2])


def test_a_missing_prediction_is_no_class():
    assert writing("predicted", "<2d", [0, np.nan]).predict(X[:2]).tolist() == [None, None]


def test_probabilities_by_columns_are_named_and_others_left_to_the_claims():
    P = np.array([[0.7, 0.2, 0.1], [0.5, 0.4, 0.1]])
    with pytest.raises(ChildProcessError, match="column after column"):
        writing("probabilities", "<6d", P.T.flat).predict_proba(X[:2])
    for each in (P, 2 * P, np.full((2, 3), 1 / 3)):
        assert (writing("probabilities", "<6d", each.flat).predict_proba(X[:2]) == each).all()


def test_a_daemon_that_the_program_starts_is_not_waited_for():
    code = (
        "import time\n"
        "if not (daemon := os.fork()): time.sleep(30); open('refused', 'w'); os._exit(0)\n"
        "open('G', 'wb').write(struct.pack('<d', daemon) * 4)"
    )
    os.kill(int(fitted(running(code)).scalings_[0, 0]), signal.SIGKILL)


def test_a_result_of_an_earlier_call_is_not_read_again():
    model = fitted(running(f"if os.path.getsize('y') > 800: {GIVES_G}"))
    with pytest.raises(ChildProcessError, match="wrote none"):
        model.fit(X[::2], y[::2])


COUNTS = """
for call in range({calls}):
    if not os.path.exists('model'):
        open('model', 'wb').write(struct.pack('<d', os.path.getsize('y') / 8))
    open('scores', 'wb').write(open('model', 'rb').read() + struct.pack('<d', call))
    print('chatter' * 20000, file=sys.stderr)
    print('chatter lda-oracle: next', flush=True)
    if call < {calls} - 1 and not sys.stdin.readline():
        break
"""


@pytest.mark.parametrize(("calls", "expected"), [(9, [2, 3]), (1, [0, 0])])
def test_a_program_that_waits_is_started_once_and_one_that_leaves_again(calls, expected):
    make = targets.resolve(running(COUNTS.format(calls=calls)), "fisher").make
    models = make().fit(X, y), make().fit(X[::2], y[::2])
    found = [pickle.loads(pickle.dumps(each)).transform(X[:1])[0].tolist() for each in models]
    assert found == [[150, expected[0]], [75, expected[1]]]


def test_the_model_file_comes_back_until_the_next_fit():
    code = (
        "open('scores', 'wb').write(struct.pack('<d', os.path.exists('model')) * 2)\n"
        "open('model', 'w').close()"
    )
    model = fitted(running(code))
    assert model.transform(X[2:4]).tolist() == [[1], [1]]
    assert model.fit(X, y).transform(X[:2]).tolist() == [[0], [0]]


@pytest.mark.slow
def test_a_program_that_hangs_costs_one_verdict_and_leaves_no_data(command, tmp_path, monkeypatch):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    np.savez(tmp_path / "iris.npz", X=X, y=y)
    name = running("import time; time.sleep(60)")
    code, printed = command("audit", name, "--data", tmp_path / "iris.npz", "--timeout", 0.5)
    assert code == 1
    assert "no answer within 0.5 s" in printed
    deadline = time.monotonic() + 20
    while any(temporary.iterdir()) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(temporary.iterdir())
