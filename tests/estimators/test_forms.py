"""Each form of X is either taken, with the result of the dense array, or refused by name."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.utils import get_tags

import fast
from tests.datasets import normal
from tests.memory import peak_bytes
from tests.test_stored import ESTIMATORS

SPARSE = {"ULDA", "OLDA", "ROLDA", "LDA", "QDA", "IncrementalLDA", "SparseULDA", "RLDA", "SCRDA"}
SPARSE |= {"KernelLDA"}
every_estimator = pytest.mark.parametrize("name", ESTIMATORS)


def counts(samples, features):
    random, y = np.random.default_rng(0), np.arange(samples) % 3
    X = random.poisson(random.gamma(0.5, 1, (3, features))[y]) * random.uniform(1, 2, features)
    X[:, 1], X[:, 2] = 0, X[:, 2] + 1000
    return X, y


def lazy(X, chunk=np.asarray):
    array = pytest.importorskip("dask.array").from_array(X, (len(X) // 2 + 1, X.shape[1] // 2 + 1))
    return array.map_blocks(chunk, meta=chunk(X[:0, :0]))


FORMS = {
    "csr": sparse.csr_array,
    "csc": sparse.csc_matrix,
    "coo": sparse.coo_array,
    "dask": lazy,
    "sparse dask": lambda X: lazy(X, sparse.csr_array),
}


@every_estimator
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("shape", [(45, 6), (15, 40)], ids=str)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_form_is_taken_or_refused(name, form, shape):
    (X, y), make = counts(*shape), getattr(fast, name)
    assert get_tags(make()).input_tags.sparse == (name in SPARSE)
    if form != "dask" and name not in SPARSE:
        with pytest.raises(TypeError, match=f"sparse, and {name} needs dense"):
            make().fit(FORMS[form](X), y)
        return
    if name == "FisherLDA" and shape[0] < shape[1]:
        with pytest.raises(ValueError, match="no maximum"):
            make().fit(FORMS[form](X), y)
        return
    if name == "QuadraticDiscriminantAnalysis":
        with pytest.raises(np.linalg.LinAlgError, match="not full rank"):
            make().fit(FORMS[form](X), y)
        return
    model, expected, points = make().fit(FORMS[form](X), y), make().fit(X, y), (X + 3 * X[::-1]) / 4
    method = "transform" if hasattr(model, "transform") else "decision_function"
    found, wanted = getattr(model, method)(FORMS[form](points)), getattr(expected, method)(points)
    assert_allclose(np.asarray(found), wanted, atol=1e-8 * abs(wanted).max())
    assert_array_equal(np.asarray(model.predict(FORMS[form](points))), expected.predict(points))


@pytest.mark.parametrize("make", [fast.IncrementalLDA, fast.SparseULDA, fast.RLDA, fast.SCRDA])
def test_hashed_text_is_never_made_dense(make):
    X = sparse.random_array((120, 2**16), density=1e-4, format="csr", rng=0)
    X, y = X + sparse.eye_array(*X.shape), np.arange(120) % 2
    peak, model = peak_bytes(lambda: make().fit(X, y))
    assert peak < 8 * 120 * 2**16 / 2
    assert model.predict(X).shape == y.shape


def test_a_stream_of_sparse_and_dense_chunks_is_the_batch():
    X, y = counts(20, 50)
    X[:, 2] -= 1000
    model = fast.IncrementalLDA().partial_fit(sparse.csr_array(X[:1] * 0), y[:1])
    for i in range(6):
        model.partial_fit(sparse.csr_array(X)[i], y[i])
    model.partial_fit(sparse.csc_matrix(X[6:12]), y[6:12]).partial_fit(X[12:], y[12:])
    expected = fast.IncrementalLDA().fit(np.vstack([X[:1] * 0, X]), np.append(y[0], y))
    for found, wanted in [(model.scalings_, expected.scalings_), (model.means_, expected.means_)]:
        assert_allclose(found, wanted, atol=1e-12)
    assert_allclose(model.ulda_basis(), expected.ulda_basis(), atol=1e-12)


@pytest.mark.parametrize("name", sorted(SPARSE - {"KernelLDA"}))
@pytest.mark.parametrize("dtype", [bool, np.uint8])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_repeated_entries_add_up_in_their_own_type(name, dtype):
    columns, y = np.random.default_rng(0).integers(9, size=180), np.arange(36) % 3
    X = sparse.csr_array((np.full(180, 200).astype(dtype), columns, np.arange(0, 181, 5)))
    found, expected = (getattr(fast, name)().fit(A, y).means_ for A in (X, X.toarray()))
    assert_allclose(found, expected)
    assert X.nnz == 180


def test_a_sparse_frame_that_is_filled_with_nan_is_read_as_dense():
    X, y = normal(30, 3)
    model = fast.ULDA().fit(pd.DataFrame(X).astype("Sparse[float]"), y)
    assert_allclose(model.scalings_, fast.ULDA().fit(X, y).scalings_)


@pytest.mark.slow
def test_dask_arrays_with_query_planning():
    pytest.importorskip("dask.array")
    code = """if True:
        import dask
        dask.config.set({"array.query-planning": True})
        import dask.array as da, numpy as np, fast
        for shape in (40, 6), (12, 30):
            X, y = np.random.default_rng(0).normal(size=shape), np.arange(shape[0]) % 3
            for make in fast.ULDA, fast.LDA, fast.GSVDLDA:
                lazy, expected = da.from_array(X, 5) + 1, make().fit(X + 1, y)
                model = make().fit(lazy, da.from_array(y))
                scores, labels = dask.compute(model.transform(lazy), model.predict(lazy))
                assert np.allclose(scores, expected.transform(X + 1))
                assert (labels == expected.predict(X + 1)).all()
    """
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@every_estimator
def test_bad_entries_are_named_whatever_scikit_learn_assumes(name):
    (X, y), make = normal(30, 3), getattr(fast, name)
    spoiled = np.where(X[-1, -1] == X, np.nan, X)
    with sklearn.config_context(assume_finite=True):
        calls = [lambda X: make().fit(X, y), make().fit(X, y).predict]
        # The drop-ins inherit scikit-learn's predict, which heeds the setting.
        for call in calls[:1] if name.endswith("DiscriminantAnalysis") else calls:
            with pytest.raises(ValueError, match="NaN"):
                call(spoiled)
            with pytest.raises(ValueError, match="masked"):
                call(np.ma.masked_greater(X, 1))


@pytest.mark.parametrize(
    "name", [n for n in ESTIMATORS if hasattr(getattr(fast, n)(), "partial_fit")]
)
def test_threads_that_share_a_stream_lose_no_chunk(name):
    (X, y), model = normal(480, 5), getattr(fast, name)()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(model.partial_fit, np.split(X, 40), np.split(y, 40)))
    finally:
        sys.setswitchinterval(interval)
    assert_allclose(model.means_, [X[y == i].mean(axis=0) for i in range(3)])
