"""Estimators that are right in the plain call, and wrong in one other."""

import numpy as np

import fast
from tests.mutants.harness import Mutant
from tests.mutants.textbook import TextbookULDA
from tests.mutants.textbook_gaussian import TextbookLDA

SMALL, WIDE = "two classes (tall)", "shuffled labels (wide)"


class BroadcastsBadlyOnWideData(TextbookULDA):
    def finish(self, G, X):
        return G * np.ones((min(X.shape), 1))


class RefusesInTransform(TextbookULDA):
    def transform(self, X):
        return super().transform(X) + np.zeros((len(self.classes_) + 37, 1))


class CentresEachBatch(TextbookULDA):
    def transform(self, X):
        return (X - X.mean(axis=0)) @ self.scalings_


class Clips(TextbookULDA):
    def finish(self, G, X):
        self.limits = X.min(axis=0), X.max(axis=0)
        return G

    def transform(self, X):
        return super().transform(np.clip(X, *self.limits))


class Squeezes(TextbookULDA):
    def transform(self, X):
        Z = super().transform(X)
        return Z[0] if len(X) == 1 else Z


class PredictsFromRoundedScores(fast.LDA):
    def predict(self, X):
        return self.classes_[self.predict_proba(X).round().argmax(axis=1)]


class LogOfSigmoids(fast.LDA):
    def predict_log_proba(self, X):
        return -np.logaddexp(0, -self.decision_function(X))


class InterceptWithoutPriors(TextbookLDA):
    @property
    def coef_(self):
        return self.means_ @ self.whitenings[0] @ self.whitenings[0].T

    @property
    def intercept_(self):
        return -(self.coef_ * self.means_).sum(axis=1) / 2


class MeansInOrderOfArrival(TextbookULDA):
    def fit(self, X, y):
        super().fit(X, y)
        self.means_ = self.means_[np.argsort(np.unique(y, return_index=True)[1])]


class TooManyRatios(TextbookULDA):
    @property
    def explained_variance_ratio_(self):
        return np.append(self.eigenvalues_ / self.eigenvalues_.sum(), [0, 0])


class KeepsItsFirstMean(TextbookULDA):
    def factors(self, X, counts):
        self.xbar_ = vars(self).setdefault("first", self.xbar_)
        return super().factors(X, counts)


class SharesItsMatrix(TextbookULDA):
    def fit(self, X, y):
        SharesItsMatrix.scalings_ = vars(super().fit(X, y)).pop("scalings_")


class UncentredFitTransform(TextbookULDA):
    def fit_transform(self, X, y):
        return X @ self.fit(X, y).scalings_


class PicklesWithoutItsCentre(TextbookULDA):
    def __getstate__(self):
        return {name: value for name, value in vars(self).items() if name != "xbar_"}


class FreezesOnceUsed(fast.IncrementalLDA):
    """Takes no further sample of a known class after transform has been called."""

    def transform(self, X):
        self.is_frozen = True
        return super().transform(X)

    def partial_fit(self, X, y):
        is_ignored = getattr(self, "is_frozen", False) and set(y) <= set(self.classes_)
        return self if is_ignored else super().partial_fit(X, y)


class PredictsTheIndex(fast.ULDA):
    def predict(self, X):
        return np.searchsorted(self.classes_, super().predict(X))


class CountsClassesFromZero(TextbookULDA):
    def fit(self, X, y):
        kept = y < len(set(y))
        return super().fit(X[kept], y[kept])


class SubtractsInItsOwnType(TextbookULDA):
    def fit(self, X, y):
        super().fit(X - X[0], y).xbar_ += X[0]


class Float64ThresholdOnFloat32(TextbookULDA):
    def factors(self, X, counts):
        single = X.astype(self.dtype)
        return (single - single.mean(axis=0)) / np.sqrt(len(X)), super().factors(X, counts)[1]

    def fit(self, X, y):
        self.dtype = np.result_type(X, np.float32) if X.dtype.kind == "f" else np.float64
        return super().fit(X, y)


class ReadsTheBuffer(TextbookULDA):
    def fit(self, X, y):
        return super().fit(X.ravel("K").reshape(X.shape), y)


