"""The table of worst ratios."""

import subprocess
import sys
from math import nan
from pathlib import Path

import pytest

from properties.ratios import Ratios
from reference.checks.judging.verdicts import Judgement, Verdict
from spec.chapters import ulda

ROOT = Path(__file__).parent.parent


def last_row(*seen):
    ratios = Ratios()
    for judged, verdict, ratio in seen:
        ratios.add(ulda.UNCORRELATED, judged, Judgement(Verdict(verdict), ratio))
    return ratios.markdown().splitlines()[-1]


def test_the_worst_decided_ratio_is_kept():
    row = last_row(("a", "pass", 1), ("b|", "pass", 2.5), ("c", "undecided", 9), ("d", "pass", 2))
    assert row == r"| `ulda.uncorrelated` | 4 | 3 | 0 | 2.5 | `b\|` |"


def test_nan_is_the_worst():
    row = last_row(("a", "pass", 1), ("b", "fail", nan), ("c", "fail", 99))
    assert row == "| `ulda.uncorrelated` | 3 | 3 | 2 | nan | `b` |"


def run(*options):
    command = [sys.executable, "-m", "pytest", "properties/test_ulda.py", *options]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.slow
def test_a_failing_run_writes_its_table_too(tmp_path):
    table = tmp_path / "ratios.md"
    result = run(
        "--lda=fast:OLDA", "--contract=canonical-ulda", "-k", "divisor", f"--ratios={table}"
    )
    assert result.returncode == 1
    claim, _, _, failed, worst, judged = table.read_text().splitlines()[-1][2:-2].split(" | ")
    assert (claim, judged) == (f"`{ulda.DIVISOR.id}`", "`fast:OLDA`")
    assert failed != "0"
    assert float(worst) > 1e6


@pytest.mark.slow
def test_a_table_that_cannot_be_written_is_refused_before_the_search(tmp_path):
    result = run(f"--ratios={tmp_path / 'absent' / 'ratios.md'}")
    assert result.returncode == 4
    assert "--ratios" in result.stderr
