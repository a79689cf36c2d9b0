"""How long the command takes, from its start to its exit."""

import os
import subprocess
import sysconfig
from pathlib import Path

import pytest

from tests.datasets import real_set

COMMAND = Path(sysconfig.get_path("scripts"), "lda-oracle")
OPTIMAL = ("--claim", "optimality.*")
AUDITS = {
    "built-in cases, fast": ("fast", None),
    "built-in cases, sklearn": ("sklearn", None),
    "prostate, fast": ("fast", "prostate"),
    "prostate, sklearn": ("sklearn", "prostate"),
    "k1b, ULDA": ("fast:ULDA", "k1b", *OPTIMAL, "--claim", "ulda.u*"),
    "k1b, OLDA": ("fast:OLDA", "k1b", *OPTIMAL, "--claim", "olda.orthonormal"),
}


@pytest.mark.parametrize("name", AUDITS)
def test_audit(benchmark, capsys, name):
    target, data, *options = AUDITS[name]
    if data:
        real_set(data)
        options += ["--data", Path(os.environ["LDA_DATA"], f"{data}.npz")]
    benchmark.group = "lda-oracle audit"
    before = os.times()
    result = benchmark.pedantic(
        subprocess.run, ([COMMAND, "audit", target, *options],), {"capture_output": True}
    )
    after = os.times()
    cpu = sum(after[2:4]) - sum(before[2:4])
    with capsys.disabled():
        print(f"\naudit of {name}: {after.elapsed - before.elapsed:.1f} s, {cpu:.1f} s of CPU")
    assert b"verdicts" in result.stdout, result.stderr
    assert result.returncode == 0 or target == "sklearn"
    assert not data or b" 0 undecided" in result.stdout
