"""The oracle at real size, beside one syrk and one fit. The data has full mantissas."""

from functools import lru_cache

import numpy as np
import pytest
from scipy import sparse

import fast
import reference
from reference.checks.judging.verdicts import Verdict, judge
from reference.problems.problem import Problem
from reference.trials.trial import Trial
from spec import CONTRACTS
from tests.benchmarks.inputs import load
from tests.datasets import normal

AUDITS = [("prostate", "ulda"), ("orl32", "ulda"), ("1000 x 2000", "ulda"), ("yale64", "rolda")]
GROWTH = [
    (250, 4000, 10),
    (1000, 4000, 10),
    (250, 16000, 10),
    (250, 4000, 40),
    (10_000, 100, 10),
    (40_000, 100, 10),
    (10_000, 400, 10),
    (10_000, 100, 40),
]
AT_THE_SWITCH = [
    (12, 30, 3),
    (40, 490, 3),
    (800, 20, 5),
    (40, 60, 13),
    (100, 300, 10),
    (100, 300, 20),
]


@lru_cache(maxsize=1)
def with_full_mantissas(name):
    """Give each feature an irrational weight, as tf-idf does. Equal entries stay equal."""
    if name == "1000 x 2000":
        return f"{name}, 200 classes", *normal(1000, 2000, 200)
    label, X, y = load(name)
    weights = np.random.default_rng(0).uniform(1, 2, X.shape[1])
    if np.array_equal(X, np.round(X)):
        # With these bits to spare the products are exact, so the dependent samples stay so.
        spare = int(abs(X).max()).bit_length()
        weights = np.ldexp(np.round(np.ldexp(weights, 52 - spare)), spare - 52)
    return label, X * weights, y


def assert_decided(report):
    assert report.passed
    assert not report.counts()[Verdict.UNDECIDED]


@pytest.mark.parametrize("column", ["syrk", "dense", "sparse"])
@pytest.mark.parametrize("name", ["wap", "k1b"])
def test_verify(measure, name, column):
    label, X, y = with_full_mantissas(name)
    if column == "syrk":
        assert measure("verify", label, column, lambda: X @ X.T).shape == (len(X), len(X))
        return
    X = sparse.csr_array(X) if column == "sparse" else X
    model = fast.ULDA().fit(X, y)
    assert_decided(measure("verify", label, column, lambda: reference.verify(model, X, y, "ulda")))


@pytest.mark.parametrize("column", ["fit", "audit"])
@pytest.mark.parametrize(("name", "contract"), AUDITS)
def test_whole_audit(measure, name, contract, column):
    label, X, y = with_full_mantissas(name)
    row, make = f"{contract}, {label}", getattr(fast, contract.upper())
    if column == "fit":
        assert measure("audit", row, column, lambda: make().fit(X, y)).scalings_.size
        return
    data = {label: (X, y)}
    assert_decided(
        measure("audit", row, column, lambda: reference.audit(make, contract, data=data))
    )


@pytest.mark.parametrize("column", ["fit", "verify"])
@pytest.mark.parametrize("shape", GROWTH, ids=str)
def test_growth(measure, shape, column):
    X, y = normal(*shape)
    model, row = fast.ULDA().fit(X, y), "{} x {}, {} classes".format(*shape)
    if column == "fit":
        assert measure("growth of verify", row, column, lambda: model.fit(X, y)) is model
        return
    assert_decided(
        measure("growth of verify", row, column, lambda: reference.verify(model, X, y, "ulda"))
    )


@pytest.mark.parametrize("route", ["exact", "enclosures"])
@pytest.mark.parametrize("shape", AT_THE_SWITCH, ids=str)
def test_routes(measure, shape, route):
    X, y = normal(*shape)
    contract = CONTRACTS["ulda"].at(1)

    def verdicts():
        trial = Trial(fast.ULDA, Problem(X, y, enclose=route == "enclosures"))
        return {judge(claim, trial, contract).verdict for claim in contract.claims}

    row = "{} x {}, {} classes".format(*shape)
    assert measure("routes", row, route, verdicts) == {Verdict.PASS}
