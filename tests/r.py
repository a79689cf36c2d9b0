"""Asking R for its values."""

import os
import shutil
import subprocess

import numpy as np
import pytest

PRELUDE = """
library(MASS)
given <- as.matrix(read.table(file("stdin")))
X <- given[, -1]
y <- factor(given[, 1])
show <- function(name, x) cat(name, sprintf("%.17g", t(x)), fill=1e6)
"""


def in_r(script, X, y):
    """Run one statement a line on X and y. Return what they pass to ``show``, row after row."""
    if not shutil.which("Rscript") and not os.environ.get("LDA_PEERS"):
        pytest.skip("R is not installed")
    table = "".join(" ".join(map(repr, row)) + "\n" for row in np.column_stack([y, X]).tolist())
    lines = filter(None, map(str.strip, (PRELUDE + script).splitlines()))
    command = ["Rscript", "--vanilla", "-e", "; ".join(lines)]
    done = subprocess.run(command, input=table, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    rows = map(str.split, done.stdout.splitlines())
    return {name: np.array(values, dtype=float) for name, *values in rows}
