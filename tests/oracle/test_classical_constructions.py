"""The classical constructions agree across their routes, and say why they refuse."""

from functools import partial

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose
from sklearn.decomposition import PCA

import fast
import reference
from reference.arithmetic import linalg
from tests.datasets import arrays

SQUARE = [[1, 0], [0, 1], [-1, 0], [0, -1]], [0, 0, 1, 1]


@pytest.mark.parametrize("case", ["unbalanced", "tied eigenvalues", "mixed units (tall)"])
@pytest.mark.parametrize(
    ("one", "other"),
    [
        (reference.fisher, partial(reference.fisher, route="whiten")),
        (reference.foley_sammon, partial(reference.foley_sammon, route="inverse")),
        (reference.ulda, reference.successive_ulda),
        (reference.ulda, reference.gsvd_lda),
        (reference.ulda, reference.pca_lda),
    ],
)
def test_two_routes_give_the_same_digits(one, other, case):
    A, B = (construct(*arrays(case), 40).scalings for construct in (one, other))
    with mp.workdps(60):
        assert max(map(linalg.distance, A.T, B.T)) < 1e-40


@pytest.mark.parametrize("case", ["iris", "wide"])
def test_pca_agrees_with_scikit_learn(case):
    X, _ = arrays(case)
    result = reference.pca(X, 15)
    peer = PCA(len(result.variances)).fit(X)
    assert_allclose(result.components.astype(float), peer.components_.T, atol=1e-10)
    assert_allclose(result.variances.astype(float), peer.explained_variance_ * (1 - 1 / len(X)))


def test_equal_variances_give_one_basis_but_no_leading_component():
    assert_allclose(reference.pca(SQUARE[0]).components.astype(float), np.eye(2), atol=1e-15)
    with pytest.raises(reference.Undecided, match="same variance"):
        reference.pca_lda(*SQUARE, n_principal=1)


def test_a_tie_in_the_principal_components_accuses_nobody():
    report = reference.audit(fast.PCALDA(n_principal=1), "pca-lda", data={"square": SQUARE})
    assert report.worst("pca.discriminants").verdict is reference.Verdict.UNDECIDED


@pytest.mark.parametrize(
    ("construct", "case", "message"),
    [
        (reference.fisher, "wide", "no maximum"),
        (partial(reference.fisher, route="svd"), "iris", "route must be"),
        (reference.pseudo_inverse_lda, "no within-class scatter", "differ only"),
        (reference.null_space_lda, "iris", "has within-class scatter"),
        (reference.successive_ulda, "dependent columns", "inverts S_w"),
        (partial(reference.foley_sammon, n_components=5), "iris", "from 1 to rank"),
        (partial(reference.pca_lda, n_principal=5), "iris", "from 1 to rank"),
        (lambda X, _: reference.pca(X[:1]), "iris", "two samples that differ"),
    ],
)
def test_a_refusal_names_its_cause(construct, case, message):
    with pytest.raises(ValueError, match=message):
        construct(*arrays(case))
