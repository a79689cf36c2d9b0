"""Dask arrays, on a real cluster of two worker processes on the loopback address."""

import os
import signal
from contextlib import contextmanager

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fast
import reference
from tests.datasets import arrays, normal
from tests.estimators.storage import CONTRACTS, fitted_on

dask = pytest.importorskip("dask", reason="the extra 'dask' is not installed")
da = pytest.importorskip("dask.array")
distributed = pytest.importorskip("distributed")

SHAPES = {"tall": ((3000, 20), (500, -1)), "wide": ((30, 6000), (-1, 1000))}


@contextmanager
def two_workers(*, is_default=False):
    options = {"n_workers": 2, "threads_per_worker": 1, "processes": True, "silence_logs": 50}
    addresses = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(**options, **addresses) as cluster,
        distributed.Client(cluster, set_as_default=is_default) as client,
    ):
        client.wait_for_workers(2, timeout=120)
        yield client


@pytest.fixture(scope="module")
def shared_client():
    with two_workers() as client:
        yield client


@pytest.fixture
def _on_a_cluster(shared_client):
    with dask.config.set(scheduler=shared_client.get):
        yield


@pytest.mark.slow
@pytest.mark.usefixtures("_on_a_cluster")
@pytest.mark.parametrize("estimator", [estimator for estimator, _ in CONTRACTS])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("route", ["gram", "qr"])
def test_the_result_is_the_in_memory_one(estimator, shape, route):
    size, chunks = SHAPES[shape]
    X, y = normal(*size)
    if route == "qr":
        X = X * 2.0**-400
    lazy, expected = da.from_array(X, chunks), estimator().fit(X, y)
    model = estimator().fit(lazy, da.from_array(y))
    scores, unit = model.transform(lazy), abs(expected.scalings_).max()
    assert isinstance(scores, np.ndarray if estimator is fast.LDA else da.Array)
    assert_allclose(model.scalings_ / unit, expected.scalings_ / unit, atol=1e-10)
    assert_allclose(np.asarray(scores), model.transform(X), atol=1e-12 * abs(X).max() * unit)
    assert_array_equal(np.asarray(model.predict(lazy)), expected.predict(X))


@pytest.mark.usefixtures("_on_a_cluster")
@pytest.mark.parametrize("shape", SHAPES)
def test_lda_takes_weights_and_estimates_its_shrinkage(shape):
    size, chunks = SHAPES[shape]
    X, y = normal(*size)
    X, weights = X.cumsum(axis=1), np.arange(len(X)) % 4
    expected = fast.LDA("lsqr", "auto").fit(X, y, weights).coef_
    found = fast.LDA("lsqr", "auto").fit(da.from_array(X, chunks), y, weights).coef_
    assert_allclose(found, expected, atol=1e-10 * abs(expected).max())


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_a_worker_may_die_mid_fit(shape, tmp_path):
    size, chunks = SHAPES[shape]
    X, y = normal(*size)
    reads, folder = 6 + 3, str(tmp_path)

    def load(block):
        """Kill this worker once, in the second pass over the six chunks."""
        for count in range(1, 1000):
            try:
                os.mkdir(f"{folder}/{count}")  # noqa: PTH102
                break
            except FileExistsError:
                continue
        if count == reads:
            os.kill(os.getpid(), signal.SIGKILL)
        return block

    # A replacement worker gets Dask's configuration, which cannot be pickled with a client in it.
    with two_workers(is_default=True) as client:
        before = set(client.run(os.getpid).values())
        model = fast.ULDA().fit(da.from_array(X, chunks).map_blocks(load, meta=X[:0, :0]), y)
        client.wait_for_workers(2, timeout=120)
        assert len(before - set(client.run(os.getpid).values())) == 1
    assert_allclose(model.scalings_, fast.ULDA().fit(X, y).scalings_, atol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["conflicting duplicates", "dependent columns", "constant columns", "large offset (tall)"]
    + [f"condition 1e8 ({shape})" for shape in SHAPES],
)
def test_any_chunks_meet_the_contract(name):
    target = fitted_on(lambda X: da.from_array(X, (13, 5)), fast.ULDA)
    with dask.config.set(scheduler="synchronous"):
        assert reference.audit(target, "canonical-ulda", data={name: arrays(name)}).passed


def test_integers_and_chunks_of_unknown_length():
    X, y = arrays("tall")
    lazy = da.from_array(X.astype(np.int8), (10, -1))
    model = fast.ULDA().fit(lazy[lazy[:, 0] > -99], y)
    assert_allclose(model.scalings_, fast.ULDA().fit(X, y).scalings_, atol=1e-14)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda X: np.where(X[-1, -1] == X, np.nan, X), "NaN"),
        (lambda X: X * 1j, "real numbers"),
        (lambda X: X[:, 0], "matrix"),
        (lambda X: X[1:], "inconsistent"),
    ],
)
def test_bad_input_names_the_cause(spoil, cause):
    X, y = arrays("tall")
    with pytest.raises(ValueError, match=cause):
        fast.ULDA().fit(da.from_array(spoil(X), 9), y)
