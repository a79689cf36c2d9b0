"""Wrong regularised methods, among them those of the errata on Algorithms 4.1 and 4.3."""

import numpy as np

from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.textbook_regularized import (
    TextbookPenalized,
    TextbookRDA,
    TextbookRLDA,
    TextbookSCRDA,
)
from tests.mutants.wrong_constructions import nudged
from tests.mutants.wrong_projections import noise_like

PENALIZED = "reference.constructions.penalized"
RULES = "reference.constructions.regularized_rules"


class UndividedScatter(TextbookRLDA):
    def whitening(self, H_t, noise):
        return super().whitening(H_t * np.sqrt(len(H_t)), noise) * np.sqrt(len(H_t))


class NormalEquations(TextbookRLDA):
    def whitening(self, H_t, noise):
        self.regularization_ = 1e-14
        values, U = np.linalg.eigh(H_t.T @ H_t)
        return U / np.sqrt(np.abs(values) + self.regularization_)


class SlightlyOff(TextbookRLDA):
    def finish(self, G, X):
        return G + noise_like(G, 1e-9)


class WeakestFirst(TextbookRLDA):
    def finish(self, G, X):
        return G[:, ::-1]


class DroppedDirection(TextbookRLDA):
    def finish(self, G, X):
        return G[:, :-1]


class UnitVariance(TextbookRLDA):
    def finish(self, G, X):
        return G / (X @ G).std(axis=0)


class CorrelationsForEigenvalues(TextbookRLDA):
    def finish(self, G, X):
        self.eigenvalues_ = np.sqrt(self.eigenvalues_)
        return G


class SilentRidge(TextbookRLDA):
    def finish(self, G, X):
        del self.regularization_
        return G


class DiagonalPenalty(TextbookPenalized):
    def omega(self):
        return np.diag(np.diag(self.penalty))


class DoubledPenalty(TextbookPenalized):
    def omega(self):
        return 2 * self.penalty


class IgnoredPenalty(TextbookPenalized):
    def omega(self):
        return 0 * self.penalty


class FreeRider(TextbookPenalized):
    """Adds a part that neither the samples nor the penalty can see."""

    def __init__(self, penalty=None):
        super().__init__(np.diag([1.0, 1, 1, 1, 1, 0]) if penalty is None else penalty)

    def finish(self, G, X):
        G[-1] += 1e-6
        return G


class SwappedWeights(TextbookRDA):
    def weights(self):
        return self.beta * self.tau, (1 - self.beta) * self.tau, 1 - self.tau


class NoDeterminant(TextbookRDA):
    def log_determinant(self, sigma):
        return 0


class FarthestClass(TextbookRDA):
    def predict(self, X):
        return self.classes_[self.decision_function(X).argmin(axis=1)]


class Float32Scores(TextbookRDA):
    def decision_function(self, X):
        return super().decision_function(X).astype(np.float32)


class HardThreshold(TextbookSCRDA):
    def shrink(self, B):
        return B * (np.abs(B) > self.delta)


class SquaredInverse(TextbookSCRDA):
    def intercepts(self, means, B, priors):
        return super().intercepts(B, B, priors)


class NoPriors(TextbookSCRDA):
    def intercepts(self, means, B, priors):
        return super().intercepts(means, B, np.ones_like(priors))


MUTANTS = [
    Mutant(UndividedScatter, "rlda", "rlda.directions", "wide"),
    Mutant(WeakestFirst, "rlda", "rlda.directions", "wide"),
    Mutant(SlightlyOff, "rlda", "rlda.directions", "wide"),
    Mutant(SilentRidge, "rlda", "rlda.directions", "tall"),
    Mutant(NormalEquations, "rlda", "rlda.normalized", "condition 1e6 (tall)"),
    Mutant(SlightlyOff, "rlda", "rlda.subspace", "tall"),
    Mutant(DroppedDirection, "rlda", "rlda.subspace", "tall"),
    Mutant(UnitVariance, "rlda", "rlda.normalized", "iris"),
    Mutant(CorrelationsForEigenvalues, "rlda", "rlda.eigenvalues", "wide"),
    Mutant(DiagonalPenalty, "penalized", "penalized.directions", "wide"),
    Mutant(IgnoredPenalty, "penalized", "penalized.subspace", "tall"),
    Mutant(DoubledPenalty, "penalized", "penalized.normalized", "iris"),
    Mutant(DoubledPenalty, "penalized", "penalized.eigenvalues", "iris"),
    Mutant(FreeRider, "penalized", "penalized.least-norm", "constant columns"),
    Mutant(SwappedWeights, "rda", "rda.scores", "wide"),
    Mutant(NoDeterminant, "rda", "rda.scores", "tall"),
    Mutant(Float32Scores, "rda", "rda.scores", "wide"),
    Mutant(FarthestClass, "rda", "rda.predicts", "iris"),
    Mutant(HardThreshold, "scrda", "scrda.shrunken-centroids", "wide"),
    Mutant(SquaredInverse, "scrda", "scrda.scores", "wide"),
    Mutant(NoPriors, "scrda", "scrda.scores", "unbalanced"),
    Mutant(SquaredInverse, "scrda", "scrda.predicts", "iris"),
    Sabotage("rlda.by-svd", f"{PENALIZED}.by_svd", nudged),
    Sabotage("rlda.by-svd", f"{PENALIZED}.Penalized.directions", nudged),
    Sabotage("rlda.tends-to-ulda", f"{PENALIZED}.Penalized.directions", nudged),
    # With independent samples the reversed columns solve ULDA too, but longest first.
    Sabotage(
        "rlda.tends-to-ulda", f"{PENALIZED}.Penalized.directions", lambda G: G[:, ::-1], "wide"
    ),
    Sabotage("penalized.within-class", f"{PENALIZED}.Penalty.solve", lambda W: W * 2),
    Sabotage("rda.reduction", f"{RULES}.reduced_distances", lambda d: nudged(d.T).T),
    Sabotage("scrda.no-threshold", f"{RULES}.ShrunkenRule.log_priors", lambda logs: 0 * logs),
]
