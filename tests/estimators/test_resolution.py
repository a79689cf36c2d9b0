"""Rank follows the rounding that the data went through, and no direction above it is lost."""

import pickle
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.datasets import load_breast_cancer, load_iris

import fast
from tests.public import ESTIMATORS

NAMES = [name for name, make in ESTIMATORS.items() if "resolution" in make().get_params()]
every_estimator = pytest.mark.parametrize("name", NAMES)
pytestmark = pytest.mark.filterwarnings("error:X looks rounded")


def low_rank(samples=70, features=60, units=1):
    """Return samples, labels and new points, which all lie in six dimensions about an offset."""
    random, y = np.random.default_rng(0), np.arange(samples + 40) % 3
    hidden = random.normal(size=(len(y), 6)) + random.normal(size=(3, 6))[y]
    X = (hidden @ random.normal(size=(6, features)) + random.normal(size=features)) * units
    return X[:samples], y[:samples], X[samples:]


def seen_by(model, points):
    """Return what the model makes of the points, in a form that no choice of signs changes."""
    if hasattr(model, "predict_log_proba"):
        return model.predict_log_proba(points)
    Z = model.transform(points)
    return Z @ Z.T


def is_like(model, expected, points, tolerance=1e-3):
    found, wanted = seen_by(model, points), seen_by(expected, points)
    return abs(found - wanted).max() <= tolerance * abs(wanted).max()


@every_estimator
@pytest.mark.parametrize("shape", [(70, 60), (40, 200), (600, 9)], ids=str)
def test_float32_of_low_rank_gives_the_model_of_its_float64_form(name, shape):
    X, y, points = low_rank(*shape)
    make, single = getattr(fast, name), points.astype(np.float32)
    assert is_like(make().fit(X.astype(np.float32), y), make().fit(X, y), single)


@pytest.mark.parametrize("name", ["ULDA", "LDA", "QDA", "IncrementalLDA", "LeastSquaresLDA"])
def test_float32_that_is_taken_for_exact_does_not(name):
    X, y, points = low_rank()
    model = getattr(fast, name)(resolution=0).fit(X.astype(np.float32), y)
    assert not is_like(model, getattr(fast, name)().fit(X, y), points.astype(np.float32))


@pytest.mark.parametrize("make", [fast.ULDA, fast.LDA, fast.IncrementalLDA, fast.SparseULDA])
@pytest.mark.parametrize("shape", [(70, 60), (40, 200)], ids=str)
@pytest.mark.parametrize("form", ["sparse", "frame", "units"])
def test_the_type_counts_in_any_form(make, shape, form):
    X, y, points = low_rank(*shape, units=np.logspace(-2, 2, shape[1]) if form == "units" else 1)
    given = X.astype(np.float32)
    if form == "frame":
        given = pd.DataFrame(given).astype({0: float})
        given[0] = X[:, 0]
    model = make().fit(sparse.csr_array(given) if form == "sparse" else given, y)
    assert is_like(model, make().fit(X, y), points.astype(np.float32), 1e-2)


@pytest.mark.parametrize("name", [n for n in NAMES if hasattr(getattr(fast, n)(), "partial_fit")])
def test_a_stream_remembers_its_coarsest_chunk(name):
    X, y, points = low_rank()
    model = getattr(fast, name)()
    for i in range(40):
        model.partial_fit(X[i : i + 1].astype(np.float32), y[i : i + 1])
    model = pickle.loads(pickle.dumps(model)).partial_fit(X[40:], y[40:])
    assert is_like(model, getattr(fast, name)().fit(X, y), points.astype(np.float32))


def test_the_bases_of_an_incremental_model_follow_the_type():
    X, y, _ = low_rank()
    model, expected = fast.IncrementalLDA().fit(X.astype(np.float32), y), fast.ULDA().fit(X, y)
    assert model.rank_ == 7
    assert_allclose(model.ulda_basis(), expected.scalings_, atol=1e-5)


SPOILED = {
    "timestamp": lambda X, random: np.copyto(X[:, 1], 1.7e9 + 3600 * random.random(len(X))),
    "dates": lambda X, _: np.copyto(X[:, -1], 20240101 + 4 * X[:, -1]),
    "code for missing cells": lambda X, _: np.copyto(X[40, -2:], 999999999),
    "code for a missing row": lambda X, _: np.copyto(X[0], 999999999),
}


