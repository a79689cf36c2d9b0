"""The wheel holds the four packages and nothing else. .ci/wheel installs it and uses it."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import fast

ROOT = Path(__file__).parent.parent
PACKAGES = ("fast", "properties", "reference", "spec")
TYPED = ("fast", "reference", "spec")
SUFFIXES = (".py", ".css", ".json")


def test_the_wheel_holds_every_file_of_the_four_packages(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    sources = {
        path.relative_to(ROOT).as_posix()
        for name in PACKAGES
        for path in (ROOT / name).rglob("*")
        if path.suffix in SUFFIXES
    }
    assert {name.partition("/")[0] for name in names} == set(PACKAGES)
    assert sources | {f"{name}/py.typed" for name in TYPED} <= names


def test_the_version_is_the_distributions():
    assert WheelBuilder(str(ROOT)).metadata.version == fast.__version__


def without_the_extra(code):
    hidden = "import sys; sys.modules.update(hypothesis=None, pytest=None, sympy=None)"
    command = [sys.executable, "-c", f"{hidden}\n{code}"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.parametrize(
    "code",
    [
        "import spec.proofs",
        "import runpy; runpy.run_module('properties', run_name='__main__')",
        pytest.param("import reference; reference.for_each_claim('fast')", marks=pytest.mark.slow),
    ],
)
def test_a_part_that_needs_the_extra_says_so(code):
    assert 'pip install ".[test]"' in without_the_extra(code).stderr.splitlines()[-1]
