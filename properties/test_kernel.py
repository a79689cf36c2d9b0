"""Kernel LDA: its claims, and that the paths of ours agree where they meet."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import fast
import reference
from fast.kernel import functions
from properties import examples
from properties.harness import property_of
from spec.chapters import kernel as claims

test_trick = property_of(claims.TRICK)
test_linear = property_of(claims.LINEAR)
test_landmarks = property_of(claims.LANDMARKS)
test_subspace = property_of(claims.SUBSPACE)
test_directions = property_of(claims.DIRECTIONS)
test_normalized = property_of(claims.NORMALIZED)
test_eigenvalues = property_of(claims.EIGENVALUES)
test_new_samples = property_of(claims.NEW_SAMPLES)
test_nearest_mean = property_of(claims.NEAREST_MEAN)
test_rule = property_of(claims.RULE)
test_options = property_of(claims.OPTIONS)

on_plain_data = pytest.mark.parametrize("family", ["tall", "wide", "unbalanced", "two classes"])


def drawn(family):
    """Return samples, their labels and other points."""
    problem = examples.of_family(family)[0].problem
    return problem.floats, problem.y, (problem.floats + 3 * problem.floats[::-1]) / 4 + 1


def assert_same_scores(Z, expected):
    assert Z.shape == expected.shape
    assert_allclose(Z @ Z.T, expected @ expected.T, atol=1e-9 * abs(expected).max() ** 2)


def test_the_linear_kernel_without_a_ridge_is_ulda_to_the_last_bit():
    compared = 0
    for example in examples.of_all_families():
        X, y = example.problem.floats, example.problem.y
        try:
            expected = fast.ULDA().fit(X, y)
        except ValueError:
            with pytest.raises(ValueError, match=r"no between-class scatter|X is too"):
                fast.KernelLDA("linear", 0).fit(X, y)
            continue
        model, points = fast.KernelLDA("linear", 0).fit(X, y), np.vstack([X, X[::-1] / 2])
        assert_array_equal(model.transform(points), expected.transform(points))
        assert_array_equal(model.predict(points), expected.predict(points))
        compared += 1
    assert compared > 0.9 * len(examples.of_all_families())


@on_plain_data
@pytest.mark.parametrize("ridge", [0, 0.5, None, "auto"])
def test_the_linear_kernel_is_the_same_through_its_matrix(family, ridge):
    X, y, points = drawn(family)
    direct = fast.KernelLDA("linear", ridge).fit(X, y)
    model = fast.KernelLDA("precomputed", ridge).fit(X @ X.T, y)
    assert model.regularization_ == pytest.approx(direct.regularization_, rel=1e-7)
    assert_same_scores(model.transform(points @ X.T), direct.transform(points))


@on_plain_data
@pytest.mark.parametrize("ridge", [0, 0.01, None, "auto"])
def test_landmarks_that_hold_every_sample_give_the_exact_model(family, ridge):
    X, y, points = drawn(family)
    X, y = np.tile(X, (2, 1)), np.tile(y, 2)
    exact = fast.KernelLDA(regularization=ridge).fit(X, y)
    # One short of all, it takes Nystroem's path, and the missing sample has its copy.
    for count in (len(X) - 1, len(X), len(X) + 1):
        model = fast.KernelLDA(regularization=ridge, n_landmarks=count).fit(X, y)
        assert len(model.landmarks_) == min(count, len(X))
        assert model.regularization_ == pytest.approx(exact.regularization_, rel=1e-7)
        assert_same_scores(model.transform(points), exact.transform(points))


@pytest.mark.parametrize("family", ["wide", "unbalanced"])
@pytest.mark.parametrize(("kernel", "ridge"), [("rbf", 0), ("laplacian", 0.01), ("poly", 0.01)])
def test_few_landmarks_give_the_reference_model(family, kernel, ridge):
    X, y, points = drawn(family)
    model = fast.KernelLDA(kernel, ridge, n_landmarks=len(X) // 2 + 1).fit(X, y)
    given = {"gamma": model.gamma_, "landmarks": model.landmarks_, "points": points}
    exact = reference.kernel_lda(X, y, kernel, ridge, digits=17, **given)
    assert_same_scores(model.transform(points), exact.scores.astype(float))
    assert_allclose(model.eigenvalues_, exact.eigenvalues.astype(float), atol=1e-10)


@on_plain_data
@pytest.mark.parametrize("kernel", ["rbf", "laplacian", "poly", "cosine", "linear"])
@pytest.mark.parametrize("landmarks", [None, 4])
def test_storage_and_blocks_change_nothing(family, kernel, landmarks, monkeypatch):
    X, y, points = drawn(family)
    dense = fast.KernelLDA(kernel, n_landmarks=landmarks).fit(X, y)
    expected = dense.transform(points)
    monkeypatch.setattr(functions, "BLOCK_ENTRIES", 1)
    monkeypatch.setattr(functions, "LEAST_ROWS", 3)
    other = fast.KernelLDA(kernel, n_landmarks=landmarks).fit(sparse.csc_matrix(X), y)
    for model in (dense, other):
        for form in (np.asarray, sparse.coo_array):
            assert_same_scores(model.transform(form(points)), expected)


@on_plain_data
@pytest.mark.parametrize("kernel", ["rbf", "laplacian"])
def test_origin_unit_and_order_change_nothing(family, kernel):
    X, y, points = drawn(family)
    expected = fast.KernelLDA(kernel).fit(X, y).transform(points)
    model = fast.KernelLDA(kernel).fit((X[::-1] + 2**40) * 2.0**-200, y[::-1])
    assert_allclose(model.transform((points + 2**40) * 2.0**-200), expected, atol=1e-9)
