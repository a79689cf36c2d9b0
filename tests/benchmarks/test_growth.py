"""Time and memory at ten times the long side, and the memory of a sparse fit."""

import pytest
from scipy import sparse

import fast
from tests.benchmarks.inputs import load_text
from tests.datasets import normal
from tests.memory import working_bytes

SHAPES = {"wide": lambda times: (200, 40_000 * times), "tall": lambda times: (40_000 * times, 200)}


@pytest.mark.parametrize("times", [10, 1])
@pytest.mark.parametrize("shape", SHAPES)
def test_growth(measure, remark, shape, times):
    X, y = normal(*SHAPES[shape](times), classes=5)
    model = measure("growth", shape, f"{max(X.shape):,}", lambda: fast.ULDA().fit(X, y))
    used = working_bytes(lambda: fast.ULDA().fit(X, y)) - 8 * min(X.shape) ** 2
    remark(f"ULDA on {X.shape}: {used / 1e6:.1f} MB, {used / X.nbytes:.1%} of the input")
    assert model.n_components_ == 4


@pytest.mark.parametrize("estimator", ["ULDA", "OLDA", "ROLDA", "LDA"])
def test_sparse_memory(benchmark, remark, estimator):
    label, X, y = load_text()
    given = sparse.csr_array(X)
    used = benchmark.pedantic(working_bytes, (lambda: getattr(fast, estimator)().fit(given, y),))
    remark(f"{estimator} on {label} as CSR: {used / 1e6:.0f} MB, {used / X.nbytes:.0%} of dense X")
    assert used > 8 * len(X) ** 2
