"""A textbook ROLDA, and wrong ones."""

from dataclasses import replace

import numpy as np
from scipy import linalg

from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.rewriting import Rewrite
from tests.mutants.textbook import TextbookOLDA
from tests.mutants.wrong_constructions import nudge, nudged


class TextbookROLDA(TextbookOLDA):
    """Wang's blocks from SVDs, and the regularised eigenvectors from another."""

    epsilon, regularization = 1e-2, None

    def factors(self, X, counts):
        self.H_t, self.H_b = super().factors(X, counts)
        return self.H_t, self.H_b

    def whitening(self, H_t, noise):
        _, sigma, Ut = np.linalg.svd(H_t, full_matrices=False)
        U, sigma = Ut[sigma > noise].T, sigma[sigma > noise]
        q = np.count_nonzero(np.linalg.svd(self.H_b, compute_uv=False) > noise)
        R = (H_t @ U @ np.linalg.svd(self.H_b @ U)[2].T).T / sigma[0]
        rho, eta = 0, np.zeros(1)
        if len(R) > q:
            _, s, Vt = np.linalg.svd(R[q:], full_matrices=False)
            rho, eta = 1 / s[-1], linalg.svdvals(R[:q] @ Vt.T / s)
        ridge = self.rule(rho, eta) if rho and eta.any() else self.epsilon
        self.regularization_ = self.regularization or ridge * sigma[0] ** 2
        return U / np.hypot(sigma, self.root(ridge, sigma[0]))

    def rule(self, rho, eta):
        return self.epsilon / rho**2 / (self.epsilon * eta[0] + (1 + 2**0.5) * linalg.norm(eta))

    def root(self, ridge, unit):
        return np.sqrt(self.regularization) if self.regularization else np.sqrt(ridge) * unit


class Undivided(TextbookROLDA):
    """Right, with Wang's own lambda."""

    def fit(self, X, y):
        given = self.regularization
        self.regularization = given and given / len(X)
        super().fit(X, y).regularization_ *= len(X)
        self.regularization = given
        return self


class NoRidge(TextbookROLDA):
    def rule(self, rho, eta):
        return 0


class AsPrinted(TextbookROLDA):
    def rule(self, rho, eta):
        return self.epsilon / (rho * self.epsilon**0.5 * eta[0] + 2.414 * linalg.norm(eta)) ** 2


class SpectralNormTwice(TextbookROLDA):
    def rule(self, rho, eta):
        return super().rule(rho, eta[:1])


class TooStrong(TextbookROLDA):
    def rule(self, rho, eta):
        return 1000 * super().rule(rho, eta)


class RidgeReportedButUnused(TextbookROLDA):
    def root(self, ridge, unit):
        return 0


class IgnoresRegularization(TextbookROLDA):
    def root(self, ridge, unit):
        return np.sqrt(ridge) * unit


class RidgeHasAFloor(TextbookROLDA):
    def root(self, ridge, unit):
        return max(super().root(ridge, unit), 1e-4 * unit)


class BoundIsHalved(TextbookROLDA):
    distance_bound_ = 5e-3


class BoundIsTiny(TextbookROLDA):
    distance_bound_ = 1e-6


def wrong_terms(name, general, change):
    """Change the two terms that one of the bounds shares with its rule."""

    def spoil(right):
        def terms(norms, more_columns):
            found = right(norms, more_columns)
            return change(norms, *found) if more_columns == general else found

        return terms

    spoil.__name__ = name
    claims = "rolda.general-bound" if general else "rolda.smallest-bound", "rolda.rules"
    return [Rewrite(claim, f"{RULE}.Sensitivity._terms", spoil, "small tall") for claim in claims]


def wrong_norm(name):
    def spoil(norms):
        return replace(norms, **{name: getattr(norms, name) * 1.001})

    claims = "rolda.general-bound", "rolda.smallest-bound", "rolda.rules"
    return [Sabotage(claim, f"{RULE}.by_blocks", spoil, "small tall") for claim in claims]


SOLUTIONS = "reference.constructions.rolda_solutions"
RULE = "reference.constructions.ridge_rule"

MUTANTS = [
    Mutant(TextbookOLDA, "rolda", "rolda.solves", "wide"),
    Mutant(NoRidge, "rolda", "rolda.lambda", "wide"),
    Mutant(AsPrinted, "rolda", "rolda.lambda", "wide"),
    Mutant(SpectralNormTwice, "rolda", "rolda.lambda", "iris"),
    Mutant(TooStrong, "rolda", "rolda.distance", "wide"),
    Mutant(RidgeReportedButUnused, "rolda", "rolda.solves", "wide"),
    Mutant(IgnoresRegularization, "rolda", "rolda.given-lambda", "tall"),
    Mutant(RidgeHasAFloor, "rolda", "rolda.limit", "wide"),
    Mutant(BoundIsHalved, "rolda", "rolda.bound", "wide"),
    Mutant(BoundIsTiny, "rolda", "rolda.distance", "wide"),
    Sabotage("rolda.family", f"{SOLUTIONS}.triangularize", nudge("R_12"), "square"),
    Sabotage("rolda.family", f"{SOLUTIONS}.RoldaSolutions.parameters", lambda x: x or 1, "tall"),
    Sabotage("rolda.matching", f"{SOLUTIONS}.RoldaSolutions.matching", nudged, "tall"),
    Sabotage("rolda.general-bound", f"{RULE}.Sensitivity.bound", lambda b: b / 1000, "tall"),
    Sabotage("rolda.smallest-bound", f"{RULE}.Sensitivity.bound", lambda b: b / 1000, "tall"),
    Sabotage("rolda.rules", f"{RULE}.Sensitivity.rule", lambda ridge: ridge * 0.999, "tall"),
    Sabotage("rolda.by-gram", f"{RULE}.least_nonzero_eigenvalue", lambda x: x + x / 10**20, "tall"),
    *wrong_terms("one_for_the_root", True, lambda s, a, b: (a, 1 + s.eta_2)),
    *wrong_terms("root_of_n", True, lambda s, a, b: (a, s.problem.n**0.5 + s.eta_2)),
    *wrong_terms("no_eta_2", True, lambda s, a, b: (a, b - s.eta_2)),
    *wrong_terms("no_one", True, lambda s, a, b: (s.eta_1, b)),
    *wrong_terms("no_eta_1", True, lambda s, a, b: (1, b)),
    *wrong_terms("frobenius_twice", False, lambda s, a, b: (b, b)),
    *wrong_terms("spectral_twice", False, lambda s, a, b: (a, a)),
    *wrong_terms("two_for_the_constant", False, lambda s, a, b: (a, b * 2 / (1 + 2**0.5))),
    *wrong_norm("rho"),
    *wrong_norm("eta_1"),
    *wrong_norm("eta_2"),
    Sabotage("rolda.by-gram", f"{RULE}.Sensitivity.bound", lambda b: b * 1.001, "small tall"),
]
