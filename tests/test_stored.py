"""What users stored with a release opens whole. tests/stored/ has a sample of each format.

The samples are never rewritten. ``python -m tests.test_stored`` adds those that are missing, after
a new estimator or a new format version.
"""

import pickle
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import fast
from fast import state
from reference import audit, load_reports, save_reports
from reference.auditing import report
from tests.datasets import arrays

STORED = Path(__file__).parent / "stored"
REPORT = STORED / f"report-{report.FORMAT_VERSION}.json"


def pickle_path(name):
    return STORED / f"{name}-{state.FORMAT_VERSION}.pickle"


def test_every_current_format_has_a_sample():
    assert [path for path in (REPORT, *map(pickle_path, fast.__all__)) if not path.exists()] == []


@pytest.mark.parametrize("path", sorted(STORED.glob("*.pickle")), ids=lambda path: path.stem)
def test_a_stored_estimator_works_as_it_did(path):
    model, X, outputs = pickle.loads(path.read_bytes())
    assert set(model.get_params()) == set(type(model)().get_params())
    assert_array_equal(model.predict(X), outputs.pop("predict"))
    for method, expected in outputs.items():
        assert_allclose(getattr(model, method)(X), expected, atol=1e-12)


@pytest.mark.parametrize("path", sorted(STORED.glob("report-*.json")), ids=lambda path: path.stem)
def test_a_stored_report_opens_whole(path):
    (stored,) = load_reports(path)
    findings = {1: 22, 2: 58}[stored.edition]
    assert (stored.target, stored.contract, len(stored.findings)) == ("sklearn", "fisher", findings)
    assert [finding.claim for finding in stored.failures] == ["estimator.answers"]
    assert stored.worst("optimality.criterion").cost == "criterion 1.12 of 2"


def add_missing_samples():
    fits = {name: (getattr(fast, name), np.asarray, "tall") for name in fast.__all__}
    fits["LDA-sparse"] = partial(fast.LDA, shrinkage="auto"), sparse.csr_array, "wide"
    for name, (make, convert, case) in fits.items():
        if not pickle_path(name).exists():
            X, y = arrays(case)
            model = make().fit(convert(X), y)
            methods = [m for m in ("predict", "transform", "predict_proba") if hasattr(model, m)]
            outputs = {method: getattr(model, method)(X[::4]) for method in methods}
            pickle_path(name).write_bytes(pickle.dumps((model, X[::4], outputs), protocol=4))
    if not REPORT.exists():
        data = {name: arrays(name) for name in ("wide", "no within-class scatter")}
        save_reports([audit("sklearn", data=data)], REPORT)


if __name__ == "__main__":
    add_missing_samples()
