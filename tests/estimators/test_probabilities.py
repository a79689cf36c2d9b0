"""The probabilities of RLDA, RDA and SCRDA follow from the rules by which they predict."""

import pickle
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import fast
import reference
from tests.datasets import normal

STORED = Path(__file__).parent.parent / "stored"
X, y = normal(13, 20)
POINTS = (X + X[::-1] + np.roll(X, 1, axis=0)) / 3


@pytest.mark.parametrize(
    ("model", "exact"),
    [
        (fast.RLDA(2), lambda: reference.rlda_posterior(X, y, POINTS, 2)),
        (fast.RDA(0.25, 0.5), lambda: reference.rda(X, y, POINTS, 0.25, 0.5)),
        (fast.SCRDA(0.5, 0.25), lambda: reference.scrda(X, y, POINTS, 0.5, 0.25)),
    ],
    ids=["RLDA", "RDA", "SCRDA"],
)
def test_they_are_the_exact_ones(model, exact):
    true = exact().probabilities.astype(float)
    assert_allclose(model.fit(X, y).predict_proba(POINTS), true, atol=1e-13)
    assert_allclose(model.predict_log_proba(POINTS), np.log(true), atol=1e-12)


def test_for_two_classes_rlda_is_gaussian_lda_with_its_ridge():
    X, y = normal(20, 30, classes=2)
    found = fast.RLDA(3).fit(X, y).predict_log_proba(X)
    means = np.array([X[y == code].mean(axis=0) for code in (0, 1)])
    w = np.linalg.solve(np.cov((X - means[y]).T, bias=True) + 3 * np.eye(30), means[1] - means[0])
    assert_allclose(found[:, 1] - found[:, 0], (X - means.mean(axis=0)) @ w)


@pytest.mark.parametrize(
    ("model", "unit"),
    [
        (fast.RLDA(1e300), 1e-100),
        (fast.RLDA(1e30), 1),
        (fast.RLDA(1e-300), 1e100),
        (fast.RLDA(1, n_components=1), 1),
        (fast.RDA(0.5, 0), 1e-12),
        (fast.SCRDA(0.5, 0), 1e-12),
    ],
    ids=str,
)
def test_the_predicted_class_leads_under_any_ridge(model, unit):
    points = POINTS * unit
    predicted = model.fit(X[:12] * unit, y[:12]).predict(points)
    assert len(set(predicted)) > 1
    assert_array_equal(model.predict_proba(points).argmax(axis=1), predicted)
    assert_array_equal(model.predict_log_proba(points).argmax(axis=1), predicted)
    assert_allclose(model.predict_proba(points).sum(axis=1), 1)


@pytest.mark.parametrize("form", [sparse.csr_array, lambda X: da.from_array(X, chunks=5)])
@pytest.mark.parametrize("model", [fast.RLDA(2), fast.SCRDA(0.5, 0.25)], ids=str)
def test_other_forms_of_x_give_the_same(model, form):
    expected = model.fit(X, y).predict_proba(POINTS)
    assert_allclose(np.asarray(model.predict_proba(form(POINTS))), expected, atol=1e-13)


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("name", ["RLDA", "RDA", "SCRDA"])
def test_a_model_that_was_stored_without_them_has_them(name, version):
    old, points, outputs = pickle.loads((STORED / f"{name}-{version}.pickle").read_bytes())
    latest = pickle.loads((STORED / f"{name}-3.pickle").read_bytes())[0]
    p = old.predict_proba(points)
    assert_array_equal(old.classes_[p.argmax(axis=1)], outputs["predict"])
    assert_allclose(p, latest.predict_proba(points), atol=1e-10)
