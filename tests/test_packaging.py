"""The wheel holds the four packages and nothing else. .ci/wheel installs it and uses it."""

import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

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
