"""Wrong discriminants with an l1 penalty."""

import numpy as np

from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.rewriting import Rewrite
from tests.mutants.textbook_lasso import TextbookFisher, TextbookScoring


class DoubleThreshold(TextbookFisher):
    def shrunk(self, v, threshold):
        return super().shrunk(v, 2 * threshold)


class CutsWithoutShrinking(TextbookFisher):
    def shrunk(self, v, threshold):
        return v * (abs(v) > threshold)


class FirstWeightForAll(TextbookFisher):
    def weight(self, B, whole):
        return super().weight(whole, whole)


class FisherWithoutDeflation(TextbookFisher):
    def deflated(self, B, earlier):
        return B


class OrthogonalLoadings(TextbookFisher):
    def deflated(self, B, earlier):
        return B - B @ earlier @ np.linalg.pinv(earlier)


class TotalDeviations(TextbookFisher):
    def deviations(self, X, Y):
        return X.std(axis=0)


class OneFisherStep(TextbookFisher):
    STEPS = 1


class FisherDust(TextbookFisher):
    def directions(self, Z, Y):
        return super().directions(Z, Y) + 1e-20


class FisherZeros(TextbookFisher):
    def shrunk(self, v, threshold):
        return 0 * v


class OneFisherDirection(TextbookFisher):
    def directions(self, Z, Y):
        return super().directions(Z, Y)[:, :1]


class StartsAtTheSecond(TextbookFisher):
    def start(self, B):
        return np.linalg.svd(B, full_matrices=False)[2][1]


class UnitColumns(TextbookFisher):
    def fit(self, X, y):
        super().fit(X, y).scalings_ /= np.linalg.norm(self.scalings_, axis=0)
        return self


class FloorOnAlpha(TextbookFisher):
    def weight(self, B, whole):
        return max(self.alpha, 0.01) * np.linalg.norm(B, 2) ** 2


class WeighsConstants(TextbookFisher):
    def fit(self, X, y):
        super().fit(X, y).scalings_[np.ptp(X, axis=0) == 0] = 1e-6
        return self


class HalfThePenalty(TextbookScoring):
    def regress(self, Z, y):
        return super().regress(Z, y, l1=0.5)


class TwiceTheRidge(TextbookScoring):
    def regress(self, Z, y):
        return super().regress(Z, y, l2=2)


class UnnormalisedScores(TextbookScoring):
    """The class scores have unit length, where the samples' must have unit variance."""

    def scores(self, Y, fitted, earlier):
        y = super().scores(Y, fitted, earlier)
        return y / np.linalg.norm(Y.T @ y / Y.sum(axis=0))


class ClassSums(TextbookScoring):
    def scores(self, Y, fitted, earlier):
        return super().scores(Y, fitted * (Y @ Y.sum(axis=0)), earlier)


class ScoringWithoutDeflation(TextbookScoring):
    def extended(self, earlier, y):
        return earlier


class Unstandardised(TextbookScoring):
    def deviations(self, X, Y):
        return np.ones(X.shape[1])


class OneTurn(TextbookScoring):
    STEPS = 1


class ScoringZeros(TextbookScoring):
    def regress(self, Z, y):
        return np.zeros(Z.shape[1])


class OneScoringDirection(TextbookScoring):
    def directions(self, Z, Y):
        return super().directions(Z, Y)[:, :1]


class WeakestScoresFirst(TextbookScoring):
    def directions(self, Z, Y):
        return super().directions(Z, Y)[:, ::-1]


class SilentAboutThePenalty(TextbookScoring):
    def fit(self, X, y):
        del super().fit(X, y).penalties_
        return self


class OwnPenalty(TextbookScoring):
    """Right for the penalty that it reports, which is not the one that was asked for."""

    PENALTY = 0.1

    def fit(self, X, y):
        right = TextbookScoring(self.PENALTY if self.alpha else 0, self.ridge).fit(X, y)
        vars(self).update(vars(right), alpha=self.alpha)
        return self


class NoPenalty(OwnPenalty):
    PENALTY = 0


class OneDirectionTooMany(TextbookFisher):
    def directions(self, Z, Y):
        return np.column_stack([super().directions(Z, Y), np.eye(Z.shape[1], 1)])


def fisher(estimator, claim, case="wine"):
    return Mutant(estimator, "sparse-fisher", f"sparse-fisher.{claim}", case)


def scoring(estimator, claim, case="wine"):
    return Mutant(estimator, "sparse-scoring", f"sparse-scoring.{claim}", case)


def halved_threshold(right):
    return lambda v, threshold: right(v, threshold / 2)


def halved_penalty(right):
    return lambda A, c, penalty, b: right(A, c, penalty / 2, b)


LASSO = "reference.constructions.lasso"

MUTANTS = [
    fisher(DoubleThreshold, "stationary"),
    fisher(CutsWithoutShrinking, "stationary"),
    fisher(FirstWeightForAll, "stationary"),
    fisher(FisherWithoutDeflation, "stationary"),
    fisher(OrthogonalLoadings, "stationary"),
    fisher(TotalDeviations, "stationary"),
    fisher(OneFisherStep, "stationary"),
    fisher(FisherDust, "stationary"),
    fisher(FisherZeros, "ascent"),
    fisher(OneFisherDirection, "ascent"),
    fisher(StartsAtTheSecond, "unpenalized", "iris"),
    fisher(FloorOnAlpha, "unpenalized", "iris"),
    fisher(UnitColumns, "normalized"),
    Mutant(WeighsConstants, "sparse-fisher", "lasso.constant-features", "digits (40 samples)"),
    scoring(HalfThePenalty, "stationary"),
    scoring(TwiceTheRidge, "stationary"),
    scoring(UnnormalisedScores, "stationary"),
    scoring(ClassSums, "stationary"),
    scoring(ScoringWithoutDeflation, "stationary"),
    scoring(Unstandardised, "stationary", "iris"),
    scoring(OneTurn, "stationary"),
    scoring(SilentAboutThePenalty, "stationary", "iris"),
    scoring(ScoringZeros, "complete"),
    scoring(OneScoringDirection, "complete"),
    scoring(WeakestScoresFirst, "unpenalized", "iris"),
    scoring(OwnPenalty, "penalty", "iris"),
    scoring(NoPenalty, "penalty", "iris"),
    Mutant(OneDirectionTooMany, "sparse-fisher", "lasso.columns", "iris"),
    Rewrite("sparse-fisher.steps", f"{LASSO}.shrunk", halved_threshold, "small tall"),
    Sabotage("sparse-fisher.steps", f"{LASSO}.unit", lambda b: b * 1.001, "small tall"),
    Rewrite("sparse-scoring.steps", f"{LASSO}.elastic_net", halved_penalty, "small tall"),
]
