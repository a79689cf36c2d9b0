"""Wrong streaming estimators, and faults in their reference constructions."""

from dataclasses import replace

import numpy as np

from tests.mutants.harness import Mutant, Sabotage
from tests.mutants.textbook_streams import (
    TextbookComplete,
    TextbookIDRQR,
    TextbookLeastSquares,
    TextbookSpanningSet,
)
from tests.mutants.wrong_constructions import nudge, nudged
from tests.mutants.wrong_projections import noise_like


def slightly_off(right):
    """Return the estimator with an error of 1e-9 in G."""

    def directions(self, seen):
        G = right.directions(self, seen)
        return G + noise_like(G, 1e-9)

    return type(f"SlightlyOff{right.__name__}", (right,), {"directions": directions})


class RefusesNewClasses(TextbookLeastSquares):
    def partial_fit(self, X, y):
        if len(getattr(self, "X_", ())) and not np.isin(y, self.classes_).all():
            raise ValueError("Unknown class.")
        return super().partial_fit(X, y)


class CentresChunksInPlace(TextbookLeastSquares):
    def partial_fit(self, X, y):
        super().partial_fit(X, y)
        X -= self.xbar_


class ForgetsEarlierChunks(TextbookLeastSquares):
    def partial_fit(self, X, y):
        self.X_ = X[:0]
        return super().partial_fit(X, y)


class PredictsInOrderOfArrival(TextbookLeastSquares):
    def predict(self, X):
        arrivals = np.array(list(dict.fromkeys(self.y_)))
        return arrivals[np.searchsorted(self.classes_, super().predict(X))]


class UnscaledIndicators(TextbookLeastSquares):
    def targets(self):
        return self.E


class NormalEquations(TextbookLeastSquares):
    def directions(self, seen):
        return np.linalg.pinv(self.H.T @ self.H) @ self.H.T @ self.targets()


class LongerSolution(TextbookLeastSquares):
    def directions(self, seen):
        return super().directions(seen) + 1e-6 * np.linalg.svd(self.H)[2][-1:].T


class PublishedUpdateOnAnySample(TextbookLeastSquares):
    """Algorithm 2.10 has no case for a sample that depends on the earlier ones."""

    def directions(self, seen):
        if not seen or len(self.X_) > seen + 1:
            return super().directions(seen)
        old, E = self.X_[:seen], self.E[:seen]
        H, d = old - old.mean(axis=0), self.X_[-1] - old.mean(axis=0)
        inverse = np.linalg.pinv(H, 1e-10)
        outside, G = d - d @ inverse @ H, inverse @ E
        h = outside / ((outside @ d) or 1)
        return (G + np.outer(h, self.E[-1] - d @ G - E.mean(axis=0))) / np.sqrt(self.counts)


class NullSpaceOnly(TextbookComplete):
    def in_range(self, Q):
        return Q[:, :0]


class UnsortedNullSpace(TextbookComplete):
    def in_null_space(self, Q):
        return super().in_null_space(Q)[:, ::-1]


class OrthogonalEigenvectors(TextbookComplete):
    """Takes section 2.4 at its word."""

    def in_range(self, Q):
        return np.linalg.qr(super().in_range(Q))[0]


class WholeSpaceFisher(TextbookComplete):
    def in_range(self, Q):
        whole = self.axes(self.H)[1]
        return super().in_range(whole)[:, whole.shape[1] - Q.shape[1] :]


class StaleWithinScatter(TextbookComplete):
    def directions(self, seen):
        if seen:
            self.H_w[-1] = 0
        return super().directions(seen)


class SquaredResidual(TextbookSpanningSet):
    """Step 3 of Algorithm 2.6 with the square: erratum wang.squared-residuals."""

    def shift(self, old, new):
        r = old.mean(axis=0) - new.mean(axis=0)
        inside = self.components_.T @ (self.components_ @ r)
        printed = inside + (r - inside) * np.linalg.norm(r - inside)
        return np.sqrt(len(old) * len(new) / len(self.X_)) * printed


class NoMeanShift(TextbookSpanningSet):
    def shift(self, old, new):
        return 0 * new[0]


class UnweightedShift(TextbookSpanningSet):
    def shift(self, old, new):
        return old.mean(axis=0) - new.mean(axis=0)


class NeverTruncates(TextbookSpanningSet):
    def truncate(self, rows):
        return self.axes(rows)


class ThresholdOnSingularValues(TextbookSpanningSet):
    def truncate(self, rows):
        return self.axes(rows, np.sqrt(self.threshold))


class NoWhitening(TextbookSpanningSet):
    def discriminate(self, Z):
        return super().discriminate(self.components_.T)


class RidgeOnCovariance(TextbookIDRQR):
    def ridge(self):
        return np.sqrt(self.mu * len(self.X_))


