"""Wrong probabilities of the regularised methods, and of LDA in its leading directions."""

import numpy as np
from scipy.special import softmax

import fast
from tests.mutants.harness import Mutant
from tests.mutants.textbook_regularized import TextbookRDA, TextbookRLDA, TextbookSCRDA


class TotalVariance(TextbookRLDA):
    """Takes the classes to be as wide as all samples together."""

    def predict_proba(self, X):
        offsets = self.transform(X)[:, None] - self.transform(self.means_)
        return softmax(-np.square(offsets).sum(axis=2) / 2, axis=1)


class UnhalvedDistances(TextbookRDA):
    def predict_proba(self, X):
        return softmax(2 * self.decision_function(X), axis=1)


class OneAgainstTheRest(TextbookSCRDA):
    def predict_proba(self, X):
        p = 1 / (1 + np.exp(-self.decision_function(X)))
        return p / p.sum(axis=1, keepdims=True)


class AllDirections(fast.LDA):
    def fit(self, X, y):
        self.full_ = fast.LDA(priors=self.priors).fit(X, y)
        return super().fit(X, y)

    def predict_proba(self, X):
        return self.full_.predict_proba(X)


class OrderedByCounts(AllDirections):
    """Leaves the priors out of the choice of the directions."""

    def predict_proba(self, X):
        plain = fast.LDA(dimen=self.dimen).fit(*self.data_)
        return softmax(plain.predict_log_proba(X) + np.log(self.priors_ / plain.priors_), axis=1)

    def fit(self, X, y):
        self.data_ = X, y
        return super().fit(X, y)


MUTANTS = [
    Mutant(TotalVariance, "rlda", "rlda.probabilities", "wide"),
    Mutant(UnhalvedDistances, "rda", "rda.probabilities", "iris"),
    Mutant(OneAgainstTheRest, "scrda", "scrda.probabilities", "iris"),
    Mutant(AllDirections, "gaussian", "gaussian.reduced-rank", "iris"),
    Mutant(OrderedByCounts, "gaussian", "gaussian.reduced-rank", "iris"),
]
