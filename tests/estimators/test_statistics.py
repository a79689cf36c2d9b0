"""The statistics are those of R and statsmodels, and say what the data does not define."""

import pickle
from pathlib import Path

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.datasets import load_iris, load_wine
from sklearn.utils.estimator_checks import parametrize_with_checks
from statsmodels.multivariate.cancorr import CanCorr
from statsmodels.multivariate.manova import MANOVA
from statsmodels.multivariate.multivariate_ols import multivariate_stats
from statsmodels.stats.multivariate import test_cov_oneway as box_test

import fast
import reference
from fast import discriminant_statistics
from reference.auditing.targets import TargetError
from tests.datasets import normal
from tests.r import in_r

STORED = Path(__file__).parent.parent / "stored"
SETS = {
    "wine": load_wine(return_X_y=True),
    "two classes": normal(31, 4, classes=2),
    "six classes": normal(64, 7, classes=6),
    "more classes than features": normal(47, 3, classes=6),
}
every_set = pytest.mark.parametrize(("X", "y"), SETS.values(), ids=SETS)


def assert_close(found, expected):
    assert_allclose(np.ravel(found), np.ravel(np.asarray(expected, dtype=float)), rtol=1e-8)


def assert_same(found, expected, rtol=1e-8):
    for name, value in vars(expected).items():
        if name.endswith("_") and name != "notes_":
            assert_allclose(getattr(found, name), value, rtol=rtol, err_msg=name)
    assert found.notes_ == expected.notes_


@every_set
def test_the_values_are_those_of_r(X, y):
    theirs = in_r(
        """
        fit <- manova(X ~ y)
        show("eigenvalues", summary(fit)$Eigenvalues)
        show("correlations", cancor(X, model.matrix(~ y)[, -1])$cor)
        show("wilks", summary(fit, test="Wilks")$stats[1, -1])
        show("pillai", summary(fit, test="Pillai")$stats[1, -1])
        show("features", sapply(summary.aov(fit), function(each) unlist(each[1, 4:5])))
        G <- lda(X, y)$scaling
        show("raw", G)
        show("standardized", G * sqrt(colSums(resid(fit)^2) / fit$df.residual))
        show("structure", cor(resid(fit), resid(fit) %*% G))
        """,
        X,
        y,
    )
    found = discriminant_statistics(X, y)
    m, q = found.coefficients_.shape
    assert_close(found.eigenvalues_, theirs["eigenvalues"][:q])
    assert_close(found.canonical_correlations_, theirs["correlations"])
    wilks = found.wilks_lambda_[0], found.wilks_f_[0], *found.wilks_df_[0], found.wilks_p_[0]
    assert_close(wilks, theirs["wilks"])
    pillai = found.pillai_trace_, found.pillai_f_, *found.pillai_df_, found.pillai_p_
    assert_close(pillai, theirs["pillai"])
    assert_close([found.feature_f_, found.feature_p_], theirs["features"])
    signs = np.sign(theirs["raw"].reshape(m, q)[0] * found.coefficients_[0])
    assert_close(found.coefficients_ * signs, theirs["raw"])
    assert_close(found.standardized_coefficients_ * signs, theirs["standardized"])
    assert_close(found.structure_coefficients_ * signs, theirs["structure"])


@every_set
def test_the_values_are_those_of_statsmodels(X, y):
    found, E = discriminant_statistics(X, y), np.eye(y.max() + 1)[y][:, 1:]
    # Its CanCorr takes no single column, and its degrees of freedom are not those of its MANOVA.
    if E.shape[1] > 1:
        theirs = CanCorr(E, X).corr_test().stats
        assert_close(found.canonical_correlations_, theirs["Canonical Correlation"])
        assert_close(found.wilks_lambda_, theirs["Wilks' lambda"])
    (n, m), k, squares = X.shape, E.shape[1] + 1, found.canonical_correlations_**2
    for j in range(len(squares)):
        rest = multivariate_stats(squares[j:], m - j, k - 1 - j, n - k).loc["Wilks' lambda"]
        wilks = found.wilks_lambda_[j], *found.wilks_df_[j], found.wilks_f_[j], found.wilks_p_[j]
        assert_close(wilks, rest)

    design = np.column_stack([np.ones(len(y)), E])
    tests = MANOVA(X, design).mv_test([("classes", np.eye(design.shape[1])[1:])])
    pillai = found.pillai_trace_, *found.pillai_df_, found.pillai_f_, found.pillai_p_
    assert_close(pillai, tests["classes"]["stat"].loc["Pillai's trace"])

    box = box_test([np.cov(X[y == code].T) for code in np.unique(y)], np.bincount(y))
    assert_close(
        [found.box_m_, found.box_chi2_, found.box_df_, found.box_p_],
        [box.statistic_base, box.statistic_chi2, box.df_chi2, box.pvalue_chi2],
    )


