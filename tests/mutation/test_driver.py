"""The mutation tester, on a toy package whose outcomes can be worked out by hand."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.mutation import known, population

TOY = """
from functools import cache


@cache
def clipped(x):
    return min(x, 5)


class Counter:
    @property
    def spent(self):
        left = 2
        while left:
            left -= True
        return left


def unused(x):
    return -x
"""
WEAK = """
from toy.sums import Counter, clipped


def test_small():
    assert clipped(1) == 1


def test_spent():
    assert Counter().spent == 0


def test_broken():
    assert clipped(9) == 9
"""
ROOT = Path(__file__).parents[2]
LISTED = """
equivalent: The loop ends at zero from any count.
    sums.Counter.spent: left = {2 -> 3}

untested: Nothing calls it.
    sums.unused: return {- -> +}x
"""


def mutate(folder):
    options = ["--watch", "toy", "--tests", "checks", "--warm", "", "--known", "known"]
    return subprocess.run(
        [sys.executable, "-m", "tests.mutation", *options],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT), str(folder)])},
        capture_output=True,
        text=True,
        check=False,
    )


@pytest.mark.slow
def test_outcomes_and_a_second_run_with_a_further_test(tmp_path):
    files = {"toy/sums.py": TOY, "checks/test_weak.py": WEAK, "known/toy.txt": LISTED}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    first = mutate(tmp_path)
    # Killed: max(x, 5) and 5. Endless: += True, -= False and pass. Alive: x, min(x, 6), left = 3.
    assert "| toy | 9 | 2 | 3 | 3 | 1 | 55.6% |" in first.stdout
    assert "toy/sums.py:7\n    sums.clipped: return min(x, {5 -> 6})" in first.stdout
    assert "sums.unused" not in first.stdout
    assert first.returncode == 1

    stronger = "from toy.sums import clipped\ndef test_large(): assert clipped(9) == 5\n"
    (tmp_path / "checks/test_strong.py").write_text(stronger)
    second = mutate(tmp_path)
    assert "| toy | 9 | 4 | 3 | 1 | 1 | 77.8% |" in second.stdout
    assert second.returncode == 0
    assert (tmp_path / "toy/sums.py").read_text() == TOY


def test_equal_lines_get_labels_of_their_own():
    function = population.Function(Path("toy/sums.py"), "f", "def f(x):\n x = -x\n x = -x\n", 0)
    labels = [mutant.label for mutant in population.mutants(function)]
    assert labels == ["sums.f: x = {- -> +}x", "sums.f: x = {- -> +}x #2"]


@pytest.mark.parametrize("heading", ["harmless: It is.", "speed", "speed: "])
def test_a_survivor_needs_a_kind_and_a_reason(heading, tmp_path):
    (tmp_path / "toy.txt").write_text(f"{heading}\n    sums.unused: return x\n")
    with pytest.raises(ValueError, match="kind: reason"):
        known.read(tmp_path)
