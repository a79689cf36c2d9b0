"""Wrong Gaussian classifiers, and faults put into the constructions behind their theorems."""

import numpy as np

from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.textbook_gaussian import TextbookLDA, TextbookQDA
from tests.mutants.wrong_constructions import nudged

GAUSSIAN = "reference.constructions.gaussian"


class Overflowing(TextbookLDA):
    def predict_proba(self, X):
        odds = np.exp(self.scores(X))
        return odds / odds.sum(axis=1, keepdims=True)


class PredictsPositions(TextbookLDA):
    def predict(self, X):
        return self.scores(X).argmax(axis=1) + 1


class CentresInPlace(TextbookLDA):
    def predict(self, X):
        labels = super().predict(X)
        X -= self.means_[0]
        return labels


class PredictsWithoutPriors(TextbookLDA):
    def predict(self, X):
        return self.classes_[(self.scores(X) - np.log(self.priors_)).argmax(axis=1)]


class ReversedPriors(TextbookLDA):
    def class_priors(self, counts):
        return super().class_priors(counts)[::-1]


class IgnoresGivenPriors(TextbookQDA):
    def class_priors(self, counts):
        return counts / counts.sum()


class IgnoresGivenPriorsLDA(IgnoresGivenPriors, TextbookLDA):
    pass


class AbsoluteTolerance(TextbookQDA):
    def whitening(self, root):
        if np.linalg.svd(root, compute_uv=False)[-1] < 1e-2:
            raise ValueError("A covariance is singular.")
        return super().whitening(root)


class AbsoluteToleranceLDA(AbsoluteTolerance, TextbookLDA):
    pass


class UnweightedPooling(TextbookLDA):
    def roots(self, deviations):
        return [np.vstack([D / np.sqrt(len(D) * len(deviations)) for D in deviations])] * 3


class SlightlyOff(TextbookQDA):
    def whitening(self, root):
        return super().whitening(root) * (1 + 1e-7)


class SlightlyOffLDA(SlightlyOff, TextbookLDA):
    pass


class SquaredCondition(TextbookLDA):
    def whitening(self, root):
        values, vectors = np.linalg.eigh(root.T @ root)
        return vectors / np.sqrt(abs(values))


class PseudoInverse(TextbookLDA):
    def whitening(self, root):
        return np.linalg.pinv(root)

    def log_volume(self, W):
        return 0


class ShrinksToIdentity(TextbookLDA):
    def __init__(self, priors=None, shrinkage=0.25):
        super().__init__(priors, shrinkage)

    def shrunk(self, root):
        share = self.shrinkage
        return np.vstack([np.sqrt(1 - share) * root, np.sqrt(share) * np.eye(root.shape[1])])


class UnsquaredRatios(TextbookLDA):
    def ratios(self, s):
        return s / s.sum()


class ShrunkTotalMinusWithin(TextbookLDA):
    """Takes S_b for the difference of two matrices that were each shrunk."""

    def __init__(self, priors=None, shrinkage=0.25):
        super().__init__(priors, shrinkage)

    def fit(self, X, y):
        self.total_root = self.shrunk((X - X.mean(axis=0)) / np.sqrt(len(X)))
        return super().fit(X, y)

    @property
    def explained_variance_ratio_(self):
        values = np.linalg.svd(self.total_root @ self.whitenings[0], compute_uv=False) ** 2 - 1
        return values[: len(self.classes_) - 1] / values.sum()


class NoDeterminant(TextbookQDA):
    """The erratum notes.lost-determinant."""

    def log_volume(self, W):
        return 0


MUTANTS = [
    Mutant(Overflowing, "gaussian", "estimator.gives-probabilities", "strong separation (tall)"),
    Mutant(PredictsPositions, "gaussian", "estimator.gives-probabilities", "tall"),
    Mutant(CentresInPlace, "gaussian", "estimator.keeps-samples", "tall"),
    Mutant(PredictsWithoutPriors, "gaussian", "gaussian.most-probable", "weak separation"),
    Mutant(ReversedPriors, "gaussian", "gaussian.priors", "unbalanced"),
    Mutant(ReversedPriors, "gaussian", "gaussian.posterior", "unbalanced"),
    Mutant(UnweightedPooling, "gaussian", "gaussian.posterior", "unbalanced"),
    Mutant(SlightlyOffLDA, "gaussian", "gaussian.posterior", "tall"),
    Mutant(SquaredCondition, "gaussian", "gaussian.posterior", "condition 1e8 (tall)"),
    Mutant(ShrinksToIdentity, "gaussian", "gaussian.posterior", "wide"),
    Mutant(IgnoresGivenPriorsLDA, "gaussian", "gaussian.given-priors", "tall"),
    Mutant(UnsquaredRatios, "gaussian", "gaussian.explained-variance", "tall"),
    Mutant(ShrunkTotalMinusWithin, "gaussian", "gaussian.explained-variance", "tall"),
    Mutant(PseudoInverse, "gaussian", "gaussian.separating-feature", "label as a feature"),
    Mutant(AbsoluteToleranceLDA, "gaussian", "gaussian.accepts", "tiny scale (tall)"),
    Mutant(AbsoluteTolerance, "quadratic", "quadratic.accepts", "breast cancer"),
    Mutant(NoDeterminant, "quadratic", "quadratic.posterior", "unbalanced"),
    Mutant(SlightlyOff, "quadratic", "quadratic.posterior", "unbalanced"),
    Mutant(TextbookLDA, "quadratic", "quadratic.posterior", "unbalanced"),
    Mutant(IgnoresGivenPriors, "quadratic", "quadratic.given-priors", "unbalanced"),
    Sabotage("gaussian.bayes-rule", f"{GAUSSIAN}.bayes_rule", lambda rule: rule[::-1], "tall"),
    Sabotage("gaussian.linear-rule", f"{GAUSSIAN}.linear_scores", lambda S: nudged(S.T).T, "tall"),
    Sabotage("quadratic.sphering", f"{GAUSSIAN}.sphered_scores", lambda S: nudged(S.T).T, "tall"),
    Sabotage("gaussian.reduced-space", f"{GAUSSIAN}.sphering_directions", lambda G: 2 * G, "tall"),
]