def test_the_reference_gives_the_same_values():
    X, y = SETS["more classes than features"]
    found, true = discriminant_statistics(X, y), reference.discriminant_statistics(X, y)
    assert_close(found.wilks_p_, [each.p for each in true.wilks])
    assert_close([found.pillai_p_, found.box_p_], [true.pillai.p, true.box.p])
    assert_close(found.feature_p_, [each.p for each in true.features])
    for name in ("coefficients", "standardized_coefficients", "structure_coefficients"):
        assert_close(getattr(found, f"{name}_"), getattr(true, name))
    wide = reference.discriminant_statistics(*normal(6, 9))
    assert wide.wilks is wide.pillai is wide.box is wide.coefficients is None


def test_wide_data_keeps_the_features_tests_and_points_to_permutations():
    X, y = normal(12, 40)
    found = discriminant_statistics(X, y)
    assert found.canonical_correlations_.tolist() == [1, 1]
    assert np.isnan([*found.wilks_p_, found.pillai_p_, found.box_p_]).all()
    assert_close(found.feature_p_[:3], discriminant_statistics(X[:, :3], y).feature_p_)
    text = " ".join(str(found).split())
    assert "12 samples in 3 classes are too few for 40 features" in text
    assert "fast.permutation_test_score" in text
    assert f"the 30 largest of 40. feature F p x{found.feature_f_.argmax()} " in text
    assert len(found.table(None).splitlines()) == len(str(found).splitlines()) + 10
    assert "nan" not in text


def test_the_tests_start_where_the_samples_suffice():
    assert np.isnan(discriminant_statistics(*normal(12, 10)).wilks_p_).all()
    found = discriminant_statistics(*normal(12, 9))
    assert np.isfinite(found.wilks_p_).all()
    assert [note[:22] for note in found.notes_] == ["Box's M is not defined"]


def test_a_label_among_the_features_is_named_as_the_cause():
    X, y = normal(30, 3)
    found = discriminant_statistics(np.column_stack([X, y == 1]), y)
    assert "label in disguise" in found.notes_[0]
    assert found.eigenvalues_[0] == np.inf > found.eigenvalues_[1]


def test_constant_and_dependent_features_change_no_test():
    X, y = normal(40, 3)
    plain = discriminant_statistics(X, y)
    found = discriminant_statistics(np.column_stack([X, X.sum(axis=1), np.full(40, 0.1)]), y)
    for name in ("wilks_p_", "wilks_df_", "pillai_p_", "box_p_"):
        assert_close(getattr(found, name), getattr(plain, name))
    assert_close(abs(found.structure_coefficients_[:3]), abs(plain.structure_coefficients_))
    assert np.isnan(found.standardized_coefficients_).all()
    assert "the 4 features that vary span only 3 dimensions" in found.notes_[0]


def test_equal_means_and_constant_data_are_answered():
    found = discriminant_statistics([[0], [1], [0], [1]], list("aabb"))
    assert (found.pillai_p_, found.wilks_p_.size) == (1, 0)
    assert "no direction" in str(found)
    assert "every feature is constant" in str(discriminant_statistics([[1], [1], [1]], [0, 0, 1]))


@pytest.mark.parametrize("form", [sparse.csr_array, lambda X: da.from_array(X, chunks=(20, 4))])
def test_other_forms_of_x_give_the_same(form):
    X, y = SETS["six classes"]
    assert_same(discriminant_statistics(form(X), y), discriminant_statistics(X, y))


def test_names_cannot_break_the_table():
    X, y = normal(7, 2)
    labels = np.array(["a", "two\nlines", "z"])[y]
    text = str(discriminant_statistics(pd.DataFrame(X, columns=["\x1b[2J", "{größe}"]), labels))
    assert all(name in text for name in (r"\x1b[2J", "{größe}", r"two\nlines"))


def test_columns_that_are_numbered_keep_their_numbers():
    X, y = normal(30, 2)
    found = discriminant_statistics(pd.DataFrame(X, columns=[700, 450]), y)
    for table in (str(found), str(pickle.loads(pickle.dumps(found)))):
        assert [line.split()[0] for line in table.splitlines()[-2:]] == ["700", "450"]
    assert str(found.fit(pd.DataFrame(X), y)) == str(discriminant_statistics(X, y))


def test_a_notebook_shows_the_table():
    found = discriminant_statistics(*normal(30, 3))
    assert found._repr_mimebundle_(include=None) == {"text/plain": found.table()}


def test_wrong_calls_are_named():
    X, y = normal(30, 3)
    with pytest.raises(ValueError, match="NaN"):
        discriminant_statistics(X * np.nan, y)
    with pytest.raises(ValueError, match="max_features must be"):
        discriminant_statistics(X, y).table(0)
    with pytest.raises(TargetError, match="later edition"):
        reference.audit("fast", "statistics", edition=1)


def test_stored_statistics_open_whole():
    stored = pickle.loads((STORED / "DiscriminantStatistics-3.pickled").read_bytes())
    fresh = discriminant_statistics(*load_iris(return_X_y=True))
    assert_same(stored, fresh)
    assert str(stored) == str(fresh)


@parametrize_with_checks([fast.DiscriminantStatistics()])
def test_scikit_learn_check(estimator, check):
    check(estimator)
