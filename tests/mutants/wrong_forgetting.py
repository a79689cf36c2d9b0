"""Forgetting by a refit, which is right, and in wrong ways."""

import numpy as np

from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.wrong_incremental import UPDATES, Refitting


class Forgetting(Refitting):
    def forget(self, X, y):
        stays = np.ones(len(self.y), bool)
        for x, label in zip(X, y, strict=True):
            stays[self.choose(stays & (x == self.X).all(axis=1), label)] = False
        return self.fit(self.X[stays], self.y[stays])

    def choose(self, is_equal, label):
        return np.flatnonzero(is_equal & (self.y == label))[0]


class ForgetsNothing(Refitting):
    def forget(self, X, y):
        return self


class ForgetsEveryCopy(Forgetting):
    def choose(self, is_equal, label):
        return is_equal & (self.y == label)


class ForgetsAnyLabel(Forgetting):
    def choose(self, is_equal, label):
        return np.flatnonzero(is_equal)[-1]


class ForgetsTheFirstOfAnyLabel(Forgetting):
    def choose(self, is_equal, label):
        return np.flatnonzero(is_equal)[0]


class KeepsAnEmptyClass(Forgetting):
    def forget(self, X, y):
        classes = self.classes_
        super().forget(X, y)
        self.classes_ = classes
        self.scalings_ = self.solve(self.X, 1.0 * (self.y[:, None] == classes))
        return self


class KeepsTheSpan(Forgetting):
    """Fits the other samples, but not with the least norm."""

    def forget(self, X, y):
        classes, G = self.classes_, self.scalings_
        super().forget(X, y)
        G = G[:, np.isin(classes, self.classes_)]
        self.scalings_ += G - self.solve(self.X, self.X @ G)
        return self


class SubtractsSquares(Forgetting):
    """Never refuses, however little of the sums is left."""

    def forget(self, X, y):
        sums = self.X.T @ self.X - X.T @ X
        super().forget(X, y)
        E = 1.0 * (self.y[:, None] == self.classes_)
        self.scalings_ = np.linalg.lstsq(sums, self.X.T @ E)[0]
        return self


class RefusesOutliers(Forgetting):
    def forget(self, X, y):
        if abs(X).max() > 1e3 * np.median(abs(self.X).max(axis=1)):
            self.refuse(X, y)
        return super().forget(X, y)

    def refuse(self, X, y):
        raise ValueError("Too much would cancel.")


class RefusesTooLate(RefusesOutliers):
    def refuse(self, X, y):
        Forgetting.forget(self, X, y)
        super().refuse(X, y)


class ForgetsTheOldest(Forgetting):
    """Takes every caller for a queue."""

    def forget(self, X, y):
        return self.fit(self.X[len(X) :], self.y[len(X) :])


def twice(A):
    return A * 2


MUTANTS = [
    Mutant(ForgetsTheOldest, "incremental", "incremental.window", "unbalanced"),
    Mutant(ForgetsNothing, "incremental", "incremental.window", "two classes (wide)"),
    Sabotage("incremental.loses-a-rank", f"{UPDATES}.remove_direction", twice, "square"),
    Sabotage("incremental.loses-a-rank", f"{UPDATES}.influence", twice, "square"),
    Sabotage("incremental.any-departures", f"{UPDATES}.remove_dependent", twice, "tall"),
    Mutant(ForgetsNothing, "incremental", "calls.forget", "two classes (wide)"),
    Mutant(ForgetsEveryCopy, "incremental", "calls.forget", "unbalanced"),
    Mutant(ForgetsAnyLabel, "incremental", "calls.forget", "unbalanced"),
    Mutant(ForgetsTheFirstOfAnyLabel, "incremental", "calls.forget", "unbalanced"),
    Mutant(KeepsAnEmptyClass, "incremental", "calls.forget", "unbalanced"),
    Mutant(KeepsTheSpan, "incremental", "calls.forget", "two classes (wide)"),
    Mutant(SubtractsSquares, "incremental", "calls.forget", "unbalanced"),
    Mutant(RefusesTooLate, "incremental", "calls.forget", "unbalanced"),
]
