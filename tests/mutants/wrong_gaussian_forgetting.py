"""Gaussian classifiers that forget by subtracting moments, each with one fault."""

import numpy as np

from tests.mutants.harness import Mutant
from tests.mutants.textbook_gaussian import TextbookLDA, TextbookQDA


class Subtracting:
    """Right: it takes a sample out of its class's mean and scatter, and refuses an outlier."""

    least_left = 1e-3

    def fit(self, X, y):
        X = np.asarray(X, dtype=np.float64)
        groups = {label: X[y == label] for label in np.unique(y)}
        return self.solve(
            {c: (len(A), A.mean(0), np.cov(A.T, bias=True)) for c, A in groups.items()}
        )

    def forget(self, X, y):
        moments = dict(self.moments)
        for x, label in zip(X, y, strict=True):
            if moments[label][0] > 1:
                moments[label] = self.without(x, *moments[label])
            else:
                del moments[label]
        for label, (*_, S) in moments.items():
            if np.trace(S) < self.least_left * np.trace(self.moments[label][2]):
                raise ValueError("Too much would cancel.")
        return self.solve(moments)

    def without(self, x, n, mean, S):
        gap = x - mean
        return n - 1, mean - gap / (n - 1), (S - np.outer(gap, gap) / (n - 1)) * n / (n - 1)

    def solve(self, moments):
        counts, means, covariances = map(np.array, zip(*moments.values(), strict=True))
        roots = [np.linalg.cholesky(S * n).T for n, S in zip(counts, covariances, strict=True)]
        self.moments, self.classes_, self.means_ = moments, np.array(list(moments)), means
        self.priors_ = self.class_priors(counts)
        padded = [np.pad(R, ((0, n - len(R)), (0, 0))) for n, R in zip(counts, roots, strict=True)]
        self.whitenings = [self.whitening(self.shrunk(root)) for root in self.roots(padded)]
        return self


class SubtractingLDA(Subtracting, TextbookLDA):
    pass


class SubtractingQDA(Subtracting, TextbookQDA):
    pass


class NeverRefuses(SubtractingLDA):
    least_left = -np.inf


class KeepsTheMean(SubtractingLDA):
    def without(self, x, n, mean, S):
        return n - 1, mean, super().without(x, n, mean, S)[2]


class SubtractsTheBareSquare(SubtractingQDA):
    """Overlooks that the other samples' deviations change with the mean."""

    def without(self, x, n, mean, S):
        count, moved, _ = super().without(x, n, mean, S)
        return count, moved, (S * n - np.outer(x - mean, x - mean)) / count


class KeepsThePriors(SubtractingQDA):
    def forget(self, X, y):
        before = dict(zip(self.classes_, self.priors_, strict=True))
        priors = np.array([before[label] for label in super().forget(X, y).classes_])
        self.priors_ = priors / priors.sum()
        return self


MUTANTS = [
    Mutant(NeverRefuses, "gaussian", "calls.forget", "iris"),
    Mutant(KeepsTheMean, "gaussian", "calls.forget", "iris"),
    Mutant(SubtractsTheBareSquare, "quadratic", "calls.forget", "iris"),
    Mutant(KeepsThePriors, "quadratic", "calls.forget", "iris"),
]
