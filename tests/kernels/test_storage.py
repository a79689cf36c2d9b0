"""Reading samples of an awkward type, shape or size, and refusing what cannot be held."""

import os

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

from fast.linalg import factors, householder, memory
from fast.samples import mapped, mostly_zeros, reading
from fast.samples.slabs import _in_slabs, fold_slabs
from fast.solving import qr
from fast.streaming import reduced_pencil, updating
from tests.kernels.matrices import assert_near, assert_orthonormal, gaussian, means_of, orthonormal
from tests.kernels.test_samples import FORMS, _small_blocks, every_form  # noqa: F401
from tests.kernels.test_streams import STREAMS


def dask_array():
    return pytest.importorskip("dask.array", reason="the extra 'dask' is not installed")


@pytest.mark.usefixtures("_small_blocks")
@every_form
@pytest.mark.parametrize("shape", [(14, 200), (300, 8)], ids=str)
def test_constant_features_beside_small_ones_are_exactly_zero(shape, form):
    X, codes = gaussian(*shape) / 2**20, np.arange(shape[0]) % 5 % 3
    X[:, :6] = gaussian(6) / 2**20
    data = FORMS[form](X, codes)
    assert data.varying.tolist() == list(range(6, shape[1]))
    assert not data.between()[:6].any()
    assert_near(data.between(), (X - X[0]).T @ data.C)


@pytest.mark.usefixtures("_small_blocks")
@pytest.mark.parametrize("form", ["csr", "dask"])
def test_wide_data_with_one_feature_that_varies(form):
    X, codes = np.eye(2, 6)[[0, 0, 0, 0]] * [[0], [1], [3], [4]], np.arange(4) // 2
    for rows in ([0, 1, 2, 3], [0, 3]):
        data, H = FORMS[form](X[rows], codes[rows]), X[rows] - X[rows].mean(axis=0)
        assert_near(qr.regress(data).W, np.linalg.pinv(H) @ data.C)
        assert_near(
            qr.TruncatedSVD(data.condensed()).regression(1.0).W, H.T @ data.C / (1 + (H**2).sum())
        )


@pytest.mark.parametrize(
    "chunks", [((9, 2), (4,)), ((6, 5), (2, 2)), ((11,), (3, 1)), (1, 1)], ids=str
)
def test_slabs_span_the_short_side_and_are_no_shorter(chunks):
    X = dask_array().zeros((11, 4), chunks=chunks)
    rows, columns = _in_slabs(X, 0).chunks
    assert (min(rows) >= 4, columns) == (True, (4,))


def test_an_empty_slab_gets_no_task():
    X = dask_array().zeros((5, 2), chunks=((2, 0, 3), (2,)))
    assert fold_slabs(X, 0, lambda _, slab: len(slab), min) > 0


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("rows", [2, 40])
def test_mostly_zeros_are_compressed_and_other_data_is_not(rows, order, monkeypatch):
    monkeypatch.setattr(mostly_zeros, "SCANNED_ENTRIES", 1)
    X = np.asarray(np.eye(rows, 100) * -3, order=order)
    assert_array_equal(mostly_zeros.compressed(X).toarray(), X)
    assert mostly_zeros.compressed(X + 1) is None


def test_a_large_sparse_matrix_is_read_as_it_is():
    X = -sparse.eye_array(256, 4096, format="csr")
    assert_array_equal(
        reading.Reader(X).fold(lambda _, block: reading.norms(block)), np.arange(4096) < 256
    )


@pytest.mark.parametrize("shape", [(4, 3), (40001, 3), (2**18, 600)], ids=str)
def test_blocks_are_float64(shape):
    X = np.ones(shape, np.float32) if shape[1] == 3 else np.broadcast_to(np.float32(1), shape)
    rows, block = next(reading.Reader(X)._blocks())
    assert block.dtype == np.float64
    assert_array_equal(block, X[rows])


