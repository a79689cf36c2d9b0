"""Data for the tests. The real sets are not in the repository: LDA_DATA names their folder."""

import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from reference.auditing import cases
from spec import CLAIMS

GENE_SETS = ["brain", "colon", "leukemia", "prostate", "srbct"]
REAL_SETS = [*GENE_SETS, "orl32", "yale32", "yale64", "tr12", "tr23", "wap", "k1b"]


def real_set(name):
    """Return X and y, or skip the test."""
    folder = os.environ.get("LDA_DATA")
    if not folder:
        pytest.skip("LDA_DATA is not set; see docs/guides/data.md for the real data sets")
    path = Path(folder, f"{name}.npz")
    if not path.exists():
        pytest.skip(f"{path.name} is not in LDA_DATA")
    with np.load(path) as stored:
        return stored["X"], stored["y"]


@cache
def case(name):
    """Return the problem of one of the audit's built-in cases, or of a caller's data in bytes."""
    if name == "digits in bytes":
        X, y = arrays("digits (40 samples)")
        return cases.given({name: (X.astype(np.uint8), y)})[0].problem
    return {each.name: each.problem for each in cases.built_in()}[name]


def arrays(name):
    return case(name).floats.copy(), case(name).y.copy()


def normal(samples, features, classes=3, seed=0):
    """Return Gaussian classes with different means."""
    random = np.random.default_rng(seed)
    y = np.arange(samples) % classes
    return random.normal(size=(samples, features)) + random.normal(size=(classes, features))[y], y


def of_the_method(report):
    """Return the findings on the mathematics, after seeing that none on the usage is open.

    Claims on methods and options that an estimator lacks, or on small data only, do not apply.
    """
    later = [each for each in report.findings if CLAIMS[each.claim].edition > 1]
    assert [each for each in later if each.verdict in ("fail", "refused")] == []
    return [each for each in report.findings if CLAIMS[each.claim].edition == 1]


def passes_throughout(report):
    return {each.verdict for each in of_the_method(report)} == {"pass"}
