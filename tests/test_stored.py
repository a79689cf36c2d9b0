"""What users stored with a release opens whole. tests/stored/ has a sample of each format.

The samples are never rewritten. ``python -m tests.test_stored`` adds those that are missing, after
a new estimator or a new format version.
"""

import io
import pickle
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import fast
from fast.estimator import state
from fast.linalg.records import Record
from reference import audit, load_reports, save_reports
from reference.auditing import report
from tests import old_streams, public
from tests.datasets import arrays

STORED = Path(__file__).parent / "stored"
ESTIMATORS = list(public.ESTIMATORS)
REPORT = STORED / f"report-{report.FORMAT_VERSION}.json"


def pickle_path(name):
    return STORED / f"{name}-{state.FORMAT_VERSION}.pickle"


def test_every_current_format_has_a_sample():
    assert [path for path in (REPORT, *map(pickle_path, ESTIMATORS)) if not path.exists()] == []


@pytest.mark.parametrize("path", sorted(STORED.glob("*.pickle")), ids=lambda path: path.stem)
def test_a_stored_estimator_works_as_it_did(path):
    model, X, outputs = pickle.loads(path.read_bytes())
    assert set(model.get_params()) == set(type(model)().get_params())
    assert_array_equal(model.predict(X), outputs.pop("predict"))
    for method, expected in outputs.items():
        assert_allclose(getattr(model, method)(X), expected, atol=1e-12)


def stored_streams():
    for path in sorted(STORED.glob("streams-*.pickles")):
        for name, stored in pickle.loads(path.read_bytes()).items():
            yield pytest.param(name, stored, id=f"{path.stem} {name}")


@pytest.mark.parametrize(("name", "stored"), list(stored_streams()))
def test_a_stored_stream_predicts_as_it_did_and_goes_on(name, stored):
    make, shape = old_streams.CASES[name]
    first, (X, y) = old_streams.halves(shape)
    old, outputs = pickle.loads(stored)
    whole = old_streams.outputs(make().partial_fit(*first).partial_fit(X, y), X)
    for model in (old, pickle.loads(pickle.dumps(old))):
        for expected in (outputs, whole):
            found = old_streams.outputs(
                model if expected is outputs else model.partial_fit(X, y), X
            )
            for key, value in expected.items():
                assert_allclose(found[key], value, atol=1e-8 * abs(np.array(value)).max())


def globals_in(stored):
    """Return the modules and names that a pickle asks for."""
    found = []

    class Listing(pickle.Unpickler):
        def find_class(self, module, name):
            found.append(f"{module}.{name}")
            return super().find_class(module, name)

    Listing(io.BytesIO(stored)).load()
    return {name for name in found if not name.startswith("numpy")}


def test_a_pickle_names_its_public_class_and_numpy_alone():
    fitted = [pickle.loads(pickle_path(name).read_bytes())[0] for name in ESTIMATORS]
    for model in [*fitted, *(pickle.loads(each)[0] for each in old_streams.stored().values())]:
        assert globals_in(pickle.dumps(model)) == {f"fast.{type(model).__name__}"}


def test_no_two_records_share_a_kind():
    kinds = [record.kind for record in Record.__subclasses__()]
    assert len(kinds) == len(set(kinds))


def test_an_old_pickle_opens_before_fast_is_imported():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer)[0].rank_)"
    stored = (STORED / "IncrementalLDA-1.pickle").read_bytes()
    result = subprocess.run([sys.executable, "-c", code], input=stored, capture_output=True)
    assert int(result.stdout) == pickle.loads(stored)[0].rank_


@pytest.mark.parametrize("path", sorted(STORED.glob("report-*.json")), ids=lambda path: path.stem)
def test_a_stored_report_opens_whole(path):
    (stored,) = load_reports(path)
    findings = {1: 22, 2: 58}[stored.edition]
    assert (stored.target, stored.contract, len(stored.findings)) == ("sklearn", "fisher", findings)
    assert [finding.claim for finding in stored.failures] == ["estimator.answers"]
    assert stored.worst("optimality.criterion").cost == "criterion 1.12 of 2"


def add_missing_samples():
    fits = {name: (getattr(fast, name), np.asarray, "tall") for name in ESTIMATORS}
    fits["LDA-sparse"] = partial(fast.LDA, shrinkage="auto"), sparse.csr_array, "wide"
    for name, (make, convert, case) in fits.items():
        if not pickle_path(name).exists():
            X, y = arrays(case)
            model = make().fit(convert(X), y)
            methods = [m for m in ("predict", "transform", "predict_proba") if hasattr(model, m)]
            outputs = {method: getattr(model, method)(X[::4]) for method in methods}
            pickle_path(name).write_bytes(pickle.dumps((model, X[::4], outputs), protocol=4))
    if not (path := STORED / f"streams-{state.FORMAT_VERSION}.pickles").exists():
        path.write_bytes(pickle.dumps(old_streams.stored(), protocol=4))
    if not REPORT.exists():
        data = {name: arrays(name) for name in ("wide", "no within-class scatter")}
        save_reports([audit("sklearn", data=data)], REPORT)


if __name__ == "__main__":
    add_missing_samples()
