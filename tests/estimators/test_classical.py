"""The classical estimators return the reference's matrices, and refuse for the right reasons."""

import pickle
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fast
import reference
from tests.datasets import arrays, normal
from tests.memory import peak_bytes

WHITEN = partial(fast.FisherLDA, solver="whiten")
METHODS = {
    "eigen": (fast.FisherLDA, reference.fisher),
    "whiten": (WHITEN, reference.fisher),
    "pseudo-inverse": (fast.PseudoInverseLDA, reference.pseudo_inverse_lda),
    "pca-lda": (fast.PCALDA, reference.pca_lda),
    "pca-lda-2": (partial(fast.PCALDA, n_principal=2), partial(reference.pca_lda, n_principal=2)),
    "gsvd": (fast.GSVDLDA, reference.ulda),
    "null-space": (fast.NullSpaceLDA, reference.null_space_lda),
    "foley-sammon": (fast.FoleySammonLDA, reference.foley_sammon),
}
ESTIMATORS = [pytest.param(make, id=name) for name, (make, _) in METHODS.items()]
CASES = [
    "iris",
    "wide",
    "nearly square",
    "few features",
    "singleton classes",
    "conflicting duplicates",
    "dependent columns",
    "constant columns",
    "collinear means",
    "equal means",
    "no within-class scatter",
    "label as a feature",
    "tied eigenvalues",
    "mixed units (tall)",
    "tiny scale (tall)",
    "huge scale (wide)",
]


def assert_same_columns(G, expected, tolerance=1e-10):
    expected = expected.astype(float)
    assert G.shape == expected.shape
    assert (abs(G - expected).max(axis=0) <= tolerance * abs(expected).max(axis=0)).all()


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("method", METHODS)
def test_it_returns_the_reference_matrix_or_refuses_with_it(method, case):
    (make, construct), (X, y) = METHODS[method], arrays(case)
    ranks = reference.ranks(X, y)
    if method == "null-space" and ranks.within == ranks.total:
        construct = reference.olda
    try:
        expected = construct(X, y, 15).scalings
    except ValueError:
        with pytest.raises(ValueError, match=r"no maximum|differ only in directions without"):
            make().fit(X, y)
    else:
        assert_same_columns(make().fit(X, y).scalings_, expected)


@pytest.mark.parametrize(("case", "count"), [("iris", 4), ("wide", 5), ("dependent columns", 5)])
def test_foley_sammon_goes_past_the_number_of_classes(case, count):
    X, y = arrays(case)
    expected = reference.foley_sammon(X, y, 15, n_components=count)
    model = fast.FoleySammonLDA(count).fit(X, y)
    assert_same_columns(model.scalings_, expected.scalings)
    shares = expected.between / (expected.between + expected.within)
    assert_allclose(model.eigenvalues_, shares.astype(float))


def test_foley_sammon_stops_where_nothing_separates():
    X, y = [[0, -1], [0, 1], [2, -1], [2, 1]], [0, 0, 1, 1]
    with pytest.raises(ValueError, match="directions that separate classes is 1"):
        fast.FoleySammonLDA(2).fit(X, y)
    with pytest.raises(ValueError, match="number of features is 2"):
        fast.FoleySammonLDA(3).fit(X, y)


def tight_classes():
    """Two features whose eigenvalues both round to 1, with sines near 1e-9 and 1e-12."""
    X, y = arrays("tall")
    return np.column_stack([X[:, 2:], X[:, 0] / 2**32 + (y == 0), X[:, 1] / 2**42 + (y == 1)]), y


@pytest.mark.parametrize("make", [fast.FisherLDA, WHITEN, fast.PseudoInverseLDA])
def test_huge_ratios_are_resolved_and_ordered(make):
    X, y = tight_classes()
    expected = reference.fisher(X, y, 15).between.astype(float)
    assert expected[1] > 1e16
    assert_allclose(make().fit(X, y).eigenvalues_, expected, rtol=1e-3)


def test_a_small_sine_is_told_from_none():
    X, y = tight_classes()
    sines = np.sqrt(reference.gsvd_lda(X, y, 15).within.astype(float))
    assert_allclose(fast.GSVDLDA().fit(X, y).sines_, sines, rtol=1e-3)
    assert fast.NullSpaceLDA().fit(X, y).null_dimension_ == 0
    X[:, -1] = y == 1
    assert_array_equal(fast.GSVDLDA().fit(X, y).sines_ == 0, [True, False, False])
    assert fast.NullSpaceLDA().fit(X, y).null_dimension_ == 1


