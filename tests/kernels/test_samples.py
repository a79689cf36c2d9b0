"""However the samples are stored, they act as the centred matrix H."""

import numpy as np
import pytest
from numpy.linalg import norm
from scipy import sparse

from fast.samples import reading
from fast.samples.centred import centre
from fast.samples.in_place import InPlace
from tests.kernels.matrices import assert_near, assert_orthonormal, gaussian


def in_dask(X, codes, chunk=np.asarray):
    da = pytest.importorskip("dask.array", reason="the extra 'dask' is not installed")
    lazy = da.from_array(X, (len(X) // 2, X.shape[1] // 2))
    return InPlace(lazy.map_blocks(chunk, meta=X[:0, :0]), codes)


FORMS = {
    "copy": centre,
    "rows": InPlace,
    "columns": lambda X, codes: InPlace(np.asfortranarray(X), codes),
    "strided": lambda X, codes: InPlace(X.repeat(2, axis=1)[:, ::2], codes),
    "csr": lambda X, codes: InPlace(sparse.csr_array(X), codes),
    "dask": in_dask,
    "sparse dask": lambda X, codes: in_dask(X, codes, sparse.coo_array),
}
SHAPES = {"tall": (45, 5), "wide": (14, 70), "square": (14, 14)}
OFFSETS = {
    "small": lambda m: np.full(m, 5.0),
    "large": lambda m: np.full(m, 1e9 / 3),
    "one large": lambda m: 1e9 / 3 * (np.arange(m) == 1),
    "constant": lambda m: (np.arange(m) == 2) / 3,
}


@pytest.fixture
def _small_blocks(monkeypatch):
    monkeypatch.setattr(reading, "MANY_CLASSES", 12)
    for name, value in {"BLOCK_BYTES": 8, "LEAST_BLOCK": 7, "COPIED_BYTES": 0}.items():
        monkeypatch.setattr(reading, name, value)
    try:
        import dask
    except ImportError:
        yield
    else:
        with dask.config.set(scheduler="synchronous"):
            yield


def example(shape, offset, classes=3):
    """Return X, the codes and H. Rounding the offset takes no digits from the integers."""
    n, m = shape
    codes = np.arange(n) % (classes + 1) % classes
    integers = np.round(3 * gaussian(n, m)) * (np.arange(m) != 2)
    X = integers + OFFSETS[offset](m)
    moved = X - X[0]
    return X, codes, moved - moved.mean(axis=0)


every_form = pytest.mark.parametrize("form", FORMS)
every_shape = pytest.mark.parametrize("shape", SHAPES)
every_offset = pytest.mark.parametrize("offset", OFFSETS)
pytestmark = pytest.mark.usefixtures("_small_blocks")


@every_offset
@every_shape
@every_form
def test_the_products(form, shape, offset):
    X, codes, H = example(SHAPES[shape], offset)
    data, W, A = FORMS[form](X, codes), gaussian(X.shape[1], 2), gaussian(len(X), 2)
    assert_near(data.gram(), np.triu(H @ H.T if data.is_wide else H.T @ H))
    assert_near(data.times(W), H @ W)
    assert_near(data.transposed_times(A), H.T @ A)
    assert_near(data.between(), H.T @ data.C)
    assert not data.transposed_times(A)[2].any()
    assert not data.between()[2].any()
    scores = data.scores(W)
    assert_near(scores.T @ scores, W.T @ H.T @ H @ W)
    if not data.is_wide:
        assert_near(data.normal_residual(W), H.T @ (data.C - H @ W))


@pytest.mark.parametrize("classes", [3, 13])
@every_offset
@pytest.mark.parametrize("shape", ["tall", "wide"])
@every_form
def test_the_moments(form, shape, offset, classes):
    X, codes, H = example(SHAPES[shape], offset, classes)
    data, E = FORMS[form](X, codes), np.eye(classes)[codes]
    assert_near(data.mean, X[0] - H[0], 1e-15)
    assert_near(data.class_means, X[0] - H[0] + (E / E.sum(axis=0)).T @ H, 1e-15)
    np.testing.assert_allclose(data.spreads, norm(H, axis=0), rtol=1e-12)
    np.testing.assert_allclose(data.accuracy.magnitudes, norm(X, axis=0), rtol=1e-12)
    assert (data.error_scales >= 0.99 * data.spreads).all()
    assert_orthonormal(data.C)
    assert_near(data.C @ data.C.T, E / E.sum(axis=0) @ E.T - 1 / len(X))


@pytest.mark.parametrize("offset", ["small", "large"])
@pytest.mark.parametrize("shape", ["tall", "wide"])
@every_form
def test_condensed_samples_have_the_same_regression(form, shape, offset):
    X, codes, H = example(SHAPES[shape], offset)
    data = FORMS[form](X, codes)
    for small in (data.condensed(), data.copied()):
        A = small.by_feature(small.H[:, small.varying].T).T
        assert_near(A.T @ A, H.T @ H)
        assert_near(A.T @ small.C, H.T @ data.C)


@pytest.mark.parametrize("offset", OFFSETS)
@pytest.mark.parametrize("form", [form for form in FORMS if form != "copy"])
def test_samples_in_other_units(form, offset):
    X, codes, H = example(SHAPES["wide"], offset)
    units = 1.5 ** (np.arange(X.shape[1]) % 7)
    data, H = FORMS[form](X, codes).divided(units), H / units
    assert_near(data.gram(), np.triu(H @ H.T))
    assert_near(data.transposed_times(data.C), H.T @ data.C)
    assert_near(data.condensed().H @ data.condensed().H.T, H @ H.T)
    assert_near(data.accuracy.magnitudes, norm(X, axis=0) / units)


@pytest.mark.parametrize(("fault", "cause"), [(np.nan, "NaN"), (np.inf, "infinity")])
@pytest.mark.parametrize("shape", ["tall", "wide"])
@pytest.mark.parametrize("form", FORMS)
def test_one_bad_entry_is_named(form, shape, fault, cause):
    X, codes, _ = example(SHAPES[shape], "small")
    X[-1, -1] = fault
    with pytest.raises(ValueError, match=cause):
        FORMS[form](X, codes)


@every_form
def test_a_feature_that_varies_in_its_last_bit_only_is_constant(form):
    X, codes, _ = example(SHAPES["tall"], "small")
    X[:, 0], X[:, 1] = 1e6 + 2.0**-33 * (codes == 0), 1e6 + 2.0**-29 * (codes == 0)
    data = FORMS[form](X, codes)
    assert data.varying.tolist() == [1, 3, 4]
    assert not data.times(np.eye(5)[:, :1]).any()