def test_only_a_read_only_file_gets_a_stamp(tmp_path):
    X = np.ones((2, 2))
    np.save(tmp_path / "X.npy", X)
    X.flags.writeable = False
    assert mapped.Stamp.of(X) is None
    assert mapped.Stamp.of(np.load(tmp_path / "X.npy", mmap_mode="r+")) is None


def test_a_gram_matrix_is_refused_exactly_when_it_exceeds_the_memory(monkeypatch):
    monkeypatch.setattr(memory, "_memory", lambda: 2**31)
    memory.require_room_for_gram((2**14, 10**6))
    message = "X is 32,768 x 1,000,000, .* 32,768 x 32,768 and takes 8.0 GiB. .* use 2.0 GiB"
    with pytest.raises(MemoryError, match=message):
        memory.require_room_for_gram((2**15, 10**6))


@pytest.mark.parametrize(("limit", "expected"), [("max\n", 4096**2), ("1000\n", 1000)])
@pytest.mark.parametrize(
    "place", ["memory.max", "slurm/job/memory.max", "memory/slurm/memory.limit_in_bytes"]
)
def test_the_memory_is_that_of_the_machine_the_container_or_the_job(
    place, limit, expected, tmp_path, monkeypatch
):
    (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / place).write_text(limit)
    (tmp_path / "own").write_text("4:memory:/slurm/job/step\n0::/slurm/job/step\n")
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sysconf", lambda _: 4096)
    assert memory._memory() == expected


def test_a_norm_is_taken_in_pieces_that_blas_can_count(monkeypatch):
    monkeypatch.setattr(factors, "LONGEST", 4)
    monkeypatch.setattr(factors.blas, "dnrm2", lambda x: np.linalg.norm(x) * (len(x) <= 4))
    assert factors.norm(np.ones((3, 3))) == pytest.approx(3)


def test_empty_factors():
    assert [A.shape for A in householder.right_singular(np.zeros((0, 3)))] == [(0,), (3, 0)]
    X, angles = reduced_pencil.eigenvectors(np.zeros((0, 0)), np.zeros((2, 0)))
    assert (X.shape, angles.shape, updating.Stream.empty(3).T.shape) == ((0, 0), (0,), (0, 0))


def test_a_basis_never_outgrows_its_space():
    assert factors.extend_basis(orthonormal(4, 3), gaussian(3, 4), 0).shape == (4, 4)


@pytest.mark.parametrize(
    ("X", "cuts"),
    [
        (STREAMS["near repeat"][0], range(1, 8)),
        (gaussian(2, 4)[[0, 0, 1]], [1]),
        (STREAMS["tall"][0], [1]),
        (np.vstack([gaussian(2, 6), gaussian(1, 6) + gaussian(2, 6, seed=1) / 2**20]), [2]),
    ],
    ids=[
        "a sample corrects the basis",
        "a repeat comes first",
        "more samples than room",
        "a pair cancels",
    ],
)
def test_incremental_lda_is_right_after_every_chunk(X, cuts):
    stream, codes = (
        updating.Stream.empty(X.shape[1]).with_classes(np.arange(0), 3),
        np.arange(len(X)) % 3,
    )
    for rows in np.split(np.arange(len(X)), list(cuts)):
        stream = updating.absorb(stream, X[rows], codes[rows])
        assert_orthonormal(stream.Q.array.T)
        assert_near(stream.G, stream.Q.array.T @ np.linalg.solve(stream.T, stream.D), 1e-6)


@pytest.mark.parametrize(
    ("entry", "fault"), [(1e305, None), (1e306, "too large"), (1e-300, "too small")]
)
def test_the_range_of_a_stream(entry, fault):
    X, y = np.outer((-1.0) ** np.arange(100), [entry, 0]), np.arange(100) % 2
    if fault is None:
        assert means_of(X, y).n == 100
    else:
        with pytest.raises(ValueError, match=fault):
            means_of(X, y)


def test_tiny_chunks_are_joined_into_slabs():
    X = dask_array().zeros((6, 3), chunks=1)
    assert fold_slabs(X, 0, lambda _, slab: slab.shape, min) == (3, 3)