def full_rank(case):
    random = np.random.default_rng(0)
    if case == "breast cancer":
        return load_breast_cancer(return_X_y=True)
    y = np.arange(30_000 if case == "many samples" else 300) % 3
    X = random.normal(size=(len(y), 5))
    # The classes differ only in what little tells the last feature from another, or from a mean.
    faint = y + 0.3 * X[:, -1]
    X[:, -1] = 1e5 + faint if case == "offset" else X[:, 0] + 1e-5 * faint
    if case in SPOILED:
        X[:, -1] = faint
        SPOILED[case](X, random)
        return X, y
    return X * [1, 1e6, 1e-4, 1, 1], y


@every_estimator
@pytest.mark.parametrize("case", ["breast cancer", "many samples", "offset", *SPOILED])
def test_float32_of_full_rank_loses_no_direction(name, case):
    X, y = full_rank(case)
    X, make = X.astype(np.float32), getattr(fast, name)
    if case == "many samples":  # Its faint direction is in the last nine bits.
        warnings.filterwarnings("ignore", "X looks rounded to float32 before")
    assert is_like(make().fit(X, y), make(resolution=0).fit(X, y), X[:30], 1e-5)


@pytest.mark.parametrize("name", ["SpanningSetLDA", "LeastSquaresLDA", "IncrementalLDA", "LDA"])
@pytest.mark.parametrize("case", SPOILED)
def test_nor_does_a_stream_of_it(name, case):
    (X, y), make = full_rank(case), getattr(fast, name)
    X, model = X.astype(np.float32), make()
    for rows in np.split(np.arange(len(y)), 30):
        model.partial_fit(X[rows], y[rows])
    assert is_like(model, make(resolution=0).fit(X, y), X[1:30], 1e-4)


@pytest.mark.parametrize("make", [fast.ULDA, fast.LDA])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_nor_does_wide_data_beside_a_timestamp(make, form):
    random, y = np.random.default_rng(0), np.arange(30) % 3
    X = np.c_[random.normal(size=(60, 100)), 1.7e9 + 3600 * random.random(60)].astype(np.float32)
    assert is_like(make().fit(form(X[:30]), y), make().fit(X[:30].astype(float), y), X[30:], 1e-5)


@pytest.mark.parametrize("offset", [100, 1000])
def test_float32_that_was_centred_gets_a_warning(offset):
    X, y, points = low_rank()
    centred = (X + offset).astype(np.float32) - np.float32(offset)
    with pytest.warns(UserWarning, match="before it was centred"):
        fast.ULDA().fit(centred, y)
    mended = fast.ULDA(resolution=float(np.spacing(np.float32(2 * offset)))).fit(centred, y)
    assert is_like(mended, fast.ULDA().fit(X, y), points)


ROUNDINGS = {
    "6 decimals": (partial(np.round, decimals=6), 1e-6),
    "3 decimals": (partial(np.round, decimals=3), np.full(60, 1e-3)),
    "6 digits": (np.vectorize(lambda x: float(f"{x:.6g}")), 1e-4),
    "float32": (lambda X: X.astype(np.float32).astype(float), np.float32),
    "float32 as text": (lambda X: X.astype(np.float32).astype(str).astype(float), "float32"),
}


@pytest.mark.parametrize("name", ["ULDA", "OLDA", "LDA", "QDA", "IncrementalLDA", "CompleteLDA"])
@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_earlier_rounding_gets_a_warning_and_the_option_mends_it(name, rounding):
    (X, y, points), (rounded, resolution) = low_rank(), ROUNDINGS[rounding]
    make = getattr(fast, name)
    looks = rounding.removesuffix(" as text")
    with pytest.warns(fast.PoorFitWarning, match=f"rounded to {looks}.*resol"):
        poor = make().fit(rounded(X), y)
    expected, mended = make().fit(X, y), make(resolution=resolution).fit(rounded(X), y)
    assert not is_like(poor, expected, rounded(points), 1e-2)
    assert is_like(mended, expected, rounded(points), 1e-2)


@every_estimator
def test_rounding_that_a_model_does_not_lean_on_gets_no_warning(name):
    X, y = load_iris(return_X_y=True)
    with warnings.catch_warnings(action="error"):
        for data in [(X, y), (X, np.arange(150) % 2), load_breast_cancer(return_X_y=True)]:
            assert getattr(fast, name)().fit(*data).n_features_in_ == data[0].shape[1]
    make = getattr(fast, name)
    assert is_like(make(resolution=0.1).fit(X, y), make().fit(X, y), X, 1e-9)


@every_estimator
@pytest.mark.parametrize("option", ["double", -1, np.nan, True, [1, 2], [[1], [1, 2]]], ids=str)
def test_a_bad_resolution_is_named(name, option):
    with pytest.raises(ValueError, match="resolution must be"):
        getattr(fast, name)(resolution=option).fit(*load_iris(return_X_y=True))
