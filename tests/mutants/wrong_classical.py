"""Wrong classical estimators, and faults put into their reference constructions."""

import numpy as np

import fast
from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.textbook_classical import (
    TextbookGSVD,
    TextbookNullSpace,
    TextbookPCALDA,
    TextbookPseudoInverse,
)
from tests.mutants.wrong_constructions import in_field, in_place, nudged
from tests.mutants.wrong_projections import altered, noise_like, reversed_columns

FISHER = "reference.constructions.fisher"
PCA = "reference.constructions.pca"
SUCCESSIVE = "reference.constructions.successive"
UNDERSAMPLED = "reference.constructions.undersampled"


class SingularVectors(TextbookPseudoInverse):
    """Perona's equations 21 and 22, as printed."""

    def directions(self, X, y):
        operator = np.linalg.pinv(self.H_w.T @ self.H_w) @ self.H_b.T @ self.H_b
        return np.linalg.svd(operator)[2][: len(self.counts) - 1].T


class UnweightedWithin(TextbookPseudoInverse):
    """The course notes' plain sum of the class covariances."""

    def directions(self, X, y):
        self.H_w = self.H_w / np.sqrt(self.counts[y])[:, None]
        return super().directions(X, y)


class SquaredWithin(TextbookPseudoInverse):
    def directions(self, X, y):
        values, V = np.linalg.eigh(self.H_w.T @ self.H_w)
        return self.best(V / np.sqrt(values))


class UncentredComponents(TextbookPCALDA):
    def components(self, X):
        V = self.row_space(X)[0][:, : len(X) - len(self.counts)]
        _, s, Vt = np.linalg.svd(self.H_t @ V, full_matrices=False)
        return V @ Vt.T, s


class OneComponentShort(fast.PCALDA):
    def fit(self, X, y):
        self.n_principal = len(X) - len(set(y)) - 1
        super().fit(X, y)
        self.n_principal = None
        return self


class SinesFromCosines(TextbookGSVD):
    def fit(self, X, y):
        self.sines_ = np.sqrt(abs(1 - super().fit(X, y).cosines_ ** 2))
        return self


class ReportsRoots(fast.FisherLDA):
    def fit(self, X, y):
        self.eigenvalues_ = np.sqrt(super().fit(X, y).eigenvalues_)
        return self


class AnyNullBasis(TextbookNullSpace):
    def best(self, S):
        return S


def slightly_off(G):
    return G + noise_like(G, 1e-9)


def slightly_turned(G):
    return np.linalg.qr(slightly_off(G))[0]


def first_repeated(G):
    return G[:, [0] * G.shape[1]]


def first_only(G):
    return G[:, :1]


def _faults(estimator, contract, claim, case):
    changes = (slightly_off, reversed_columns, first_repeated, first_only)
    return [Mutant(altered(estimator, change), contract, claim, case) for change in changes]


MUTANTS = [
    Mutant(SingularVectors, "whitened-fisher", "optimality.subspace", "iris"),
    Mutant(UnweightedWithin, "whitened-fisher", "optimality.subspace", "unbalanced"),
    Mutant(fast.ULDA, "whitened-fisher", "fisher.whitened", "iris"),
    Mutant(SquaredWithin, "whitened-fisher", "fisher.whitened", "condition 1e6 (tall)"),
    Mutant(ReportsRoots, "whitened-fisher", "fisher.reported-ratios", "iris"),
    Mutant(fast.ULDA, "pseudo-inverse", "fisher.pseudo-inverse", "wide"),
    Mutant(SquaredWithin, "pseudo-inverse", "fisher.pseudo-inverse", "condition 1e8 (tall)"),
    *_faults(fast.PseudoInverseLDA, "pseudo-inverse", "fisher.pseudo-inverse", "wide"),
    Mutant(fast.ULDA, "pca-lda", "pca.discriminants", "wide"),
    Mutant(UncentredComponents, "pca-lda", "pca.discriminants", "wide"),
    Mutant(OneComponentShort, "pca-lda", "pca.discriminants", "wide"),
    *_faults(fast.PCALDA, "pca-lda", "pca.discriminants", "wide"),
    Mutant(SinesFromCosines, "gsvd", "gsvd.pairs", "wide"),
    Mutant(fast.PseudoInverseLDA, "null-space", "null-space.collapses", "wide"),
    Mutant(
        altered(fast.NullSpaceLDA, slightly_turned), "null-space", "null-space.collapses", "wide"
    ),
    Mutant(AnyNullBasis, "null-space", "null-space.directions", "wide"),
    *_faults(fast.NullSpaceLDA, "null-space", "null-space.directions", "wide"),
    Mutant(fast.OLDA, "foley-sammon", "foley-sammon.successive-maxima", "iris"),
    Mutant(fast.ULDA, "foley-sammon", "foley-sammon.successive-maxima", "iris"),
    *_faults(fast.FoleySammonLDA, "foley-sammon", "foley-sammon.successive-maxima", "tall"),
    Sabotage("fisher.by-eigenvectors", f"{FISHER}.by_eigenvectors", nudged),
    Sabotage("fisher.by-whitening", f"{FISHER}.by_whitening", reversed_columns),
    Sabotage("fisher.total-scatter", f"{FISHER}.by_eigenvectors", nudged, "tall"),
    Sabotage("fisher.two-classes", f"{FISHER}.by_whitening", nudged, "unbalanced"),
    Sabotage("fisher.trace-ratio", f"{FISHER}.by_eigenvectors", reversed_columns, "tall"),
    Sabotage("fisher.successive-ulda", f"{SUCCESSIVE}.by_jin", nudged, "tall"),
    Sabotage("pca.variance", f"{PCA}.principal_axes", in_place(0, nudged)),
    Sabotage("pca.reconstruction", f"{PCA}.principal_axes", in_place(0, reversed_columns)),
    Sabotage("pca.two-stages", f"{PCA}.principal_axes", in_place(0, nudged)),
    Sabotage("pca.two-stages", f"{PCA}.two_stages", in_field("G", reversed_columns)),
    Sabotage("gsvd.is-ulda", f"{UNDERSAMPLED}.by_gsvd", nudged),
    Sabotage("gsvd.criterion", "reference.constructions.ulda.canonical", lambda G: G + G[::-1]),
    Sabotage("null-space.construction", f"{UNDERSAMPLED}.in_null_space", reversed_columns, "wide"),
    Sabotage(
        "null-space.equals-olda",
        "reference.problems.deviations.Deviations.outside",
        lambda A: A * 0,
        "wide",
    ),
    Sabotage("foley-sammon.routes", f"{SUCCESSIVE}.by_inverse", nudged, "tall"),
    Sabotage("foley-sammon.routes", f"{SUCCESSIVE}.by_gram", nudged, "tall"),
]
