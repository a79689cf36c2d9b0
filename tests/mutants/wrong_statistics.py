"""Statistics with one slip each, of the kinds that differ between packages."""

import numpy as np
from scipy import stats

from fast import DiscriminantStatistics
from tests.mutants.harness import Mutant


def slip(change):
    """Return an estimator whose fitted attributes are changed by this function."""

    def fit(self, X, y):
        change(DiscriminantStatistics.fit(self, X, y), np.asarray(X))
        return self

    return type(change.__name__, (DiscriminantStatistics,), {"fit": fit})


def squared_correlations(found, X):
    found.canonical_correlations_ **= 2


def eigenvalues_of_the_total_scatter(found, X):
    found.eigenvalues_ = found.canonical_correlations_**2


def each_direction_alone(found, X):
    found.wilks_lambda_ = 1 - found.canonical_correlations_**2


def degrees_rounded_down(found, X):
    found.wilks_df_ = np.floor(found.wilks_df_)


def constant_features_counted(found, X):
    found.pillai_df_[0] = X.shape[1] * (len(found.classes_) - 1)


def tail_by_subtraction(found, X):
    found.pillai_p_ = 1 - stats.f.cdf(found.pillai_f_, *found.pillai_df_)


def uncorrected_chi_squared(found, X):
    found.box_chi2_, found.box_p_ = found.box_m_, stats.chi2.sf(found.box_m_, found.box_df_)


def standardized_by_the_total_spread(found, X):
    found.standardized_coefficients_ = found.coefficients_ * X.std(axis=0, ddof=1)[:, None]


def total_correlations(found, X):
    m = X.shape[1]
    found.structure_coefficients_ = np.corrcoef(X.T, (X @ found.coefficients_).T)[:m, m:]


def weakest_first(found, X):
    for kind in ("", "standardized_", "structure_"):
        setattr(found, name := f"{kind}coefficients_", getattr(found, name)[:, ::-1])


def divided_by_n(found, X):
    found.feature_f_ *= len(X) / found.feature_df_[1]


def certain_on_wide_data(found, X):
    found.wilks_p_ = np.nan_to_num(found.wilks_p_)


def silent(found, X):
    found.notes_ = []


MUTANTS = [
    Mutant(slip(change), "statistics", f"statistics.{claim}", case)
    for change, claim, case in [
        (squared_correlations, "correlations", "tall"),
        (eigenvalues_of_the_total_scatter, "correlations", "wide"),
        (each_direction_alone, "wilks", "iris"),
        (degrees_rounded_down, "wilks", "tall"),
        (constant_features_counted, "pillai", "constant columns"),
        (tail_by_subtraction, "pillai", "iris"),
        (uncorrected_chi_squared, "box", "iris"),
        (standardized_by_the_total_spread, "coefficients", "iris"),
        (total_correlations, "coefficients", "iris"),
        (weakest_first, "coefficients", "iris"),
        (divided_by_n, "features", "wide"),
        (certain_on_wide_data, "undefined", "wide"),
        (silent, "undefined", "wide"),
    ]
]
