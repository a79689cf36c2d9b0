"""Exact dependencies are proved, and near ones are never taken for them."""

import numpy as np
import pytest
from scipy import sparse

from reference.arithmetic.enclosed import dependencies
from reference.arithmetic.enclosed.intervals import Doubt
from reference.arithmetic.enclosed.residues import least_centred_rank
from reference.problems.enclosed.data import Data
from reference.problems.problem import Problem
from tests.datasets import normal, real_set


def dependent_data():
    tall, wide = normal(36, 6)[0], normal(12, 30)[0]
    counts, labels = np.round(tall * 8), np.arange(36) % 3
    # Few enough bits for a sum to be exact, and more than one pass over the digits takes.
    fine = np.round(wide * 2.0**48)
    yield "duplicate samples", np.vstack([wide, wide[:5], wide[:1]])
    yield "samples with equal sums", np.vstack([fine, fine[:3] + fine[3:6] - fine[6:9]])
    yield "a sample between two", np.vstack([3 * fine[:11], fine[0] + 2 * fine[1]])
    yield "constant features", np.column_stack([tall, np.full(36, 0.1), np.zeros(36)])
    yield "a feature in two units", np.column_stack([tall, tall[:, 0] * 2.0**-40])
    yield "a total", np.column_stack([counts, counts.sum(axis=1) + 7])
    big = counts * 2.0 ** np.array([24, 0, 0, 0, 0, 0])
    yield "a total of unlike sizes", np.column_stack([big, big[:, 0] + big[:, 1]])
    yield "one-hot blocks", np.hstack([tall, np.eye(4)[np.arange(36) % 4], np.eye(2)[labels % 2]])
    yield "the label as a feature", np.column_stack([tall, labels])
    yield "wide, of repeated features", np.tile(tall[:12], 4)
    yield "tall, of repeated samples", np.tile(wide[:4, :9], (9, 1))
    yield "classes with the same samples", np.repeat(wide, 3, axis=0) * (labels < 2)[:, None]
    yield "equal means", np.repeat(tall[:12], 3, axis=0)
    yield "collinear means", np.repeat(counts[:12], 3, axis=0) + labels[:, None] * counts[0]


DEPENDENT = dict(dependent_data())


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("name", DEPENDENT)
def test_ranks_are_proved(name, form):
    X = DEPENDENT[name]
    y = np.arange(len(X)) % 3
    data, true = Data(form(X), y), Problem(X, y).ranks
    assert (data.span.rank, data.between_rank, data.within_rank) == (
        true.total,
        true.between,
        true.within,
    )


@pytest.mark.parametrize("shape", [(12, 30), (30, 6)])
def test_a_last_bit_is_a_doubt(shape):
    X, y = normal(*shape)
    short = X if shape[0] < shape[1] else X.T
    short[1] = short[0]
    short[1, 3] = np.nextafter(short[1, 3], np.inf)
    with pytest.raises(Doubt, match="rank"):
        Data(X, y)


@pytest.mark.parametrize("name", DEPENDENT)
def test_residues_give_the_rank_and_see_a_last_bit(name):
    X = DEPENDENT[name].copy()
    for _ in range(2):
        assert least_centred_rank(X) == Problem(X, np.arange(len(X)) % 3).ranks.total
        X[-1, -1] = np.nextafter(X[-1, -1] or 1, np.inf)


def test_means_that_differ_in_a_last_bit_are_a_doubt():
    X = DEPENDENT["equal means"].copy()
    X[0, 0] = np.nextafter(X[0, 0], np.inf)
    with pytest.raises(Doubt, match="rank"):
        Data(X, np.arange(36) % 3).between_rank  # noqa: B018


def test_a_product_that_rounds_to_zero_does_not_vanish():
    A = np.array([[0.5, 2.0**-900, -0.5, 2.0**-900]])
    N = np.array([[1, 1, 1, 0], [1, 1, 1, -1], [0, 1, 0, 0], [2**60, 0, 2**60, 0]], dtype=float).T
    assert dependencies.annihilates(A, N).tolist() == [False, True, False, False]


@pytest.mark.parametrize(("name", "rank"), [("yale64", 162), ("tr12", 310)])
def test_ranks_of_real_data(name, rank):
    X, y = real_set(name)
    assert Data(X.astype(float), np.unique(y, return_inverse=True)[1]).span.rank == rank
