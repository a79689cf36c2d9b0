"""Incremental LDA by refitting, which is right, and by wrong updates."""

from dataclasses import replace

import numpy as np

from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.wrong_constructions import nudged


class Refitting:
    """Keeps every sample, and solves by the SVD each time."""

    X = None

    def fit(self, X, y):
        self.X = None
        return self.partial_fit(X, y)

    def partial_fit(self, X, y):
        self.check(X)
        self.X, self.y = (
            (X.copy(), y.copy())
            if self.X is None
            else (np.vstack([self.X, X]), np.append(self.y, y))
        )
        self.classes_ = np.unique(self.y)
        self.scalings_ = self.solve(self.X, 1.0 * (self.y[:, None] == self.classes_))
        return self

    def check(self, X):
        if not np.isfinite(X).all():
            raise ValueError("X is not finite.")

    def solve(self, X, E):
        return np.linalg.lstsq(X, E)[0]

    def transform(self, X):
        return X @ self.scalings_


class AsPrinted(Refitting):
    """Wang's Algorithms 3.3 and 3.4: one pass, and alpha as the root of a difference."""

    def solve(self, X, E):
        Q, G = np.zeros((X.shape[1], 0)), np.zeros((X.shape[1], E.shape[1]))
        for x, z in zip(X, E, strict=True):
            rest, alpha = self.new_direction(Q, x)
            Q = np.column_stack([Q, rest / alpha])
            G = G + np.outer(Q[:, -1], z - x @ G) / alpha
        return G

    def new_direction(self, Q, x):
        r = Q.T @ x
        return x - Q @ r, np.sqrt(x @ x - r @ r)


class Repaired(AsPrinted):
    """Right while the samples are independent."""

    def new_direction(self, Q, x):
        for _ in range(2):
            x = x - Q @ (Q.T @ x)
        return x, np.linalg.norm(x)


class SkipsRepeats(Refitting):
    def solve(self, X, E):
        first = np.unique(X, axis=0, return_index=True)[1]
        return super().solve(X[first], E[first])


class NormalEquations(Refitting):
    def solve(self, X, E):
        return X.T @ np.linalg.lstsq(X @ X.T, E)[0]


class Centred(Refitting):
    def solve(self, X, E):
        return super().solve(X - X.mean(axis=0), E)


class UnsortedColumns(Refitting):
    def solve(self, X, E):
        return super().solve(X, E[:, np.argsort(E.argmax(axis=0))])


class KeepsPartOfABadChunk(Refitting):
    def partial_fit(self, X, y):
        for i in range(len(X)):
            super().partial_fit(X[i : i + 1], y[i : i + 1])
        return self


class SkipsBadSamples(Refitting):
    def partial_fit(self, X, y):
        good = np.isfinite(X).all(axis=1)
        return super().partial_fit(X[good], y[good])


UPDATES = "reference.constructions.incremental"


def doubled(state):
    return replace(state, G=state.G * 2)


def shifted(inverse):
    inverse[0, 0] += 1
    return inverse


MUTANTS = [
    Mutant(AsPrinted, "incremental", "incremental.one-by-one", "graded samples"),
    Mutant(AsPrinted, "incremental", "incremental.one-by-one", "large offset (wide)"),
    Mutant(Repaired, "incremental", "incremental.one-by-one", "duplicate rows"),
    Mutant(SkipsRepeats, "incremental", "incremental.in-chunks", "conflicting duplicates"),
    Mutant(NormalEquations, "incremental", "incremental.batch", "graded samples"),
    Mutant(Centred, "incremental", "incremental.batch", "wide"),
    Mutant(UnsortedColumns, "incremental", "incremental.in-chunks", "wide"),
    Mutant(KeepsPartOfABadChunk, "incremental", "incremental.rejects", "tall"),
    Mutant(SkipsBadSamples, "incremental", "incremental.rejects", "wide"),
    Sabotage(
        "incremental.indicators", "reference.arithmetic.exact.pseudo_inverse", shifted, "square"
    ),
    Sabotage("incremental.by-qr", f"{UPDATES}.by_qr", nudged, "square"),
    Sabotage(
        "incremental.eigenspace", "reference.arithmetic.exact.pseudo_inverse", shifted, "square"
    ),
    Sabotage("incremental.to-ulda", f"{UPDATES}.reflection", nudged, "square"),
    Sabotage("incremental.known-class", f"{UPDATES}.add_to_known_class", doubled, "square"),
    Sabotage("incremental.new-class", f"{UPDATES}.add_new_class", doubled, "square"),
    Sabotage("incremental.chunk", f"{UPDATES}.State.outside", lambda R: R * 2, "square"),
    Sabotage(
        "incremental.any-samples", "reference.arithmetic.exact.pseudo_inverse", shifted, "tall"
    ),
    Sabotage("incremental.any-stream", f"{UPDATES}.add_dependent", doubled, "tall"),
]