@pytest.mark.parametrize("make", [fast.FisherLDA, WHITEN, fast.PseudoInverseLDA, fast.PCALDA])
def test_units_do_not_matter_on_tall_data(make):
    X, y = arrays("wine")
    units = 2.0 ** np.linspace(-300, 300, X.shape[1]).round()
    scores = [abs(make().fit_transform(each, y)) for each in (X, X * units)]
    assert_allclose(*scores, atol=1e-11)


def test_a_large_offset_in_some_features_costs_the_pseudo_inverse_no_direction():
    X = np.array(
        [
            [0, 1, 0, 1, 0],
            [0, 0, 0, 0, 0],
            [0, -1, 0, 2, -1],
            [0, -1, 0, 2, 0],
            [0, -1, 0, 1, -1],
            [0, 0, 1, 0, 0],
            [0, 0, 0, 0, -1],
            [-1, 0, 0, 0, 0],
            [-1, 0, 0, 0, 0],
        ]
    ) + 2.0**22 * np.array([0, 1, 1, 0, 0])
    y = [0, 0, 1, 1, 1, 2, 2, 3, 3]
    expected = reference.pseudo_inverse_lda(X, y, 15).scalings
    assert_same_columns(fast.PseudoInverseLDA().fit(X, y).scalings_, expected, 1e-7)


@pytest.mark.parametrize("make", ESTIMATORS)
def test_n_components_keeps_the_leading_directions(make):
    X, y = arrays("tall")
    whole, one = make().fit(X, y), make(n_components=1).fit(X, y)
    assert_allclose(one.scalings_, whole.scalings_[:, :1])
    assert_allclose(one.eigenvalues_, whole.eigenvalues_[:1])


@pytest.mark.parametrize("make", ESTIMATORS)
@pytest.mark.parametrize("X", [[[1, 2]] * 4, [[0, 1], [2, -1], [2, 1], [0, -1]]])
def test_equal_class_means_are_refused(make, X):
    with pytest.raises(ValueError, match="no between-class scatter"):
        make().fit(X, [0, 0, 1, 1])


@pytest.mark.parametrize(
    ("model", "parameters", "case", "message"),
    [
        (fast.FisherLDA, {"solver": "svd"}, "iris", "solver must be"),
        (fast.FisherLDA, {}, "wide", "no maximum"),
        (fast.PCALDA, {"n_principal": 0}, "iris", "positive integer"),
        (fast.PCALDA, {"n_principal": 0.9}, "iris", "positive integer"),
        (fast.PCALDA, {"n_principal": True}, "iris", "positive integer"),
        (fast.PCALDA, {"n_principal": 7}, "dependent columns", "has rank 6"),
        (fast.PCALDA, {"n_principal": 1, "n_components": 2}, "iris", "principal components is 1"),
        (fast.NullSpaceLDA, {"n_components": 2}, "label as a feature", "null space of S_w is 1"),
        (fast.FoleySammonLDA, {"n_components": 1.5}, "iris", "positive integer"),
    ],
)
def test_a_refusal_names_its_cause_and_loses_nothing(model, parameters, case, message):
    fitted = model().fit(*arrays("wine")).set_params(**parameters)
    before = pickle.dumps(fitted)
    with pytest.raises(ValueError, match=message):
        fitted.fit(*arrays(case))
    assert pickle.dumps(fitted) == before


def test_pca_can_discard_all_that_separates():
    with pytest.raises(ValueError, match="Raise n_principal"):
        fast.PCALDA(n_principal=1).fit([[-9, 0], [9, 0], [-9, 1], [9, 1]], [0, 0, 1, 1])


@pytest.mark.parametrize(
    "model",
    [
        fast.PseudoInverseLDA(),
        fast.PCALDA(),
        fast.GSVDLDA(),
        fast.NullSpaceLDA(),
        fast.FoleySammonLDA(4),
    ],
    ids=repr,
)
def test_wide_data_needs_no_features_by_features_matrix(model):
    X, y = normal(20, 5000)
    assert peak_bytes(lambda: model.fit(X, y))[0] < 10 * X.nbytes


@pytest.mark.parametrize("make", [fast.NullSpaceLDA, fast.FoleySammonLDA])
def test_on_independent_samples_the_orthogonal_methods_are_olda(make):
    X, y = arrays("digits (40 samples)")
    assert_same_columns(make().fit(X, y).scalings_, fast.OLDA().fit(X, y).scalings_)
