"""The ways in which the same data can reach an estimator: storage, type, order, weights, chunks."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from hypothesis import strategies as st
from scipy import sparse

from properties.conditioning import Conditioning

ARRAYS = ("C", "F", "mapped")
STORAGES = (*ARRAYS, "csr", "csc", *(["dask"] if find_spec("dask") else []))


@dataclass(frozen=True)
class Form:
    """The default is a C-ordered float64 array, in one call of ``fit``."""

    storage: str = "C"
    dtype: str = "float64"
    """Used if it holds every entry exactly. Otherwise the data would be other data."""
    order: str = "given"
    weighted: bool = False
    """Whether a sample and its duplicates come as one, with their number as its weight."""
    chunks: int = 0
    """The number of calls of ``partial_fit``, the first with a single sample; 0 for ``fit``."""


def forms(storages=STORAGES, *, weights=False, streams=False):
    return st.builds(
        Form,
        storage=st.sampled_from(storages),
        dtype=st.sampled_from(["float64", "float32", "int64", "int16"]),
        order=st.sampled_from(["given", "reversed", "shuffled"]),
        weighted=st.booleans() if weights else st.just(False),
        chunks=st.sampled_from([0, 2, 3, 9] if streams else [0]),
    )


def fitted(model, data, form):
    """Return the model, after it has learned the data in this form."""
    rows, copies = np.arange(len(data.y)), np.bincount(data.originals)[data.originals]
    if form.weighted:
        rows = np.sort(np.unique(data.originals, return_index=True)[1])
    if form.order != "given":
        rows = (
            rows[::-1] if form.order == "reversed" else np.random.default_rng(0).permutation(rows)
        )
    if form.dtype == "float32" and not _float32_resolves(data):
        model.set_params(resolution=0)
    learn = model.partial_fit if form.chunks else model.fit
    parts = [rows[:1], *np.array_split(rows[1:], form.chunks - 1)] if form.chunks else [rows]
    # A model may keep its file mapped, which on Windows keeps the file.
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for number, part in enumerate(filter(len, parts)):
            X = _stored(
                _typed(data.X[part], form.dtype), form.storage, Path(folder, f"{number}.npy")
            )
            learn(X, data.y[part], **({"sample_weight": copies[part]} if form.weighted else {}))
    return model


def _float32_resolves(data):
    """Elsewhere a model rightly takes some of the data for rounding, unless told otherwise."""
    kappa = Conditioning(data)
    if not kappa.correlation:
        return False
    worst = max(kappa.total / kappa.correlation, kappa.within, kappa.separation)
    return worst * np.sqrt(data.X.shape[1]) < 2**13


def _typed(X, dtype):
    with np.errstate(invalid="ignore"):
        converted = X.astype(dtype, copy=False)
    return converted if np.array_equal(converted, X) else X


def _stored(X, storage, path):
    if storage == "mapped":
        np.save(path, X)
        return np.load(path, mmap_mode="r")
    if storage == "dask":
        import dask.array  # Dask is an extra.

        return dask.array.from_array(X, tuple(size // 2 + 1 for size in X.shape))
    if storage in ARRAYS:
        return np.asarray(X, order=storage)
    return sparse.csr_array(X).asformat(storage)