class WritesAndRestores(TextbookULDA):
    def fit(self, X, y):
        X[0] = X[0]
        return super().fit(X, y)


class KeepsTheWeakest(TextbookULDA):
    def __init__(self, n_components=None):
        self.n_components = n_components

    def finish(self, G, X):
        del self.eigenvalues_
        return G[:, -(self.n_components or 0) :]


class IgnoresWeights(fast.LDA):
    def fit(self, X, y, sample_weight=None):
        return super().fit(X, y)


class TruncatesWeights(fast.LDA):
    def fit(self, X, y, sample_weight=None):
        return super().fit(X, y, None if sample_weight is None else sample_weight.astype(int))


class PredictsWithoutPriors(fast.LDA):
    def fit(self, X, y):
        self.plain = fast.LDA().fit(X, y)
        return super().fit(X, y)

    def predict(self, X):
        return self.plain.predict(X)


def ignoring(estimator, option, value):
    class Ignores(estimator):
        def fit(self, X, y):
            given = getattr(self, option)
            setattr(self, option, value)
            super().fit(X, y)
            setattr(self, option, given)
            return self

    Ignores.__name__ = f"Ignores_{option}"
    return Ignores


MUTANTS = [
    Mutant(BroadcastsBadlyOnWideData, "ulda", "estimator.everyday", "wide"),
    Mutant(RefusesInTransform, "fisher", "estimator.everyday", "wide"),
    Mutant(CentresEachBatch, "ulda", "calls.new-samples", "tall"),
    Mutant(Clips, "ulda", "calls.new-samples", "tall"),
    Mutant(CentresEachBatch, "ulda", "calls.one-row", "tall"),
    Mutant(Squeezes, "ulda", "calls.one-row", "tall"),
    Mutant(PredictsFromRoundedScores, "gaussian", "calls.predict", "20 classes (tall)"),
    Mutant(LogOfSigmoids, "gaussian", "calls.scores", "tall"),
    Mutant(InterceptWithoutPriors, "gaussian", "calls.coefficients", "unbalanced"),
    Mutant(MeansInOrderOfArrival, "ulda", "calls.attributes", "20 classes (tall)"),
    Mutant(TooManyRatios, "ulda", "calls.shapes", "tall"),
    Mutant(KeepsItsFirstMean, "ulda", "calls.second-fit", "iris"),
    Mutant(SharesItsMatrix, "ulda", "calls.second-fit", "iris"),
    Mutant(UncentredFitTransform, "ulda", "calls.fit-transform", "iris"),
    Mutant(PicklesWithoutItsCentre, "ulda", "calls.pickled", "iris"),
    Mutant(FreezesOnceUsed, "incremental", "calls.interleaved", "unbalanced"),
    Mutant(PredictsTheIndex, "ulda", "input.labels", WIDE),
    Mutant(CountsClassesFromZero, "ulda", "input.labels", "iris"),
    Mutant(SubtractsInItsOwnType, "ulda", "input.integers", SMALL),
    Mutant(Float64ThresholdOnFloat32, "ulda", "input.float32", WIDE),
    Mutant(ReadsTheBuffer, "ulda", "input.layout", "iris"),
    Mutant(WritesAndRestores, "ulda", "input.layout", "iris"),
    Mutant(SubtractsInItsOwnType, "ulda", "input.as-given", "digits in bytes"),
    Mutant(KeepsTheWeakest, "ulda", "options.n-components", "iris"),
    Mutant(IgnoresWeights, "gaussian", "options.sample-weight", SMALL),
    Mutant(TruncatesWeights, "gaussian", "options.sample-weight", SMALL),
    Mutant(PredictsWithoutPriors, "gaussian", "options.priors", "unbalanced"),
    Mutant(ignoring(fast.ROLDA, "epsilon", 0.01), "rolda", "options.epsilon", "iris"),
    Mutant(ignoring(fast.LDA, "shrinkage", None), "gaussian", "options.shrinkage", SMALL),
    Mutant(ignoring(fast.QDA, "reg_param", 0.0), "quadratic", "options.shrinkage", SMALL),
    Mutant(ignoring(fast.RLDA, "regularization", 1.0), "rlda", "options.given-parameters", SMALL),
]