class CentredMeans(TextbookIDRQR):
    def orthonormal(self, C):
        return super().orthonormal(C - self.xbar_[:, None])[:, :-1]


class LapackSigns(TextbookIDRQR):
    """W is carried from one basis to the next, so a column that flips spoils it."""

    def orthonormal(self, C):
        return np.linalg.qr(C)[0]


class ForgetsWithinScatter(TextbookIDRQR):
    def carry_over(self, Q):
        self.rows, self.Q = np.zeros((0, Q.shape[1])), Q


IDR, SSS, LS, COMPLETE = (
    f"reference.constructions.{name}"
    for name in ("idr_qr", "spanning_set", "least_squares", "complete")
)


def scaled(factor):
    return lambda model: replace(model, values=model.values * factor)


MUTANTS = [
    Mutant(RefusesNewClasses, "least-squares", "streaming.any-chunks", "tall"),
    Mutant(CentresChunksInPlace, "least-squares", "streaming.any-chunks", "tall"),
    Mutant(ForgetsEarlierChunks, "least-squares", "streaming.any-chunks", "tall"),
    Mutant(PredictsInOrderOfArrival, "least-squares", "streaming.up-to-date", "tall"),
    Mutant(UnscaledIndicators, "least-squares", "least-squares.batch", "tall"),
    Mutant(NormalEquations, "least-squares", "least-squares.batch", "condition 1e6 (tall)"),
    Mutant(LongerSolution, "least-squares", "least-squares.batch", "wide"),
    Mutant(slightly_off(TextbookLeastSquares), "least-squares", "least-squares.batch", "tall"),
    Mutant(PublishedUpdateOnAnySample, "least-squares", "least-squares.stream", "tall"),
    Mutant(NullSpaceOnly, "complete", "complete.batch", "wide"),
    Mutant(UnsortedNullSpace, "complete", "complete.batch", "wide"),
    Mutant(OrthogonalEigenvectors, "complete", "complete.batch", "wide"),
    Mutant(WholeSpaceFisher, "complete", "complete.batch", "nearly square"),
    Mutant(slightly_off(TextbookComplete), "complete", "complete.batch", "wide"),
    Mutant(StaleWithinScatter, "complete", "complete.stream", "tall"),
    Mutant(SquaredResidual, "spanning-set", "spanning-set.untruncated", "wide"),
    Mutant(NoMeanShift, "spanning-set", "spanning-set.untruncated", "tall"),
    Mutant(UnweightedShift, "spanning-set", "spanning-set.kept-scatter", "tall"),
    Mutant(NeverTruncates, "spanning-set", "spanning-set.kept-scatter", "iris"),
    Mutant(ThresholdOnSingularValues, "spanning-set", "spanning-set.kept-scatter", "wide"),
    Mutant(NoWhitening, "spanning-set", "spanning-set.directions", "tall"),
    Mutant(slightly_off(TextbookSpanningSet), "spanning-set", "spanning-set.directions", "tall"),
    Mutant(RidgeOnCovariance, "idr-qr", "idr-qr.batch", "tall"),
    Mutant(CentredMeans, "idr-qr", "idr-qr.batch", "wide"),
    Mutant(slightly_off(TextbookIDRQR), "idr-qr", "idr-qr.batch", "wide"),
    Mutant(LapackSigns, "idr-qr", "idr-qr.stream", "tall"),
    Mutant(ForgetsWithinScatter, "idr-qr", "idr-qr.stream", "tall"),
    Sabotage("idr-qr.stages", f"{IDR}.solve", nudged),
    Sabotage("idr-qr.stages", f"{IDR}.reduce", lambda r: replace(r, W=r.W * 2)),
    Sabotage("idr-qr.updates", f"{IDR}.reduce", nudge("B")),
    Sabotage("idr-qr.updates", f"{IDR}.reduce", lambda r: replace(r, W=r.W * 100)),
    Sabotage("spanning-set.merges", f"{SSS}.merge", nudge("D"), "tall"),
    Sabotage("spanning-set.merges", f"{SSS}.solve", nudged, "tall"),
    Sabotage("spanning-set.deficit", f"{SSS}.principal", scaled(2), "tall"),
    Sabotage("spanning-set.deficit", f"{SSS}.principal", scaled(1 / 9), "tall"),
    Sabotage("least-squares.updates", f"{LS}.by_updates", lambda r: (r[0], r[1] * 2), "wide"),
    Sabotage("least-squares.ulda-rotation", f"{LS}.batch", nudged),
    Sabotage("complete.by-qr", f"{COMPLETE}.by_qr", nudge("Q")),
    Sabotage("complete.updates", f"{COMPLETE}.by_updates", nudge("H_B"), "wide"),
]
