"""Expected-failure files, in another project's pytest suite and in the command."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from reference.auditing import expected
from spec import CONTRACTS

STORED = Path(__file__).parents[1] / "stored"
LEADING = "diagonalization.leading-directions"

SUITE = """
import numpy as np
from sklearn.datasets import load_iris, load_wine

import fast
from reference import for_each_claim

DATA = {"iris": load_iris(return_X_y=True), "wine": load_wine(return_X_y=True)}


def reversed_lda(X, y):
    return fast.ULDA().fit(X, y).scalings_[:, ::-1]


def refusing(X, y):
    raise ValueError("no")
"""
TEST = """

@for_each_claim({target}, "fisher", data=DATA, expected_failures={file!r})
def test_{name}(claim):
    claim.check()
"""


def entry(claim, *cases):
    listed = f"cases = {list(cases)}\n" if cases else ""
    return f'[[expected]]\nclaims = ["{claim}"]\n{listed}reason = "known"\n'


def file_of(*entries):
    return "format_version = 1\n" + "".join(entries)


@pytest.mark.slow
def test_the_decorator_in_another_project(tmp_path):
    tests = {
        "right": ("fast.ULDA", None),
        "wrong": ("reversed_lda", None),
        "known": ("reversed_lda", file_of(entry(LEADING))),
        "partly_known": ("reversed_lda", file_of(entry(LEADING, "w*"))),
        "mended": ("fast.ULDA", file_of(entry(LEADING))),
        "refusing": ("refusing", None),
    }
    source = SUITE
    for name, (target, text) in tests.items():
        (tmp_path / f"{name}.toml").write_text(text or "")
        source += TEST.format(target=target, file=text and f"{name}.toml", name=name)
    (tmp_path / "test_mine.py").write_text(source)
    arguments = [sys.executable, "-m", "pytest", "--junitxml=out.xml"]
    subprocess.run(arguments, cwd=tmp_path, capture_output=True)

    found = {t.get("name"): t for t in ElementTree.parse(tmp_path / "out.xml").iter("testcase")}
    assert len(found) == 11 * 3 + len(CONTRACTS["fisher"].claims) * 3
    failed = {name: t.find("failure").text for name, t in found.items() if t.findall("failure")}
    assert {name for name in failed if "refusing" not in name} == {
        f"test_{name}[{LEADING}]" for name in ("wrong", "partly_known", "mended")
    }
    assert "another order" in failed[f"test_wrong[{LEADING}]"]
    assert "from test_mine import reversed_lda" in failed[f"test_wrong[{LEADING}]"]
    assert "Unexpected failure on: iris\n" in failed[f"test_partly_known[{LEADING}]"]
    assert "Remove it" in failed[f"test_mended[{LEADING}]"]
    assert "never decided" in failed["test_refusing[optimality.subspace]"]
    assert found[f"test_known[{LEADING}]"].find("skipped").get("type") == "pytest.xfail"
    assert found["test_wrong[estimator.projects]"].find("skipped").get("type") == "pytest.skip"


@pytest.mark.slow
@pytest.mark.usefixtures("few_cases")
@pytest.mark.parametrize(
    ("entries", "code", "words"),
    [
        ([entry(LEADING, "constant *"), entry(LEADING, "absent")], 0, "1 failures are expected"),
        ([entry(LEADING, "iris")], 1, f"unexpected: {LEADING} on constant columns"),
        ([entry(LEADING), entry("invariance.scale")], 1, "to fail on *, and does not"),
    ],
)
def test_the_command_fails_only_on_news(command, tmp_path, entries, code, words):
    path = tmp_path / "known.toml"
    path.write_text(file_of(*entries), encoding="utf-16")
    found, printed = command("audit", "sklearn", "--expected-failures", path)
    assert words in printed
    assert found == code


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (entry(LEADING), "format_version = 2"),
        ("format_version = 3", "Upgrade"),
        ("format_version = 2", "must name an edition"),
        ("format_version = 2\nedition = 3", "Upgrade"),
        ("format_version = 1\nedition = 2", "needs format_version = 2"),
        (file_of("[[expect]]"), r"\[\[expected\]\]"),
        (file_of(entry("optimal")), "no such claim"),
        (file_of(entry(LEADING), 'case = "iris"'), "entry 1 must have"),
        (file_of(entry(LEADING), 'cases = "iris"'), "list of names"),
        (file_of("claims = ["), "known.toml"),
    ],
)
def test_a_wrong_file_names_the_cause(tmp_path, text, cause):
    (tmp_path / "known.toml").write_text(text)
    with pytest.raises(ValueError, match=cause):
        expected.read(tmp_path / "known.toml")


@pytest.mark.parametrize("version", range(1, expected.FORMAT_VERSION + 1))
def test_a_stored_file_opens_whole(version):
    stored = expected.read(STORED / f"expected-failures-{version}.toml")
    first, second = stored.entries
    assert stored.edition == version
    assert first == expected.Entry((LEADING,), ("constant columns", "condition *"), "Known.")
    assert (len(second.claims), second.cases) == (2, ("*",))
