"""Finding samples among those that were kept, whatever the type and storage of either."""

from collections import defaultdict
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fast.linalg.blas import Array
from fast.linalg.rank import rounding_level
from fast.samples.reading import dense
from fast.samples.refusals import NEVER_SEEN, CannotForget
from fast.samples.rows import BLOCK_ENTRIES, Rows

Hashes = NDArray[np.uint64]


def weights_without(kept: Rows, gone: Rows) -> Array:
    """Return the weights that the kept rows are left with. Both number the classes alike."""
    places = defaultdict(list)
    for i, key in enumerate(_keys(kept)):
        places[key].append(i)
    weights, slack = kept.weights.copy(), rounding_level(len(gone.rows))
    for row, key, wanted in zip(gone.rows, _keys(gone), gone.weights, strict=True):
        sample, owed = dense(gone.X[[row]]), wanted
        # A copy with this very weight goes first, since that leaves no rounding error.
        for i in sorted(places[key], key=lambda i: weights[i] != wanted):
            if owed > slack * wanted and _are_equal(dense(kept.X[[kept.rows[i]]]), sample):
                taken = min(owed, weights[i])
                weights[i], owed = weights[i] - taken, owed - taken
                weights[i] *= weights[i] > slack * kept.weights[i]
        if owed > slack * wanted:
            raise CannotForget(f"Row {row} of X is not among the model's samples. {NEVER_SEEN}")
    return weights


def row_hashes(X: Any) -> Hashes:
    """Return a number for each row that depends on its values alone. Pickles depend on it."""
    keys = _column_keys(X.shape[1])
    if sparse.issparse(X):
        X = X.tocsr()
        sums = np.append(np.uint64(0), np.cumsum(_bits(X.data) * keys[X.indices]))
        return _mixed(np.diff(sums[X.indptr]))
    step = max(BLOCK_ENTRIES // (8 * X.shape[1]), 1)
    blocks = [np.einsum("ij,j->i", _bits(X[i : i + step]), keys) for i in range(0, len(X), step)]
    return _mixed(np.concatenate(blocks))


def _keys(samples: Rows) -> list[tuple[int, int]]:
    hashes = row_hashes(samples.X)[samples.rows]
    return list(zip(samples.codes.tolist(), hashes.tolist(), strict=True))


def _are_equal(first: NDArray[Any], second: NDArray[Any]) -> bool:
    return np.array_equal(first.astype(np.float64), second.astype(np.float64))


def _bits(values: NDArray[Any]) -> Hashes:
    """Adding zero takes the sign from -0. The shift fills the low bits of whole numbers."""
    bits = np.add(values, 0.0, dtype=np.float64).view(np.uint64)
    bits ^= bits >> np.uint64(32)
    return bits


@lru_cache(maxsize=1)
def _column_keys(features: int) -> Hashes:
    return _mixed(np.arange(1, features + 1, dtype=np.uint64)) | np.uint64(1)


def _mixed(numbers: Hashes) -> Hashes:
    for _ in range(2):
        numbers = numbers * np.uint64(0x9E3779B97F4A7C15)
        numbers ^= numbers >> np.uint64(31)
    return numbers
